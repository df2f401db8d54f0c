//! A point modulo a prime that is outside some affine subspaces.
//!
//! This is the last move in solving divisibilities modulo a prime (`powers.rs`), which needs a point where
//! the prime divides none of the divisors.
//!
//! A *subspace* is given as the forms that vanish on it, so a point is outside it if one of those forms is
//! not zero modulo the prime. With more residues than subspaces, it cannot fail to choose each variable's
//! value in turn. Otherwise the subspaces may cover everything, as `x = 0`, `y = 0` and `x + y = 0` do modulo
//! 2, and a search decides whether they do.
//!
//! That search branches on the residues of forms, and not of variables. Each decision is an equation that
//! eliminates a variable, so Gaussian elimination does the propagation. This matters most modulo 2, where to
//! avoid a hyperplane is simply to satisfy a linear equation.

use crate::base::{Context, Map, Reasons, SearchTree, Stop, Visit, backjump};
use crate::num::{Change, Int, Linear, Var};
use std::rc::Rc;

/// Whether some subspaces can all be avoided.
pub enum Avoidance {
    /// This point is outside all of them.
    Point(Vec<Int>),
    /// The subspaces at these positions of the list together hold every point.
    Cover(Reasons),
}

/// Finds a point with `vars` coordinates outside all the `subspaces`, or else the positions of some that
/// leave none.
///
/// The forms must be reduced modulo `prime`, must not be constant, and each of their non-zero numbers must
/// have an inverse. `prime` may be composite only if all of its factors exceed the number of subspaces.
pub fn avoid(vars: usize, subspaces: &[Vec<Linear>], prime: &Int, cx: &Context) -> Result<Avoidance, Stop> {
    match avoid_greedily(vars, subspaces, prime, cx)? {
        Some(point) => Ok(Avoidance::Point(point)),
        None => avoid_by_search(vars, subspaces, prime, cx),
    }
}

/// Gives each variable in turn the least residue that is outside the subspaces whose greatest variable it is.
/// It is `None` if some variable has no such residue, which proves nothing. Each subspace rules out at most
/// one residue, so that happens only for small primes.
fn avoid_greedily(
    vars: usize,
    subspaces: &[Vec<Linear>],
    prime: &Int,
    cx: &Context,
) -> Result<Option<Vec<Int>>, Stop> {
    let mut by_leading_var: Map<Option<Var>, Vec<&[Linear]>> = Map::default();
    for forms in subspaces {
        let leading_var = forms.iter().filter_map(Linear::leading_var).max();
        by_leading_var.entry(leading_var).or_default().push(forms);
    }
    // To be coprime to `prime` is to be non-zero modulo each of its factors, should it be composite.
    let is_outside =
        |forms: &[Linear], point: &[Int]| forms.iter().any(|form| form.eval(point).gcd(prime).is_one());
    let mut point = vec![Int::ZERO; vars];
    for var in (0..vars).map(Var::new) {
        let Some(led) = by_leading_var.get(&Some(var)) else { continue };
        while !led.iter().all(|forms| is_outside(forms, &point)) {
            cx.tick(4 * led.len() * prime.cost())?;
            point[var.index()] += &Int::ONE;
            if point[var.index()] == *prime {
                return Ok(None);
            }
        }
    }
    Ok(Some(point))
}

/// Decides whether the subspaces leave a point, by a search with backjumping.
fn avoid_by_search(
    vars: usize,
    subspaces: &[Vec<Linear>],
    prime: &Int,
    cx: &Context,
) -> Result<Avoidance, Stop> {
    let whole = |(position, forms): (usize, &Vec<Linear>)| {
        Rc::new(Remnant { forms: forms.clone(), reasons: Reasons::single(position) })
    };
    let remnants = subspaces.iter().enumerate().map(whole).collect();
    let mut search = ResidueSearch { remnants, subspace_count: subspaces.len(), prime, cx };
    let decisions = match backjump(&mut search)? {
        Ok(decisions) => decisions,
        Err(cover) => return Ok(Avoidance::Cover(cover)),
    };
    // The variables that no decision eliminated are free, and stay 0. The others follow by back substitution.
    let mut point = vec![Int::ZERO; vars];
    for Change { var, value } in decisions.into_iter().rev().filter_map(|decision| decision.elimination) {
        point[var.index()] = value.eval(&point).modulo(prime);
    }
    Ok(Avoidance::Point(point))
}

/// What is left of a subspace after the decisions so far.
#[derive(Clone)]
struct Remnant {
    /// The forms that may still be non-zero. If there is none, the subspace holds every point that is left.
    forms: Vec<Linear>,
    /// The subspace itself and the decisions that have changed its forms, each as a number that is called its
    /// tag.
    reasons: Reasons,
}

/// A decision on the residue of one form.
struct ResidueChoice {
    /// The remnants before the decision. They are shared, since most decisions leave most of them alone.
    before: Vec<Rc<Remnant>>,
    form: Linear,
    /// The residue that is being tried. It runs from 1 to the prime itself, so that zero, which avoids
    /// nothing, is last.
    residue: Int,
    /// The equation `form = residue`, solved for a variable.
    elimination: Option<Change>,
}

/// The search that fixes the residue of one form after another, until every subspace is avoided.
struct ResidueSearch<'a> {
    /// The subspaces that have not been avoided yet.
    remnants: Vec<Rc<Remnant>>,
    /// The subspaces have the tags below this number. The decision at depth `d` has the tag
    /// `subspace_count + d`.
    subspace_count: usize,
    prime: &'a Int,
    cx: &'a Context,
}

impl SearchTree for ResidueSearch<'_> {
    type Choice = ResidueChoice;
    type Error = Stop;

    /// Takes the remnant with the fewest forms, since that one is the hardest to avoid, and branches on its
    /// shortest form. A remnant with no form left is a conflict.
    fn visit(&mut self) -> Result<Visit<ResidueChoice>, Stop> {
        let ways_out =
            |remnant: &&Rc<Remnant>| (remnant.forms.len(), remnant.forms.iter().map(Linear::len).min());
        let Some(hardest) = self.remnants.iter().min_by_key(ways_out) else { return Ok(Visit::Solved) };
        let Some(form) = hardest.forms.iter().min_by_key(|form| form.len()).cloned() else {
            return Ok(Visit::Refuted(hardest.reasons.clone()));
        };
        let before = std::mem::take(&mut self.remnants);
        // Every form has some residue, so the branching needs no reason.
        Ok(Visit::Branch(
            ResidueChoice { before, form, residue: Int::ZERO, elimination: None },
            Reasons::none(),
        ))
    }

    /// Tries the next residue for the form of the choice.
    fn advance(&mut self, choice: &mut ResidueChoice, depth: usize) -> Result<bool, Stop> {
        if choice.residue == *self.prime {
            return Ok(false);
        }
        choice.residue += &Int::ONE;
        self.remnants = choice.decide(&Reasons::single(self.subspace_count + depth), self.prime, self.cx)?;
        Ok(true)
    }

    fn retract(&mut self, _: &ResidueChoice, depth: usize, conflict: &mut Reasons) -> bool {
        conflict.remove(self.subspace_count + depth)
    }
}

impl ResidueChoice {
    /// Eliminates a variable by `form = residue`, and gives the remnants that are not avoided by that.
    fn decide(&mut self, decision: &Reasons, prime: &Int, cx: &Context) -> Result<Vec<Rc<Remnant>>, Stop> {
        let equation = self.form.clone() - &self.residue;
        // The form is not constant, and only true primes come this far, so the equation can always be solved.
        let Some(elimination) = solve_modulo(&equation, prime) else { return Ok(Vec::new()) };
        let mut after = Vec::with_capacity(self.before.len());
        for remnant in &self.before {
            cx.tick(1)?;
            if remnant.forms.iter().all(|form| form.coefficient(elimination.var).is_none()) {
                after.push(Rc::clone(remnant));
                continue;
            }
            let mut changed = Remnant::clone(remnant);
            for form in &mut changed.forms {
                if elimination.apply(form) {
                    cx.spend(2 * form.len());
                    *form = form.map(|a| a.modulo(prime));
                    changed.reasons.add(decision);
                }
            }
            // A form that has become zero can no longer help. One that has become another constant avoids the
            // subspace.
            changed.forms.retain(|form| !form.is_zero());
            if !changed.forms.iter().any(Linear::is_constant) {
                after.push(Rc::new(changed));
            }
        }
        self.elimination = Some(elimination);
        Ok(after)
    }
}

/// Solves `form = 0` modulo `prime` for its leading variable: `a*x + rest = 0` gives `x = -rest / a`. It is
/// `None` if the form is constant, or if `a` has no inverse.
pub fn solve_modulo(form: &Linear, prime: &Int) -> Option<Change> {
    let var = form.leading_var()?;
    let inverse = form.leading_coefficient().inverse(prime)?;
    let mut value = form.map(|a| (-a * &inverse).modulo(prime));
    value.remove(var);
    Some(Change { var, value })
}
