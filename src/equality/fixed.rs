//! Functions that the search may not choose, because they are those of a given model.
//!
//! This serves to evaluate a quantified formula such as `forall x. f(x) > 0` in a model. A search of its own looks for
//! an `x`, and this theory holds each call of `f` to the model's table.

use super::functions::CONGRUENCE;
use crate::base::{Context, Stop};
use crate::graph::Form;
use crate::num::Int;
use crate::term::Model;
use crate::theory::{Assignment, Call, FinalCheck, LemmaQueue, Literal, Point, Predicate, Scheduler, Theory};

/// It does nothing unless it is given a model.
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
    /// Local search would choose what division by zero gives.
    fn must_be_consulted(&self) -> bool {
        self.model.is_some()
    }

    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        _: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        let Some(model) = &self.model else { return Ok(FinalCheck::Accepted) };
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
