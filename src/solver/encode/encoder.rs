//! From the graph to clauses and arithmetic atoms.
//!
//! A node gets a literal or a linear form first. Clauses follow only for the directions in which it is
//! used (Plaisted and Greenbaum), so a true literal implies its formula wherever that matters.

use super::images::{Images, LitSource, VarSource};
use super::kernel::Kernel;
use crate::base::{Context, Stop, Tactic};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::num::{Int, Linear, Var};
use crate::quantifiers::patterns::universal;
use crate::sat::Lit;
use crate::solver::tuning::{MAX_SHARED_TERMS, MIN_FLATTENED_LEAVES};
use smallvec::{SmallVec, smallvec};

/// The two sides of an equation that has one term on each, or a number.
pub fn equated(equation: &Linear) -> Option<[Linear; 2]> {
    match equation.terms() {
        [(x, a)] if a.is_one() => Some([Linear::var(*x), Linear::number(-&equation.constant)]),
        [(x, a), (y, b)] if equation.constant.is_zero() && *a == -b => Some([*x, *y].map(Linear::var)),
        _ => None,
    }
}

pub struct Encoder<'a> {
    pub graph: &'a Graph,
    pub images: &'a mut Images,
    pub kernel: &'a mut Kernel,
    pub cx: &'a Context,
}

impl Encoder<'_> {
    pub fn clause(&mut self, lits: &[Lit]) {
        self.kernel.sat.add_clause(lits);
    }

    /// The literal for `form >= 0`, over the simplex's variables.
    pub fn atom(&mut self, form: Linear) -> Lit {
        self.kernel.arithmetic.non_negative(form, &mut self.kernel.sat, self.cx)
    }

    fn new_var(&mut self, source: impl FnOnce() -> VarSource) -> Var {
        let var = self.kernel.arithmetic.new_var(self.cx);
        self.images.record_var_source(var, source);
        var
    }

    fn new_lit(&mut self, source: LitSource) -> Lit {
        let var = self.kernel.sat.new_var();
        self.images.record_lit_source(var, source);
        var.lit(true)
    }

    /// A literal that implies `formula`, once [`Self::finish`] has run.
    pub fn implying(&mut self, formula: Formula) -> Result<Lit, Stop> {
        self.introduce(formula.node())?;
        self.images.wanted.push(formula);
        Ok(self.images.lit(formula))
    }

    /// Gives a node and all below it their images.
    pub fn introduce(&mut self, root: NodeId) -> Result<(), Stop> {
        let mut stack: SmallVec<[NodeId; 16]> = SmallVec::from_slice(&[root]);
        while let Some(&node) = stack.last() {
            let waiting = stack.len();
            if !self.images.knows(node) {
                let nest = self.nest(node);
                self.cx.tick(16 * nest.len())?;
                for &part in &nest {
                    // The body of a quantifier is not encoded; its instances are.
                    let children =
                        self.graph[part].children().filter(|_| self.graph[part].shape != Shape::Exists);
                    stack
                        .extend(children.filter(|child| {
                            !self.images.knows(*child) && nest.binary_search(child).is_err()
                        }));
                }
                if stack.len() > waiting {
                    continue;
                }
                if self.graph[node].shape == Shape::Exists {
                    self.images.pin_below(node, self.graph, self.cx)?;
                }
                let lit = if nest.len() > 1 { self.nested_ite(&nest) } else { self.image_of(node) };
                self.images.record(node, lit, self.graph);
            }
            stack.pop();
        }
        Ok(())
    }

    /// A node, and the `ite`s that are only branches of it and share its variable, in order.
    fn nest(&self, root: NodeId) -> SmallVec<[NodeId; 4]> {
        let is_ite = |node: NodeId| self.graph[node].shape == Shape::IntIte && !self.graph.is_object(node);
        let (mut nest, mut done): (SmallVec<[NodeId; 4]>, _) = (smallvec![root], 0);
        while let Some(&node) = nest.get(done).filter(|_| is_ite(root) && self.cx.uses(Tactic::FlattenIte)) {
            let branches = self.graph[node].forms.iter().filter_map(Linear::as_var);
            nest.extend(
                branches.filter(|&inner| {
                    is_ite(inner) && !self.graph.is_shared(inner) && !self.images.knows(inner)
                }),
            );
            done += 1;
        }
        nest.sort_unstable();
        // What all leaves share is better factored out, which keeps their congruences.
        let leaves = || {
            nest.iter()
                .flat_map(|&node| &self.graph[node].forms)
                .filter(|leaf| leaf.as_var().is_none_or(|var| nest.binary_search(&var).is_err()))
        };
        let is_shared = |var| leaves().all(|leaf| leaf.coefficient(var).is_some());
        if nest.len() + 1 < MIN_FLATTENED_LEAVES || leaves().take(1).flat_map(Linear::vars).any(is_shared) {
            smallvec![root]
        } else {
            nest
        }
    }

    /// Gives nested `ite`s one variable, which equals the leaf that the conditions lead to.
    fn nested_ite(&mut self, nest: &[NodeId]) -> Option<Lit> {
        self.cx.fired(Tactic::FlattenIte);
        let (root, value) = (nest[nest.len() - 1], Linear::var(self.kernel.arithmetic.new_var(self.cx)));
        let (mut leaves, mut inner) = (Vec::new(), vec![(root, Lit::TRUE)]);
        while let Some((node, here)) = inner.pop() {
            let node = &self.graph[node];
            self.images.wanted.extend([node.formulas[0], !node.formulas[0]]);
            for (branch, sign) in node.forms.iter().zip([true, false]) {
                let (condition, way) =
                    (self.images.lit(node.formulas[0].signed(sign)), self.kernel.sat.new_var().lit(true));
                self.clause(&[!here, !condition, way]);
                self.clause(&[!way, here]);
                self.clause(&[!way, condition]);
                match branch.as_var().filter(|var| nest.binary_search(var).is_ok()) {
                    Some(var) => inner.push((var, way)),
                    None => leaves.push((way, branch.clone())),
                }
            }
        }
        self.clause(&leaves.iter().map(|leaf| leaf.0).collect::<Vec<_>>());
        for (way, leaf) in &leaves {
            let leaf = self.form(leaf);
            for form in [&value - &leaf, leaf - &value] {
                let atom = self.atom(form);
                self.clause(&[!*way, atom]);
            }
        }
        self.bound_tree(root, &value);
        self.images.record_leaves(root, leaves);
        self.kernel.arithmetic.define(root, Some(value));
        None
    }

    fn bound_tree(&mut self, ite: NodeId, value: &Linear) {
        if let Some([least, greatest]) = self.graph.trees.range(&Linear::var(ite)) {
            self.require(value.clone() - &Int::from(least));
            self.require(-value + &Int::from(greatest));
        }
    }

    /// A form over encoded nodes, in the simplex's variables.
    fn form(&self, form: &Linear) -> Linear {
        self.kernel.arithmetic.lower(form)
    }

    /// Encodes a node whose children are encoded, and gives its literal if it is a formula.
    fn image_of(&mut self, id: NodeId) -> Option<Lit> {
        let node = &self.graph[id];

        if let Shape::Call(head) = node.shape {
            self.kernel.functions.define(id, head, node.forms.clone());
            self.kernel.arithmetic.require_simplex();
            if self.uses_egraph() {
                self.kernel.egraph.add_call(id, head, &node.forms);
            }
        }
        if self.graph.is_object(id) {
            self.object(id);
            return None;
        }
        let form = match node.shape {
            Shape::Zero if self.uses_egraph() => {
                let lit = self.new_lit(LitSource::Node(id));
                equated(&node.forms[0]).inspect(|sides| self.kernel.egraph.add_atom(sides.each_ref(), lit));
                return Some(lit);
            }
            Shape::And if node.formulas.is_empty() => return Some(Lit::TRUE),
            Shape::Mention => return Some(Lit::TRUE),
            Shape::NonNegative => return Some(self.atom(self.form(&node.forms[0]))),
            Shape::Divides
                if !node.needs_oracle() && node.forms[0].constant.divides(&node.forms[1].constant) =>
            {
                let remainder =
                    self.remainder(self.form(&node.forms[1].homogeneous()), &node.forms[0].constant);
                return Some(self.atom(-remainder));
            }
            Shape::And
            | Shape::Xor
            | Shape::BoolIte
            | Shape::BoolConstant(_)
            | Shape::Bit(_)
            | Shape::Zero
            | Shape::Exists
            | Shape::Divides => {
                return Some(self.new_lit(LitSource::Node(id)));
            }
            Shape::Distinct => {
                self.kernel.distinct.count_one();
                self.kernel.arithmetic.require_simplex();
                return Some(self.new_lit(LitSource::Node(id)));
            }

            Shape::Product | Shape::Cofactor => {
                self.kernel.products.count_one();
                self.kernel.arithmetic.require_simplex();
                let value = Linear::var(self.new_var(|| VarSource::Node(id)));
                if node.shape == Shape::Product && node.forms[0] == node.forms[1] {
                    self.require(value.clone());
                }
                value
            }
            Shape::Variable(_) | Shape::Trigger => unreachable!("these occur only below their quantifier"),
            Shape::IntIte => self.int_ite(id),
            Shape::Quotient => self.quotient(self.form(&node.forms[0]), &node.forms[1].constant),
            Shape::Remainder if !node.needs_oracle() => {
                self.remainder(self.form(&node.forms[0]), &node.forms[1].constant)
            }
            Shape::IntConstant(_)
            | Shape::Unit
            | Shape::Skolem(..)
            | Shape::Call(_)
            | Shape::Remainder
            | Shape::Gcd => {
                let value = Linear::var(self.new_var(|| VarSource::Node(id)));
                if node.needs_oracle() {
                    self.require(value.clone());
                }
                match node.shape {
                    Shape::Remainder => self.require(self.form(&node.forms[1]) - &value - 1),
                    Shape::Unit => self.require(value.clone() - 1),
                    _ => self.confine_to_sort(id, &value),
                }
                value
            }
        };
        self.kernel.arithmetic.define(id, Some(form));
        None
    }

    /// With neither objects nor quantifiers, the lemmas of the final check are enough for functions.
    fn uses_egraph(&self) -> bool {
        self.graph.has_objects || self.graph.has_quantifiers()
    }

    fn object(&mut self, id: NodeId) {
        let (node, own) = (&self.graph[id], Linear::var(id));
        self.kernel.egraph.element(&own);
        for (branch, sign) in node.forms.iter().zip([true, false]).filter(|_| node.shape == Shape::IntIte) {
            let (condition, chosen) =
                (node.formulas[0].signed(sign), self.new_lit(LitSource::Branch(id, usize::from(!sign))));
            self.images.wanted.push(condition);
            self.kernel.egraph.add_atom([&own, branch], chosen);
            self.clause(&[!self.images.lit(condition), chosen]);
        }
    }

    /// Bounds the `value` of a truth value or a bit-vector. The e-graph learns of the former from its atom.
    fn confine_to_sort(&mut self, id: NodeId, value: &Linear) {
        let Some(greatest) = self.graph.sorts.greatest(self.graph.sort_of(id)) else { return };
        if greatest.is_one() && self.uses_egraph() {
            let holds = self.atom(value.clone() - 1);
            for (number, lit) in [(1, holds), (0, !holds)] {
                self.kernel.egraph.add_atom([&Linear::var(id), &Linear::number(number)], lit);
            }
        }
        self.require(value.clone());
        self.require(-value + &greatest);
    }

    fn define_universal(&mut self, name: NodeId) -> Result<(), Stop> {
        let universal = universal(self.graph, name, self.cx)?;
        universal.forms().flat_map(Linear::vars).try_for_each(|node| self.introduce(node))?;
        self.kernel.quantifiers.define(name, universal);
        Ok(())
    }

    fn require(&mut self, non_negative: Linear) {
        let atom = self.atom(non_negative);
        self.clause(&[atom]);
    }

    fn quotient(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        let key = (dividend, divisor.clone());
        if let Some(var) = self.images.quotient(&key) {
            return Linear::var(var);
        }
        let var = self.new_var(|| VarSource::Quotient(key.0.clone(), key.1.clone()));
        let remainder = key.0.combine(&Int::ONE, &-divisor, &Linear::var(var));
        self.require(-&remainder + divisor - 1);
        self.require(remainder);
        self.images.record_quotient(key, var);
        Linear::var(var)
    }

    fn remainder(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        dividend.combine(&Int::ONE, &-divisor, &self.quotient(dividend.clone(), divisor))
    }

    /// A form that is 1 where `formula` holds, and otherwise 0.
    fn indicator(&mut self, formula: Formula) -> Linear {
        let lit = self.images.lit(formula);
        let positive = lit.var().lit(true);
        let var = self.images.indicator(positive).unwrap_or_else(|| {
            let var = self
                .new_var(|| VarSource::Choice(formula.signed(lit.is_positive()), [1, 0].map(Linear::number)));
            self.require(Linear::var(var));
            self.require(-Linear::var(var) + &Int::ONE);
            let is_one = self.atom(Linear::var(var) - 1);
            self.clause(&[!positive, is_one]);
            self.clause(&[positive, !is_one]);
            self.images.record_indicator(positive, var);
            var
        });
        if lit.is_positive() { Linear::var(var) } else { -Linear::var(var) + &Int::ONE }
    }

    /// Factors out what the branches share, which keeps their congruences visible to the simplex.
    fn int_ite(&mut self, id: NodeId) -> Linear {
        let node = &self.graph[id];
        let (condition, then, otherwise) =
            (self.images.lit(node.formulas[0]), self.form(&node.forms[0]), self.form(&node.forms[1]));
        self.images.wanted.extend([node.formulas[0], !node.formulas[0]]);
        let difference = &then - &otherwise;
        if difference.is_constant() && then.len() < MAX_SHARED_TERMS {
            return otherwise.combine(&Int::ONE, &difference.constant, &self.indicator(node.formulas[0]));
        }
        let is_shared =
            |(var, a): &&(Var, Int)| then.len() <= MAX_SHARED_TERMS && otherwise.coefficient(*var) == Some(a);
        let mut shared = Linear::new(then.terms().iter().filter(is_shared).cloned().collect(), Int::ZERO);
        let scale = (&then - &shared).stride().gcd(&difference.content()).max(Int::ONE);
        shared.constant = then.constant.modulo(&scale);
        let own = self.new_var(|| {
            VarSource::Choice(
                node.formulas[0],
                [&then, &otherwise].map(|branch| (branch - &shared).div_exact(&scale)),
            )
        });
        let value = shared + &(&Linear::var(own) * &scale);
        for (branch, skipped) in [(then, !condition), (otherwise, condition)] {
            for form in [&value - &branch, branch - &value] {
                let atom = self.atom(form);
                self.clause(&[skipped, atom]);
            }
        }
        self.bound_tree(id, &value);
        value
    }

    /// Adds the clauses that the formulas handed out so far still lack.
    pub fn finish(&mut self) -> Result<(), Stop> {
        while let Some(formula) = self.images.wanted.pop() {
            if !formula.is_positive()
                && self.graph[formula.node()].shape == Shape::Exists
                && !self.kernel.quantifiers.is_defined(formula.node())
            {
                self.define_universal(formula.node()).inspect_err(|_| self.images.wanted.push(formula))?;
            }
            if self.images.complete(formula) {
                self.add_direction(formula);
                self.cx.tick(16)?;
            }
        }
        Ok(())
    }

    /// Adds the clause that `formula` implies one of `options`.
    fn implies(&mut self, formula: Formula, options: impl IntoIterator<Item = Formula>) {
        let first = self.images.wanted.len();
        self.images.wanted.extend(options);
        let lits: SmallVec<[Lit; 8]> = self.images.wanted[first..]
            .iter()
            .chain([&!formula])
            .map(|&option| self.images.lit(option))
            .collect();
        self.clause(&lits);
    }

    /// Adds the clauses of a formula that says that `form` is zero, or is not. Gives the literals of its two sides.
    fn equation(&mut self, formula: Formula, form: Linear) -> [Lit; 2] {
        let (own, [at_least, at_most]) =
            (self.images.lit(formula), [form.clone(), -form].map(|side| self.atom(side)));
        if formula.is_positive() {
            self.clause(&[!own, at_least]);
            self.clause(&[!own, at_most]);
        } else {
            self.clause(&[!own, !at_least, !at_most]);
        }
        [at_least, at_most]
    }

    fn add_direction(&mut self, formula: Formula) {
        let (node, holds) = (&self.graph[formula.node()], formula.is_positive());
        match (node.shape, &node.formulas[..]) {
            (Shape::And, all) if holds => all.iter().for_each(|&operand| self.implies(formula, [operand])),
            (Shape::And, all) => self.implies(formula, all.iter().map(|&operand| !operand)),
            (Shape::Xor, &[a, b]) => [true, false]
                .into_iter()
                .for_each(|sign| self.implies(formula, [a.signed(sign), b.signed(sign == holds)])),
            (Shape::BoolIte, &[condition, then, otherwise]) => {
                let (then, otherwise) = (then.signed(holds), otherwise.signed(holds));
                [[!condition, then], [condition, otherwise], [then, otherwise]]
                    .into_iter()
                    .for_each(|options| self.implies(formula, options));
            }
            (Shape::Zero, _) if !self.graph.is_over_objects(&node.forms[0]) => {
                let sides = self.equation(formula, self.form(&node.forms[0]));
                if !holds {
                    self.images.record_sides(formula.node(), sides);
                }
            }
            // The residues of one form share a remainder, so that they exclude each other without any arithmetic.
            (Shape::Divides, _)
                if !node.needs_oracle() && !node.forms[0].constant.divides(&node.forms[1].constant) =>
            {
                let (modulus, multiple) = (&node.forms[0].constant, &node.forms[1]);
                let remainder = self.remainder(self.form(&multiple.homogeneous()), modulus);
                self.equation(formula, remainder - &(-&multiple.constant).modulo(modulus));
            }
            _ => {}
        }
    }
}
