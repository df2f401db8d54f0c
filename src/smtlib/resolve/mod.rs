//! From names to sorts and terms.

pub mod elaborate;
pub mod environment;
pub mod foreign;
pub mod members;
pub mod sorts;
