//! From a search that has ended in a refutation to a proof that the user's assertions cannot all hold.
//!
//! It works backwards from the last clause of the search. Each proof step that is needed starts out *pending*: it has a
//! clause, and no justification yet. The loop in `certifier` then proves it. That may state further pending steps, so
//! nothing is proved that the refutation does not rest on.
//!
//! `Evidence` is the input, and is only read. The output is held by three types, each of which owns the one before it.
//! `Draft` has the proof steps, `Meanings` adds what the solver's nodes and literals are as terms of the proof, and
//! `Statements` adds the claims that are made about them.
//!
//! Each file uses only those above it.
//!
//! | file | its job |
//! |---|---|
//! | `evidence` | what the search has kept |
//! | `draft` | the steps so far, and what each pending one is about |
//! | `originals`, `meanings` | the user's terms, and the solver's nodes and literals, as terms of the proof |
//! | `statements` | makes the pending steps: a clause of the search, a fact, or that two terms are equivalent |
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
