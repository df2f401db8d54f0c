//! Refuting a conjunction of atoms over the integers, which is the last resort of the prover in `prove/`.
//!
//! Most provers here do not make steps of a proof as they go, since most of what a search deduces is of no use in the
//! end. They work on a *system* of polynomial constraints, a `PolySystem`, over variables of its own. They write each
//! deduction as an *entry* in its *journal*. Once one has found a contradiction, the entries that it rests on are
//! *replayed*: each becomes a small clause for the prover.
//!
//! `f | g` says that `g` is a multiple of `f`. A system holds that as a *link*, the equation `g = f k`, and its
//! negation as a *non-multiple*. The *oracle* is the solver's own procedure for divisibility, which keeps no journal.
//!
//! | file | what it holds |
//! |---|---|
//! | `conjunction` | the entry point, at which the provers take turns |
//! | `turn` | how a turn ends |
//! | `builder` | from atoms, gcds and remainders to a system |
//! | `dense` | the inequalities of a system, in the form that the simplex takes |
//! | `integers` | takes no turn: it refutes again, with a journal, a linear conflict that is already known |
//! | `divisibility` | the prover for linear constraints with divisibilities, which uses the next five files |
//! | `links` | divisibilities as equations |
//! | `modules` | all the forms that one divisor must divide |
//! | `deductions` | what follows with no split into cases |
//! | `advice` | what the solver's oracle says of a case |
//! | `splits` | the choice of a split |
//! | `finite`, `enumeration` | the prover that tries all values, which keeps no journal |
//! | `replay` | from a journal to steps, which uses the next two files |
//! | `variables` | the term that each variable of a journal stands for |
//! | `hints` | from the hints of an entry to a plan for the prover |
//!
//! The prover for polynomials is the solver's own, in `nonlinear/prover/`.

mod advice;
mod builder;
mod conjunction;
mod deductions;
mod dense;
mod divisibility;
mod enumeration;
mod finite;
mod hints;
mod integers;
mod links;
mod modules;
mod replay;
mod splits;
mod turn;
mod variables;

pub use conjunction::refute_conjunction;
