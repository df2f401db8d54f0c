//! The conjunction that a full Boolean assignment needs: a walk down from the assertions that takes one
//! reason for each disjunction, and one branch of each `ite`.

use super::encoder::equated;
use super::images::Images;
use crate::base::{Context, Map, Set, Stop};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::num::{Int, Linear, Var};
use crate::sat::{Lit, Trail};
use crate::theory::{Conjunction, Goal, Predicate};
use smallvec::SmallVec;

/// A disjunction that must hold while its guard does.
#[derive(Debug)]
pub struct Root {
    pub guard: Lit,
    pub options: SmallVec<[Formula; 4]>,
}

/// What must hold, and a full assignment under which it does.
#[derive(Clone, Copy)]
pub struct Obligations<'a> {
    pub graph: &'a Graph,
    pub images: &'a Images,
    pub trail: &'a Trail,
    pub roots: &'a [Root],
    pub assumed: &'a [Formula],
    /// A form over nodes, which needs its value.
    pub goal: Option<&'a Goal>,
}

struct Walk<'a> {
    graph: &'a Graph,
    images: &'a Images,
    trail: &'a Trail,
    found: Conjunction,
    vars: Map<NodeId, Var>,
    seen: Set<Formula>,
    formulas: Vec<Formula>,
}

pub fn conjunction(obligations: Obligations, cx: &Context) -> Result<Conjunction, Stop> {
    let Obligations { graph, images, trail, roots, assumed, goal } = obligations;
    let mut walk = Walk {
        graph,
        images,
        trail,
        found: Conjunction::default(),
        vars: Map::default(),
        seen: Set::default(),
        formulas: Vec::new(),
    };
    assumed.iter().for_each(|&formula| walk.need(formula));
    // Single formulas go first, so that the disjunctions can reuse them.
    for wants_single in [true, false] {
        for root in roots {
            if (root.options.len() == 1) != wants_single {
                continue;
            }
            // Options count as work, since lemmas may add long disjunctions faster than they add nodes.
            cx.tick(root.options.len())?;
            if trail.is_true(root.guard) {
                walk.need_one(root.options.iter().copied());
            }
        }
    }
    walk.found.goal = goal.map(|goal| Goal { form: walk.rename(&goal.form), guard: goal.guard });
    let mut defined = 0;
    loop {
        cx.tick(16)?;
        if let Some(formula) = walk.formulas.pop() {
            cx.spend(graph[formula.node()].formulas.len());
            walk.justify(formula);
        } else if defined < walk.found.terms.len() {
            walk.define(Var::new(defined));
            defined += 1;
        } else {
            walk.found.calls.sort_unstable_by_key(|call| call.0);
            return Ok(walk.found);
        }
    }
}

impl Walk<'_> {
    fn holds(&self, formula: Formula) -> bool {
        self.trail.is_true(self.images.lit(formula))
    }

    fn need(&mut self, formula: Formula) {
        if self.seen.insert(formula) {
            self.formulas.push(formula);
        }
    }

    /// Needs `formula` or its negation, whichever holds, and gives that one.
    fn need_value(&mut self, formula: Formula) -> Formula {
        let true_side = formula.signed(self.holds(formula));
        self.need(true_side);
        true_side
    }

    fn need_one(&mut self, options: impl IntoIterator<Item = Formula>) {
        let cost = |option: &Formula| {
            let node = &self.graph[option.node()];
            (!self.seen.contains(option), node.needs_oracle(), node.forms.len() + node.formulas.len())
        };
        if let Some(best) = options.into_iter().filter(|&option| self.holds(option)).min_by_key(cost) {
            self.need(best);
        }
    }

    fn require(&mut self, predicate: Predicate, lit: Lit) {
        self.found
            .constraints
            .push((predicate, if self.trail.can_be_omitted(lit) { Lit::TRUE } else { lit }));
    }

    fn rename(&mut self, form: &Linear) -> Linear {
        form.rename(|node| {
            *self.vars.entry(node).or_insert_with(|| {
                self.found.terms.push(node);
                Var::new(self.found.terms.len() - 1)
            })
        })
    }

    fn justify(&mut self, formula: Formula) {
        let (node, holds) = (&self.graph[formula.node()], formula.is_positive());
        let lit = self.images.lit(formula);
        match (node.shape, &node.formulas[..]) {
            (Shape::And, all) if holds => all.iter().for_each(|&operand| self.need(operand)),
            (Shape::And, all) => self.need_one(all.iter().map(|&operand| !operand)),
            (Shape::Xor, both) => both.iter().for_each(|&operand| _ = self.need_value(operand)),
            (Shape::BoolIte, &[condition, then, otherwise]) => {
                let branch = if self.need_value(condition) == condition { then } else { otherwise };
                self.need(branch.signed(holds));
            }
            (Shape::NonNegative, _) => self.inequality(&node.forms[0], holds, lit),
            (Shape::Zero, _) if self.graph.is_over_objects(&node.forms[0]) => {
                self.rename(&node.forms[0]);
                self.found.apart.extend(equated(&node.forms[0]).filter(|_| !holds));
            }
            (Shape::Zero, _) if !holds && !self.images.has_oracle_nodes() => {
                // The search has chosen a side, and plain arithmetic is better off with it.
                let [at_least, at_most] = self.images.sides(formula.node());
                let is_below = self.trail.is_false(at_least);
                let (form, side) =
                    if is_below { (node.forms[0].clone(), at_least) } else { (-&node.forms[0], at_most) };
                self.inequality(&form, false, !side);
            }
            (Shape::Zero, _) => {
                let form = self.rename(&node.forms[0]);
                self.require(if holds { Predicate::Zero(form) } else { Predicate::NonZero(form) }, lit);
            }
            (Shape::Distinct, _) => {
                let forms = node.forms.iter().map(|form| self.rename(form)).collect();
                self.found.distinct.push((forms, lit, holds));
            }
            (Shape::Mention, _) => node.forms.iter().for_each(|form| _ = self.rename(form)),
            (Shape::Exists, _) => self.found.quantified.push((formula.node(), lit, holds)),
            (Shape::Divides, _) => {
                let forms = [0, 1].map(|i| self.rename(&node.forms[i]));
                self.require(
                    if holds { Predicate::Divides(forms) } else { Predicate::DoesNotDivide(forms) },
                    lit,
                );
            }
            _ => {}
        }
    }

    fn inequality(&mut self, form: &Linear, holds: bool, lit: Lit) {
        let form = self.rename(form);
        self.require(Predicate::NonNegative(if holds { form } else { -form - 1 }), lit);
    }

    /// Adds what the node behind `var` means.
    fn define(&mut self, var: Var) {
        let term = self.found.terms[var.index()];
        let (node, own) = (&self.graph[term], Linear::var(var));
        if let Shape::Call(head) = node.shape {
            self.found.calls.push((term, head, node.forms.clone()));
        }
        if let Some(greatest) = self.graph.sorts.greatest(self.graph.sort_of(term)) {
            [own.clone(), -&own + &greatest]
                .into_iter()
                .for_each(|form| self.require(Predicate::NonNegative(form), Lit::TRUE));
        } else if node.shape == Shape::Unit {
            self.require(Predicate::NonNegative(own.clone() - 1), Lit::TRUE);
        }
        if let Some(leaves) = self.images.leaves(term) {
            let ((way, leaf), mut inner) =
                (leaves.iter().find(|leaf| self.trail.is_true(leaf.0)).expect("some leaf is reached"), node);
            loop {
                let holds = self.need_value(inner.formulas[0]) == inner.formulas[0];
                let branch = &inner.forms[usize::from(!holds)];
                if branch == leaf {
                    let branch = self.rename(branch);
                    return self.require(Predicate::Zero(own - &branch), *way);
                }
                inner =
                    &self.graph[branch.as_var().expect("the conditions lead to the leaf that is reached")];
            }
        } else if node.shape == Shape::IntIte {
            let condition = self.need_value(node.formulas[0]);
            let branch = self.rename(&node.forms[usize::from(condition != node.formulas[0])]);
            if !self.graph.is_object(term) {
                self.require(Predicate::Zero(own - &branch), self.images.lit(condition));
            }
            return;
        }
        let forms: Vec<Linear> = node.forms.iter().map(|form| self.rename(form)).collect();
        let remainder = match (node.shape, &forms[..]) {
            (Shape::Gcd, [f, g]) => {
                return self.require(Predicate::Gcd([own, f.clone(), g.clone()]), Lit::TRUE);
            }
            (Shape::Product, [x, y]) => {
                return self.require(Predicate::Product([own, x.clone(), y.clone()]), Lit::TRUE);
            }
            (Shape::Cofactor, [multiple, divisor]) => {
                return self.require(Predicate::Product([multiple.clone(), divisor.clone(), own]), Lit::TRUE);
            }
            (Shape::Quotient, [dividend, divisor]) => dividend.combine(&Int::ONE, &-&divisor.constant, &own),
            (Shape::Remainder, [dividend, modulus]) => {
                self.require(Predicate::Divides([modulus.clone(), dividend - &own]), Lit::TRUE);
                own
            }
            _ => return,
        };
        for form in [&forms[1] - &remainder - 1, remainder] {
            self.require(Predicate::NonNegative(form), Lit::TRUE);
        }
    }
}
