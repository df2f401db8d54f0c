//! Deciding a closed quantified formula in a model, for the evaluator, which cannot search.

use crate::base::{Context, Stop};
use crate::graph::node::Formula;
use crate::solver::options::Engine;
use crate::solver::search::core::Core;
use crate::solver::search::counterexamples::pursue_candidate;
use crate::solver::search::dpll::{Found, Query, search};
use crate::term::{Model, Reach, Term, Terms};
use crate::theory::Point;

/// Whether a closed quantified formula holds in `model`, if that can be told. Over integers, it takes a search of its
/// own with the model's values put in.
pub fn judge(formula: Term, terms: &Terms, model: &Model, cx: &Context) -> Result<Option<bool>, Stop> {
    if let Some(&truth) = model.truths.get(&formula) {
        return Ok(Some(truth));
    } else if terms.reach(formula) > Reach::Integers {
        return Ok(None);
    }
    let mut core = Core::default();
    core.translator.model = Some(model.clone());
    let Ok(translation) = core.translate(formula, terms, cx) else {
        // Either a limit has stopped it, or the values have made a number too large.
        cx.tick(0)?;
        return Ok(None);
    };
    let formula = translation.formula();
    if formula.node() == Formula::TRUE.node() {
        return Ok(Some(formula.is_positive()));
    }
    core.kernel.functions.fixed = Some(model.clone());
    for sign in [formula.is_positive(), !formula.is_positive()] {
        // The formula has no free symbol, so it holds exactly if it is satisfiable.
        let assumed = core.assume(&[formula.signed(sign)], cx)?;
        let query = Query { assumed: &assumed, goal: None, engine: Engine::Default, is_patient: false };
        let found = search(&mut core, query, cx)?;
        match pursue_candidate(&mut core, &assumed, Engine::Default, found, cx)? {
            // Without values for their arguments, the functions have not been held to the model's tables.
            Found::Sat { point: Point::Unbuilt, .. } if core.kernel.functions.has_any() => {}
            Found::Sat { .. } => return Ok(Some(sign)),
            Found::Unsat(_) => return Ok(Some(!sign)),
            Found::GaveUp(..) | Found::Candidate(..) => {}
        }
    }
    Ok(None)
}
