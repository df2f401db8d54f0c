//! Refuting a system of polynomial constraints by cases, depth first. The caller says what to deduce in each case and
//! what to split on. The polynomial prover (`search.rs`) is one caller, and `proof/refute/` has others.
//!
//! A *case* is a claim that is supposed. When it has led to a contradiction, its negation is added to the system that
//! it was supposed in. So a *split* need not list cases that cover everything: what is left when all of them are
//! refuted is simply examined again. To split on the sign of `x`:
//!
//! ```text
//! suppose x >= 1,   refute it,  and so learn x <= 0;
//! suppose x <= -1,  refute it,  and so learn x >= 0;
//! go on with x = 0.
//! ```
//!
//! A contradiction that does not rest on the innermost case refutes the other cases of that split too, so the search
//! jumps back over them.

use super::journal::{Claim, Deduction, Hint, Supposition, negation};
use super::system::PolySystem;
use crate::base::{Failure, OrConflict, Outcome, Reasons, Stop};
use crate::num::Poly;
use crate::theory::Predicate;

/// One case of a split.
pub struct Case {
    /// The claim to suppose.
    pub claim: Claim,
    /// Perhaps a further claim to add in this case.
    pub consequence: Option<Consequence>,
}

/// A claim that follows from the supposition of a case, together with `reasons`.
pub struct Consequence {
    pub claim: Claim,
    pub reasons: Reasons,
    /// These tell a proof how it follows (`journal.rs`).
    pub hints: Vec<Hint>,
}

impl Case {
    /// The case that supposes `claim`, and adds nothing else.
    pub fn of(claim: Claim) -> Self {
        Self { claim, consequence: None }
    }
}

/// What to do with a system in which no contradiction was found.
pub enum Split {
    /// Try these cases from the last to the first, and then examine what is left.
    Cases(Vec<Case>),
    /// The system has changed, and is to be examined again. This counts as a split with no cases.
    ExamineAgain,
    /// Give up the whole search.
    GiveUp,
}

/// The split into `poly > 0` and then `poly < 0`, which leaves `poly = 0`.
pub fn by_sign(poly: &Poly) -> Split {
    let positive = Case::of(Predicate::NonNegative(poly - 1));
    let negative = Case::of(Predicate::NonNegative(&-poly - 1));
    Split::Cases(vec![negative, positive])
}

/// The split on the residue of `poly` modulo a positive `modulus`.
///
/// It adds `0 <= r < modulus` for `r = poly - modulus*q`, where `q` is a new variable. The cases are `r <= 0`, then
/// `r <= 1`, and so on. Each fixes `r`, since the refutation of the one before has raised its lower bound. What is left
/// is `r = modulus - 1`.
pub fn by_residues(system: &mut PolySystem, poly: &Poly, modulus: i64) -> Split {
    let divisor = Poly::number(modulus);
    let quotient_var = system.next_var();
    let residue = poly - &(&divisor * &system.quotient(poly, &divisor));
    for bound in [&(&divisor - &residue) - 1, residue.clone()] {
        let hints = || vec![Hint::Unfold(quotient_var)];
        let row = system.derive(Predicate::NonNegative, bound, Reasons::none(), hints);
        system.inequalities.push(row);
    }
    let at_most = |value: i64| Case::of(Predicate::NonNegative(&Poly::number(value) - &residue));
    Split::Cases((0..modulus - 1).rev().map(at_most).collect())
}

/// The reasons why `system` has no solution, or `None` if the search gives up.
///
/// `examine` deduces what it can in each case. It fails with a contradiction, or else chooses a split. The search gives
/// up if a case needs more than `max_splits` splits on the way to it, empty ones included.
pub fn refute_by_cases(
    system: PolySystem,
    max_splits: usize,
    mut examine: impl FnMut(&mut PolySystem) -> Outcome<Split>,
) -> Result<Option<Reasons>, Stop> {
    let mut branch = Branch { system, untried: Vec::new(), splits: 0 };
    let mut open_cases: Vec<OpenCase> = Vec::new();
    loop {
        if let Some(case) = branch.untried.pop() {
            open_cases.push(branch.enter(case));
        }
        match examine(&mut branch.system) {
            Ok(Split::GiveUp) => return Ok(None),
            Ok(_) if branch.splits >= max_splits => return Ok(None),
            Ok(Split::Cases(cases)) => {
                branch.untried = cases;
                branch.splits += 1;
            }
            // `untried` is empty here, since entering a case hands the other cases to its parent.
            Ok(Split::ExamineAgain) => branch.splits += 1,
            Err(Failure::Stop(stop)) => return Err(stop),
            Err(Failure::Unsat(conflict)) => match backjump(&mut open_cases, conflict) {
                Ok(parent) => branch = parent,
                Err(final_conflict) => return Ok(Some(final_conflict)),
            },
        }
    }
}

/// A place in the search.
struct Branch {
    system: PolySystem,
    /// The cases of the last split of this system that are still to be tried, the next one last.
    untried: Vec<Case>,
    /// How many splits were made on the way here.
    splits: usize,
}

/// A case that has been supposed, and not yet refuted.
struct OpenCase {
    /// Where the search goes on when the case is refuted.
    parent: Branch,
    claim: Claim,
    supposition: Supposition,
}

impl Branch {
    /// Moves into `case`, and gives what is needed to come back.
    fn enter(&mut self, Case { claim, consequence }: Case) -> OpenCase {
        let untried = std::mem::take(&mut self.untried);
        let parent = Self { system: self.system.clone(), untried, splits: self.splits };

        let system = &mut self.system;
        let supposition = system.suppose(&claim);
        system.add(claim.clone(), supposition.reasons.clone());
        if let Some(Consequence { claim: further, reasons, hints }) = consequence {
            let premises = reasons.with(&supposition.reasons);
            let reasons = system.journal.conclude(premises, || Deduction { claim: further.clone(), hints });
            system.add(further, reasons);
        }
        system.depth += 1;
        OpenCase { parent, claim, supposition }
    }
}

/// Closes cases up to the innermost one that `conflict` rests on, and gives its parent with the negation of that case
/// added. Fails with the conflict if it rests on no case, and so refutes the whole system.
fn backjump(open_cases: &mut Vec<OpenCase>, mut conflict: Reasons) -> OrConflict<Branch> {
    while let Some(OpenCase { mut parent, claim, supposition }) = open_cases.pop() {
        match parent.system.journal.discharge(supposition, conflict) {
            Ok(reasons) => {
                parent.system.add(negation(&claim), reasons);
                return Ok(parent);
            }
            // The conflict does not rest on this case, so it refutes the parent too.
            Err(outer_conflict) => conflict = outer_conflict,
        }
    }
    Err(conflict)
}
