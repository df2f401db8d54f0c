//! Finding the *conjunction* of a full Boolean assignment: the constraints that it needs a point to satisfy.
//! [`Assignment::conjunction`](super::Assignment::conjunction) calls this when a final check first asks.
//!
//! The search gives every atom a truth value, but most of those do not matter. If `a or b` is asserted and `a` holds,
//! then no theory need care what was decided for `b`. So this walks down from the assertions, and takes one true
//! *option* (operand) of each disjunction and the chosen branch of each `ite`. What it reaches is *needed*, or
//! *relevant*. A point that satisfies that satisfies the assertions, and the costly theories get a far smaller problem.
//!
//! The walk *justifies* each needed formula, by needing the operands that make it true or by adding it as a constraint.
//! It *defines* each needed term, by adding the constraints that say what it means, such as `0 <= x - 3*q < 3` for the
//! quotient `q = x div 3`.

use super::conjunction::{Conjunction, Constraint, Goal, NeededAtom, Predicate};
use super::encoding_map::{EncodingMap, IteLeaf};
use crate::base::{Context, Map, Set, Stop};
use crate::graph::{Form, Formula, Graph, Ite, NodeId, View};
use crate::num::{Int, Linear, Var};
use crate::sat::{Lit, Trail};
use smallvec::SmallVec;

/// A disjunction that must hold while the literal `guard` does. It is an assertion, or a lemma that counts as one. The
/// walk starts from these.
#[derive(Debug)]
pub struct Root {
    pub guard: Lit,
    pub options: SmallVec<[Formula; 4]>,
}

/// What must hold, and a full assignment under which it does.
#[derive(Clone, Copy)]
pub struct Obligations<'a> {
    pub graph: &'a Graph,
    pub map: &'a EncodingMap,
    pub trail: &'a Trail,
    pub roots: &'a [Root],
    /// The formulas that are assumed for this query alone.
    pub assumed: &'a [Formula],
    pub goal: Option<&'a Goal<Form>>,
}

/// The two sides of `equation = 0`, if that is `x - y = 0` between two terms, or `x - c = 0` between a term and a
/// number. Any other equation, such as `x - y - 1 = 0`, gives `None`.
pub fn equated(equation: &Form) -> Option<[Form; 2]> {
    match equation.terms() {
        [(x, a)] if a.is_one() => Some([Form::var(*x), Form::number(-&equation.constant)]),
        [(x, a), (y, b)] if equation.constant.is_zero() && *a == -b => Some([Form::var(*x), Form::var(*y)]),
        _ => None,
    }
}

/// The constraints and the terms that the assignment needs for `obligations` to be met.
pub(super) fn conjunction(obligations: Obligations, cx: &Context) -> Result<Conjunction, Stop> {
    let Obligations { graph, map, trail, roots, assumed, goal } = obligations;
    let mut walk = RelevanceWalk {
        graph,
        map,
        trail,
        found: Conjunction::default(),
        vars: Map::default(),
        needed: Set::default(),
        unjustified: Vec::new(),
    };
    for &formula in assumed {
        walk.need(formula);
    }
    // Single formulas go first, so that the disjunctions can choose options that are needed anyway.
    for root in roots.iter().filter(|root| root.options.len() == 1) {
        walk.need_root(root, cx)?;
    }
    for root in roots.iter().filter(|root| root.options.len() != 1) {
        walk.need_root(root, cx)?;
    }
    if let Some(goal) = goal {
        walk.found.goal = Some(Goal { form: walk.need_form(&goal.form), guard: goal.guard });
    }
    // Justifying a formula may need terms, and defining a term may need formulas, until neither is left.
    let mut defined = 0;
    loop {
        cx.tick(16)?;
        if let Some(formula) = walk.unjustified.pop() {
            cx.spend(graph.formulas_of(formula.node()).len());
            walk.justify(formula);
        } else if defined < walk.found.terms.len() {
            walk.define(Var::new(defined));
            defined += 1;
        } else {
            return Ok(walk.found);
        }
    }
}

/// The state of the walk down from the assertions.
struct RelevanceWalk<'a> {
    graph: &'a Graph,
    map: &'a EncodingMap,
    trail: &'a Trail,
    /// The conjunction so far.
    found: Conjunction,
    /// The variable of each term that is needed.
    vars: Map<NodeId, Var>,
    /// The formulas that are needed. All of them are true.
    needed: Set<Formula>,
    /// The needed formulas that have not been looked into yet.
    unjustified: Vec<Formula>,
}

impl RelevanceWalk<'_> {
    fn holds(&self, formula: Formula) -> bool {
        self.trail.is_true(self.map.lit(formula))
    }

    fn need(&mut self, formula: Formula) {
        if self.needed.insert(formula) {
            self.unjustified.push(formula);
        }
    }

    /// Needs `formula` or its negation, whichever holds, and tells whether that is `formula`.
    fn need_truth_of(&mut self, formula: Formula) -> bool {
        let holds = self.holds(formula);
        self.need(formula.signed(holds));
        holds
    }

    /// Needs one true option of `root`, unless its guard is false.
    fn need_root(&mut self, root: &Root, cx: &Context) -> Result<(), Stop> {
        // Options count as work, since lemmas may add long disjunctions faster than they add nodes.
        cx.tick(root.options.len())?;
        if self.trail.is_true(root.guard) {
            self.need_one_of(root.options.iter().copied());
        }
        Ok(())
    }

    /// Needs the cheapest true option. The best is one that is needed already, then one whose own node has no variable
    /// divisor, and then one with few operands.
    fn need_one_of(&mut self, options: impl IntoIterator<Item = Formula>) {
        let cost = |option: &Formula| {
            let node = option.node();
            let operands = self.graph.forms_of(node).len() + self.graph.formulas_of(node).len();
            (!self.needed.contains(option), self.graph.view(node).has_variable_divisor(), operands)
        };
        if let Some(best) = options.into_iter().filter(|&option| self.holds(option)).min_by_key(cost) {
            self.need(best);
        }
    }

    /// Needs the terms of `form`, and gives it over their variables.
    fn need_form(&mut self, form: &Form) -> Linear {
        form.rename(|term| *self.vars.entry(term).or_insert_with(|| self.found.terms.push(term)))
    }

    fn need_forms(&mut self, forms: &[Form]) {
        for form in forms {
            self.need_form(form);
        }
    }

    /// Adds the constraint that the true literal `lit` asks for. A literal that rests on no decision need not be blamed
    /// in a conflict, so it is replaced by [`Lit::TRUE`] unless a proof is wanted.
    fn require(&mut self, predicate: Predicate, lit: Lit) {
        let lit = if self.trail.can_be_omitted(lit) { Lit::TRUE } else { lit };
        self.found.constraints.push(Constraint { predicate, lit });
    }

    fn require_always(&mut self, predicate: Predicate) {
        self.require(predicate, Lit::TRUE);
    }

    /// Adds what it takes for a true formula to hold.
    fn justify(&mut self, formula: Formula) {
        let holds = formula.is_positive();
        let lit = self.map.lit(formula);
        match self.graph.view(formula.node()) {
            View::And(operands) if holds => {
                for &operand in operands {
                    self.need(operand);
                }
            }
            View::And(operands) => self.need_one_of(operands.iter().map(|&operand| !operand)),
            View::Xor { left, right } => {
                self.need_truth_of(left);
                self.need_truth_of(right);
            }
            View::BoolIte(ite) => {
                let branch = ite.branch(self.need_truth_of(ite.condition));
                self.need(branch.signed(holds));
            }
            View::NonNegative(form) => {
                let form = self.need_form(form);
                self.require(Predicate::NonNegative(if holds { form } else { -form - 1 }), lit);
            }
            View::Zero(form) => self.justify_equation(formula, form),
            View::Divides { divisor, multiple } => {
                let divisor = self.need_form(divisor);
                let multiple = self.need_form(multiple);
                let predicate = if holds {
                    Predicate::Divides { divisor, multiple }
                } else {
                    Predicate::DoesNotDivide { divisor, multiple }
                };
                self.require(predicate, lit);
            }
            View::Distinct(forms) => {
                self.need_forms(forms);
                self.found.other_atoms.push(NeededAtom { formula, lit });
            }
            // A false `exists` is a universal, which speaks of more than the terms here.
            View::Exists(_) => {
                self.found.other_atoms.push(NeededAtom { formula, lit });
                self.found.is_open_ended |= !holds;
            }
            View::Mention(forms) => self.need_forms(forms),
            // These say nothing about numbers, so their truth on the trail is enough.
            View::BoolConstant(_) | View::Bit { .. } | View::Trigger { .. } => {}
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
    }

    /// Justifies a formula that says `form = 0`, or denies that.
    fn justify_equation(&mut self, formula: Formula, form: &Form) {
        let over_vars = self.need_form(form);
        if self.graph.is_over_objects(form) {
            // The e-graph has given equal objects the same value, so only the disequations need any work.
            if !formula.is_positive() {
                self.found.apart.extend(equated(form));
            }
        } else if formula.is_positive() {
            self.require(Predicate::Zero(over_vars), self.map.lit(formula));
        } else if self.map.has_variable_divisors() {
            // The procedure for divisibility takes `form != 0` as it is, and so a conflict rules out both signs at
            // once.
            self.require(Predicate::NonZero(over_vars), self.map.lit(formula));
        } else {
            // The search has chosen `form < 0` or `form > 0`, and plain arithmetic is better off with that.
            let sides = self.map.sides(formula.node());
            if self.trail.is_false(sides.at_least) {
                self.require(Predicate::NonNegative(-over_vars - 1), !sides.at_least);
            } else {
                self.require(Predicate::NonNegative(over_vars - 1), !sides.at_most);
            }
        }
    }

    /// Adds the constraints that say what the term behind `var` means, and needs its operands.
    fn define(&mut self, var: Var) {
        let term = self.found.terms[var];
        let own = Linear::var(var);
        // A truth value or a bit-vector is an integer from 0 to the greatest value of its sort.
        if let Some(greatest) = self.graph.greatest_value(term) {
            self.require_always(Predicate::NonNegative(own.clone()));
            self.require_always(Predicate::NonNegative(-&own + &greatest));
        }
        match self.graph.view(term) {
            View::IntConstant(_) | View::Skolem => {}
            // The factor by which reals are scaled to integers is positive.
            View::Unit => self.require_always(Predicate::NonNegative(own - 1)),
            View::Call { arguments, .. } => self.need_forms(arguments),
            View::IntIte(ite) => match self.map.leaves(term) {
                Some(leaves) => self.define_nested_ite(own, ite, leaves),
                None => self.define_ite(own, ite),
            },
            View::Gcd { left, right } => {
                let left = self.need_form(left);
                let right = self.need_form(right);
                self.require_always(Predicate::Gcd { result: own, left, right });
            }
            View::Product { left, right } => {
                let left = self.need_form(left);
                let right = self.need_form(right);
                self.require_always(Predicate::Product { result: own, left, right });
            }
            // `multiple = divisor * own`.
            View::Cofactor { multiple, divisor } => {
                let multiple = self.need_form(multiple);
                let divisor = self.need_form(divisor);
                self.require_always(Predicate::Product { result: multiple, left: divisor, right: own });
            }
            // `0 <= dividend - divisor * own < divisor`.
            View::Quotient { dividend, divisor } => {
                let remainder = self.need_form(dividend).combine(&Int::ONE, &-divisor, &own);
                self.require_remainder(remainder, &Linear::number(divisor.clone()));
            }
            // `modulus | dividend - own`, and `0 <= own < modulus`.
            View::Remainder { dividend, modulus } => {
                let dividend = self.need_form(dividend);
                let modulus = self.need_form(modulus);
                self.require_always(Predicate::Divides {
                    divisor: modulus.clone(),
                    multiple: dividend - &own,
                });
                self.require_remainder(own, &modulus);
            }
            View::Variable(_) => unreachable!("a variable occurs only below its quantifier"),
            View::And(_)
            | View::Xor { .. }
            | View::BoolIte(_)
            | View::BoolConstant(_)
            | View::Bit { .. }
            | View::NonNegative(_)
            | View::Zero(_)
            | View::Divides { .. }
            | View::Distinct(_)
            | View::Exists(_)
            | View::Trigger { .. }
            | View::Mention(_) => unreachable!("a formula is no term"),
        }
    }

    /// Adds `0 <= remainder < modulus`.
    fn require_remainder(&mut self, remainder: Linear, modulus: &Linear) {
        self.require_always(Predicate::NonNegative(modulus - &remainder - 1));
        self.require_always(Predicate::NonNegative(remainder));
    }

    /// Adds that `own` equals the branch that the condition chooses.
    fn define_ite(&mut self, own: Linear, ite: Ite<&Form>) {
        let holds = self.need_truth_of(ite.condition);
        let branch = self.need_form(ite.branch(holds));
        // An `ite` of objects needs no constraint, since the e-graph has merged it with its branch.
        if !self.graph.is_over_objects(ite.then) {
            self.require(Predicate::Zero(own - &branch), self.map.lit(ite.condition.signed(holds)));
        }
    }

    /// Defines a nest of `ite`s that is encoded as one term, such as `ite(a, x, ite(b, y, z))` with the leaves `x`, `y`
    /// and `z`. Adds that `own` equals the leaf that is reached, and needs the conditions on the way there.
    fn define_nested_ite(&mut self, own: Linear, root: Ite<&Form>, leaves: &[IteLeaf]) {
        let leaf =
            leaves.iter().find(|leaf| self.trail.is_true(leaf.is_reached)).expect("some leaf is reached");
        let mut branch = root.branch(self.need_truth_of(root.condition));
        while *branch != leaf.value {
            let inner = branch.as_var().and_then(|term| self.graph.as_ite(term));
            let inner = inner.expect("the conditions lead to the leaf that is reached");
            branch = inner.branch(self.need_truth_of(inner.condition));
        }
        let value = self.need_form(branch);
        self.require(Predicate::Zero(own - &value), leaf.is_reached);
    }
}
