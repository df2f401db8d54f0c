//! Terms as the user wrote them, and the evaluator that checks models against them.
//!
//! Terms are built by `smtlib/resolve/` or through the Rust API. `translate/` turns them into the graph, on which the
//! search works. The terms themselves are never simplified, so a model that satisfies them satisfies what was asked.
//!
//! In reading order:
//! - `sorts`, `op`, `builtin`: the sorts, the operators of the core and of integers, and those of all other sorts.
//! - `store`: the terms, each of which is stored once.
//! - `definitions`, `recursion`: functions that have bodies.
//! - `objects`, `model`: the values that a model gives. An integer stands for each, whatever its sort.
//! - `operator_values`, `eval`: the value of a term in a model.
//! - `justify`: the subformulas on which the truth of a formula rests.
//! - `symbols`, `print`, `value_text`, `script`: names, terms, values and whole scripts as text.
//! - `tuning`: the limits.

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
#[cfg(test)]
mod tests;
mod tuning;
mod value_text;

pub use builtin::{Foreign, FunctionSorts, Member};
pub use definitions::{Definitions, DefinitionsMark};
pub use eval::{Doubt, Evaluation, Evaluator};
pub use justify::{Need, justification};
pub use model::{Completion, Model, Tables, Uninterpreted, Value};
pub use objects::{Object, Objects};
pub use op::Op;
pub use print::show;
pub use recursion::guard_of;
pub use script::{ScriptWriter, TermCommand};
pub use sorts::{
    ArrayParts, Constructor, Datatype, Family, Field, NewFamily, Sort, SortId, Sorts, SortsMut, Structure,
};
pub use store::TotalDefinition;
pub use store::{
    Declaration, Definition, Function, Kind, Quantifier, Reach, Term, TermError, Terms, TermsMark,
};
pub use symbols::quote_symbol;
pub use tuning::MAX_NUMBER_BITS;
pub use value_text::value_text;
