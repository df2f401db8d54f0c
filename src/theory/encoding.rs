//! What a theory may do while it registers a node: ask for literals, and add clauses.
//!
//! The encoder (`solver/search/encoder.rs`) hands an [`Encoding`] to each theory along with each new node. For the
//! object `ite(c, a, b)`, say, the e-graph asks for the literal of `c`, makes a new literal for `ite(c, a, b) = a`, and
//! adds the clause that the first implies the second.

use super::encoding_map::{EncodingMap, LitSource};
use crate::base::Context;
use crate::graph::{Formula, Graph, NodeId};
use crate::sat::{Lit, Sat};

/// The parts of the search that registering reads and changes.
pub struct Encoding<'a> {
    pub graph: &'a Graph,
    pub map: &'a mut EncodingMap,
    pub sat: &'a mut Sat,
    pub cx: &'a Context,
}

impl Encoding<'_> {
    /// The literal of the formula `node`, which is being registered. If no theory has given it one, it gets a new one.
    pub fn literal_for(&mut self, node: NodeId) -> Lit {
        if !self.map.is_encoded(node) {
            let lit = self.new_literal(LitSource::Node(node));
            self.map.set_literal(node, lit);
        }
        self.map.lit(Formula::of(node))
    }

    /// The positive literal of a new Boolean variable. `source` says what it stands for, which a proof needs to know.
    pub fn new_literal(&mut self, source: LitSource) -> Lit {
        let var = self.sat.new_var();
        self.map.set_lit_source(var, source);
        var.lit(true)
    }

    /// The literal of an encoded formula, for use in a clause. This also asks the encoder for the clauses by which the
    /// literal implies the formula, which it adds only for the formulas that are used.
    pub fn use_formula(&mut self, formula: Formula) -> Lit {
        self.map.pending_uses.push(formula);
        self.map.lit(formula)
    }

    /// Asks the encoder to encode a term that no formula may lead to, such as one below a quantifier.
    pub fn request_term(&mut self, term: NodeId) {
        self.map.requested_terms.push(term);
    }

    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.sat.add_clause(lits);
    }
}
