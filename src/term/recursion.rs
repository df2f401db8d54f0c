//! Recursive definitions that are known to terminate.
//!
//! Exactly one function meets such a definition, whatever the other symbols mean. So a model need not interpret it,
//! its axiom is true, and a call is evaluated by unfolding the body.

use super::op::Op;
use super::store::Kind;

/// What an earlier argument of a term must be for a later one to be evaluated.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub place: usize,
    pub truth: bool,
}

/// The guard of the argument at `place`. The proof of termination and the evaluator must agree on this, since the
/// first only speaks of the calls that the guards let through.
pub fn guard_of(kind: Kind, place: usize) -> Option<Guard> {
    let previous = place.checked_sub(1)?;
    match kind {
        Kind::Op(Op::Ite) => Some(Guard { place: 0, truth: place == 1 }),
        Kind::Op(Op::And | Op::Implies) => Some(Guard { place: previous, truth: true }),
        Kind::Op(Op::Or) => Some(Guard { place: previous, truth: false }),
        _ => None,
    }
}
