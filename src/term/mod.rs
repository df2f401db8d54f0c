//! Terms as the user wrote them, and the evaluator that checks models against them.

mod definitions;
mod eval;
mod justify;
mod model;
mod op;
mod print;
mod store;
mod tuning;

pub use definitions::{Definitions, DefinitionsMark};
pub use eval::Evaluator;
pub use justify::justification;
pub use model::{Model, Tables, Uninterpreted, Value};
pub use op::{Op, Sort};
pub use print::{quote_symbol, show};
pub use store::{Declaration, Definition, Function, Kind, Quantifier, Term, TermError, Terms, TermsMark};
pub use tuning::MAX_NUMBER_BITS;
