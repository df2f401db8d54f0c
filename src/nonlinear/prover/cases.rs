//! Refuting a system by cases, depth first. A case whose refutation does not rest on it refutes its siblings too.

use super::journal::{Claim, Hint, Supposition, negation};
use super::system::PolySystem;
use crate::base::{Outcome, Reasons, Stop, settle};
use crate::num::{Poly, Var};
use crate::theory::Predicate;

/// A claim to suppose, and perhaps another that follows from it with these reasons and hints.
pub struct Case {
    pub claim: Claim,
    pub consequence: Option<(Claim, Reasons, Vec<Hint>)>,
}

impl Case {
    pub fn of(claim: Claim) -> Self {
        Self { claim, consequence: None }
    }
}

/// The cases of a split, the first one last. What is left when all are refuted is examined again, so there may be none.
/// `None` gives up.
pub type Split = Option<Vec<Case>>;

/// Positive, then negative, and then what is left is zero.
pub fn by_sign(poly: &Poly) -> Split {
    Some([&-poly - 1, poly - 1].map(Predicate::NonNegative).map(Case::of).into())
}

/// Each residue of `poly` in turn. What is left is the last.
pub fn by_residues(system: &mut PolySystem, poly: &Poly, modulus: i64) -> Split {
    let (own, size) = (Var::new(system.vars), Poly::number(modulus));
    let residue = poly - &(&size * &system.quotient(poly, &size));
    for bound in [&(&size - &residue) - 1, residue.clone()] {
        system
            .inequalities
            .push(system.derive(Predicate::NonNegative, bound, Reasons::none(), || vec![Hint::Unfold(own)]));
    }
    Some(
        (0..modulus - 1)
            .rev()
            .map(|value| Case::of(Predicate::NonNegative(&Poly::number(value) - &residue)))
            .collect(),
    )
}

/// A split that is under way.
struct Frame {
    system: PolySystem,
    cases: Vec<Case>,
    claim: Claim,
    supposition: Supposition,
    splits: usize,
}

/// The reasons why `system` has no solution. `examine` deduces what it can in each case, and chooses the split. At most
/// `max_splits` are made on the way to one case.
pub fn refute_by_cases(
    mut system: PolySystem,
    max_splits: usize,
    mut examine: impl FnMut(&mut PolySystem) -> Outcome<Split>,
) -> Result<Option<Reasons>, Stop> {
    let (mut frames, mut splits) = (Vec::<Frame>::new(), 0);
    loop {
        let mut cases = match settle(examine(&mut system))? {
            Ok(Some(cases)) if splits < max_splits => {
                splits += 1;
                cases
            }
            Ok(_) => return Ok(None),
            Err(mut conflict) => loop {
                let Some(frame) = frames.pop() else { return Ok(Some(conflict)) };
                match frame.system.journal.discharge(frame.supposition, conflict) {
                    Ok(reasons) => {
                        (system, splits) = (frame.system, frame.splits);
                        system.add(negation(&frame.claim), reasons);
                        break frame.cases;
                    }
                    Err(rest) => conflict = rest,
                }
            },
        };
        if let Some(Case { claim, consequence }) = cases.pop() {
            let parent = system.clone();
            let supposition = system.suppose(&claim);
            system.add(claim.clone(), supposition.reasons.clone());
            if let Some((further, reasons, hints)) = consequence {
                let reasons =
                    system.journal.conclude(reasons.with(&supposition.reasons), || (further.clone(), hints));
                system.add(further, reasons);
            }
            system.depth += 1;
            frames.push(Frame { system: parent, cases, claim, supposition, splits });
        }
    }
}
