//! What the graph's nodes, the simplex's variables and the search's literals mean in a proof.
//!
//! A node that is encoded means what it is encoded as, so an atom of the search and its node are one formula. A real
//! gets its true value, which is that of its integer with `1 / REAL_GRAIN` for the unit. The constant of an inequality
//! over reals then says only whether it is strict.

use super::certifier::{Certifier, Task};
use super::originals::call;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::record::Invention;
use crate::num::{Int, Linear, Poly, Var};
use crate::proof::{Head, Number, Operand, Prop};
use crate::sat::Lit;
use crate::solver::encode::images::{LitSource, VarSource};
use crate::solver::tuning::REAL_GRAIN;
use crate::term::Uninterpreted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Node(NodeId),
    /// A structural variable of the simplex.
    Var(Var),
}

#[derive(Clone)]
pub struct Meaning {
    value: Operand,
    /// Whether the search has it scaled by the unit.
    is_real: bool,
}

/// How a node's meaning is made.
enum Recipe {
    /// It is this form over the simplex's variables.
    Form(Linear),
    /// It says that such a form is not negative, or with `false`, that it is.
    Inequality(Linear, bool),
    Structural,
}

impl Certifier<'_> {
    pub fn node(&mut self, node: NodeId) -> Operand {
        self.work_out(Item::Node(node));
        self.meanings[&Item::Node(node)].value.clone()
    }

    pub fn formula(&mut self, formula: Formula) -> Prop {
        self.node(formula.node()).prop().signed(formula.is_positive())
    }

    pub fn number(&mut self, form: &Linear) -> Number {
        form.vars().for_each(|node| self.work_out(Item::Node(node)));
        self.sum(form, Item::Node).0
    }

    pub fn expr(&mut self, expr: &Expr) -> Operand {
        match expr {
            Expr::Bool(formula) => Operand::Prop(self.formula(*formula)),
            Expr::Int(form) => Operand::Number(self.number(form)),
        }
    }

    /// That a form over these items is not negative.
    pub fn inequality(&mut self, form: &Linear, item: fn(Var) -> Item) -> Prop {
        form.vars().for_each(|var| self.work_out(item(var)));
        let ((number, is_real), store) = (self.sum(form, item), &mut self.prover.steps.terms);
        if is_real && form.constant.is_negative() {
            !store.non_negative(&-&number.poly)
        } else {
            store.non_negative(&number.poly)
        }
    }

    /// A literal that stands for nothing is a guard of the search's own, which a refutation never rests on.
    pub fn lit(&mut self, lit: Lit) -> Prop {
        let positive =
            match (self.core.kernel.arithmetic.inequality(lit.var()), self.core.images.lit_source(lit.var()))
            {
                _ if lit.var() == Lit::TRUE.var() => Prop::TRUE,
                (Some(form), _) => self.inequality(&form, Item::Var),
                (_, Some(LitSource::Node(node))) => self.node(*node).prop(),
                (_, Some(LitSource::Branch(ite, side))) => {
                    let (own, branch) = (self.node(*ite), self.number(&self.core.graph[*ite].forms[*side]));
                    self.prover.steps.terms.equal(own.number(), &branch)
                }
                (_, None) => Prop::FALSE,
            };
        positive.signed(lit.is_positive())
    }

    /// The value of a form whose items have been worked out, and whether it is a real.
    fn sum(&self, form: &Linear, item: fn(Var) -> Item) -> (Number, bool) {
        let is_real = form.vars().any(|var| self.meanings[&item(var)].is_real);
        let constant = Number::of(if is_real { Int::ZERO } else { form.constant.clone() });
        let parts =
            form.terms().iter().map(|(var, a)| (a.clone(), self.meanings[&item(*var)].value.number()));
        (Number::sum(parts.chain([(Int::ONE, &constant)])), is_real)
    }

    fn recipe(&self, node: NodeId) -> Recipe {
        let (images, arithmetic) = (&self.core.images, &self.core.kernel.arithmetic);
        match self.core.graph[node].shape {
            _ if !images.knows(node) || self.core.graph.is_object(node) => Recipe::Structural,
            Shape::IntIte | Shape::Quotient | Shape::Remainder if !self.core.graph[node].needs_oracle() => {
                Recipe::Form(arithmetic.lower(&Linear::var(node)))
            }
            Shape::NonNegative | Shape::Divides => {
                let lit = images.lit(Formula::of(node));
                let form = if lit.var() == Lit::TRUE.var() {
                    Some(Linear::default())
                } else {
                    arithmetic.inequality(lit.var())
                };
                form.map_or(Recipe::Structural, |form| Recipe::Inequality(form, lit.is_positive()))
            }
            _ => Recipe::Structural,
        }
    }

    fn parts(&self, item: Item) -> Vec<Item> {
        let vars = |forms: &[Linear]| forms.iter().flat_map(Linear::vars).map(Item::Var).collect::<Vec<_>>();
        match item {
            Item::Var(var) => match self.core.images.var_source(var) {
                VarSource::Node(node) => vec![Item::Node(*node)],
                VarSource::Quotient(dividend, _) => vars(std::slice::from_ref(dividend)),
                VarSource::Choice(condition, branches) => {
                    [vec![Item::Node(condition.node())], vars(branches)].concat()
                }
            },
            Item::Node(node) => match (self.recipe(node), self.core.graph[node].shape) {
                (Recipe::Form(form) | Recipe::Inequality(form, _), _) => vars(&[form]),
                (_, Shape::Trigger | Shape::Mention) => Vec::new(),
                (_, Shape::Bit(other)) => vec![Item::Node(other)],
                (_, Shape::Skolem(..))
                    if let Invention::Witness(quantifier, _) = self.record.inventions[&node] =>
                {
                    vec![Item::Node(quantifier)]
                }
                _ => self.core.graph[node].children().map(Item::Node).collect(),
            },
        }
    }

    fn work_out(&mut self, root: Item) {
        let mut stack = Vec::from_iter((!self.meanings.contains_key(&root)).then_some(root));
        while let Some(&item) = stack.last() {
            let waiting = stack.len();
            if !self.meanings.contains_key(&item) {
                stack.extend(self.parts(item).into_iter().filter(|part| !self.meanings.contains_key(part)));
                if stack.len() > waiting {
                    continue;
                }
                let (value, is_real) = match item {
                    Item::Var(var) => self.variable(var),
                    Item::Node(node) => match self.recipe(node) {
                        Recipe::Form(form) => {
                            let (number, is_real) = self.sum(&form, Item::Var);
                            (Operand::Number(number), is_real)
                        }
                        Recipe::Inequality(form, holds) => {
                            (Operand::Prop(self.inequality(&form, Item::Var).signed(holds)), false)
                        }
                        Recipe::Structural => self.structural(node),
                    },
                };
                self.meanings.insert(item, Meaning { value, is_real });
            }
            stack.pop();
        }
    }

    fn variable(&mut self, var: Var) -> (Operand, bool) {
        match self.core.images.var_source(var) {
            VarSource::Node(node) => {
                let Meaning { value, is_real } = self.meanings[&Item::Node(*node)].clone();
                (value, is_real)
            }
            VarSource::Quotient(dividend, divisor) => self.quotient(dividend, divisor, Item::Var),
            VarSource::Choice(condition, branches) => self.choice(*condition, branches, Item::Var),
        }
    }

    fn quotient(&mut self, dividend: &Linear, divisor: &Int, item: fn(Var) -> Item) -> (Operand, bool) {
        let (number, is_real) = self.sum(dividend, item);
        let exact = || Number::fraction(number.poly.clone(), &(&number.denominator * divisor));
        (
            Operand::Number(if is_real {
                exact()
            } else {
                self.prover.steps.terms.apply(Head::Quotient, &[&number, &Number::of(divisor.clone())])
            }),
            is_real,
        )
    }

    fn choice(&mut self, condition: Formula, branches: &[Linear], item: fn(Var) -> Item) -> (Operand, bool) {
        let (condition, [then, otherwise]) =
            (self.formula(condition), [0, 1].map(|side| self.sum(&branches[side], item)));
        (
            Operand::Number(self.prover.steps.terms.ite(condition, &then.0, &otherwise.0)),
            then.1 || otherwise.1,
        )
    }

    fn structural(&mut self, id: NodeId) -> (Operand, bool) {
        let (graph, node) = (&self.core.graph, &self.core.graph[id]);
        match node.shape {
            Shape::Trigger | Shape::Mention => return (Operand::Prop(Prop::TRUE), false),
            Shape::NonNegative => return (Operand::Prop(self.inequality(&node.forms[0], Item::Node)), false),
            Shape::IntIte => return self.choice(node.formulas[0], &node.forms, Item::Node),
            Shape::Quotient => return self.quotient(&node.forms[0], &node.forms[1].constant, Item::Node),
            Shape::Unit => {
                return (Operand::Number(Number::fraction(Poly::number(1), &REAL_GRAIN.into())), true);
            }
            Shape::Remainder | Shape::Cofactor if !node.forms[1].is_constant() => {
                return (Operand::Number(self.division(id)), false);
            }
            Shape::Bit(other) if let Invention::AtLeast(least) = &self.record.inventions[&id] => {
                return (Operand::Prop(self.inequality(&(Linear::var(other) - least), Item::Node)), false);
            }
            Shape::Skolem(..) if let Invention::Witness(quantifier, place) = self.record.inventions[&id] => {
                let quantifier = self.node(quantifier);
                return (
                    self.prover.steps.terms.make(Head::Witness(place), vec![quantifier]),
                    graph.sorts.is_real(graph.sort_of(id)),
                );
            }
            _ => {}
        }
        let props: Vec<Prop> = node.formulas.iter().map(|&operand| self.formula(operand)).collect();
        let numbers: Vec<Number> = match node.shape {
            Shape::Exists => {
                node.forms[0].vars().map(|variable| self.number(&Linear::var(variable))).collect()
            }
            _ => node.forms.iter().map(|form| self.number(form)).collect(),
        };
        let store = &mut self.prover.steps.terms;
        let all = || {
            numbers
                .iter()
                .cloned()
                .map(Operand::Number)
                .chain(props.iter().copied().map(Operand::Prop))
                .collect()
        };
        let value = match (node.shape, &numbers[..]) {
            (Shape::And, _) => store.make(Head::And, all()),
            (Shape::BoolIte, _) => store.make(Head::Ite, all()),
            (Shape::Xor, _) => Operand::Prop(store.ite_prop(props[0], !props[1], props[1])),
            (Shape::Zero, _) => store.make(Head::Zero, all()),
            (Shape::Distinct, _) => store.make(Head::Distinct, all()),
            (Shape::Exists, _) => store.make(Head::Exists, all()),
            (Shape::Remainder, _) => store.make(Head::Remainder, all()),
            (Shape::Gcd, _) => store.make(Head::Gcd, all()),
            (Shape::Variable(function), _) => store.make(Head::Variable(function), Vec::new()),
            (Shape::Product, [a, b]) => Operand::Number(store.times(a, b)),
            (Shape::IntConstant(function), _) => {
                Operand::Number(call(store, Uninterpreted::Declared(function), &[]))
            }
            (Shape::Call(function), all) => Operand::Number(call(store, function, all)),
            (Shape::BoolConstant(function), _) => {
                let own = call(store, Uninterpreted::Declared(function), &[]);
                Operand::Prop(store.at_least(&own, &Number::of(1)))
            }
            // The encoder compares the remainder of a form without its constant.
            (Shape::Divides, [divisor, multiple]) => {
                let shift = if node.needs_oracle() { Int::ZERO } else { node.forms[1].constant.clone() };
                let remainder =
                    store.apply(Head::Remainder, &[&multiple.plus(-1, &Number::of(shift.clone())), divisor]);
                Operand::Prop(store.equal(
                    &remainder,
                    &Number::of(if shift.is_zero() {
                        shift
                    } else {
                        (-shift).modulo(&node.forms[0].constant)
                    }),
                ))
            }
            _ => unreachable!("the other shapes have been seen to"),
        };
        (value, graph.sorts.is_real(graph.sort_of(id)))
    }

    /// A remainder or a cofactor by a variable. What the graph takes for granted of it becomes its invariants.
    fn division(&mut self, id: NodeId) -> Number {
        let (graph, node) = (&self.core.graph, &self.core.graph[id]);
        // The cofactor of a dividend less its remainder is their quotient.
        let is_own = |other: &NodeId| {
            graph[*other].shape == Shape::Remainder
                && graph[*other].forms[..]
                    == [node.forms[0].clone() + &Linear::var(*other), node.forms[1].clone()]
        };
        let whole = node.forms[0].vars().find(is_own).filter(|_| node.shape == Shape::Cofactor);
        let [dividend, divisor] =
            [whole.map_or(&node.forms[0], |remainder| &graph[remainder].forms[0]), &node.forms[1]]
                .map(|form| self.number(form));
        let store = &mut self.prover.steps.terms;
        let own = store.apply(
            if node.shape == Shape::Cofactor { Head::Quotient } else { Head::Remainder },
            &[&dividend, &divisor],
        );
        let invariants = match node.shape {
            Shape::Remainder => vec![store.non_negative(&own.poly), !store.at_least(&own, &divisor)],
            _ if whole.is_some() => Vec::new(),
            _ => vec![store.zero(&(&dividend.poly - &(&divisor.poly * &own.poly)))],
        };
        if let Some(subject) = own
            .as_node()
            .filter(|subject| !invariants.is_empty() && !self.prover.invariants.contains_key(subject))
        {
            let steps = invariants
                .into_iter()
                .enumerate()
                .map(|(number, invariant)| self.pending(Task::Invariant(id, number), |_| vec![invariant]))
                .collect();
            self.prover.invariants.insert(subject, steps);
        }
        own
    }
}
