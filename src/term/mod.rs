//! Terms as the user wrote them, and the evaluator that checks models against them.

mod builtin;
mod definitions;
mod eval;
mod justify;
mod model;
mod objects;
mod op;
mod operator_values;
mod print;
mod recursion;
mod script;
mod sorts;
mod store;
mod symbols;
mod tuning;
mod value_text;

pub use builtin::{Foreign, Member};
pub use definitions::{Definitions, DefinitionsMark};
pub use eval::{Doubt, Evaluation, Evaluator};
pub use justify::justification;
pub use model::{Completion, Model, Tables, Uninterpreted, Value};
pub use objects::{Object, Objects};
pub use op::Op;
pub use print::show;
pub use recursion::{TotalDefinition, guard_of};
pub use script::ScriptWriter;
pub use sorts::{Constructor, Datatype, Family, Sort, SortId, Sorts, SortsMut, Structure};
pub use store::{
    Declaration, Definition, Function, Kind, Quantifier, Reach, Term, TermError, Terms, TermsMark,
};
pub use symbols::quote_symbol;
pub use tuning::MAX_NUMBER_BITS;
pub use value_text::value_text;
