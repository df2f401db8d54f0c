//! From names to sorts and terms.

pub mod elaborate;
pub mod environment;
pub mod sorts;
