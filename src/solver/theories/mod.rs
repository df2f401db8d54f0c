//! The theories that this solver has.
//!
//! | file | its job |
//! |---|---|
//! | `list` | one value of each theory, in the order of their final checks |
//! | `api` | the calls of the Rust API that make their sorts and terms |

mod api;
mod list;

pub use list::{Theories, TheoryId};
