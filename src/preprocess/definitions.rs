//! Simplifying new assertions before they are encoded.
//!
//! Each step gives a constant that the search has not yet seen a definition that the assertions imply.
//! So nothing is lost, later assertions stay legal, and a model extends by evaluating the definitions.

use super::bezout::{Dropped, recover_gcds};
use super::congruences::merge_congruences;
use super::signs::apply_signs;
use super::substitute::{Solved, Substitution};
use crate::base::{Context, Map, Stop, Tactic};
use crate::euclid::add_cut_points;
use crate::graph::build::Graph;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::record::{Invention, Origin};
use crate::num::{Int, Linear};
use crate::quantifiers::instantiate::skolemise;
use crate::solver::encode::images::Images;
use crate::solver::tuning::MAX_PREPROCESSING_ROUNDS;

/// What `var` equals where `equation`, in which it has a unit coefficient, is zero.
fn solved_for(var: NodeId, equation: &Linear) -> Linear {
    Linear::var(var) - &(equation * equation.coefficient(var).expect("the variable is one of the equation's"))
}

pub struct Preprocessor<'a> {
    pub graph: &'a mut Graph,
    pub definitions: &'a mut Solved,
    /// Tells which constants the search has seen.
    pub images: &'a Images,
    pub dropped: &'a mut Dropped,
}

impl Preprocessor<'_> {
    /// Conjuncts that, with the definitions, say the same as `assertions`.
    pub fn preprocess(&mut self, assertions: &[Formula], cx: &Context) -> Result<Vec<Formula>, Stop> {
        let mut conjuncts = self.substitute_all(assertions, Map::default(), cx)?;
        self.skolemise_all(&mut conjuncts, cx)?;
        let restored = self.dropped.needed_by(
            conjuncts.iter().map(|conjunct| conjunct.node()),
            self.graph,
            self.images,
            cx,
        )?;
        let equations: Vec<Formula> = restored.iter().map(|combination| combination.equation).collect();
        conjuncts.extend(self.substitute_all(&equations, Map::default(), cx)?);
        if self.graph.has_variable_moduli && !self.graph.has_quantifiers() && cx.uses(Tactic::Signs) {
            apply_signs(&mut conjuncts, self.graph, self.images, cx)?;
        }
        // The search does not see the constants below a quantifier, so none could be called unused.
        let spelled =
            if self.graph.has_products && !self.graph.has_quantifiers() && cx.uses(Tactic::RecoverGcd) {
                recover_gcds(&mut conjuncts, self.graph, self.images, self.dropped, cx)?
            } else {
                Vec::new()
            };
        if cx.uses(Tactic::DomainBounds) {
            let bounds: Vec<Formula> =
                conjuncts.iter().filter_map(|&conjunct| self.domain_bounds(conjunct)).flatten().collect();
            cx.add(Tactic::DomainBounds.counter(), bounds.len() as u64);
            conjuncts.extend(bounds);
        }
        for _ in 0..MAX_PREPROCESSING_ROUNDS {
            let mut candidates =
                if cx.uses(Tactic::ZeroOne) { self.two_valued(&conjuncts) } else { Map::default() };
            if cx.uses(Tactic::SolveEquations) {
                for &conjunct in &conjuncts {
                    cx.tick(0)?;
                    self.solve_for_constant(conjunct, &mut candidates);
                }
            }
            if cx.uses(Tactic::RecoverIte) {
                self.recover_ites(&conjuncts, &mut candidates, cx);
            }
            let before = self.definitions.order.len();
            if !candidates.is_empty() {
                conjuncts = self.substitute_all(&conjuncts, candidates, cx)?;
            }
            if self.graph.has_quantifiers() {
                // A constant that nothing else uses would take its terms with it.
                let images = self.definitions.order[before..].iter().map(|node| &self.definitions.map[node]);
                let forms = images
                    .flat_map(|image| match image {
                        Expr::Int(form) => std::slice::from_ref(form),
                        Expr::Bool(formula) => &self.graph[formula.node()].forms,
                    })
                    .cloned()
                    .collect();
                conjuncts.push(self.graph.mention(forms));
            }
            if self.definitions.order.len() == before {
                break;
            }
            cx.add(Tactic::SolveEquations.counter(), (self.definitions.order.len() - before) as u64);
        }
        if self.graph.has_gcds && cx.uses(Tactic::CutPoints) {
            add_cut_points(&mut conjuncts, self.graph, self.images, cx)?;
        }
        if cx.uses(Tactic::MergeCongruences) {
            merge_congruences(&mut conjuncts, self.graph, cx)?;
        }
        // Only now, since a preprocessing that is stopped starts again from the assertions.
        restored.iter().for_each(|combination| _ = self.dropped.restore(combination));
        spelled.into_iter().for_each(|combination| self.dropped.record(combination));
        Ok(conjuncts)
    }

    fn substitute_all(
        &mut self,
        formulas: &[Formula],
        candidates: Map<NodeId, Expr>,
        cx: &Context,
    ) -> Result<Vec<Formula>, Stop> {
        let mut substitution = Substitution::new(self.graph, self.definitions, self.images, candidates);
        let images =
            formulas.iter().map(|&formula| Ok(substitution.apply(&Expr::Bool(formula), cx)?.formula()));
        let images = images.collect::<Result<Vec<_>, Stop>>()?;
        self.graph.note(|record| {
            formulas.iter().zip(&images).for_each(|(&before, &after)| {
                record.add_fact(after, Origin::Rewritten(before, record.last_pass()))
            })
        });
        Ok(self.graph.split_facts(&images))
    }

    /// Replaces each existential conjunct by its body, for new constants.
    fn skolemise_all(&mut self, conjuncts: &mut Vec<Formula>, cx: &Context) -> Result<(), Stop> {
        let mut i = 0;
        while let Some(&conjunct) = conjuncts.get(i) {
            if conjunct.is_positive() && self.graph[conjunct.node()].shape == Shape::Exists {
                let body = skolemise(self.graph, conjunct.node(), cx)?;
                conjuncts.swap_remove(i);
                self.graph.note(|record| {
                    record.add_fact(body, Origin::Witnessed(conjunct.node(), record.last_pass()))
                });
                conjuncts.extend(self.graph.split_facts(&[body]));
            } else {
                i += 1;
            }
        }
        Ok(())
    }

    fn is_free(&self, node: NodeId) -> bool {
        matches!(
            self.graph[node].shape,
            Shape::IntConstant(_) | Shape::Skolem(..) | Shape::BoolConstant(_) | Shape::Bit(_)
        ) && !self.images.has_seen(node)
            // A definition would not keep a constant within its sort.
            && self.graph.sorts.greatest(self.graph.sort_of(node)).is_none()
    }

    fn solve_for_constant(&mut self, conjunct: Formula, candidates: &mut Map<NodeId, Expr>) {
        let node = &self.graph[conjunct.node()];
        let is_open = |node: NodeId| self.is_free(node) && !candidates.contains_key(&node);
        let solved = match node.shape {
            Shape::Zero if conjunct.is_positive() => {
                // The newest constant is the one most likely to be defined by the others.
                node.forms[0]
                    .terms()
                    .iter()
                    .rev()
                    .find(|(var, a)| a.is_unit() && is_open(*var))
                    .map(|(var, _)| (*var, Expr::Int(solved_for(*var, &node.forms[0]))))
            }
            Shape::Xor => [(1, 0), (0, 1)]
                .into_iter()
                .find(|&(own, _)| is_open(node.formulas[own].node()))
                .map(|(own, other)| {
                    (
                        node.formulas[own].node(),
                        Expr::Bool(node.formulas[other].signed(!conjunct.is_positive())),
                    )
                }),
            _ => is_open(conjunct.node())
                .then(|| (conjunct.node(), Expr::Bool(Formula::constant(conjunct.is_positive())))),
        };
        if let Some((node, definition)) = solved {
            self.graph.note(|record| record.suggestions.insert(node, vec![conjunct]));
            candidates.insert(node, definition);
        }
    }

    /// Finds `x = ite(c, a, b)` where it is written as `c => x = a` and `not c => x = b`.
    fn recover_ites(&mut self, conjuncts: &[Formula], candidates: &mut Map<NodeId, Expr>, cx: &Context) {
        let mut implications = Vec::new();
        for conjunct in conjuncts {
            let (node, holds) = (&self.graph[conjunct.node()], conjunct.is_positive());
            match (node.shape, &node.formulas[..]) {
                (Shape::And, &[a, b]) if !holds => {
                    implications.extend([(a, !b, *conjunct), (b, !a, *conjunct)])
                }
                (Shape::BoolIte, &[c, a, b]) => {
                    implications.extend([(c, a.signed(holds), *conjunct), (!c, b.signed(holds), *conjunct)])
                }
                _ => {}
            }
        }
        implications.retain(|(_, equation, _)| {
            equation.is_positive() && self.graph[equation.node()].shape == Shape::Zero
        });
        let (mut halves, mut pairs) = (Map::default(), Vec::new());
        for (condition, equation, source) in implications {
            for (var, _) in self.graph[equation.node()].forms[0]
                .terms()
                .iter()
                .filter(|(var, a)| a.is_unit() && self.is_free(*var))
            {
                pairs.extend(
                    halves
                        .get(&(!condition, *var))
                        .map(|&other| (*var, condition, [(equation, source), other])),
                );
                halves.insert((condition, *var), (equation, source));
            }
        }
        for (var, condition, equations) in pairs {
            let [then, otherwise] =
                equations.map(|(equation, _)| solved_for(var, &self.graph[equation.node()].forms[0]));
            // A variable that occurs in the condition is one that the `ite` reads.
            if !candidates.contains_key(&var)
                && self.graph[condition.node()].children().all(|child| child != var)
            {
                cx.fired(Tactic::RecoverIte);
                self.graph.note(|record| record.suggestions.insert(var, equations.map(|pair| pair.1).into()));
                candidates.insert(var, Expr::Int(self.graph.int_ite(condition, then, otherwise)));
            }
        }
    }

    /// The bounds that follow from `x = a or x = b or ...`, which the simplex would not see.
    fn domain_bounds(&mut self, conjunct: Formula) -> Option<[Formula; 2]> {
        let node = Some(&self.graph[conjunct.node()])
            .filter(|node| node.shape == Shape::And && !conjunct.is_positive())?;
        let equation = |option: &Formula| {
            Some(&self.graph[option.node()]).filter(|node| node.shape == Shape::Zero && !option.is_positive())
        };
        let forms: Vec<&Linear> =
            node.formulas.iter().map(|option| Some(&equation(option)?.forms[0])).collect::<Option<_>>()?;
        let (greatest, least) = (*forms.iter().max()?, *forms.iter().min()?);
        let bounds = (greatest.terms() == least.terms()).then(|| [greatest.clone(), -least])?;
        let bounds = bounds.map(|bound| self.graph.non_negative(bound));
        self.graph.note(|record| bounds.map(|bound| record.add_fact(bound, Origin::Follows(vec![conjunct]))));
        Some(bounds)
    }

    /// Defines each constant that can take only two values by a Boolean.
    fn two_valued(&mut self, conjuncts: &[Formula]) -> Map<NodeId, Expr> {
        let mut ranges: Map<NodeId, [Option<(Int, Formula)>; 2]> = Map::default();
        for conjunct in conjuncts {
            let node = &self.graph[conjunct.node()];
            if node.shape == Shape::NonNegative
                && let [(var, _)] = node.forms[0].terms()
                && self.is_free(*var)
            {
                let ([low, high], edge) = (ranges.entry(*var).or_default(), -&node.forms[0].constant);
                if conjunct.is_positive() {
                    *low = low.take().max(Some((edge, *conjunct)));
                } else {
                    *high = high.take().into_iter().chain([(edge - 1, *conjunct)]).min();
                }
            }
        }
        let mut candidates = Map::default();
        for (var, range) in ranges {
            if let [Some((low, below)), Some((high, above))] = range
                && low <= high
                && &high - &low <= Int::ONE
            {
                let bit = self.graph.formula(Shape::Bit(var), &[], []);
                self.graph.note(|record| {
                    record.inventions.insert(bit.node(), Invention::AtLeast(high.clone()));
                    record.suggestions.insert(var, vec![below, above])
                });
                candidates.insert(
                    var,
                    Expr::Int(self.graph.int_ite(bit, Linear::number(high), Linear::number(low))),
                );
            }
        }
        candidates
    }
}
