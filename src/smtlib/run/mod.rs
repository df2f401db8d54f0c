//! Running commands, and the text of their replies.

pub mod assertions;
pub mod datatypes;
pub mod declarations;
pub mod dispatch;
pub mod options;
pub mod queries;
pub mod reply;
pub mod session;

pub mod proofs;
