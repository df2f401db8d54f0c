//! What a search has kept for a proof.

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
    pub assumptions: Vec<Term>,
    /// The pass that put the definitions of the solved constants into the assumptions.
    pub pass: PassId,
}

/// The way from the user's terms to a refutation, stage by stage. A proof only reads it.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub terms: &'a Terms,
    /// Has the node that each term became.
    pub translator: &'a Translator,
    pub graph: &'a Graph,
    /// Says what each pass of preprocessing or instantiation made of each node.
    pub record: &'a Record,
    pub solved: &'a SolvedConstants,
    /// Has the literal of each formula.
    pub map: &'a EncodingMap,
    /// Has the meaning of the simplex's atoms and variables.
    pub arithmetic: &'a Arithmetic,
    /// Says from which clauses each learned clause follows.
    pub trace: &'a Trace,
    /// Says why each clause that has a label in the trace holds. The label is its position here.
    pub clause_origins: &'a [ClauseOrigin],
    pub conclusion: &'a Conclusion,
}
