//! Recognising, by proof, that a recursive function of two integers is the gcd. When a script defines such a function,
//! `solver/api/scripts.rs` calls this to put the built-in `gcd` into its axiom. For example:
//!
//! ```text
//! f(a, b) = ite(b = 0, a, f(b, a mod b))    is gcd(a, b) wherever a >= 0 and b >= 0.
//! ```
//!
//! Take a *domain* of pairs, and a *measure* of a pair that is never negative, here `|b|`. Suppose that the body gives
//! the gcd on the domain, whenever its calls do so on all pairs of the domain that have a smaller measure. Then by
//! induction the function is the gcd there. That induction step is one query to the solver, and a few domains and
//! measures are tried.

use crate::base::{Context, Map};
use crate::quantifiers::recursion::Equation;
use crate::term::{Function, Kind, Op, Sort, Term, TermError, Terms};
use std::collections::BTreeSet;

/// The least value of each of the two arguments, if it has one.
type Domain = [Option<i64>; 2];
/// A measure is the sum of the absolute values of the arguments at these positions.
type Measure = &'static [usize];

/// The domains to try, from the largest to the smallest.
const DOMAINS: [Domain; 5] =
    [[None, None], [Some(0), Some(0)], [Some(1), Some(0)], [Some(0), Some(1)], [Some(1), Some(1)]];
/// Euclid's algorithm with remainders lessens its second argument or its first. The one with subtractions lessens their
/// sum.
const MEASURES: [Measure; 3] = [&[1], &[0], &[0, 1]];

/// The formula that `pair` is in `domain`.
fn is_within(terms: &mut Terms, domain: Domain, pair: &[Term]) -> Result<Term, TermError> {
    let mut bounds = Vec::new();
    for (&argument, least) in pair.iter().zip(domain) {
        if let Some(least) = least {
            let least = terms.number(least.into());
            bounds.push(terms.apply(Op::Ge, &[argument, least])?);
        }
    }
    terms.apply(Op::And, &bounds)
}

/// The term for the `measure` of `pair`.
fn measure_of(terms: &mut Terms, measure: Measure, pair: &[Term]) -> Result<Term, TermError> {
    let mut absolute_values = Vec::new();
    for &position in measure {
        absolute_values.push(terms.apply(Op::Abs, &[pair[position]])?);
    }
    terms.apply(Op::Add, &absolute_values)
}

/// The calls of `function` in `body`, innermost first.
fn calls_in(terms: &Terms, function: Function, body: Term) -> Vec<Term> {
    let mut seen = BTreeSet::new();
    let mut stack = vec![body];
    while let Some(term) = stack.pop() {
        // A term with no recursive function in it has no such call, and is skipped.
        if terms.reach(term).is_partly_known() && seen.insert(term) {
            stack.extend(terms.arguments(term));
        }
    }
    // The set is sorted, and a term is newer than its arguments.
    seen.into_iter().filter(|&term| terms.kind(term) == Kind::Call(function)).collect()
}

/// The step of an induction at a pair of new constants, for which `function` gives `body`.
struct InductionStep {
    function: Function,
    pair: [Term; 2],
    body: Term,
}

impl InductionStep {
    /// The two formulas that say that the induction step fails: the pair is in the domain, and the body is not its gcd.
    /// The induction hypothesis is put in by turning each call `f(x, y)` into
    /// `ite(it is in the domain and smaller, gcd(x, y), f(x, y))`.
    fn failure(&self, terms: &mut Terms, domain: Domain, measure: Measure) -> Result<[Term; 2], TermError> {
        let own_measure = measure_of(terms, measure, &self.pair)?;
        let mut replacements = Map::default();
        for call in calls_in(terms, self.function, self.body) {
            let arguments = terms.arguments(call).to_vec();
            let its_measure = measure_of(terms, measure, &arguments)?;
            let is_in_domain = is_within(terms, domain, &arguments)?;
            let is_smaller = terms.apply(Op::Lt, &[its_measure, own_measure])?;
            let is_covered = terms.apply(Op::And, &[is_in_domain, is_smaller])?;
            let gcd = terms.apply(Op::Gcd, &arguments)?;
            replacements.insert(call, terms.apply(Op::Ite, &[is_covered, gcd, call])?);
        }
        let sides = [terms.replace(self.body, replacements), terms.apply(Op::Gcd, &self.pair)?];
        Ok([is_within(terms, domain, &self.pair)?, terms.apply(Op::Distinct, &sides)?])
    }
}

/// The first domain on which the function is proved to be the gcd. Gives `None` if no proof is found, or if a limit is
/// reached first. It tries only a function from two integers to an integer, whose body has no definition in it that is
/// still to be expanded.
fn gcd_domain(
    terms: &mut Terms,
    equation: &Equation,
    is_refuted: impl Fn(&Terms, &[Term]) -> bool,
    cx: &Context,
) -> Result<Option<Domain>, TermError> {
    let declaration = terms.declaration(equation.function);
    if *declaration.parameters != [Sort::Int; 2]
        || declaration.result != Sort::Int
        || terms.is_folded(equation.body)
    {
        return Ok(None);
    }
    let pair = ["a", "b"].map(|name| terms.declare_constant(name, Sort::Int));
    let body = terms.replace(equation.body, equation.variables.iter().copied().zip(pair).collect());
    let step = InductionStep { function: equation.function, pair, body };
    for domain in DOMAINS {
        for measure in MEASURES {
            let failure = step.failure(terms, domain, measure)?;
            if is_refuted(terms, &failure) {
                return Ok(Some(domain));
            }
            // At a limit the function just keeps its own body, so the stop is no error.
            if cx.tick(0).is_err() {
                return Ok(None);
            }
        }
    }
    Ok(None)
}

/// `ite(the arguments are in the domain, gcd(the arguments), body)` if the function of `equation` is proved to be the
/// gcd on some domain, and otherwise its body. The attempts end at the limits of `cx`.
///
/// `is_refuted` is the solver: it tells whether a bounded effort shows that some formulas cannot all hold.
pub fn body_with_gcd(
    terms: &mut Terms,
    equation: &Equation,
    is_refuted: impl Fn(&Terms, &[Term]) -> bool,
    cx: &Context,
) -> Result<Term, TermError> {
    let Some(domain) = gcd_domain(terms, equation, is_refuted, cx)? else { return Ok(equation.body) };
    let is_in_domain = is_within(terms, domain, &equation.variables)?;
    let gcd = terms.apply(Op::Gcd, &equation.variables)?;
    terms.apply(Op::Ite, &[is_in_domain, gcd, equation.body])
}

/// Whether `axioms` is a conjunction in which the axiom of some recursive function has the shape that [`body_with_gcd`]
/// gives it. This goes by the shape alone, so it also holds if the user wrote the body that way.
pub fn defines_gcd(terms: &Terms, axioms: Term) -> bool {
    let has_gcd = |&axiom: &Term| {
        let Some([call, body]) = Equation::sides_of(axiom, terms) else { return false };
        // The last two arguments of an `ite` are its branches.
        let Some(&[first_branch, _]) = terms.arguments(body).last_chunk() else { return false };
        matches!(terms.kind(call), Kind::Call(function) if terms.declaration(function).is_recursive)
            && terms.kind(first_branch) == Kind::Op(Op::Gcd)
            && terms.arguments(first_branch) == terms.arguments(call)
    };
    terms.kind(axioms) == Kind::Op(Op::And) && terms.arguments(axioms).iter().any(has_gcd)
}
