//! From the search's values to a model of the user's symbols. The constants that preprocessing solved for get
//! the values of their definitions.

use super::core::Core;
use super::dpll::Supplier;
use super::objects::Classes;
use super::witnesses::WitnessedEvaluator;
use crate::base::{Context, Map, Stop};
use crate::graph::build::Graph;
use crate::graph::evaluate::node_value;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::num::{Int, Linear};
use crate::preprocess::bezout::Dropped;
use crate::preprocess::substitute::Solved;
use crate::solver::encode::images::Images;
use crate::solver::encode::kernel::Kernel;
use crate::solver::tuning::REAL_GRAIN;
use crate::term::{Model, Objects, Reach, Term, Terms};

/// What the point of a search comes to.
struct Interpretation {
    model: Model,
    /// The values of the constants that stand for witnesses, which no symbol names.
    witness_values: Map<NodeId, Int>,
}

struct Valuation<'a> {
    graph: &'a Graph,
    definitions: &'a Solved,
    dropped: &'a Dropped,
    /// What the search gave a constant that has no definition. One that it had no need of is zero.
    chosen: &'a dyn Fn(NodeId) -> Option<Int>,
    /// Truth values are 0 and 1.
    values: Map<NodeId, Int>,
    model: Model,
}

/// The value of a constant at the point of the `supplier`, if the search needed one. Truth values are 0 and 1.
pub fn supplied(core: &mut Core, supplier: &Supplier, node: NodeId) -> Option<Int> {
    supply(&core.graph, &core.images, &mut core.kernel, supplier)(node)
}

fn supply<'a>(
    graph: &'a Graph,
    images: &'a Images,
    kernel: &'a mut Kernel,
    supplier: &'a Supplier,
) -> impl Fn(NodeId) -> Option<Int> + 'a {
    let (sat, egraph, theories) = kernel.stages();
    move |node| match (supplier, graph[node].shape) {
        (Supplier::LocalSearch(guess), _) => guess.get(&node).cloned(),
        _ if !images.knows(node) => None,
        (_, Shape::BoolConstant(_) | Shape::Bit(_)) => {
            Some(u32::from(sat.trail().is_true(images.lit(Formula::of(node)))).into())
        }
        _ if graph.is_object(node) => egraph.class(node),
        (Supplier::Theory(place, _), _) => theories[*place].value(node),
    }
}

/// The model at the point of the `supplier`, with the truth of the quantified formulas over objects as far as the
/// witnesses show it. Those over integers are judged when they are needed.
pub fn build_model(core: &mut Core, supplier: &Supplier, terms: &Terms, cx: &Context) -> Result<Model, Stop> {
    let Interpretation { mut model, witness_values } = interpret(core, supplier, terms, cx)?;
    if core.graph.has_objects {
        let mut evaluator = WitnessedEvaluator::new(&core.graph, &model, &witness_values);
        let mut truths = Map::default();
        for (term, formula) in closed_quantified(core, terms) {
            if terms.reach(term) == Reach::Objects
                && let Some(holds) = evaluator.holds(formula, cx)?
            {
                truths.insert(term, holds);
            }
        }
        model.truths = truths;
    }
    Ok(model)
}

/// The quantified formulas that have no free variable, each with its translation.
fn closed_quantified(core: &Core, terms: &Terms) -> Vec<(Term, Formula)> {
    let is_closed = |(_, formula): &(Term, Formula)| core.graph.free_variables(formula.node()).is_empty();
    core.translator.quantified(terms).filter(is_closed).collect()
}

fn interpret(
    core: &mut Core,
    supplier: &Supplier,
    terms: &Terms,
    cx: &Context,
) -> Result<Interpretation, Stop> {
    let Core { graph, images, kernel, definitions, dropped, .. } = core;
    let mut model = Model {
        constants: vec![Int::ZERO; terms.functions().len()],
        tables: kernel.functions.tables.clone(),
        ..Model::default()
    };
    let unit = graph.find_unit();
    let found = &supply(graph, images, kernel, supplier);
    model.objects = Objects::new(
        terms.sorts.clone(),
        unit.and_then(found).unwrap_or(Int::ONE).max(Int::ONE) * &Int::from(REAL_GRAIN),
    );
    let mut classes = Classes::default();
    match supplier {
        Supplier::LocalSearch(_) => model.tables.clear(),
        Supplier::Theory(_, calls) if graph.has_objects => {
            let objects = (0..graph.len())
                .map(NodeId::new)
                .filter(|&node| graph.is_object(node) && graph[node].forms.is_empty());
            classes = Classes::new(
                calls,
                objects.filter_map(|node| Some((graph.sort_of(node), found(node)?))).collect(),
                graph,
                &model.objects,
                cx,
            )?;
            model.tables = classes.tables(calls, graph);
        }
        Supplier::Theory(..) => {}
    }
    let chosen = |node: NodeId| Some(classes.number(graph.sort_of(node), found(node)?, &graph.sorts));
    let mut valuation =
        Valuation { graph, definitions, dropped, chosen: &chosen, values: Map::default(), model };
    for &(function, node) in &graph.constants {
        valuation.model.constants[function.index()] =
            if definitions.map.contains_key(&node) || dropped.get(node).is_some() {
                valuation.evaluate(node, cx)?;
                valuation.values[&node].clone()
            } else {
                valuation.chosen(node)
            };
    }
    let mut witness_values = Map::default();
    for witness in graph.witnesses.iter().flatten() {
        valuation.evaluate(witness.constant, cx)?;
        witness_values.insert(witness.constant, valuation.values[&witness.constant].clone());
    }
    Ok(Interpretation { model: valuation.model, witness_values })
}

/// Like [`build_model`], for an assignment that may be no model. It keeps the truth of the quantified formulas.
pub fn build_candidate(
    core: &mut Core,
    supplier: &Supplier,
    terms: &Terms,
    cx: &Context,
) -> Result<Model, Stop> {
    let mut model = interpret(core, supplier, terms, cx)?.model;
    model.is_candidate = true;
    let quantified = closed_quantified(core, terms);
    let mut substitution = core.substitution();
    let resolved = quantified
        .iter()
        .map(|pair| substitution.apply(&Expr::Bool(pair.1), cx))
        .collect::<Result<Vec<_>, _>>()?;
    for ((term, _), formula) in quantified.into_iter().zip(resolved.iter().map(Expr::formula)) {
        // One that has no literal was split into assertions.
        model.truths.insert(
            term,
            if core.images.knows(formula.node()) {
                core.kernel.sat.trail().is_true(core.images.lit(formula))
            } else {
                formula.is_positive()
            },
        );
    }
    Ok(model)
}

impl Valuation<'_> {
    fn chosen(&self, node: NodeId) -> Int {
        (self.chosen)(node).unwrap_or(Int::ZERO)
    }

    fn evaluate(&mut self, root: NodeId, cx: &Context) -> Result<(), Stop> {
        let mut stack = vec![root];
        while let Some(&node) = stack.last() {
            cx.tick(4)?;
            let waiting = stack.len();
            if !self.values.contains_key(&node) {
                let definition = self.definitions.map.get(&node);
                let needed = self.graph[node].children().chain(definition.into_iter().flat_map(Expr::nodes));
                let combination = self.dropped.get(node);
                let forms = combination
                    .into_iter()
                    .flat_map(|found| found.witnesses.iter().map(|pair| &pair.1).chain([&found.multiple]));
                stack.extend(
                    needed
                        .chain(forms.flat_map(Linear::vars))
                        .filter(|child| !self.values.contains_key(child)),
                );
                if stack.len() > waiting {
                    continue;
                }
                let value = match definition {
                    Some(Expr::Bool(formula)) => u32::from(self.truth(*formula)).into(),
                    Some(Expr::Int(form)) => self.number(form),
                    None => combination.map_or_else(
                        || self.compute(node),
                        |found| found.solve(node, |form| self.number(form)),
                    ),
                };
                cx.tick(value.cost())?;
                self.values.insert(node, value);
            }
            stack.pop();
        }
        Ok(())
    }

    fn truth(&self, formula: Formula) -> bool {
        self.values[&formula.node()].is_one() == formula.is_positive()
    }

    fn number(&self, form: &Linear) -> Int {
        form.eval_with(|node| &self.values[&node])
    }

    fn compute(&self, id: NodeId) -> Int {
        let node = &self.graph[id];
        debug_assert!(!self.graph.is_quantified(id), "no definition holds a quantifier");
        match node_value(node, |child| &self.values[&child], &self.model) {
            Some(value) => value,
            None if node.shape == Shape::Unit => self.chosen(id).max(Int::ONE),
            None => self.chosen(id),
        }
    }
}
