//! Optimisation, as a sequence of ordinary checks.
//!
//! The *cost* is the objective if that is minimised, and its negation if it is maximised, so the cost is always
//! minimised. The least cost lies in a *bracket* `floor <= least <= best`, where `best` is the cost of the best model
//! so far, and every cost below `floor` is refuted. A *probe* is a check with the further bound `cost <= limit`. If it
//! has a model, `best` falls to that model's cost. If it has none, `floor` rises to `limit + 1`. The optimum is found
//! when the two meet.
//!
//! At first there is no floor, and the probes *gallop*: they go down by a stride that doubles each time, and so pass an
//! optimum at distance `d` within O(log d) probes. Once there is a floor, they *bisect* the bracket. Galloping would
//! never end on a cost with no lower bound, so `boundedness` is asked about that first.
//!
//! Say that the least cost is 6, and the first model costs 20.
//!
//! | probe | why | result | bracket |
//! |---|---|---|---|
//! | `cost <= 0` | a positive cost tries 0 first | unsat | 1 to 20 |
//! | `cost <= 3` | the floor plus the stride, 2 | unsat | 4 to 20 |
//! | `cost <= 8` | the floor plus the stride, 4 | a model of cost 8 | 4 to 8 |
//! | `cost <= 7` | the very next value | a model of cost 6 | 4 to 6 |
//! | `cost <= 5` | the middle | unsat | 6 to 6 |

use super::boundedness::{Boundedness, boundedness, expect_exact_objective};
use super::check::{Answer, decide, stopped};
use super::confirm::{cannot_tell, require_exact_encoding};
use super::problem::{Direction, Objective, ObjectiveBound, Problem};
use crate::base::Context;
use crate::graph::Form;
use crate::num::Int;
use crate::solver::outcome::{Optimum, Reason};
use crate::solver::search::{Search, evaluate_quantifier};
use crate::solver::tuning::{FIRST_UNBOUNDED_BUDGET, MAX_BLIND_STRIDE_BITS, UNBOUNDED_GROWTH_DIVISOR};
use crate::term::{Evaluation, Evaluator, Model, Terms};

/// Optimises `objectives` in lexicographic order, starting from `model`: each is optimised among the models that are
/// optimal for those before it. The model and `optima` are kept up to date, so they are the best known if this is
/// stopped.
pub fn optimise_all(
    search: &mut Search,
    problem: Problem,
    objectives: &[Objective],
    model: &mut Model,
    optima: &mut [Optimum],
    cx: &Context,
) -> Result<(), Reason> {
    let mut optimiser = Optimiser { search, problem, earlier_optima: Vec::new(), model, cx };
    for (&objective, optimum) in objectives.iter().zip(optima) {
        optimiser.optimise(objective, optimum)?;
    }
    Ok(())
}

/// The reason for `unknown` where a model exists, but its cost cannot be read.
pub fn model_too_large() -> Reason {
    Reason::Incomplete("optimising needs a model, and that is too large to build".into())
}

/// The state that lasts from one objective to the next.
struct Optimiser<'a> {
    search: &'a mut Search,
    problem: Problem<'a>,
    /// The bounds that hold each earlier objective at its optimum. An unbounded objective has none.
    earlier_optima: Vec<ObjectiveBound>,
    /// The best model so far.
    model: &'a mut Model,
    cx: &'a Context,
}

impl Optimiser<'_> {
    /// Optimises one objective, and keeps what is known of it in `optimum`.
    fn optimise(&mut self, objective: Objective, optimum: &mut Optimum) -> Result<(), Reason> {
        let Self { problem, cx, .. } = *self;
        let form = self.search.translate(objective.term, problem.terms, cx).map_err(stopped)?.into_form();
        let cost = Cost::new(objective, form);
        let mut bracket = Bracket::new(cost.in_model(self.model, problem.terms, cx)?);
        *optimum = cost.optimum_within(&bracket);

        let mut is_bounded = false;
        let mut budget = FIRST_UNBOUNDED_BUDGET;
        while !bracket.is_closed() {
            // Until the cost is known to have a lower bound, asking about that takes turns with the probes.
            if !is_bounded && bracket.floor.is_none() {
                match boundedness(self.search, problem, &self.earlier_optima, &cost.form, budget, cx)? {
                    Boundedness::Bounded => is_bounded = true,
                    Boundedness::Unbounded => {
                        self.require_exact_encodings(&cost, &bracket.best)?;
                        *optimum = Optimum::Unbounded;
                        return Ok(());
                    }
                    // The probes have found ever better values for so long that they may never end.
                    Boundedness::BehindQuantifier(reason)
                        if bracket.stride.bits() > MAX_BLIND_STRIDE_BITS =>
                    {
                        return Err(reason);
                    }
                    // The question is asked again after the next probe, with more steps.
                    Boundedness::BehindQuantifier(_) | Boundedness::Unsettled => {
                        budget = budget.saturating_add(budget / UNBOUNDED_GROWTH_DIVISOR);
                    }
                }
            }
            self.probe(&cost, &mut bracket)?;
            *optimum = cost.optimum_within(&bracket);
        }
        self.earlier_optima.push(cost.at_most(&bracket.best, self.search));
        Ok(())
    }

    /// Makes one probe, and narrows the bracket by its result.
    fn probe(&mut self, cost: &Cost, bracket: &mut Bracket) -> Result<(), Reason> {
        let limit = bracket.next_limit();
        let mut bounds = self.earlier_optima.clone();
        bounds.push(cost.at_most(&limit, self.search));
        // What is refuted already need not be searched again.
        if let Some(floor) = &bracket.floor {
            bounds.push(cost.at_least(floor, self.search));
        }
        match decide(self.search, self.problem, &bounds, self.cx)? {
            Answer::Unsat(_) => bracket.note_refuted(limit),
            Answer::Sat(None) => return Err(model_too_large()),
            Answer::Sat(Some(better)) => {
                let better = better.into_model();
                bracket.note_attained(cost.in_model(&better, self.problem.terms, self.cx)?);
                *self.model = better;
            }
        }
        Ok(())
    }

    /// Fails unless the search knows all that the formulas, the earlier objectives and this one mean. No model can
    /// confirm that a cost is unbounded, so that answer rests on the search alone.
    fn require_exact_encodings(&mut self, cost: &Cost, best: &Int) -> Result<(), Reason> {
        require_exact_encoding(self.problem)?;
        let own_bound = cost.at_most(best, self.search);
        for bound in self.earlier_optima.iter().chain([&own_bound]) {
            expect_exact_objective(bound, self.search, self.problem.terms, self.cx)?;
        }
        Ok(())
    }
}

/// What is known of the least cost, and where to probe next.
struct Bracket {
    /// Every cost below this is refuted. There is none until a probe has failed.
    floor: Option<Int>,
    /// The cost of the best model so far.
    best: Int,
    /// How far the next probe may go from an end of the bracket. It doubles with every probe.
    stride: Int,
    /// Whether the next probe asks only for a cost below `best`.
    tries_next_value: bool,
}

impl Bracket {
    fn new(best: Int) -> Self {
        Self { floor: None, best, stride: Int::ONE, tries_next_value: false }
    }

    /// Whether `best` is known to be the least cost.
    fn is_closed(&self) -> bool {
        self.floor.as_ref() == Some(&self.best)
    }

    /// The limit of the next probe, which is below `best` and not below `floor`.
    fn next_limit(&self) -> Int {
        if self.tries_next_value {
            return &self.best - 1;
        }
        match &self.floor {
            // Many costs cannot be negative, and then a probe at 0 gives a floor or the optimum at once.
            None if self.best.is_positive() => Int::ZERO,
            // Gallop down from the best model.
            None => &self.best - &self.stride,
            // Bisect, but go no further than a stride from the floor. A model may cost vastly more than the optimum,
            // and then galloping up from the floor takes fewer probes.
            Some(floor) => {
                let middle = (floor + &self.best).div_floor(&Int::from(2));
                middle.min(floor + &self.stride)
            }
        }
    }

    /// Takes note that a probe has refuted `cost <= limit`.
    fn note_refuted(&mut self, limit: Int) {
        self.floor = Some(limit + 1);
        self.tries_next_value = false;
        self.double_stride();
    }

    /// Takes note that a probe has found a model of this cost.
    fn note_attained(&mut self, cost: Int) {
        self.best = cost;
        // Solutions may be sparse, so this one may well be the best, which a try for the very next value would show at
        // once. Two such tries never follow each other, since that would be a linear search.
        self.tries_next_value = !self.tries_next_value;
        self.double_stride();
    }

    fn double_stride(&mut self) {
        self.stride = &self.stride + &self.stride;
    }
}

/// An objective, seen as something to minimise.
struct Cost {
    objective: Objective,
    /// The cost in the search's graph.
    form: Form,
}

impl Cost {
    /// The cost of `objective`, whose term translates to `form`.
    fn new(objective: Objective, form: Form) -> Self {
        match objective.direction {
            Direction::Minimise => Self { objective, form },
            Direction::Maximise => Self { objective, form: -form },
        }
    }

    /// Turns a value of the objective into a cost, and a cost back into a value.
    fn orient(&self, number: Int) -> Int {
        match self.objective.direction {
            Direction::Minimise => number,
            Direction::Maximise => -number,
        }
    }

    /// The cost of `model`, found by evaluating the user's term.
    fn in_model(&self, model: &Model, terms: &Terms, cx: &Context) -> Result<Int, Reason> {
        let term = self.objective.term;
        match Evaluator::new(terms, model, evaluate_quantifier).evaluate(term, cx)? {
            Evaluation::Exact(value) => Ok(self.orient(value)),
            Evaluation::CannotTell(doubt) => Err(cannot_tell(terms, term, doubt)),
        }
    }

    /// The bound `cost <= limit`.
    fn at_most(&self, limit: &Int, search: &mut Search) -> ObjectiveBound {
        ObjectiveBound {
            formula: search.non_negative(-&self.form + limit),
            objective: self.objective.term,
            is_upper: self.objective.direction == Direction::Minimise,
            limit: self.orient(limit.clone()),
        }
    }

    /// The bound `cost >= limit`.
    fn at_least(&self, limit: &Int, search: &mut Search) -> ObjectiveBound {
        ObjectiveBound {
            formula: search.non_negative(self.form.clone() - limit),
            objective: self.objective.term,
            is_upper: self.objective.direction == Direction::Maximise,
            limit: self.orient(limit.clone()),
        }
    }

    /// What is known of the objective if the least cost lies in `bracket`.
    fn optimum_within(&self, bracket: &Bracket) -> Optimum {
        let attained = self.orient(bracket.best.clone());
        if bracket.is_closed() {
            return Optimum::Attained(attained);
        }
        let best_possible = bracket.floor.clone().map(|floor| self.orient(floor));
        match self.objective.direction {
            Direction::Minimise => Optimum::Between(best_possible, Some(attained)),
            Direction::Maximise => Optimum::Between(Some(attained), best_possible),
        }
    }
}
