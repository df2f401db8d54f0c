//! From a search that has ended in a refutation to a proof of the user's assertions.
//!
//! It works backwards from the last clause of the trace. Each step that is needed starts out *pending*, as a bare clause.
//! Proving it may need further pending steps, so nothing is proved that the refutation does not rest on.

mod certifier;
mod clauses;
mod eliminations;
mod equivalences;
mod meanings;
mod originals;
mod ranges;

pub use certifier::certify;
