//! From names to sorts and terms. To *elaborate* an s-expression is to look up its names, check its sorts, and build
//! its term.
//!
//! In reading order:
//! - `environment`: what each of the script's names means.
//! - `sorts`: from s-expressions to sorts.
//! - `elaborate`: from s-expressions to terms.
//! - `members`: the operators of arrays and datatypes.
//! - `foreign`, `bit_vectors`, `derived_bits`: the operators of reals and of bit-vectors.
//! - `opaque_sorts`, `signatures`, `fitting`, `opaque`, `extensions`: the sorts and operators of theories that the
//!   solver does not know, such as strings. Their sorts are checked, and the operators become uninterpreted functions.

mod bit_vectors;
mod derived_bits;
pub mod elaborate;
pub mod environment;
mod extensions;
mod fitting;
pub mod foreign;
pub mod members;
mod opaque;
mod opaque_sorts;
mod signatures;
pub mod sorts;
