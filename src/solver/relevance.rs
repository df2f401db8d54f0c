//! The conjunction that a full Boolean assignment needs: a walk down from the assertions that takes one
//! reason for each disjunction, and one branch of each `ite`.

use super::engine::Core;
use super::graph::{Formula, NodeId, Shape};
use crate::base::{Context, Map, Reasons, Set, Stop};
use crate::divisibility::{Fact, System};
use crate::lia::Constraint;
use crate::num::{Int, Linear, Var};
use crate::sat::Lit;

#[derive(Debug, Default)]
pub struct Conjunction {
    pub system: System,
    /// The node behind each variable of the system.
    pub nodes: Vec<NodeId>,
    /// The true literal behind each tag of its reasons.
    pub lits: Vec<Lit>,
    /// The divisibilities by a variable that it asserts.
    pub divisibilities: Vec<Formula>,
    pub needs_oracle: bool,
}

struct Walk<'a> {
    core: &'a mut Core,
    found: Conjunction,
    vars: Map<NodeId, Var>,
    seen: Set<Formula>,
    formulas: Vec<Formula>,
    cx: &'a Context,
}

impl Core {
    /// What the standing assignment needs for the assertions and `assumed` to hold, and for `goal` to
    /// have its value.
    pub(super) fn conjunction(
        &mut self,
        assumed: &[Formula],
        goal: Option<&Linear>,
        cx: &Context,
    ) -> Result<Conjunction, Stop> {
        let mut walk = Walk {
            core: self,
            found: Conjunction::default(),
            vars: Map::default(),
            seen: Set::default(),
            formulas: Vec::new(),
            cx,
        };
        assumed.iter().for_each(|&formula| walk.need(formula));
        // Single formulas go first, so that the disjunctions can reuse them.
        for single in [true, false] {
            for i in 0..walk.core.roots.len() {
                let root = &walk.core.roots[i];
                if (root.options.len() == 1) == single && walk.core.encoder.sat.trail().is_true(root.guard) {
                    walk.need_one(root.options.clone());
                }
            }
        }
        if let Some(goal) = goal.map(|goal| walk.rename(goal)) {
            walk.found.system.set_goal(goal);
        }
        let mut defined = 0;
        loop {
            cx.tick(16)?;
            if let Some(formula) = walk.formulas.pop() {
                walk.justify(formula);
            } else if defined < walk.found.nodes.len() {
                walk.define(Var::new(defined));
                defined += 1;
            } else {
                return Ok(walk.found);
            }
        }
    }
}

impl Walk<'_> {
    fn holds(&self, formula: Formula) -> bool {
        self.core.encoder.sat.trail().is_true(self.core.encoder.lit(formula))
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
            let node = &self.core.graph[option.node()];
            (!self.seen.contains(option), node.needs_oracle(), node.forms.len() + node.formulas.len())
        };
        if let Some(best) = options.into_iter().filter(|&option| self.holds(option)).min_by_key(cost) {
            self.need(best);
        }
    }

    fn tag(&mut self, lit: Lit) -> Reasons {
        if self.core.encoder.sat.trail().is_settled(lit) {
            return Reasons::none();
        }
        self.found.lits.push(lit);
        Reasons::single(self.found.lits.len() - 1)
    }

    fn rename(&mut self, form: &Linear) -> Linear {
        form.rename(|node| {
            *self.vars.entry(node).or_insert_with(|| {
                self.found.nodes.push(node);
                self.found.system.new_var()
            })
        })
    }

    fn justify(&mut self, formula: Formula) {
        let (node, holds) = (self.core.graph[formula.node()].clone(), formula.is_positive());
        let lit = self.core.encoder.lit(formula);
        match (node.shape, &node.formulas[..]) {
            (Shape::And, all) if holds => all.iter().for_each(|&operand| self.need(operand)),
            (Shape::And, all) => self.need_one(all.iter().map(|&operand| !operand)),
            (Shape::Xor, both) => both.iter().for_each(|&operand| _ = self.need_value(operand)),
            (Shape::BoolIte, &[condition, then, otherwise]) => {
                let branch = if self.need_value(condition) == condition { then } else { otherwise };
                self.need(branch.signed(holds));
            }
            (Shape::NonNegative, _) => self.inequality(&node.forms[0], holds, lit),
            (Shape::Zero, _) if !holds && self.core.encoder.oracle_nodes == 0 => {
                // The search has chosen a side, and plain arithmetic is better off with it.
                let [at_least, at_most] = self.core.encoder.sides(&node.forms[0], self.cx);
                let is_below = self.core.encoder.sat.trail().is_false(at_least);
                let (form, side) =
                    if is_below { (node.forms[0].clone(), at_least) } else { (-&node.forms[0], at_most) };
                self.inequality(&form, false, !side);
            }
            (Shape::Zero, _) => {
                let constraint = Constraint { form: self.rename(&node.forms[0]), reasons: self.tag(lit) };
                let system = &mut self.found.system;
                if holds { &mut system.equations } else { &mut system.disequations }.push(constraint);
            }
            (Shape::Divides, _) => {
                let fact =
                    Fact { forms: [0, 1].map(|i| self.rename(&node.forms[i])), reasons: self.tag(lit) };
                let found = &mut self.found;
                if holds { &mut found.system.divisibilities } else { &mut found.system.non_divisibilities }
                    .push(fact);
                found.needs_oracle |= node.needs_oracle();
                found.divisibilities.extend((holds && node.needs_oracle()).then_some(formula));
            }
            _ => {}
        }
    }

    fn inequality(&mut self, form: &Linear, holds: bool, lit: Lit) {
        let (form, reasons) = (self.rename(form), self.tag(lit));
        self.found
            .system
            .inequalities
            .push(Constraint { form: if holds { form } else { -form - 1 }, reasons });
    }

    /// Adds what the node behind `var` means.
    fn define(&mut self, var: Var) {
        let (node, own) = (self.core.graph[self.found.nodes[var.index()]].clone(), Linear::var(var));
        self.found.needs_oracle |= node.needs_oracle();
        if node.shape == Shape::IntIte {
            let condition = self.need_value(node.formulas[0]);
            let branch = self.rename(&node.forms[usize::from(condition != node.formulas[0])]);
            let reasons = self.tag(self.core.encoder.lit(condition));
            return self.found.system.equations.push(Constraint { form: own - &branch, reasons });
        }
        let forms: Vec<Linear> = node.forms.iter().map(|form| self.rename(form)).collect();
        let (system, always) = (&mut self.found.system, Reasons::none());
        let remainder = match (node.shape, &forms[..]) {
            (Shape::Gcd, [f, g]) => return system.add_gcd([own, f.clone(), g.clone()], &always),
            (Shape::Quotient, [dividend, divisor]) => dividend.combine(&Int::ONE, &-&divisor.constant, &own),
            (Shape::Remainder, [dividend, modulus]) => {
                system.divisibilities.push(Fact::new([modulus.clone(), dividend - &own], &always));
                own
            }
            _ => return,
        };
        system
            .inequalities
            .extend([&forms[1] - &remainder - 1, remainder].map(|form| Constraint::new(form, &always)));
    }
}
