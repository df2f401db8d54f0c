//! From names to sorts and terms.

mod derived_bits;
pub mod elaborate;
pub mod environment;
mod extensions;
pub mod foreign;
mod instances;
pub mod members;
mod opaque;
mod opaque_sorts;
mod signatures;
pub mod sorts;
