//! Refuting a conjunction over the integers. Each prover here keeps a journal, of which a proof gets what it needs.

pub mod conjunction;
mod divisibility;
mod integers;
mod modules;
mod replay;
