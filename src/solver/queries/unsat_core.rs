//! Making an unsat core minimal, by deletion.
//!
//! An *unsat core* is a set of assumptions that cannot all hold together with the assertions. It is *minimal* if no
//! member can be left out, which does not make it the smallest there is. The core that a refutation gives is often not
//! minimal, since the search uses whatever it meets first.
//!
//! Each member is left out in turn, and the rest is checked again. Take the core `x > 0`, `x > 5`, `x < 3`. Without
//! `x > 0` the rest is still unsat, so it is dropped. Without either of the others there is a model, so both stay.

use super::check::{Answer, decide};
use super::problem::Problem;
use crate::base::Context;
use crate::solver::outcome::Reason;
use crate::solver::search::Search;
use crate::term::Term;

/// Drops from `core` each member that is not needed, with at most one check for each. Members are positions in the
/// assumptions of `problem`. If a check gives up, the result is still an unsat core, but may not be minimal.
pub fn minimise_core(
    search: &mut Search,
    problem: Problem,
    mut core: Vec<usize>,
    cx: &Context,
) -> Vec<usize> {
    // The members `core[..kept]` have been tried, and stay. If leaving a member out of a set gives a model, so does
    // leaving it out of any subset, so no member is tried twice.
    let mut kept = 0;
    while kept < core.len() {
        let mut rest = core.clone();
        rest.remove(kept);
        let assumptions: Vec<Term> = rest.iter().map(|&member| problem.assumptions[member]).collect();
        match decide(search, Problem { assumptions: &assumptions, ..problem }, &[], cx) {
            // The member is not needed. The new refutation has a core of its own, as positions in `rest`, and going on
            // from that may drop many members at once.
            Ok(Answer::Unsat(positions)) => {
                kept = positions.partition_point(|&position| position < kept);
                core = positions.into_iter().map(|position| rest[position]).collect();
            }
            // The member is needed, or it cannot be told whether it is.
            Ok(Answer::Sat(_)) | Err(Reason::Incomplete(_)) => kept += 1,
            // A limit has been reached, which would stop every further check too, or there was an internal error.
            Err(_) => break,
        }
    }
    core
}
