//! Running commands, and the text of their replies. `script.rs` hands each command that it has read to `dispatch`.
//!
//! In reading order:
//! - `dispatch`: from a command's name to what it does.
//! - `session`: the state of a script, and its scopes.
//! - `declarations`, `datatypes`, `assertions`: the commands that change that state.
//! - `queries`, `reply`: the commands that ask, and the text of their answers.
//! - `options`: `set-option` and `get-option`.
//! - `losses`: what refused commands have cost, and so which verdicts cannot be given.
//! - `proofs`: keeping and checking the proofs of `unsat`.

pub mod assertions;
pub mod datatypes;
pub mod declarations;
pub mod dispatch;
mod losses;
pub mod options;
pub mod proofs;
pub mod queries;
pub mod reply;
pub mod session;
