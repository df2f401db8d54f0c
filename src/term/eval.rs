//! The evaluation of terms in a model.
//!
//! Every `sat` is checked here against the terms as the user wrote them. So that it is a real second
//! opinion, this file uses nothing of the search: it is the definitions of the operators, and no more.

use super::builtin::Foreign;
use super::model::{Model, Uninterpreted, Value};
use super::op::Op;
use super::sorts::Sort;
use super::store::{Kind, Term, Terms};
use super::tuning::MAX_VALUE_BITS;
use crate::base::{Context, Map, Stop};
use crate::num::Int;

/// Tells whether a closed quantified formula holds in a model. That takes a search, which is the caller's.
pub type Judge = fn(Term, &Terms, &Model, &Context) -> Result<bool, Stop>;

pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    known: Map<Term, Int>,
    /// Terms under way, each with the number of its arguments that are done.
    stack: Vec<(Term, usize)>,
    values: Vec<Int>,
    remembers_all: bool,
    judge: Judge,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, model: &'a Model, judge: Judge) -> Self {
        Self {
            terms,
            model,
            known: Map::default(),
            stack: Vec::new(),
            values: Vec::new(),
            remembers_all: false,
            judge,
        }
    }

    /// Makes it keep the value of every subterm, for a caller who will ask about many of them.
    pub fn remembering(self) -> Self {
        Self { remembers_all: true, ..self }
    }

    pub fn value(&mut self, root: Term, cx: &Context) -> Result<Value, Stop> {
        self.stack.clear();
        self.stack.push((root, 0));
        while let Some((term, done)) = self.stack.pop() {
            let is_quantified = matches!(self.terms.kind(term), Kind::Quantified(_));
            let arguments = if is_quantified { &[] } else { self.terms.arguments(term) };
            let remembered = (is_quantified || !arguments.is_empty())
                && (self.remembers_all || self.terms.is_shared(term));
            if done == 0
                && remembered
                && let Some(value) = self.known.get(&term)
            {
                self.values.push(value.clone());
            } else if let Some(&next) = arguments.get(done) {
                self.stack.extend([(term, done + 1), (next, 0)]);
            } else {
                let start = self.values.len() - done;
                let value = self.compute(term, &self.values[start..], cx)?;
                cx.tick(value.cost())?;
                if remembered {
                    self.known.insert(term, value.clone());
                }
                self.values.truncate(start);
                self.values.push(value);
            }
        }
        self.model.value(self.terms.sort(root), self.values.pop().expect("the root has left its value"))
    }

    /// Reals are rounded to multiples of the model's grain, which is good enough for a candidate.
    fn foreign(&self, operation: Foreign, result: Sort, values: &[Int]) -> Int {
        let (unit, first) = (&self.model.objects.unit, &values[0]);
        match operation {
            Foreign::Cast => first.clone(),
            Foreign::ToReal => first * unit,
            Foreign::ToInt => first.div_floor(unit),
            Foreign::RealMul => (first * &values[1]).div_floor(unit),
            Foreign::RealDiv if values[1].is_zero() => Int::ZERO,
            Foreign::RealDiv => (first * unit).div_floor(&values[1]),
            Foreign::BitAnd => (&*first.big() & &*values[1].big()).into(),
            Foreign::PowerOfTwo => {
                let width = self.terms.sorts.width(result).map_or(0, |width| width - 1);
                Int::from(2).pow(
                    first
                        .to_i64()
                        .and_then(|exponent| u16::try_from(exponent).ok())
                        .map_or(width, |exponent| exponent.min(width))
                        .into(),
                )
            }
        }
    }

    /// Truth values are 0 and 1 here.
    fn compute(&self, term: Term, values: &[Int], cx: &Context) -> Result<Int, Stop> {
        let truth = |value: bool| Int::from(u32::from(value));
        let op = match self.terms.kind(term) {
            Kind::Op(op) => op,
            Kind::Bool(value) => return Ok(truth(value)),
            Kind::Number(index) => return Ok(self.terms.number_at(index).clone()),
            Kind::Parameter(..) | Kind::Defined(_) => {
                unreachable!("definitions are expanded before a term is evaluated")
            }
            Kind::Quantified(_) => return (self.judge)(term, self.terms, self.model, cx).map(truth),
            Kind::Trigger => return Ok(Int::ONE),
            Kind::Member(member, owner) => {
                cx.tick(16)?;
                return Ok(self.model.lookup(Uninterpreted::Member(member, owner), values));
            }
            Kind::Foreign(operation) => return Ok(self.foreign(operation, self.terms.sort(term), values)),
            Kind::Variable(_) => unreachable!("a variable occurs only below its quantifier"),
            Kind::Call(function) => {
                let value = self.model.lookup(Uninterpreted::Declared(function), values);
                return Ok(if self.terms.sort(term) == Sort::Bool {
                    truth(value.is_positive())
                } else {
                    value
                });
            }
        };
        let chain =
            |holds: fn(&Int, &Int) -> bool| truth(values.windows(2).all(|pair| holds(&pair[0], &pair[1])));
        let fold = |step: &dyn Fn(Int, &Int) -> Int| {
            values[1..].iter().try_fold(values[0].clone(), |sum, next| {
                cx.tick(0)?;
                Some(step(sum, next)).filter(|sum| sum.bits() <= MAX_VALUE_BITS).ok_or(Stop::Memory)
            })
        };
        Ok(match op {
            Op::Not => truth(values[0].is_zero()),
            Op::And => truth(values.iter().all(Int::is_one)),
            Op::Or => truth(values.iter().any(Int::is_one)),
            Op::Xor => fold(&|a, b| truth(a != *b))?,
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
            Op::Add => fold(&|a, b| a + b)?,
            Op::Sub if values.len() == 1 => -&values[0],
            Op::Sub => fold(&|a, b| a - b)?,
            Op::Mul if values.contains(&Int::ZERO) => Int::ZERO,
            Op::Mul => fold(&|a, b| a * b)?,
            Op::Div => fold(&|a, b| {
                if b.is_zero() {
                    self.model.lookup(Uninterpreted::DivByZero, &[a])
                } else {
                    (&a - a.modulo(b)).div_exact(b)
                }
            })?,
            Op::Rem if values[1].is_negative() => -values[0].modulo(&values[1]),
            Op::Lcm => fold(&|a, b| a.lcm(b))?.abs(),
            Op::Mod | Op::Rem => fold(&|a, b| {
                if b.is_zero() { self.model.lookup(Uninterpreted::ModByZero, &[a]) } else { a.modulo(b) }
            })?,
            Op::Abs => values[0].abs(),
            Op::Divides => truth(!values[0].is_zero() && values[1].modulo(&values[0]).is_zero()),
            Op::Gcd => fold(&|a, b| a.gcd(b))?.abs(),
        })
    }
}
