//! A point over `F_p` outside some affine subspaces, each given as the forms that vanish on it.
//!
//! With more residues than subspaces, choosing each variable's value in turn cannot fail. Otherwise the
//! subspaces may cover everything, and a search decides whether they do.

use crate::base::{Context, Map, Reasons, SearchTree, Stop, Visit, backjump};
use crate::num::{Change, Int, Linear, Var};
use std::rc::Rc;

/// What is left of a subspace, and the subspaces and decisions that this follows from.
type Remnant = Rc<(Vec<Linear>, Reasons)>;

/// A decision on the residue of one form.
struct Level {
    /// Those from before the decision.
    remnants: Vec<Remnant>,
    form: Linear,
    residue: Int,
    change: Option<Change>,
}

/// Branches on the residues of forms, not of variables, so that Gaussian elimination does the
/// propagation. Modulo 2, most subspaces are simply linear equations.
struct ResidueTree<'a> {
    remnants: Vec<Remnant>,
    /// The tags of the decisions come after those of the subspaces.
    subspaces: usize,
    prime: &'a Int,
    cx: &'a Context,
}

impl SearchTree for ResidueTree<'_> {
    type Choice = Level;
    type Error = Stop;

    fn visit(&mut self) -> Result<Visit<Level>, Stop> {
        let size = |remnant: &&Remnant| (remnant.0.len(), remnant.0.iter().map(Linear::len).min());
        let Some((forms, reasons)) = self.remnants.iter().min_by_key(size).map(Rc::as_ref) else {
            return Ok(Visit::Solved);
        };
        let Some(form) = forms.iter().min_by_key(|form| form.len()).cloned() else {
            return Ok(Visit::Refuted(reasons.clone()));
        };
        let level =
            Level { remnants: std::mem::take(&mut self.remnants), form, residue: Int::ZERO, change: None };
        Ok(Visit::Branch(level, Reasons::none()))
    }

    fn advance(&mut self, level: &mut Level, depth: usize) -> Result<bool, Stop> {
        if level.residue == *self.prime {
            return Ok(false);
        }
        level.residue += &Int::ONE;
        self.remnants = level.decide(&Reasons::single(self.subspaces + depth), self.prime, self.cx)?;
        Ok(true)
    }

    fn retract(&mut self, _: &Level, depth: usize, conflict: &mut Reasons) -> bool {
        conflict.remove(self.subspaces + depth)
    }
}

/// Finds a point, or the indices of subspaces that leave none. The forms must be reduced modulo `prime`,
/// with units for numbers, and not constant. `prime` may be composite only if all its factors exceed
/// the number of subspaces.
pub fn avoid(
    vars: usize,
    subspaces: &[Vec<Linear>],
    prime: &Int,
    cx: &Context,
) -> Result<Result<Vec<Int>, Reasons>, Stop> {
    greedy(vars, subspaces, prime, cx)?
        .map_or_else(|| search(vars, subspaces, prime, cx), |point| Ok(Ok(point)))
}

/// A subspace rules out at most one value of its leading variable, so this fails only for small primes.
fn greedy(
    vars: usize,
    subspaces: &[Vec<Linear>],
    prime: &Int,
    cx: &Context,
) -> Result<Option<Vec<Int>>, Stop> {
    let mut led: Map<Option<Var>, Vec<&[Linear]>> = Map::default();
    subspaces.iter().for_each(|forms| {
        led.entry(forms.iter().filter_map(Linear::leading_var).max()).or_default().push(forms)
    });
    let mut point = vec![Int::ZERO; vars];
    for var in 0..vars {
        let Some(led) = led.get(&Some(Var::new(var))) else { continue };
        while !led.iter().all(|forms| forms.iter().any(|form| form.eval(&point).gcd(prime).is_one())) {
            cx.tick(4 * led.len() * prime.cost())?;
            point[var] += &Int::ONE;
            if point[var] == *prime {
                return Ok(None);
            }
        }
    }
    Ok(Some(point))
}

fn search(
    vars: usize,
    subspaces: &[Vec<Linear>],
    prime: &Int,
    cx: &Context,
) -> Result<Result<Vec<Int>, Reasons>, Stop> {
    let remnants =
        subspaces.iter().enumerate().map(|(i, forms)| Rc::new((forms.clone(), Reasons::single(i)))).collect();
    Ok(backjump(&mut ResidueTree { remnants, subspaces: subspaces.len(), prime, cx })?.map(|levels| {
        let mut point = vec![Int::ZERO; vars];
        for Change { var, value } in levels.into_iter().rev().filter_map(|level| level.change) {
            point[var.index()] = value.eval(&point).modulo(prime);
        }
        point
    }))
}

impl Level {
    /// What is left of the subspaces once the form has its residue.
    fn decide(&mut self, decision: &Reasons, prime: &Int, cx: &Context) -> Result<Vec<Remnant>, Stop> {
        let Some(change) = solve_modulo(&(self.form.clone() - &self.residue), prime) else {
            return Ok(Vec::new());
        };
        let mut left = Vec::with_capacity(self.remnants.len());
        for remnant in &self.remnants {
            cx.tick(1)?;
            if remnant.0.iter().all(|form| form.coefficient(change.var).is_none()) {
                left.push(remnant.clone());
                continue;
            }
            let (mut forms, mut reasons) = (**remnant).clone();
            for form in &mut forms {
                if change.apply(form) {
                    cx.spend(2 * form.len());
                    *form = form.map(|a| a.modulo(prime));
                    reasons.add(decision);
                }
            }
            forms.retain(|form| !form.is_zero());
            left.extend((!forms.iter().any(Linear::is_constant)).then(|| Rc::new((forms, reasons))));
        }
        self.change = Some(change);
        Ok(left)
    }
}

/// Solves `form = 0` modulo `prime` for its leading variable, whose coefficient must be a unit.
pub fn solve_modulo(form: &Linear, prime: &Int) -> Option<Change> {
    let (var, inverse) = (form.leading_var()?, form.leading_coefficient().inverse(prime)?);
    let mut value = form.map(|a| (-a * &inverse).modulo(prime));
    value.remove(var);
    Some(Change { var, value })
}
