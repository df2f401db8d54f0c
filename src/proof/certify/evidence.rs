//! What a search has kept for a proof. After `unsat`, the solver gathers it and hands it to `certify`.
//!
//! It has two logs. The *record* covers the way from the assertions to the clauses: it says what each *pass*, which is
//! one run of a substitution over the graph, made of each node. The *trace* covers the Boolean search: it has every
//! clause, and the clauses from which each learned one follows.

use crate::graph::Graph;
use crate::graph::record::{PassId, Record};
use crate::lia::Arithmetic;
use crate::preprocess::SolvedConstants;
use crate::sat::{Trace, TracedClause};
use crate::term::{Term, Terms};
use crate::theory::{ClauseOrigin, EncodingMap};
use crate::translate::Translator;

/// The end of a refutation.
#[derive(Debug)]
pub struct Conclusion {
    /// The clause that denies some of the assumptions. It is empty if the assertions alone are refuted.
    pub clause: TracedClause,
    /// The formulas that the check was asked to assume, as by `check-sat-assuming`.
    pub assumptions: Vec<Term>,
    /// The pass that rewrote the assumptions, by putting in the definitions of [`Evidence::solved`].
    pub pass: PassId,
}

/// The way from the user's terms to a refutation, stage by stage. A proof only reads it.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    /// The user's terms, as they were written.
    pub terms: &'a Terms,
    /// Has the formula or form that each of the user's terms became in the graph.
    pub translator: &'a Translator,
    pub graph: &'a Graph,
    /// Says what each pass of preprocessing or instantiation made of each node.
    pub record: &'a Record,
    /// The constants that preprocessing has replaced by definitions, such as `x` after `x = y + 1` was asserted.
    pub solved: &'a SolvedConstants,
    /// Has the literal of each formula.
    pub map: &'a EncodingMap,
    /// Has the meaning of the simplex's atoms and variables.
    pub arithmetic: &'a Arithmetic,
    /// Says from which clauses each learned clause follows.
    pub trace: &'a Trace,
    /// Says why each assertion or lemma among the clauses holds. The trace gives such a clause a *label*, which is its
    /// position here.
    pub clause_origins: &'a [ClauseOrigin],
    pub conclusion: &'a Conclusion,
}
