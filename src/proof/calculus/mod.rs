//! What a proof is made of: terms, the steps that give clauses about them, and the text of both.
//!
//! Most steps do not spell out their clause in the text. They name a rule and its arguments, and the checker builds the
//! clause. The provers need that clause too, so this folder mirrors the checker: each rule here builds the clause that
//! the checker will build, over terms in a normal form that the checker shares.
//!
//! | file | what it holds |
//! |---|---|
//! | `index` | the handles of a node and of a formula |
//! | `number` | the terms that are not formulas, as polynomials over nodes |
//! | `application` | what a node is: an operator with its operands |
//! | `store` | the table that keeps each node once, and knows its sort |
//! | `normal_form` | the constructors of terms |
//! | `substitution` | values for variables |
//! | `axiom` | the names of the axioms that define the operators |
//! | `steps` | the steps, each a clause with its justification |
//! | `format` | the numbers and words that stand for axioms and operators in the text |
//! | `ranges` | the bounds of truth values and bit-vectors |
//! | `definitions`, `members` | the clause of each axiom |
//! | `quantifiers`, `arithmetic`, `primes` | the other rules |
//! | `order`, `write` | which steps are written, in which order, and their text |

mod application;
mod arithmetic;
mod axiom;
mod definitions;
mod format;
mod index;
mod members;
mod normal_form;
mod number;
mod order;
mod primes;
mod quantifiers;
mod ranges;
mod steps;
mod store;
mod substitution;
mod write;

pub use application::{Application, Branch, Division, GcdPart, Head, Operand};
pub use axiom::{Axiom, MaskSide};
pub use format::VERSION;
pub use index::{ProofNode, Prop};
pub use normal_form::GcdParts;
pub use number::{Number, ProofPoly};
pub use primes::Gap;
pub use quantifiers::Binding;
pub use steps::{Argument, Justification, StepId, Steps};
pub use store::Store;
pub use write::{Holes, Written, write};
