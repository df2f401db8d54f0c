//! From names to sorts and terms.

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
