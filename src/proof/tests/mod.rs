//! Tests of the calculus and of the provers. Values are compared with brute force, and steps are judged by the checker.

mod axioms;
mod clauses;
mod random_terms;
mod support;
mod terms;
mod text;
