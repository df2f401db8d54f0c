//! From the search's values to a model of the user's symbols. Nothing here is trusted: the evaluator checks the result.
//!
//! A check calls this once the theories have accepted a point. The calls of each function become the rows of its table.
//! A constant takes its value from the point, or from its definition if preprocessing has solved for it (see
//! `valuation`). Objects that are equal form a *class*, and the model gives each class a number.
//!
//! A *candidate* is built in the same way from a point that some theory could not confirm, and may be no model. A
//! *witness* is a Skolem constant, which stands for the value that an existential formula says exists.

use super::final_checks::ModelSource;
use super::state::Search;
use super::valuation::Valuation;
use crate::base::{Context, Map, Stop};
use crate::graph::{Formula, NodeId, REAL_GRAIN};
use crate::num::Int;
use crate::quantifiers::WitnessedEvaluator;
use crate::term::{Model, Objects, Reach, Terms};
use crate::theory::{ModelDraft, Numbering, SortedValue};
use crate::translate::Translated;

/// The value that the search has given a constant, or `None` if it has given none. Truth values are 0 and 1, and the
/// value of an object is its class.
pub(super) fn value_at_point(search: &Search, source: &ModelSource, constant: NodeId) -> Option<Int> {
    let supplier = match source {
        ModelSource::LocalSearch(values) => return values.get(&constant).cloned(),
        ModelSource::Theory { supplier, .. } => supplier,
    };
    let theories = search.theories.all();
    if !search.map.is_encoded(constant) {
        None
    } else if search.graph().shape(constant).is_formula() {
        Some(u32::from(search.sat.trail().is_true(search.lit(Formula::of(constant)))).into())
    } else if search.graph().is_object(constant) {
        theories.iter().find(|theory| theory.numbers_objects())?.value(constant)
    } else {
        theories[supplier.index()].value(constant)
    }
}

/// The model at the point of `source`. It also holds the truth of the quantified formulas over objects, as far as the
/// values of the witnesses show it. Those over integers are decided when the evaluator needs them.
pub fn build_model(
    search: &Search,
    source: &ModelSource,
    terms: &Terms,
    cx: &Context,
) -> Result<Model, Stop> {
    let Interpretation { mut model, witness_values } = interpret(search, source, terms, cx)?;
    if search.graph().seen().objects {
        let mut evaluator = WitnessedEvaluator::new(search.graph(), &model, &witness_values);
        let mut truths = Map::default();
        for Translated { term, formula } in closed_quantified(search, terms) {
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

/// The values at the point of `source`, which may be no model. Each quantified formula has the truth value that the
/// search took it to have.
pub fn build_candidate(
    search: &mut Search,
    source: &ModelSource,
    terms: &Terms,
    cx: &Context,
) -> Result<Model, Stop> {
    let mut model = interpret(search, source, terms, cx)?.model;
    model.is_candidate = true;
    let mut quantified = closed_quantified(search, terms);
    let mut resolver = search.resolver();
    for Translated { formula, .. } in &mut quantified {
        *formula = resolver.formula(*formula, cx)?;
    }
    for Translated { term, formula } in quantified {
        let holds = match search.find_lit(formula) {
            Some(lit) => search.sat.trail().is_true(lit),
            // A formula has no literal if preprocessing took it apart, as it does an asserted existential. Its node is
            // then taken to be true.
            None => formula.is_positive(),
        };
        model.truths.insert(term, holds);
    }
    Ok(model)
}

/// The quantified formulas that have no free variable, each with its translation.
fn closed_quantified(search: &Search, terms: &Terms) -> Vec<Translated> {
    search
        .translator
        .quantified(terms)
        .filter(|quantified| search.graph().is_ground(quantified.formula.node()))
        .collect()
}

/// What the point of a search comes to.
struct Interpretation {
    model: Model,
    /// The values of the constants that stand for witnesses, which no symbol names.
    witness_values: Map<NodeId, Int>,
}

/// Reads the functions, the objects and the constants off the point. Quantified formulas get no truth values here.
fn interpret(
    search: &Search,
    source: &ModelSource,
    terms: &Terms,
    cx: &Context,
) -> Result<Interpretation, Stop> {
    let graph = search.graph();
    // The search holds each real as an integer, and `real_one` is the integer that stands for the real 1.
    let unit = graph.unit().and_then(|unit| value_at_point(search, source, unit));
    let real_one = unit.unwrap_or(Int::ONE).max(Int::ONE) * &Int::from(REAL_GRAIN);
    let mut model = Model { objects: Objects::new(terms.sorts.clone(), real_one), ..Model::default() };
    let numbering = describe_functions_and_objects(search, source, &mut model, cx)?;

    // A constant that the search had no need of may as well be 0, which is a value of every sort.
    let chosen = |constant: NodeId| match value_at_point(search, source, constant) {
        Some(value) => numbering.number(SortedValue { sort: graph.sort_of(constant), value }, graph.sorts()),
        None => Int::ZERO,
    };
    let mut valuation = Valuation {
        graph,
        solved: &search.solved,
        dropped: &search.dropped,
        chosen: &chosen,
        model: &model,
        values: Map::default(),
    };
    let mut constants = vec![Int::ZERO; terms.functions().len()];
    for &(function, node) in graph.constants() {
        constants[function.index()] = valuation.constant(node, cx)?;
    }
    let mut witness_values = Map::default();
    for witness in graph.witnesses().iter().flatten() {
        witness_values.insert(witness.constant, valuation.evaluate(witness.constant, cx)?);
    }
    model.constants = constants;
    Ok(Interpretation { model, witness_values })
}

/// Has each theory add its part to `model`, and gives the model's number for each class of objects.
fn describe_functions_and_objects(
    search: &Search,
    source: &ModelSource,
    model: &mut Model,
    cx: &Context,
) -> Result<Numbering, Stop> {
    // Local search knows no functions and no objects.
    let ModelSource::Theory { calls, .. } = source else { return Ok(Numbering::default()) };
    let graph = search.graph();
    let mut constants = Vec::new();
    if graph.seen().objects {
        for node in graph.ids().filter(|&node| graph.is_object(node) && graph.forms_of(node).is_empty()) {
            if let Some(class) = value_at_point(search, source, node) {
                constants.push(SortedValue { sort: graph.sort_of(node), value: class });
            }
        }
    }
    let mut draft = ModelDraft::new(graph, calls, constants);
    for theory in search.theories.all() {
        theory.describe_model(&mut draft);
    }
    let numbering = draft.number_classes(&model.objects, cx)?;
    model.tables = draft.tables(&numbering);
    Ok(numbering)
}
