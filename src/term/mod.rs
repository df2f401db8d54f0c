//! Terms as the user wrote them, and the evaluator that checks models against them.

mod eval;
mod op;
mod print;
mod store;

pub use eval::{Evaluator, Head as Uninterpreted, Model, Value};
pub use op::{Op, Sort};
pub use print::quote_symbol;
pub use store::{Declaration, Function, Kind, MAX_NUMBER_BITS, Term, TermError, Terms, TermsMark};
