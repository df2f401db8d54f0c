//! The evaluation of terms in a model.
//!
//! Every `sat` is checked here against the terms as the user wrote them. So that it is a real second
//! opinion, this file uses nothing of the search: it is the definitions of the operators, and no more.
//!
//! It never guesses and never rounds. A term has an exact value, or else the evaluator *cannot tell*, and then so it
//! is with every term whose value depends on that one (Kleene's three-valued logic).

use super::builtin::Foreign;
use super::model::{Model, Uninterpreted};
use super::op::Op;
use super::sorts::Sort;
use super::store::{Kind, Reach, Term, Terms};
use super::tuning::MAX_VALUE_BITS;
use crate::base::{Context, Map, Stop};
use crate::num::Int;

/// Tells whether a closed quantified formula holds in a model, if it can. That takes a search, which is the caller's.
pub type Judge = fn(Term, &Terms, &Model, &Context) -> Result<Option<bool>, Stop>;

/// What a model makes of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evaluation {
    /// The value, as [`Model`] numbers those of its sort. Truth values are 0 and 1.
    Exact(Int),
    /// No verdict, value or optimum may rest on the term.
    CannotTell(Doubt),
}

/// Why a term has no exact value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Doubt {
    #[error("the value of a quantified formula could not be found")]
    Quantifier,
    #[error("a real number has a denominator that the model cannot hold")]
    Denominator,
    #[error("the model does not interpret a recursive function")]
    Recursion,
    #[error("the model cannot hold the values of an opaque sort")]
    OpaqueSort,
}

impl Evaluation {
    fn of_truth(value: bool) -> Self {
        Self::Exact(u32::from(value).into())
    }

    /// The value of a formula, if it has an exact one.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Exact(number) => Some(number.is_positive()),
            Self::CannotTell(_) => None,
        }
    }
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    known: Map<Term, Evaluation>,
    /// Terms under way, each with the number of its arguments that are done.
    stack: Vec<(Term, usize)>,
    /// What those arguments have come to.
    done: Vec<Evaluation>,
    /// Room for the arguments of one term.
    numbers: Vec<Int>,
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
            done: Vec::new(),
            numbers: Vec::new(),
            remembers_all: false,
            judge,
        }
    }

    /// Makes it keep the value of every subterm, for a caller who will ask about many of them.
    pub fn remembering(self) -> Self {
        Self { remembers_all: true, ..self }
    }

    pub fn evaluate(&mut self, root: Term, cx: &Context) -> Result<Evaluation, Stop> {
        self.stack.clear();
        self.stack.push((root, 0));
        while let Some((term, count)) = self.stack.pop() {
            let is_quantified = matches!(self.terms.kind(term), Kind::Quantified(_));
            let arguments = if is_quantified { &[] } else { self.terms.arguments(term) };
            let remembered = (is_quantified || !arguments.is_empty())
                && (self.remembers_all || self.terms.is_shared(term));
            if count == 0
                && remembered
                && let Some(evaluation) = self.known.get(&term)
            {
                self.done.push(evaluation.clone());
            } else if let Some(&next) = arguments.get(count) {
                self.stack.extend([(term, count + 1), (next, 0)]);
            } else {
                let evaluation = self.combine(term, self.done.len() - count, cx)?;
                if remembered {
                    self.known.insert(term, evaluation.clone());
                }
                self.done.push(evaluation);
            }
        }
        Ok(self.done.pop().expect("the root has left its value"))
    }

    /// Evaluates `term`, and takes its arguments off `done`, where they stand from `first` on.
    fn combine(&mut self, term: Term, first: usize, cx: &Context) -> Result<Evaluation, Stop> {
        cx.tick(0)?;
        let settled = despite_doubt(self.terms.kind(term), &self.done[first..]);
        self.numbers.clear();
        for argument in self.done.drain(first..) {
            if let Evaluation::Exact(number) = argument {
                self.numbers.push(number);
            }
        }
        let evaluation = match settled {
            Some(evaluation) => evaluation,
            None => self.compute(term, &self.numbers, cx)?,
        };
        if let Evaluation::Exact(number) = &evaluation {
            cx.tick(number.cost())?;
            if number.bits() > MAX_VALUE_BITS {
                return Err(Stop::Memory);
            }
        }
        Ok(evaluation)
    }

    /// Evaluates `term`, whose arguments have these values.
    fn compute(&self, term: Term, values: &[Int], cx: &Context) -> Result<Evaluation, Stop> {
        let sort = self.terms.sort(term);
        // A candidate is no model anyway, and shows what the search took such terms to be.
        if self.terms.reach(term) == Reach::Opaque
            && !self.model.is_candidate
            && !self.terms.sorts.has_exact_values(sort)
        {
            return Ok(Evaluation::CannotTell(Doubt::OpaqueSort));
        }
        Ok(match self.terms.kind(term) {
            Kind::Op(op) => Evaluation::Exact(self.operator(op, values, cx)?),
            Kind::Bool(value) => Evaluation::of_truth(value),
            Kind::Number(index) => Evaluation::Exact(self.terms.number_at(index).clone()),
            Kind::Parameter(..) | Kind::Defined(_) => {
                unreachable!("definitions are expanded before a term is evaluated")
            }
            Kind::Quantified(_) => match (self.judge)(term, self.terms, self.model, cx)? {
                Some(holds) => Evaluation::of_truth(holds),
                None => Evaluation::CannotTell(Doubt::Quantifier),
            },
            Kind::Trigger => Evaluation::of_truth(true),
            Kind::Member(member, owner) => {
                cx.tick(16)?;
                Evaluation::Exact(self.model.lookup(Uninterpreted::Member(member, owner), values))
            }
            Kind::Foreign(operation) => self.foreign(operation, sort, values),
            Kind::Variable(_) => unreachable!("a variable occurs only below its quantifier"),
            Kind::Call(function) => {
                let head = Uninterpreted::Declared(function);
                // The definition fixes the value, and only where the search has unfolded it does it know that.
                if self.terms.declaration(function).is_recursive
                    && !(self.model.is_candidate && self.model.listed(head, values).is_some())
                {
                    return Ok(Evaluation::CannotTell(Doubt::Recursion));
                }
                let value = self.model.lookup(head, values);
                if sort == Sort::Bool {
                    Evaluation::of_truth(value.is_positive())
                } else {
                    Evaluation::Exact(value)
                }
            }
        })
    }

    /// The real `r` has the number `r * unit`, so only those reals have one for which that is an integer.
    fn foreign(&self, operation: Foreign, result: Sort, values: &[Int]) -> Evaluation {
        let unit = &self.model.objects.unit;
        let first = &values[0];
        let exact_quotient = |numerator: Int, denominator: &Int| {
            if denominator.divides(&numerator) {
                Evaluation::Exact(numerator.div_exact(denominator))
            } else {
                Evaluation::CannotTell(Doubt::Denominator)
            }
        };
        Evaluation::Exact(match operation {
            Foreign::Cast => first.clone(),
            Foreign::ToReal => first * unit,
            Foreign::ToInt => first.div_floor(unit),
            Foreign::RealMul => return exact_quotient(first * &values[1], unit),
            // A model may choose what division by zero gives.
            Foreign::RealDiv if values[1].is_zero() => Int::ZERO,
            Foreign::RealDiv => return exact_quotient(first * unit, &values[1]),
            Foreign::BitAnd => (&*first.big() & &*values[1].big()).into(),
            Foreign::PowerOfTwo => {
                let width = self.terms.sorts.width(result).map_or(0, |width| width - 1);
                let exponent = first.to_i64().and_then(|exponent| u16::try_from(exponent).ok());
                Int::from(2).pow(exponent.map_or(width, |exponent| exponent.min(width)).into())
            }
        })
    }

    /// Truth values are 0 and 1 here.
    fn operator(&self, op: Op, values: &[Int], cx: &Context) -> Result<Int, Stop> {
        let truth = |value: bool| Int::from(u32::from(value));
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

/// What a term comes to if one of its arguments has no exact value. The others may still settle it.
fn despite_doubt(kind: Kind, arguments: &[Evaluation]) -> Option<Evaluation> {
    let doubt = arguments.iter().find(|argument| matches!(argument, Evaluation::CannotTell(_)))?;
    let has = |list: &[Evaluation], value: bool| list.iter().any(|argument| argument.truth() == Some(value));
    Some(match (kind, arguments) {
        (Kind::Op(Op::And), _) if has(arguments, false) => Evaluation::of_truth(false),
        (Kind::Op(Op::Or), _) if has(arguments, true) => Evaluation::of_truth(true),
        (Kind::Op(Op::Implies), [premises @ .., conclusion])
            if has(premises, false) || conclusion.truth() == Some(true) =>
        {
            Evaluation::of_truth(true)
        }
        (Kind::Op(Op::Mul), _) if arguments.contains(&Evaluation::Exact(Int::ZERO)) => {
            Evaluation::Exact(Int::ZERO)
        }
        (Kind::Op(Op::Ite), [condition, then, otherwise]) => match condition.truth() {
            Some(true) => then.clone(),
            Some(false) => otherwise.clone(),
            None if then == otherwise => then.clone(),
            None => doubt.clone(),
        },
        _ => doubt.clone(),
    })
}
