//! A point over `F_p` outside some affine subspaces, each given as the forms that vanish on it.

use crate::base::{Context, Map, Reasons, Stop};
use crate::num::{Change, Int, Linear, Var};
use std::rc::Rc;

/// What is left of a subspace, and the subspaces and decisions that this follows from.
type Remnant = Rc<(Vec<Linear>, Reasons)>;

/// A decision on the residue of one form.
struct Level {
    remnants: Vec<Remnant>,
    form: Linear,
    residue: Int,
    change: Option<Change>,
    blame: Reasons,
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

/// Branches on the residues of forms, not of variables, so that Gaussian elimination does the
/// propagation. Modulo 2, most subspaces are simply linear equations.
fn search(
    vars: usize,
    subspaces: &[Vec<Linear>],
    prime: &Int,
    cx: &Context,
) -> Result<Result<Vec<Int>, Reasons>, Stop> {
    let mut remnants: Vec<Remnant> =
        subspaces.iter().enumerate().map(|(i, forms)| Rc::new((forms.clone(), Reasons::single(i)))).collect();
    let mut levels: Vec<Level> = Vec::new();
    let size = |remnant: &&Remnant| (remnant.0.len(), remnant.0.iter().map(Linear::len).min());
    while let Some((forms, reasons)) = remnants.iter().min_by_key(size).map(Rc::as_ref) {
        let mut conflict = forms.is_empty().then(|| reasons.clone());
        if let Some(form) = forms.iter().min_by_key(|form| form.len()).cloned() {
            levels.push(Level { remnants, form, residue: Int::ZERO, change: None, blame: Reasons::none() });
        }
        remnants = loop {
            let tag = subspaces.len() + levels.len();
            let Some(level) = levels.last_mut() else { return Ok(Err(conflict.unwrap_or_default())) };
            if let Some(mut reasons) = conflict.take() {
                if !reasons.remove(tag) {
                    (level.residue, level.blame) = (prime.clone(), Reasons::none());
                }
                level.blame.add(&reasons);
            }
            if level.residue < *prime {
                level.residue += &Int::ONE;
                break level.decide(&Reasons::single(tag), prime, cx)?;
            }
            conflict = levels.pop().map(|level| level.blame);
        };
    }
    let mut point = vec![Int::ZERO; vars];
    for Change { var, value } in levels.into_iter().rev().filter_map(|level| level.change) {
        point[var.index()] = value.eval(&point).modulo(prime);
    }
    Ok(Ok(point))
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
