//! Models, and the evaluation of terms in them.
//!
//! Every `sat` is checked here against the terms as the user wrote them. So that it is a real second
//! opinion, this file uses nothing of the search: it is the definitions of the operators, and no more.

use super::{Function, Kind, Op, Sort, Term, Terms};
use crate::base::{Context, Map, Stop};
use crate::num::Int;
use std::collections::BTreeMap;
use std::fmt;

/// The value of a term in a model. It prints in SMT-LIB syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(Int),
}

impl Value {
    /// A model holds a truth value as an integer that is positive or not.
    pub(crate) fn of_sort(sort: Sort, number: Int) -> Self {
        if sort == Sort::Bool { Self::Bool(number.is_positive()) } else { Self::Int(number) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) if value.is_negative() => write!(f, "(- {})", value.abs()),
            Self::Int(value) => value.fmt(f),
        }
    }
}

/// A function whose values the model chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    Declared(Function),
    DivByZero,
    ModByZero,
}

/// Whatever is not listed is 0, or false. Boolean arguments are 0 or 1.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// By function.
    pub constants: Vec<Int>,
    pub tables: BTreeMap<Head, BTreeMap<Vec<Int>, Int>>,
}

impl Model {
    pub fn lookup(&self, head: Head, arguments: &[Int]) -> Int {
        let entry = match head {
            Head::Declared(constant) if arguments.is_empty() => self.constants.get(constant.index()),
            _ => self.tables.get(&head).and_then(|table| table.get(arguments)),
        };
        entry.cloned().unwrap_or_default()
    }
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    known: Map<Term, Int>,
    /// Terms under way, each with the number of its arguments that are done.
    stack: Vec<(Term, usize)>,
    values: Vec<Int>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, model: &'a Model) -> Self {
        Self { terms, model, known: Map::default(), stack: Vec::new(), values: Vec::new() }
    }

    pub fn value(&mut self, root: Term, cx: &Context) -> Result<Value, Stop> {
        self.stack.clear();
        self.stack.push((root, 0));
        while let Some((term, done)) = self.stack.pop() {
            let arguments = self.terms.arguments(term);
            let remembered = !arguments.is_empty() && self.terms.is_shared(term);
            if done == 0
                && remembered
                && let Some(value) = self.known.get(&term)
            {
                self.values.push(value.clone());
            } else if let Some(&next) = arguments.get(done) {
                self.stack.extend([(term, done + 1), (next, 0)]);
            } else {
                let start = self.values.len() - done;
                let value = self.compute(term, &self.values[start..]);
                cx.tick(value.cost())?;
                if value.bits() > 64 * super::MAX_NUMBER_BITS {
                    return Err(Stop::Memory);
                } else if remembered {
                    self.known.insert(term, value.clone());
                }
                self.values.truncate(start);
                self.values.push(value);
            }
        }
        Ok(Value::of_sort(self.terms.sort(root), self.values.pop().unwrap_or_default()))
    }

    /// Truth values are 0 and 1 here.
    fn compute(&self, term: Term, values: &[Int]) -> Int {
        let truth = |value: bool| Int::from(u32::from(value));
        let op = match self.terms.kind(term) {
            Kind::Op(op) => op,
            Kind::Bool(value) => return truth(value),
            Kind::Number(_) | Kind::Parameter(..) => {
                return self.terms.as_number(term).cloned().unwrap_or_default();
            }
            Kind::Call(function) => {
                let value = self.model.lookup(Head::Declared(function), values);
                return if self.terms.sort(term) == Sort::Bool { truth(value.is_positive()) } else { value };
            }
        };
        let chain =
            |holds: fn(&Int, &Int) -> bool| truth(values.windows(2).all(|pair| holds(&pair[0], &pair[1])));
        let fold = |step: &dyn Fn(Int, &Int) -> Int| values[1..].iter().fold(values[0].clone(), step);
        match op {
            Op::Not => truth(values[0].is_zero()),
            Op::And => truth(values.iter().all(Int::is_one)),
            Op::Or => truth(values.iter().any(Int::is_one)),
            Op::Xor => fold(&|a, b| truth(a != *b)),
            Op::Implies => {
                truth(values.last() == Some(&Int::ONE) || values[..values.len() - 1].contains(&Int::ZERO))
            }
            Op::Eq => chain(Int::eq),
            Op::Distinct => truth(values.iter().collect::<crate::base::Set<_>>().len() == values.len()),
            Op::Ite => values[if values[0].is_one() { 1 } else { 2 }].clone(),
            Op::Le => chain(Int::le),
            Op::Lt => chain(Int::lt),
            Op::Ge => chain(Int::ge),
            Op::Gt => chain(Int::gt),
            Op::Add => fold(&|a, b| a + b),
            Op::Sub if values.len() == 1 => -&values[0],
            Op::Sub => fold(&|a, b| a - b),
            Op::Mul => fold(&|a, b| a * b),
            Op::Div => fold(&|a, b| {
                if b.is_zero() {
                    self.model.lookup(Head::DivByZero, &[a])
                } else {
                    (&a - a.modulo(b)).div_exact(b)
                }
            }),
            Op::Mod => {
                fold(&|a, b| if b.is_zero() { self.model.lookup(Head::ModByZero, &[a]) } else { a.modulo(b) })
            }
            Op::Abs => values[0].abs(),
            Op::Divides => truth(!values[0].is_zero() && values[1].modulo(&values[0]).is_zero()),
            Op::Gcd => values.iter().fold(Int::ZERO, |gcd, value| gcd.gcd(value)),
        }
    }
}
