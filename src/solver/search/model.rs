//! From the search's values to a model of the user's symbols. The constants that preprocessing solved for get
//! the values of their definitions.

use super::core::Core;
use super::dpll::Supplier;
use super::objects::Classes;
use crate::base::{Context, Map, Set, Stop};
use crate::num::{Int, Linear};
use crate::solver::encode::images::Images;
use crate::solver::encode::kernel::Kernel;
use crate::solver::tuning::REAL_GRAIN;
use crate::term::{Objects, Term, Terms};

use crate::solver::graph::build::Graph;
use crate::solver::graph::node::{Expr, Formula, NodeId, Shape};
use crate::solver::preprocess::bezout::Dropped;
use crate::solver::preprocess::substitute::Solved;
use crate::term::Model;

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

/// The model at the point of the `supplier`.
pub fn build_model(core: &mut Core, supplier: &Supplier, terms: &Terms, cx: &Context) -> Result<Model, Stop> {
    let Core { graph, images, kernel, definitions, dropped, .. } = core;
    let mut model = Model {
        constants: vec![Int::ZERO; terms.functions().len()],
        tables: std::mem::take(&mut kernel.functions.tables),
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
    Ok(valuation.model)
}

/// Like [`build_model`], for an assignment that may be no model. It keeps the truth of the quantified formulas.
pub fn build_candidate(
    core: &mut Core,
    supplier: &Supplier,
    terms: &Terms,
    cx: &Context,
) -> Result<Model, Stop> {
    let mut model = build_model(core, supplier, terms, cx)?;
    let quantified: Vec<(Term, Formula)> = core
        .translator
        .quantified(terms)
        .filter(|pair| core.graph.free_variables(pair.1.node()).is_empty())
        .collect();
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
        let (truth, number) =
            (|i: usize| self.truth(node.formulas[i]), |i: usize| self.number(&node.forms[i]));
        let holds = match node.shape {
            Shape::And => (0..node.formulas.len()).all(truth),
            Shape::Mention => true,
            Shape::Xor => truth(0) != truth(1),
            Shape::BoolIte => truth(if truth(0) { 1 } else { 2 }),
            Shape::NonNegative => !number(0).is_negative(),
            Shape::Distinct => {
                (0..node.forms.len()).map(number).collect::<Set<_>>().len() == node.forms.len()
            }
            Shape::Zero => number(0).is_zero(),
            Shape::Divides => number(0).divides(&number(1)),
            Shape::BoolConstant(_) | Shape::Bit(_) | Shape::IntConstant(_) | Shape::Skolem(..) => {
                return self.chosen(id);
            }
            Shape::IntIte => return number(usize::from(!truth(0))),
            Shape::Product => return number(0) * number(1),
            Shape::Unit => return self.chosen(id).max(Int::ONE),
            Shape::Exists | Shape::Trigger | Shape::Variable(_) => {
                unreachable!("no definition holds a quantifier")
            }
            Shape::Quotient | Shape::Cofactor => return number(0).div_floor(&number(1)),
            Shape::Remainder => return number(0).modulo(&number(1)),
            Shape::Gcd => return number(0).gcd(&number(1)),
            Shape::Call(head) => {
                return self.model.lookup(head, &(0..node.forms.len()).map(number).collect::<Vec<_>>());
            }
        };
        u32::from(holds).into()
    }
}
