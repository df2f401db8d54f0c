//! Increasing systems. By the paper's local-to-global theorem, one is satisfiable exactly if it has a
//! solution modulo every prime, and then each variable in turn can be taken as far out as one likes.

use super::node::Descent;
use crate::base::{Counter, Outcome, Reasons};
use crate::divisibility::lift::careful::{lift_carefully, lift_greedily};
use crate::divisibility::lift::greedy::Lift;
use crate::divisibility::local::solver::{Failed, solve_locally};
use crate::divisibility::system::facts::{Fact, System};
use crate::divisibility::system::finding::Finding;
use crate::divisibility::system::outcome::Witness;
use crate::divisibility::system::peel::Peeling;
use crate::lia::Constraint;
use crate::num::{Linear, Var};

pub fn solve_increasing(search: &Descent, system: &System, peeling: &Peeling) -> Outcome<Witness> {
    search.cx.count(Counter::IncreasingSystems);
    let solutions = match solve_locally(system, search.cx)? {
        Ok(solutions) => solutions,
        Err(Failed { suspects, .. }) if !suspects.is_empty() => {
            return search.branch_on_zero(system, &suspects[0]);
        }
        Err(Failed { prime, reasons, .. }) => {
            search.findings.note(|| Finding::NoSolutionModulo(prime));
            return Err(reasons.into());
        }
    };
    let (straight, restore) = peeling.straighten(system, search.cx)?;
    let wants_model = search.wants_model.get() && system.goal.is_none();
    let lifted = if wants_model && !search.findings.is_wanted() {
        lift_greedily(&straight, search.cx)?
    } else {
        Lift::Stuck(Vec::new())
    };
    if !matches!(lifted, Lift::Model(_)) && !system.non_divisibilities.is_empty() {
        return introduce_remainder(search, system);
    }
    search.findings.note(|| Finding::Increasing {
        order: (0..straight.vars).map(|i| straight.meaning(&Linear::var(Var::new(i)))).collect(),
        primes: solutions.iter().map(|solution| solution.prime.clone()).collect(),
    });
    Ok(match lifted {
        Lift::Model(point) => Some(point),
        Lift::Stuck(_) if wants_model && !search.findings.is_wanted() => {
            lift_carefully(&straight, search.cx)?
        }
        _ => None,
    }
    .map(restore))
}

/// `f` does not divide `g` if it is zero and `g` is not, or if `f | g - r` for some `0 < r < |f|`.
fn introduce_remainder(search: &Descent, system: &System) -> Outcome<Witness> {
    let mut rest = system.clone();
    let Fact { forms: [f, g], reasons } = rest.non_divisibilities.remove(0);
    let [tag, _] = search.branch_tags();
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
        match search.descend(branch)? {
            Ok(witness) => return Ok(witness.map(|point| point[..system.vars].to_vec())),
            Err(conflict) if !conflict.contains(tag) => return Err(conflict.into()),
            Err(conflict) => blame.add(&conflict),
        }
    }
    blame.remove(tag);
    Err(blame.into())
}
