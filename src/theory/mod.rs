//! What passes between the search and a theory. Nothing here knows which theories there are.
//!
//! The Boolean search treats each atom, such as `x + y >= 3`, as an opaque literal. A *theory* knows what some of the
//! atoms and terms mean, and objects when an assignment of the literals makes no sense. Start with `interface`.
//!
//! | file | its job |
//! |---|---|
//! | `interface` | the trait [`Theory`], and when each of its methods is called |
//! | `encoding`, `encoding_map` | what a theory may do while it registers a node, and the literal of each node |
//! | `assignment` | a full assignment with a point, as a final check sees it |
//! | `relevance`, `conjunction`, `calls` | the constraints and the applications that the assignment needs |
//! | `lemma` | the clauses that theories send back, and where each clause of the search came from |
//! | `scheduler` | whose turn it is |
//! | `model` | the tables and the objects that theories add to a model |

mod assignment;
mod calls;
mod conjunction;
mod encoding;
mod encoding_map;
mod interface;
mod lemma;
mod model;
mod relevance;
mod scheduler;

pub use assignment::{Assignment, AssignmentCache, OtherTheories, Point, WantedPoint};
pub use calls::{Call, Calls, Represented};
pub use conjunction::{Conjunction, Constraint, Goal, NeededAtom, Predicate, Tagged, TaggedPredicate};
pub use encoding::Encoding;
pub use encoding_map::{EncodingMap, EncodingMark, EquationSides, IteLeaf, LitSource};
pub use interface::{Doubt, Episode, FinalCheck, Theory};
pub use lemma::{
    ClauseOrigin, Lemma, LemmaKind, LemmaQueue, Literal, Promise, ProofHint, Request, Role, Template,
};
pub use model::{ModelDraft, Numbering, SortedValue};
pub use relevance::{Obligations, Root, equated};
pub use scheduler::{Job, Ration, Scheduler};
