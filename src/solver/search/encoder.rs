//! From the graph to clauses, by Tseitin's encoding.
//!
//! Writing a formula out as clauses can make it exponentially longer. So each subformula gets a literal of its own, and
//! a few clauses tie that to the literals of its operands. An atom gets a literal too, and the theories say what it
//! means.
//!
//! Only the clauses for the signs with which a formula is used are added (Plaisted and Greenbaum). A formula that
//! occurs only positively needs `literal => formula`, and not the converse. So encoding has two phases.
//! [`Encoder::introduce`] gives nodes their literals, from the leaves up. [`Encoder::finish`] adds the clauses, from
//! the uses down.
//!
//! A *nest* is the set of nodes that are encoded as one. That is a single node, except for some nested `ite`s (see
//! `nested_ite`).

use super::nested_ite::{Nest, encode_paths, nest_of};
use crate::base::{PostOrder, Stop};
use crate::graph::{Formula, NodeId, Shape, View};
use crate::sat::Lit;
use crate::solver::theories::Theories;
use crate::theory::Encoding;
use smallvec::SmallVec;

/// Adds nodes to the encoding of a search, and shows them to its theories.
pub struct Encoder<'a> {
    pub encoding: Encoding<'a>,
    pub theories: &'a mut Theories,
}

impl Encoder<'_> {
    /// A literal that implies `formula`, once [`Self::finish`] has run.
    pub fn literal(&mut self, formula: Formula) -> Result<Lit, Stop> {
        self.introduce(formula.node())?;
        Ok(self.encoding.use_formula(formula))
    }

    /// Encodes `root` and all the nodes below it, children first.
    pub fn introduce(&mut self, root: NodeId) -> Result<(), Stop> {
        let mut walk = PostOrder::from([root]);
        let mut nest = Nest::new();
        loop {
            let Encoding { graph, map, cx, .. } = &self.encoding;
            let children = |node| {
                nest = nest_of(node, graph, map, cx);
                cx.tick(16 * nest.len())?;
                Ok(self.children_of(&nest))
            };
            let Some(node) = walk.try_next(|node| map.is_encoded(node), children)? else { return Ok(()) };
            // The walk last asked for the children of this very node, so `nest` is its nest.
            self.encode_node(node, &nest)?;
        }
    }

    /// The nodes that must be encoded before those of `nest`, and are not yet.
    fn children_of(&self, nest: &[NodeId]) -> SmallVec<[NodeId; 8]> {
        let Encoding { graph, map, .. } = &self.encoding;
        let mut children = SmallVec::new();
        // The body of a quantifier is not encoded. Its instances are.
        for &node in nest.iter().filter(|&&node| graph.shape(node) != Shape::Exists) {
            children.extend(
                graph
                    .children(node)
                    .filter(|child| !map.is_encoded(*child) && nest.binary_search(child).is_err()),
            );
        }
        children
    }

    /// Encodes one node, whose children are encoded. `nest` holds the node, and any `ite`s that are part of it.
    fn encode_node(&mut self, node: NodeId, nest: &[NodeId]) -> Result<(), Stop> {
        let encoding = &mut self.encoding;
        let shape = encoding.graph.shape(node);
        if shape == Shape::Exists {
            // Instances will be made from the body as it stands, so preprocessing must not replace its constants any
            // more.
            encoding.map.mark_seen_below(node, encoding.graph, encoding.cx)?;
        } else if nest.len() > 1 {
            encode_paths(node, nest, encoding);
        } else if node == Formula::TRUE.node() || shape == Shape::Mention {
            encoding.map.set_literal(node, Lit::TRUE);
        }
        // Connectives are most of a large formula, and are no theory's.
        if !matches!(shape, Shape::And | Shape::Xor | Shape::BoolIte) {
            for theory in self.theories.all_mut() {
                theory.register(node, encoding);
            }
        }
        if shape.is_formula() {
            encoding.literal_for(node);
        }
        encoding.map.set_encoded(node, encoding.graph);
        Ok(())
    }

    /// Adds the clauses that the formulas handed out so far still lack. If it is stopped, the next call carries on.
    pub fn finish(&mut self) -> Result<(), Stop> {
        while let Some(formula) = self.encoding.map.pending_uses.pop() {
            if self.encoding.map.has_clauses(formula) {
                continue;
            }
            if let Err(stop) = self.add_clauses(formula) {
                self.encoding.map.pending_uses.push(formula);
                return Err(stop);
            }
            self.encoding.map.set_has_clauses(formula);
            self.encoding.cx.tick(16)?;
        }
        Ok(())
    }

    /// Adds the clauses by which the literal of `formula` implies it.
    fn add_clauses(&mut self, formula: Formula) -> Result<(), Stop> {
        let holds = formula.is_positive();
        match self.encoding.graph.view(formula.node()) {
            // `(a and b) => a`, and `(a and b) => b`.
            View::And(operands) if holds => {
                for &operand in operands {
                    self.implies(formula, [operand]);
                }
            }
            // `not (a and b) => not a or not b`.
            View::And(operands) => self.implies(formula, operands.iter().map(|&operand| !operand)),
            // `(a xor b) => a or b`, and `(a xor b) => not a or not b`. The negation is `a xor not b`.
            View::Xor { left, right } => {
                let right = right.signed(holds);
                self.implies(formula, [left, right]);
                self.implies(formula, [!left, !right]);
            }
            // `ite(c, a, b)` implies `c => a` and `not c => b`. It also implies `a or b`, which follows from those, but
            // lets propagation go on before `c` is known. The negation is `ite(c, not a, not b)`.
            View::BoolIte(ite) => {
                let then = ite.then.signed(holds);
                let otherwise = ite.otherwise.signed(holds);
                self.implies(formula, [!ite.condition, then]);
                self.implies(formula, [ite.condition, otherwise]);
                self.implies(formula, [then, otherwise]);
            }
            // A Boolean constant is just its literal, and a mention is always true.
            View::BoolConstant(_) | View::Bit { .. } | View::Mention(_) => {}
            View::NonNegative(_)
            | View::Zero(_)
            | View::Divides { .. }
            | View::Distinct(_)
            | View::Exists(_) => {
                self.register_use(formula)?;
            }
            View::Trigger { .. } => unreachable!("a trigger occurs only below its quantifier"),
            View::IntConstant(_)
            | View::Variable(_)
            | View::Skolem
            | View::Unit
            | View::IntIte(_)
            | View::Quotient { .. }
            | View::Remainder { .. }
            | View::Gcd { .. }
            | View::Product { .. }
            | View::Cofactor { .. }
            | View::Call { .. } => unreachable!("a term is no formula"),
        }
        Ok(())
    }

    /// Adds the clause that `formula` implies one of `options`. Each option is queued to get its own clauses.
    fn implies(&mut self, formula: Formula, options: impl IntoIterator<Item = Formula>) {
        let mut clause: SmallVec<[Lit; 8]> = SmallVec::new();
        for option in options {
            clause.push(self.encoding.use_formula(option));
        }
        clause.push(!self.encoding.map.lit(formula));
        self.encoding.add_clause(&clause);
    }

    /// Lets the theories add the clauses of an atom, and encodes the terms that they ask for.
    fn register_use(&mut self, atom: Formula) -> Result<(), Stop> {
        for theory in self.theories.all_mut() {
            theory.register_use(atom, &mut self.encoding)?;
        }
        for term in std::mem::take(&mut self.encoding.map.requested_terms) {
            self.introduce(term)?;
        }
        Ok(())
    }
}
