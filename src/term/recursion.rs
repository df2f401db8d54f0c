//! Which arguments of a term are evaluated in the body of a recursive function.
//!
//! In `f(n) = ite(n <= 0, 1, n * f(n - 1))`, the call `f(n - 1)` is reached only if `n <= 0` is false. That condition
//! is the call's *guard*, and without it the recursion would never end. `quantifiers/recursion/termination.rs` proves
//! that a recursion ends by assuming the guards of each call, and `eval.rs` skips an argument whose guard fails.
//!
//! Exactly one function meets a definition that terminates, whatever the other symbols mean. So a model need not
//! interpret it, and a call is evaluated by running the body.

use super::op::Op;
use super::store::Kind;

/// What an earlier argument of a term must be for a later one to be evaluated.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    /// The position of the earlier argument.
    pub place: usize,
    /// The truth value that it must have.
    pub truth: bool,
}

/// The guard of the argument at `place` in a term of this kind, or `None` if that argument is always evaluated. In
/// `and`, `or` and `=>`, the guard is the argument just before, which has a guard of its own in turn.
///
/// The proof of termination and the evaluator must agree on this, since the proof covers only the calls that the guards
/// let through.
pub fn guard_of(kind: Kind, place: usize) -> Option<Guard> {
    let previous = place.checked_sub(1)?;
    match kind {
        Kind::Op(Op::Ite) => Some(Guard { place: 0, truth: place == 1 }),
        Kind::Op(Op::And | Op::Implies) => Some(Guard { place: previous, truth: true }),
        Kind::Op(Op::Or) => Some(Guard { place: previous, truth: false }),
        _ => None,
    }
}
