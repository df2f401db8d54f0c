//! Functions that the search may not choose, because they are those of a given model.
//!
//! This serves to evaluate a quantified formula such as `forall x. f(x) > 0` in a model. `solver/search/nested.rs`
//! starts a new search for an `x` with `f(x) <= 0`, and this theory makes each call of `f` agree with the model. There,
//! a function is a *table*, with a *row* for each of some lists of arguments, and a *default* for all other arguments.

use super::functions::CONGRUENCE;
use crate::base::{Context, Stop};
use crate::graph::Form;
use crate::num::Int;
use crate::term::Model;
use crate::theory::{Assignment, Call, FinalCheck, LemmaQueue, Literal, Point, Predicate, Scheduler, Theory};

/// The theory that makes calls agree with a model. In an ordinary search it has no model, and accepts every point.
#[derive(Debug, Default)]
pub struct FixedFunctions {
    model: Option<Model>,
}

impl FixedFunctions {
    pub fn new(model: Model) -> Self {
        Self { model: Some(model) }
    }
}

/// Sends that `call` has the value that `model` gives it, whatever its arguments `x` are:
///
/// ```text
/// x != row  or  f(x) = the value in that row         for each row of the table
/// x = row_1  or ... or  x = row_n  or  f(x) = the default
/// ```
fn send_table(call: &Call, model: &Model, lemmas: &mut LemmaQueue, cx: &Context) -> Result<(), Stop> {
    let has_value = |value: &Int| Literal::Holds(Predicate::Zero(Form::var(call.term) - value));
    let mut options = Vec::new();
    for (row, value) in model.tables.get(&call.head).into_iter().flatten() {
        cx.tick(16)?;
        let differences = || call.arguments.iter().zip(row).map(|(form, number)| form.clone() - number);
        let is_elsewhere = differences().map(|difference| Literal::Holds(Predicate::NonZero(difference)));
        lemmas.clause(CONGRUENCE, is_elsewhere.chain([has_value(value)]));
        options.push(Literal::All(differences().map(Predicate::Zero).collect()));
    }
    options.push(has_value(&model.default_of(call.head)));
    lemmas.clause(CONGRUENCE, options);
    Ok(())
}

impl Theory for FixedFunctions {
    /// Local search takes division by zero to give 0, whatever the model says, so it must not answer the query.
    fn must_be_consulted(&self) -> bool {
        self.model.is_some()
    }

    /// Sends the whole table for each call whose value at the point is not the model's.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        _: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let Some(model) = &self.model else { return Ok(FinalCheck::Accepted) };
        // A fractional point will be replaced. An unbuilt one has no values to compare, and the caller does not trust
        // such a point if there are calls.
        if assignment.point != Point::Integral {
            return Ok(FinalCheck::Accepted);
        }
        for call in assignment.calls(cx)?.all() {
            if model.lookup(call.head, &call.argument_values) != call.value {
                send_table(call, model, lemmas, cx)?;
            }
        }
        Ok(FinalCheck::accepted_unless(lemmas))
    }
}
