//! Linear arithmetic in the prover for one clause: finding multipliers with which the *facts*, the literals that are
//! true, add up to a contradiction. The result is a proof step by the checker's rule `sum`.
//!
//! By Farkas' lemma, equations and inequalities have no rational solution just if some sum of their multiples is a
//! false statement about a constant. Only an equation may get a negative multiplier. For example:
//!
//! ```text
//! 2 * (x - y >= 0)  +  1 * (2 y - 3 >= 0)  +  2 * (1 - x >= 0)   is   -1 >= 0.
//! ```
//!
//! A conflict that the simplex gives is minimal, so its multipliers are the one linear dependency of its forms, and
//! Gaussian elimination finds them. Many goals are such conflicts, so elimination is tried first. If it fails, the
//! simplex picks a minimal conflict from among the constraints, and elimination is run on that.

use super::atoms::{Atom, Comparison, Monomials};
use super::echelon::{Combined, Echelon, HypothesisId, MonomialId};
use crate::base::{Context, IdVec, Reasons, Stop};
use crate::lia::{Constraint, Polyhedron};
use crate::num::{Int, Linear, Var};
use crate::proof::calculus::{Argument, ProofPoly, Prop, StepId, Steps, Store};

/// An equation `p = 0` and a polynomial `factor`, which lets a sum use `factor * p = 0`.
#[derive(Debug)]
pub struct Multiple {
    pub equation: Prop,
    pub factor: ProofPoly,
}

/// A constraint that a sum may use: a true atom, or a true equation times a polynomial.
pub struct Hypothesis<'a> {
    pub literal: Prop,
    pub factor: Option<&'a ProofPoly>,
    /// How `form` compares with zero.
    pub comparison: Comparison,
    /// The atom's polynomial, times `factor`.
    pub form: Linear<MonomialId>,
}

/// All the constraints that one sum may use.
pub type Hypotheses<'a> = IdVec<HypothesisId, Hypothesis<'a>>;

/// A step whose clause denies some of the true `facts`, if one sum refutes them. Facts that are not atoms are ignored.
/// Equations among the facts may also be multiplied as `multiples` say.
pub fn refute_linear(
    steps: &mut Steps,
    facts: &[Prop],
    multiples: &[Multiple],
    cx: &Context,
) -> Result<Option<StepId>, Stop> {
    let problem = LinearProblem::of(&steps.terms, facts, multiples, cx)?;
    let hypotheses = &problem.hypotheses;
    let mut combination = eliminate(hypotheses, hypotheses.ids().collect(), cx)?;
    // With at most one inequality, elimination misses nothing that the simplex would find.
    if combination.is_none()
        && hypotheses.iter().filter(|hypothesis| hypothesis.comparison.is_inequality()).count() > 1
        && let Some(conflict) = problem.minimal_conflict(cx)?
    {
        combination = eliminate(hypotheses, conflict, cx)?;
    }
    Ok(combination.map(|combination| sum(steps, hypotheses, &combination)))
}

/// The `sum` step for a combination of `hypotheses` that is a contradiction. Its clause says that not all of them hold.
pub fn sum(steps: &mut Steps, hypotheses: &Hypotheses, combination: &Linear<HypothesisId>) -> StepId {
    let mut clause = Vec::new();
    let mut arguments = Vec::new();
    for (id, coefficient) in combination.terms() {
        let Hypothesis { literal, factor, .. } = hypotheses[*id];
        let multiplier = match factor {
            Some(factor) => Argument::Number((factor * coefficient).into()),
            None => Argument::Integer(coefficient.clone()),
        };
        arguments.extend([multiplier, Argument::Prop(literal)]);
        clause.push(!literal);
    }
    clause.sort_unstable();
    clause.dedup();
    steps.build(clause, "sum", arguments)
}

/// The constraints that [`refute_linear`] has to work with.
#[derive(Default)]
struct LinearProblem<'a> {
    hypotheses: Hypotheses<'a>,
    monomials: Monomials<MonomialId>,
    has_reals: bool,
}

impl<'a> LinearProblem<'a> {
    /// The atoms among `facts`, and each of `multiples` whose equation is among them.
    fn of(terms: &Store, facts: &[Prop], multiples: &'a [Multiple], cx: &Context) -> Result<Self, Stop> {
        let mut problem = Self::default();
        for &fact in facts {
            if let Some(atom) = Atom::of(terms, fact) {
                problem.add(terms, atom, None, cx)?;
            }
        }
        for Multiple { equation, factor } in multiples {
            if facts.contains(equation)
                && let Some(atom) = Atom::of(terms, *equation)
                && atom.comparison == Comparison::Zero
            {
                problem.add(terms, atom, Some(factor), cx)?;
            }
        }
        Ok(problem)
    }

    /// Adds `atom` as a hypothesis, times `factor` if there is one.
    fn add(
        &mut self,
        terms: &Store,
        atom: Atom,
        factor: Option<&'a ProofPoly>,
        cx: &Context,
    ) -> Result<(), Stop> {
        let Atom { literal, comparison, mut poly } = atom;
        if let Some(factor) = factor {
            poly = &poly * factor;
        }
        cx.tick(4 * poly.cost())?;
        self.has_reals |= terms.is_real(&poly);
        let form = self.monomials.linearise(&poly);
        self.hypotheses.push(Hypothesis { literal, factor, comparison, form });
        Ok(())
    }

    /// A minimal set of equations and inequalities that has no rational solution, if there is one.
    ///
    /// The simplex has only integer bounds, so it cannot say `f > 0` of reals. Each constant `c` then becomes
    /// `c * unit`, for a further variable `unit >= 1`. A solution of the new system can be scaled up at will, so
    /// `f > 0` is as good as `f >= 1` there.
    fn minimal_conflict(&self, cx: &Context) -> Result<Option<Vec<HypothesisId>>, Stop> {
        let unit = Linear::var(Var::new(self.monomials.count()));
        let mut inequalities = Vec::new();
        if self.has_reals {
            inequalities.push(Constraint::new(unit.clone() - 1, &Reasons::none()));
        }
        for (id, hypothesis) in self.hypotheses.entries() {
            if hypothesis.comparison == Comparison::NonZero {
                continue;
            }
            let mut form = hypothesis.form.rename(|monomial| Var::new(monomial.index()));
            if self.has_reals {
                form = form.homogeneous().combine(&Int::ONE, &form.constant, &unit);
            }
            let reasons = Reasons::single(id.index());
            match hypothesis.comparison {
                // An equation is the two inequalities `-f >= 0` and `f >= 0`.
                Comparison::Zero => inequalities.push(Constraint::new(-&form, &reasons)),
                Comparison::Positive => form = form - 1,
                _ => {}
            }
            inequalities.push(Constraint::new(form, &reasons));
        }
        match Polyhedron::new(self.monomials.count() + 1, &inequalities, cx).check(cx)? {
            Ok(()) => Ok(None),
            Err(conflict) => Ok(Some(conflict.iter().map(HypothesisId::new).collect())),
        }
    }
}

/// Elimination takes equations first. Disequations come next, so that each is reduced by equations alone.
fn turn_in_elimination(comparison: Comparison) -> u8 {
    match comparison {
        Comparison::Zero => 0,
        Comparison::NonZero => 1,
        Comparison::NonNegative | Comparison::Positive => 2,
    }
}

/// A combination of the `chosen` hypotheses that is a contradiction, if elimination meets one.
fn eliminate(
    hypotheses: &Hypotheses,
    mut chosen: Vec<HypothesisId>,
    cx: &Context,
) -> Result<Option<Linear<HypothesisId>>, Stop> {
    chosen.sort_by_key(|&id| (turn_in_elimination(hypotheses[id].comparison), hypotheses[id].form.len()));
    let mut echelon = Echelon::default();
    for id in chosen {
        cx.tick(4)?;
        let hypothesis = &hypotheses[id];
        let Combined { form, combination } = echelon.reduce(hypothesis.form.clone(), id, cx);
        match (hypothesis.comparison, form.as_constant()) {
            // The equations imply `f = 0`, and this hypothesis is `f != 0`.
            (Comparison::NonZero, _) if form.is_zero() => return Ok(Some(combination)),
            (Comparison::NonZero, _) => {}
            (_, None) => echelon.insert(Combined { form, combination }),
            // Equations add up to a constant other than zero. The checker wants that to be negative.
            (Comparison::Zero, Some(total)) if !total.is_zero() => {
                return Ok(Some(if total.is_negative() { combination } else { -combination }));
            }
            (_, Some(total)) => {
                if is_contradiction(hypotheses, &combination, total) {
                    return Ok(Some(combination));
                }
            }
        }
    }
    Ok(None)
}

/// Whether a combination of equations and inequalities whose forms add up to `total` shows that they cannot all hold.
fn is_contradiction(hypotheses: &Hypotheses, combination: &Linear<HypothesisId>, total: &Int) -> bool {
    let is_strict = || combination.vars().any(|id| hypotheses[id].comparison == Comparison::Positive);
    let is_false = total.is_negative() || (total.is_zero() && is_strict());
    let is_allowed = |(id, multiplier): &(HypothesisId, Int)| {
        hypotheses[*id].comparison == Comparison::Zero || multiplier.is_positive()
    };
    is_false && combination.terms().iter().all(is_allowed)
}
