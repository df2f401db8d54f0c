//! Increasing systems. By the paper's local-to-global theorem, one is satisfiable exactly if it has a
//! solution modulo every prime, and then each variable in turn can be taken as far out as one likes.

use super::finite::nearest;
use super::lift::{Lift, MAX_MODEL_BITS, lift, scattered};
use super::local::{Cap, Failed, LocalSolver, Solution};
use super::peel::Peeling;
use super::search::{Search, Witness};
use super::{Fact, Finding, Outcome, System, settle};
use crate::base::{Context, Counter, Reasons, Stop};
use crate::lia::Constraint;
use crate::num::{Changes, Congruences, Int, Linear, Var};

/// How far each attempt at lifting strays from the smallest values.
const SCATTERS: [usize; 5] = [0, 0, 3, 12, 48];

/// Solves modulo every difficult prime. A failure's suspects are only divisors that may be zero.
pub(super) fn solve_locally(system: &System, cx: &Context) -> Result<Result<Vec<Solution>, Failed>, Stop> {
    let solver = LocalSolver::new(system, cx);
    let mut cap = Cap::Likely;
    loop {
        let mut failed = match solver.solve_all(solver.difficult_primes(usize::MAX)?, cap)? {
            Err(failed) if !failed.suspects.is_empty() => failed,
            settled => return Ok(settled),
        };
        failed
            .suspects
            .retain(|suspect| system.why_non_zero(suspect).map(|why| failed.reasons.add(&why)).is_none());
        if cap == Cap::Proven || !failed.suspects.is_empty() {
            return Ok(Err(failed));
        }
        cap = Cap::Proven;
    }
}

/// Takes a point back to the coordinates that a system had before.
type Restore = Box<dyn Fn(Vec<Int>) -> Vec<Int>>;

impl Peeling {
    /// The system in coordinates whose natural order is the increasing one, and the way back for a point.
    pub(super) fn straighten(&self, system: &System, cx: &Context) -> Result<(System, Restore), Stop> {
        let mut straight = system.clone();
        self.changes.iter().try_for_each(|change| straight.apply(change, &Reasons::none(), cx))?;
        let order: Vec<Var> = self.peeled.iter().rev().copied().collect();
        straight.reorder(&order);
        let history = self.history();
        let restore = move |values: Vec<Int>| {
            let mut point = scattered(&order, values);
            history.restore_point(&mut point);
            point
        };
        Ok((straight, Box::new(restore)))
    }
}

/// Lifts a system that is increasing in the natural order, preferring small values.
fn lift_greedily(system: &System, cx: &Context) -> Result<Lift, Stop> {
    let order: Vec<Var> = (0..system.vars).map(Var::new).collect();
    let (mut system, origin) = (system.clone(), vec![Int::ZERO; system.vars]);
    for (attempt, scatter) in SCATTERS.into_iter().enumerate() {
        if attempt == 1 {
            system.close_under_elimination(cx)?;
        }
        match lift(&system, &order, &origin, scatter, cx)? {
            Lift::Stuck(_) => {}
            settled => return Ok(settled),
        }
    }
    Ok(Lift::Stuck(Vec::new()))
}

impl Search<'_> {
    pub(super) fn solve_increasing(&self, system: &System, peeling: &Peeling) -> Outcome<Witness> {
        self.cx.count(Counter::IncreasingSystems);
        let solutions = match solve_locally(system, self.cx)? {
            Ok(solutions) => solutions,
            Err(Failed { suspects, .. }) if !suspects.is_empty() => {
                return self.branch_on_zero(system, &suspects[0]);
            }
            Err(Failed { prime, reasons, .. }) => {
                self.note(|| Finding::NoSolutionModulo(prime));
                return Err(reasons.into());
            }
        };
        let (straight, restore) = peeling.straighten(system, self.cx)?;
        let wants_model = self.wants_model.get() && system.goal.is_none();
        let lifted = if wants_model && self.findings.is_none() {
            lift_greedily(&straight, self.cx)?
        } else {
            Lift::Stuck(Vec::new())
        };
        if !matches!(lifted, Lift::Model(_)) && !system.non_divisibilities.is_empty() {
            return self.introduce_remainder(system);
        }
        self.note(|| Finding::Increasing {
            order: (0..straight.vars).map(|i| straight.meaning(&Linear::var(Var::new(i)))).collect(),
            primes: solutions.iter().map(|solution| solution.prime.clone()).collect(),
        });
        Ok(match lifted {
            Lift::Model(point) => Some(point),
            Lift::Stuck(_) if wants_model && self.findings.is_none() => lift_carefully(&straight, self.cx)?,
            _ => None,
        }
        .map(restore))
    }

    /// `f` does not divide `g` if it is zero and `g` is not, or if `f | g - r` for some `0 < r < |f|`.
    fn introduce_remainder(&self, system: &System) -> Outcome<Witness> {
        let mut rest = system.clone();
        let Fact { forms: [f, g], reasons } = rest.non_divisibilities.remove(0);
        let [tag, _] = self.branch_tags();
        let (case, mut blame) = (Reasons::single(tag), reasons);
        for size in [Some(f.clone()), Some(-&f), None] {
            let mut branch = rest.clone();
            if let Some(size) = size {
                let remainder = Linear::var(branch.new_var());
                branch.inequalities.extend(
                    [remainder.clone() - 1, size - &remainder - 1].map(|form| Constraint::new(form, &case)),
                );
                branch.divisibilities.push(Fact::new([f.clone(), &g - &remainder], &case));
            } else {
                branch.equations.push(Constraint::new(f.clone(), &case));
                branch.disequations.push(Constraint::new(g.clone(), &case));
            }
            match self.descend(branch)? {
                Ok(witness) => return Ok(witness.map(|point| point[..system.vars].to_vec())),
                Err(conflict) if !conflict.contains(tag) => return Err(conflict.into()),
                Err(conflict) => blame.add(&conflict),
            }
        }
        blame.remove(tag);
        Err(blame.into())
    }
}

/// The lifting that cannot fail. The proof of the local-to-global theorem shows that the least variable
/// has values that leave the system increasing and locally solvable. This looks for one, and repeats.
pub(super) fn lift_carefully(system: &System, cx: &Context) -> Result<Witness, Stop> {
    cx.count(Counter::CarefulLifts);
    let (mut system, mut steps) = (system.clone(), Vec::new());
    let mut point = loop {
        let Some(var) = system.forms().flat_map(Linear::vars).min() else {
            break vec![Int::ZERO; system.vars];
        };
        let Some((changes, rest, peeling)) = fix_variable(&system, var, cx)? else { return Ok(None) };
        let (straight, restore) = peeling.straighten(&rest, cx)?;
        steps.push((system.vars, changes, restore));
        system = straight;
        match lift_greedily(&system, cx)? {
            Lift::Model(point) => break point,
            Lift::TooLarge => return Ok(None),
            Lift::Stuck(_) => {}
        }
    };
    for (vars, changes, restore) in steps.into_iter().rev() {
        point = restore(point);
        changes.restore_point(&mut point);
        point.truncate(vars);
    }
    Ok(Some(point))
}

/// Substitutes a good value for the least variable that occurs, unless that would be too large.
fn fix_variable(system: &System, var: Var, cx: &Context) -> Result<Option<(Changes, System, Peeling)>, Stop> {
    let mut pins = Congruences::new(system.vars);
    for solution in solve_locally(system, cx)?.unwrap_or_default() {
        let conditions = system
            .divisibilities
            .iter()
            .map(|fact| &fact.forms[..])
            .chain(system.gcds.iter().map(|fact| &fact.forms[..]));
        for (modulus, form) in conditions.enumerate().flat_map(|(i, forms)| solution.pins(i, forms)) {
            // The pins of coprime primes cannot clash, since a local solution meets its own.
            let _ = pins.insert(&modulus, &form, &Reasons::none(), &[], cx)?;
        }
    }
    let line =
        pins.choices(&vec![Int::ZERO; var.index()]).filter(|line| line.modulus.bits() <= MAX_MODEL_BITS);
    let Some(line) = line else { return Ok(None) };
    let own =
        || system.inequalities.iter().map(|row| &row.form).filter(|form| form.leading_var() == Some(var));
    let end = |form: &Linear| (-&form.constant).div_floor(form.leading_coefficient());
    let low = own().filter(|form| form.leading_coefficient().is_positive()).map(end).max();
    let high = own().filter(|form| form.leading_coefficient().is_negative()).map(end).min();
    for value in nearest(&line.residue, &line.modulus, low.as_ref(), high.as_ref()) {
        let (mut rest, mut changes) =
            (system.assuming(Linear::var(var) - &value, &Reasons::none()), Changes::default());
        if settle(rest.simplify(&mut changes, cx))?.is_ok()
            && rest.gcds.iter().all(|gcd| !gcd.forms[2].is_zero())
        {
            let peeling = Peeling::new(&rest, &rest.modules(cx)?, cx)?;
            if peeling.remaining.is_empty() && solve_locally(&rest, cx)?.is_ok() {
                return Ok(Some((changes, rest, peeling)));
            }
        }
    }
    Ok(None)
}
