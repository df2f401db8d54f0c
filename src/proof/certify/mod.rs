//! From a search that has ended in a refutation to a proof of the user's assertions.
//!
//! It works backwards from the last clause of the trace. Each step that is needed starts out *pending*, as a bare clause.
//! Proving it may need further pending steps, so nothing is proved that the refutation does not rest on.
//!
//! Each file uses only those above it.
//!
//! | file | its job |
//! |---|---|
//! | `evidence` | what the search has kept |
//! | `draft` | the steps so far, and what each pending one is about |
//! | `originals`, `meanings` | the user's terms, and the graph's nodes and the search's literals, as terms of the proof |
//! | `statements` | makes the pending steps: a clause of the trace, a fact, or that two terms are equivalent |
//! | `ranges`, `clauses`, `facts`, `eliminations`, `rewrites` | prove one kind of pending step each |
//! | `certifier` | the loop that proves them all |

mod certifier;
mod clauses;
mod draft;
mod eliminations;
mod evidence;
mod facts;
mod meanings;
mod originals;
mod ranges;
mod rewrites;
mod statements;

pub use certifier::certify;
pub use evidence::{Conclusion, Evidence};
