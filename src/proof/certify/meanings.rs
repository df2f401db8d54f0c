//! Turns the graph's nodes, the simplex's variables and the search's literals into terms of the proof, their
//! *meanings*.
//!
//! The checker knows nothing of the graph, so `statements.rs` calls this for all that a proof step is to speak of. Most
//! nodes mean the same operator over the meanings of their children. There are two exceptions.
//!
//! - The arithmetic *lowers* what it is given: it writes an `ite`, or a division by a constant, as a form over
//!   variables of the simplex. A node that the search has encoded means what it was lowered to. So an atom of the
//!   search and its node are one formula, and no step has to relate them.
//! - The graph holds a real as an integer, which is scaled so that 1 is `REAL_GRAIN * unit` for a special term `unit`.
//!   Here `unit` means `1 / REAL_GRAIN`, so each real gets its true value. Real constants are multiples of `unit`, so
//!   the constant of an inequality over reals says only whether it is strict.

use super::draft::{Draft, Task};
use super::evidence::Evidence;
use super::originals::call;
use crate::base::{Id, Map, PostOrder};
use crate::graph::record::Invention;
use crate::graph::{Expr, Form, Formula, NodeId, REAL_GRAIN, View};
use crate::lia::{Column, ColumnSource};
use crate::num::{Int, Linear, Poly};
use crate::proof::calculus::{Head, Number, Operand, ProofNode, Prop};
use crate::sat::Lit;
use crate::term::Uninterpreted;
use crate::theory::LitSource;

/// Something that has a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Node(NodeId),
    /// A *structural* variable of the simplex, which is one that stands for a term and not for a sum of others.
    Column(Column),
}

impl From<NodeId> for Item {
    fn from(node: NodeId) -> Self {
        Self::Node(node)
    }
}

impl From<Column> for Item {
    fn from(column: Column) -> Self {
        Self::Column(column)
    }
}

fn items_of<V: Id + Into<Item>>(form: &Linear<V>) -> impl Iterator<Item = Item> {
    form.vars().map(V::into)
}

/// What an item is in the proof.
#[derive(Clone)]
struct Meaning {
    value: Operand,
    /// Whether it is a real, which the search holds as a scaled integer.
    is_real: bool,
}

impl Meaning {
    fn formula(prop: Prop) -> Self {
        Self { value: Operand::Prop(prop), is_real: false }
    }

    fn number(number: Number, is_real: bool) -> Self {
        Self { value: Operand::Number(number), is_real }
    }
}

/// How a node's meaning is made.
enum Recipe {
    /// The node is a number, which the arithmetic has lowered to this form over the simplex's variables.
    Lowered(Linear<Column>),
    /// The node is an atom. It says `form >= 0` if `holds`, and otherwise denies that.
    Bound { form: Linear<Column>, holds: bool },
    /// The meaning is the node's own operator, over the meanings of its children.
    Structural,
}

/// The meanings that have been worked out. It owns the draft of the proof, since each meaning is a term of that.
pub struct Meanings<'a> {
    pub evidence: Evidence<'a>,
    pub draft: Draft<'a>,
    known: Map<Item, Meaning>,
}

impl<'a> Meanings<'a> {
    pub fn new(evidence: Evidence<'a>, draft: Draft<'a>) -> Self {
        Self { evidence, draft, known: Map::default() }
    }

    /// The meaning of `node`, which is worked out on first use.
    pub fn node(&mut self, node: NodeId) -> Operand {
        self.work_out(node.into());
        self.known[&Item::Node(node)].value.clone()
    }

    /// The meaning of a quantifier's variable, which is a variable of the proof.
    pub fn variable(&mut self, variable: NodeId) -> ProofNode {
        self.node(variable).number().as_node().expect("a variable means a single node")
    }

    pub fn formula(&mut self, formula: Formula) -> Prop {
        self.node(formula.node()).prop().signed(formula.is_positive())
    }

    pub fn number(&mut self, form: &Form) -> Number {
        self.sum(form).value.number().clone()
    }

    pub fn expr(&mut self, expr: &Expr) -> Operand {
        match expr {
            Expr::Bool(formula) => Operand::Prop(self.formula(*formula)),
            Expr::Int(form) => self.sum(form).value,
        }
    }

    /// The formula `form >= 0`. Over reals, a negative constant makes it `form > 0`.
    pub fn inequality<V: Id + Into<Item>>(&mut self, form: &Linear<V>) -> Prop {
        let Meaning { value, is_real } = self.sum(form);
        let poly = &value.number().poly;
        if is_real && form.constant.is_negative() {
            !self.draft.store().non_negative(&-poly)
        } else {
            self.draft.store().non_negative(poly)
        }
    }

    /// The formula that a literal of the Boolean search stands for.
    pub fn lit(&mut self, lit: Lit) -> Prop {
        let Evidence { graph, map, arithmetic, .. } = self.evidence;
        let positive = if lit.var() == Lit::TRUE.var() {
            Prop::TRUE
        } else if let Some(form) = arithmetic.inequality(lit.var()) {
            self.inequality(&form)
        } else {
            match map.lit_source(lit.var()) {
                Some(LitSource::Node(node)) => self.node(node).prop(),
                // The literal says that an `ite` of objects equals one of its branches.
                Some(LitSource::Branch { ite, holds }) => {
                    let own = self.node(ite);
                    let branch =
                        self.number(graph.as_ite(ite).expect("only an `ite` has branches").branch(holds));
                    self.draft.store().equal(own.number(), &branch)
                }
                // A literal that stands for nothing only switches clauses on for the search. No refutation rests on it.
                None => Prop::FALSE,
            }
        };
        positive.signed(lit.is_positive())
    }

    /// The meaning of a form. If it is over reals, its constant is left out, since that only marks a strict inequality.
    fn sum<V: Id + Into<Item>>(&mut self, form: &Linear<V>) -> Meaning {
        for item in items_of(form) {
            self.work_out(item);
        }
        let is_real = items_of(form).any(|item| self.known[&item].is_real);
        let constant = Number::of(if is_real { Int::ZERO } else { form.constant.clone() });
        let parts =
            form.terms().iter().map(|(var, a)| (a.clone(), self.known[&(*var).into()].value.number()));
        Meaning::number(Number::sum(parts.chain([(Int::ONE, &constant)])), is_real)
    }

    /// Gives `root` and all that it is made from their meanings. The functions that this calls find all parts known
    /// already, so they do not recurse any further.
    fn work_out(&mut self, root: Item) {
        let mut walk = PostOrder::from([root]);
        while let Some(item) = walk.next(|item| self.known.contains_key(&item), |item| self.parts(item)) {
            let meaning = match item {
                Item::Column(column) => self.of_column(column),
                Item::Node(node) => match self.recipe(node) {
                    Recipe::Lowered(form) => self.sum(&form),
                    Recipe::Bound { form, holds } => Meaning::formula(self.inequality(&form).signed(holds)),
                    Recipe::Structural => self.of_structure(node),
                },
            };
            self.known.insert(item, meaning);
        }
    }

    /// How the meaning of `node` is made: from what the arithmetic lowered it to if there is such a thing, and
    /// otherwise from its children.
    fn recipe(&self, node: NodeId) -> Recipe {
        let Evidence { graph, map, arithmetic, .. } = self.evidence;
        if !map.is_encoded(node) || graph.is_object(node) {
            return Recipe::Structural;
        }
        let view = graph.view(node);
        if matches!(view, View::IntIte(_) | View::Quotient { .. } | View::Remainder { .. })
            && !view.has_variable_divisor()
        {
            return Recipe::Lowered(arithmetic.lower(&Form::var(node)));
        }
        if matches!(view, View::NonNegative(_) | View::Divides { .. }) {
            let lit = map.lit(Formula::of(node));
            // An atom that lowering has made constant is `0 >= 0`, or its negation.
            let bound = if lit.var() == Lit::TRUE.var() {
                Some(Linear::default())
            } else {
                arithmetic.inequality(lit.var())
            };
            if let Some(form) = bound {
                return Recipe::Bound { form, holds: lit.is_positive() };
            }
        }
        Recipe::Structural
    }

    /// The items from whose meanings that of `item` is made.
    fn parts(&self, item: Item) -> Vec<Item> {
        let Evidence { graph, record, arithmetic, .. } = self.evidence;
        let node = match item {
            Item::Node(node) => node,
            Item::Column(column) => {
                return match arithmetic.source(column) {
                    ColumnSource::Node(node) => vec![Item::Node(*node)],
                    ColumnSource::Quotient { dividend, .. } => items_of(dividend).collect(),
                    ColumnSource::Ite { condition, then, otherwise } => [Item::Node(condition.node())]
                        .into_iter()
                        .chain(items_of(then))
                        .chain(items_of(otherwise))
                        .collect(),
                };
            }
        };
        if let Recipe::Lowered(form) | Recipe::Bound { form, .. } = self.recipe(node) {
            return items_of(&form).collect();
        }
        match graph.view(node) {
            View::Trigger { .. } | View::Mention(_) => Vec::new(),
            View::Bit { constant } => vec![Item::Node(constant)],
            View::Skolem if let Invention::Witness { quantifier, .. } = record.invention(node) => {
                vec![Item::Node(*quantifier)]
            }
            _ => graph.children(node).map(Item::Node).collect(),
        }
    }

    /// The meaning of a variable of the simplex, all of whose parts have theirs.
    fn of_column(&mut self, column: Column) -> Meaning {
        match self.evidence.arithmetic.source(column) {
            ColumnSource::Node(node) => self.known[&Item::Node(*node)].clone(),
            ColumnSource::Quotient { dividend, divisor } => self.quotient(dividend, divisor),
            ColumnSource::Ite { condition, then, otherwise } => self.ite(*condition, then, otherwise),
        }
    }

    /// The meaning of `dividend / divisor`. The quotient of an integer is rounded down, and that of a real is exact.
    fn quotient<V: Id + Into<Item>>(&mut self, dividend: &Linear<V>, divisor: &Int) -> Meaning {
        let Meaning { value, is_real } = self.sum(dividend);
        let dividend = value.number();
        let quotient = if is_real {
            Number::fraction(dividend.poly.clone(), &(&dividend.denominator * divisor))
        } else {
            self.draft.store().apply(Head::Quotient, &[dividend, &Number::of(divisor.clone())])
        };
        Meaning::number(quotient, is_real)
    }

    /// The meaning of an `ite` of numbers.
    fn ite<V: Id + Into<Item>>(
        &mut self,
        condition: Formula,
        then: &Linear<V>,
        otherwise: &Linear<V>,
    ) -> Meaning {
        let condition = self.formula(condition);
        let then = self.sum(then);
        let otherwise = self.sum(otherwise);
        let number = self.draft.store().ite(condition, then.value.number(), otherwise.value.number());
        Meaning::number(number, then.is_real || otherwise.is_real)
    }

    /// The proof's term with the operator `head`. Its operands are the meanings of the forms of `node`, and then those
    /// of its formulas.
    fn with_same_operands(&mut self, head: Head, node: NodeId) -> Operand {
        let graph = self.evidence.graph;
        let mut operands: Vec<Operand> =
            graph.forms_of(node).iter().map(|form| self.sum(form).value).collect();
        operands.extend(graph.formulas_of(node).iter().map(|&formula| Operand::Prop(self.formula(formula))));
        self.draft.store().make(head, operands)
    }

    /// The meaning of `node` as its own operator over the meanings of its children.
    fn of_structure(&mut self, node: NodeId) -> Meaning {
        let graph = self.evidence.graph;
        let value = match graph.view(node) {
            View::And(_) => self.with_same_operands(Head::And, node),
            View::BoolIte(_) => self.with_same_operands(Head::Ite, node),
            View::Zero(_) => self.with_same_operands(Head::Zero, node),
            View::Distinct(_) => self.with_same_operands(Head::Distinct, node),
            View::Gcd { .. } => self.with_same_operands(Head::Gcd, node),
            View::Variable(function) => self.with_same_operands(Head::Variable(function), node),
            View::Remainder { modulus, .. } if modulus.is_constant() => {
                self.with_same_operands(Head::Remainder, node)
            }
            View::Remainder { dividend, modulus } => Operand::Number(self.remainder(node, dividend, modulus)),
            View::Cofactor { multiple, divisor } => Operand::Number(self.cofactor(node, multiple, divisor)),
            View::Quotient { dividend, divisor } => return self.quotient(dividend, divisor),
            View::IntIte(ite) => return self.ite(ite.condition, ite.then, ite.otherwise),
            View::Unit => {
                let unit = Number::fraction(Poly::number(1), &REAL_GRAIN.into());
                return Meaning { value: Operand::Number(unit), is_real: true };
            }
            // These only carry terms for E-matching, and are always true.
            View::Trigger { .. } | View::Mention(_) => Operand::Prop(Prop::TRUE),
            View::NonNegative(form) => Operand::Prop(self.inequality(form)),
            View::Divides { divisor, multiple } => Operand::Prop(self.divisibility(divisor, multiple)),
            View::Bit { .. } | View::Skolem => self.of_invention(node),
            View::Xor { left, right } => {
                let [left, right] = [left, right].map(|operand| self.formula(operand));
                Operand::Prop(self.draft.store().ite_prop(left, !right, right))
            }
            View::Exists(existential) => {
                let mut operands: Vec<Operand> =
                    existential.variables().map(|variable| self.node(variable)).collect();
                operands.push(Operand::Prop(self.formula(existential.body)));
                self.draft.store().make(Head::Exists, operands)
            }
            View::Product { left, right } => {
                let [left, right] = [left, right].map(|form| self.number(form));
                Operand::Number(self.draft.store().times(&left, &right))
            }
            View::IntConstant(function) => {
                Operand::Number(call(self.draft.store(), Uninterpreted::Declared(function), &[]))
            }
            // In a proof a declared Boolean is a number, 0 or 1.
            View::BoolConstant(function) => {
                let own = call(self.draft.store(), Uninterpreted::Declared(function), &[]);
                Operand::Prop(self.draft.store().at_least(&own, &Number::of(1)))
            }
            View::Call { head, arguments } => {
                let arguments: Vec<Number> = arguments.iter().map(|form| self.number(form)).collect();
                Operand::Number(call(self.draft.store(), head, &arguments))
            }
        };
        Meaning { value, is_real: graph.sorts().is_real(graph.sort_of(node)) }
    }

    /// The meaning of a node that the solver has made up, as the record gives it. That is a Skolem constant, or a
    /// *bit*: the formula that a constant with only two values takes the greater.
    fn of_invention(&mut self, node: NodeId) -> Operand {
        match (self.evidence.record.invention(node), self.evidence.graph.view(node)) {
            (Invention::AtLeast(least), View::Bit { constant }) => {
                Operand::Prop(self.inequality(&(Form::var(constant) - least)))
            }
            (&Invention::Witness { quantifier, position }, _) => {
                let quantifier = self.node(quantifier);
                self.draft.store().make(Head::Witness(position), vec![quantifier])
            }
            (Invention::AtLeast(_), _) => unreachable!("only a bit stands for a bound"),
        }
    }

    /// The formula that `d` divides `t`, as `t mod d = 0`. For a constant `k`, the formula that `k` divides `t + c` is
    /// written `t mod k = (-c) mod k`, since that is how the arithmetic has it.
    fn divisibility(&mut self, divisor: &Form, multiple: &Form) -> Prop {
        let (shift, residue) = match divisor.as_constant() {
            Some(modulus) => (multiple.constant.clone(), (-&multiple.constant).modulo(modulus)),
            None => (Int::ZERO, Int::ZERO),
        };
        let divisor = self.number(divisor);
        let dividend = self.number(multiple).plus(-1, &Number::of(shift));
        let remainder = self.draft.store().apply(Head::Remainder, &[&dividend, &divisor]);
        self.draft.store().equal(&remainder, &Number::of(residue))
    }

    /// The meaning of a remainder by a variable. The graph takes `0 <= remainder < modulus` for granted, since it knows
    /// that the modulus is positive. So this also states those two bounds as invariants.
    fn remainder(&mut self, node: NodeId, dividend: &Form, modulus: &Form) -> Number {
        let [dividend, modulus] = [dividend, modulus].map(|form| self.number(form));
        let store = self.draft.store();
        let own = store.apply(Head::Remainder, &[&dividend, &modulus]);
        let invariants = [store.non_negative(&own.poly), !store.at_least(&own, &modulus)];
        self.state_invariants(node, &own, &invariants);
        own
    }

    /// The meaning of an exact quotient. The graph takes `multiple = divisor * cofactor` for granted, so this states
    /// that as an invariant, unless the axioms of division give it.
    fn cofactor(&mut self, node: NodeId, multiple: &Form, divisor: &Form) -> Number {
        // `(a - a mod d) / d` is the quotient of `a` and `d`, whose own axiom says all that there is to say.
        let graph = self.evidence.graph;
        let whole_dividend = multiple.vars().find_map(|term| match graph.view(term) {
            View::Remainder { dividend, modulus }
                if modulus == divisor && *dividend == multiple.clone() + &Form::var(term) =>
            {
                Some(dividend)
            }
            _ => None,
        });
        let [dividend, divisor] = [whole_dividend.unwrap_or(multiple), divisor].map(|form| self.number(form));
        let own = self.draft.store().apply(Head::Quotient, &[&dividend, &divisor]);
        if whole_dividend.is_none() {
            let is_exact = self.draft.store().zero(&(&dividend.poly - &(&divisor.poly * &own.poly)));
            self.state_invariants(node, &own, &[is_exact]);
        }
        own
    }

    /// States the `invariants` of `node`, whose meaning is `own`: the formulas that the graph takes for granted of it.
    /// Each becomes a pending step, which `facts.rs` proves if it is used, and the prover may use it wherever it meets
    /// `own`.
    fn state_invariants(&mut self, node: NodeId, own: &Number, invariants: &[Prop]) {
        // The normal form may have worked the division out, and then there is no node to attach them to.
        let Some(division) = own.as_node() else { return };
        if self.draft.prover.invariants.contains_key(&division) {
            return;
        }
        let mut steps = Vec::new();
        for (number, &invariant) in invariants.iter().enumerate() {
            steps.push(self.draft.state(Task::Invariant { node, number }, [invariant]));
        }
        self.draft.prover.invariants.insert(division, steps);
    }
}
