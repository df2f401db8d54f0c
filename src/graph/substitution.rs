//! Rebuilding part of the graph with new nodes in place of old ones. Preprocessing does this to put definitions in, and
//! the theory of quantifiers to make instances.
//!
//! Nodes are never changed. A substitution gives each affected node an *image*, children first, and the rewriter
//! simplifies each image as it is made. So with 3 for `x`, the image of `x*y >= 1` is the linear atom `y >= 1`.
//!
//! [`Substitution::of_variables`] is the only routine that gives values to the variables of a quantifier. It checks
//! the two rules that make that right.
//!
//! **A variable means one binder.** A formula that is used twice, through a macro or a `let`, binds the same variable
//! in both places, and one copy may stand below the other. That is harmless while the inner copy has no free variable
//! of the outer one, since a substitution does not enter it then. Whatever builds a quantifier must keep it so.
//!
//! **A value has the sort of its variable.** Bit-vectors and truth values are integers in the graph, but the theories
//! take for granted that each argument and result of a function is in the range of its sort, whatever is asserted. If
//! `f` gives bytes, then from an instance `f(w) = w` they would conclude `w <= 255` of a wider `w`.

use super::arena::Graph;
use super::node::{Expr, Form, Formula, NodeId, Shape};
use super::ranges::fits_sort;
use super::record::{Binding, Pass, PassKind};
use super::rewriter::Rewriter;
use crate::base::{Context, Map, Set, Stop};
use std::borrow::Cow;

/// The images of some nodes. Every other node is its own image.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    images: Map<NodeId, Expr>,
}

/// The operands of a node, by their kind.
struct Operands {
    formulas: Vec<Formula>,
    forms: Vec<Form>,
}

impl Substitution {
    /// Gives the variables of `bindings` their values, in the nodes at and below `roots`. It fails with
    /// [`Stop::Misfit`] if a value may not be of its variable's sort, and with [`Stop::Capture`] if a quantifier on the
    /// way binds a variable that is involved. Either is a bug in the caller.
    pub fn of_variables(
        rewriter: &mut Rewriter,
        roots: impl IntoIterator<Item = NodeId>,
        bindings: &[Binding],
        cx: &Context,
    ) -> Result<Self, Stop> {
        let graph = &rewriter.graph;
        let mut substitution = Self::default();
        // No quantifier that is entered may bind a variable that is replaced, or one that is free in a value.
        let mut exposed: Set<NodeId> = Set::default();
        for Binding { variable, value } in bindings {
            if !fits_sort(graph, value, graph.sort_of(*variable)) {
                return Err(Stop::Misfit);
            }
            substitution.insert(*variable, Expr::Int(value.clone()));
            exposed.insert(*variable);
            exposed.extend(value.vars().flat_map(|term| graph.free_variables(term)));
        }
        let is_replaced = |node: &NodeId| substitution.images.contains_key(node);
        let is_affected = |node| !is_replaced(&node) && graph.free_variables(node).iter().any(is_replaced);
        for node in graph.nodes_below(roots, is_affected, cx)? {
            if rewriter.graph.bound_variables(node).any(|variable| exposed.contains(&variable)) {
                return Err(Stop::Capture);
            }
            let image = substitution.rebuild(node, rewriter);
            substitution.insert(node, image);
            rewriter.graph.report_steps(cx)?;
        }
        Ok(substitution)
    }

    pub fn insert(&mut self, node: NodeId, image: Expr) {
        self.images.insert(node, image);
    }

    /// The image of `node`, if it has been given one.
    pub fn get(&self, node: NodeId) -> Option<&Expr> {
        self.images.get(&node)
    }

    /// The image of a formula. If its node is to change, that must have been given its image already.
    pub fn formula(&self, formula: Formula) -> Formula {
        match self.get(formula.node()) {
            Some(image) => image.formula().signed(formula.is_positive()),
            None => formula,
        }
    }

    /// The image of a form. The terms that are to change must have been given their images already.
    pub fn form(&self, form: &Form) -> Form {
        form.compose(|term| match self.get(term) {
            Some(image) => Cow::Borrowed(image.form()),
            None => Cow::Owned(Form::var(term)),
        })
    }

    pub fn expr(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::Bool(formula) => Expr::Bool(self.formula(*formula)),
            Expr::Int(form) => Expr::Int(self.form(form)),
        }
    }

    /// The images of the operands of `node`.
    fn operands(&self, node: NodeId, graph: &Graph) -> Operands {
        let formulas = graph.formulas_of(node).iter().map(|&operand| self.formula(operand));
        let forms = graph.forms_of(node).iter().map(|form| self.form(form));
        Operands { formulas: formulas.collect(), forms: forms.collect() }
    }

    /// Makes `node` again, with the image of each child in place of the child, and simplifies it.
    pub fn rebuild(&self, node: NodeId, rewriter: &mut Rewriter) -> Expr {
        let Operands { formulas, forms } = self.operands(node, &rewriter.graph);
        rewriter.rebuild(rewriter.graph.shape(node), &formulas, forms)
    }

    /// Gives all the nodes at and below `roots` images in another graph. The constants must have theirs already.
    /// Variables stay variables: a copy enters every quantifier, so it cannot give them values.
    pub fn copy(
        &mut self,
        roots: impl IntoIterator<Item = NodeId>,
        from: &Graph,
        to: &mut Rewriter,
        cx: &Context,
    ) -> Result<(), Stop> {
        for node in from.nodes_below(roots, |node| !self.images.contains_key(&node), cx)? {
            if let Shape::Variable(function) = from.shape(node) {
                to.graph.declare(function, from.sort_of(node));
            }
            let Operands { formulas, forms } = self.operands(node, from);
            self.insert(node, to.rebuild(from.shape(node), &formulas, forms));
            to.graph.report_steps(cx)?;
        }
        Ok(())
    }

    /// This substitution as a pass of the record.
    pub fn to_pass(&self, kind: PassKind) -> Pass {
        Pass { kind, images: self.images.clone() }
    }
}
