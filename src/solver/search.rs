//! The DPLL(T) loop. CDCL and the simplex reach a full assignment with a rational point. Branching and
//! cuts then work on integrality, and the oracle decides whatever they cannot.

use super::engine::Core;
use super::graph::{Formula, NodeId};
use super::relevance::Conjunction;
use super::{Engine, Reason};
use crate::base::{Context, Map, Stop, Tactic};
use crate::divisibility::{Answer, consult, reference};
use crate::num::{Int, Linear};
use crate::sat::{Lit, Search};

/// The steps that each of the oracle's tactics gets at first. The whole call gets a multiple.
const FIRST_EFFORT: u64 = 1 << 22;
const EFFORT_PER_TERM: u64 = 4000;
const EFFORTS_PER_CALL: u64 = 8;
/// On a linear problem, branching has this many turns before the oracle has its first.
const BRANCHING_HEAD_START: u64 = 8;
const FIRST_LINEAR_BUDGET: u64 = 1 << 19;

/// Where the values of the integer nodes are.
pub enum Point {
    Simplex,
    Oracle(Map<NodeId, Int>),
    /// They exist by the theorem, but were not built.
    Unbuilt,
}

pub enum Found {
    Sat(Point),
    /// These assumed literals cannot all hold.
    Unsat(Vec<Lit>),
}

/// One question to the search.
pub struct Query<'a> {
    pub assumed: &'a [(Formula, Lit)],
    /// If given, only assignments count under which this form takes arbitrarily large values.
    pub goal: Option<&'a Linear>,
    pub engine: Engine,
}

/// Sees each conjunction that the oracle is about to be given.
pub type Observer<'a> = &'a mut dyn FnMut(&Core, &Conjunction) -> Result<(), Stop>;

/// How the steps are shared between branching and the oracle.
struct Schedule {
    effort: u64,
    linear_budget: u64,
    turns: u64,
    /// The step count before which the oracle is not tried on a linear problem again.
    not_before: u64,
    /// While assumed, the assignments that the oracle could not decide within its budget are blocked.
    /// That way a hard one cannot hide an easy model elsewhere.
    postponing: Option<Lit>,
}

impl Core {
    pub(super) fn search(
        &mut self,
        query: &Query,
        mut observer: Option<Observer>,
        cx: &Context,
    ) -> Result<Found, Reason> {
        let mut assumptions: Vec<Lit> =
            self.guards().chain(query.assumed.iter().map(|assumed| assumed.1)).collect();
        // Conflicts that hold only for the goal must not outlive it.
        let goal_guard = query.goal.map(|_| self.encoder.sat.new_var().lit(true));
        assumptions.extend(goal_guard);
        let formulas: Vec<Formula> = query.assumed.iter().map(|assumed| assumed.0).collect();
        let always_ask = query.goal.is_some() || query.engine == Engine::Reference;
        let mut schedule = Schedule {
            effort: FIRST_EFFORT,
            linear_budget: FIRST_LINEAR_BUDGET,
            turns: 0,
            not_before: 0,
            postponing: None,
        };
        loop {
            if let Search::Unsat(failed) =
                self.encoder.sat.search(&assumptions, &mut self.encoder.arithmetic, cx)?
            {
                let Some(postponing) = schedule.postponing.take().filter(|lit| failed.contains(lit)) else {
                    return Ok(Found::Unsat(failed));
                };
                assumptions.pop();
                self.encoder.clause(&[!postponing]);
                self.restart();
                continue;
            }
            let needed = always_ask || self.encoder.oracle_nodes > 0;
            let conjunction = needed.then(|| self.conjunction(&formulas, query.goal, cx)).transpose()?;
            let is_linear =
                !always_ask && !conjunction.as_ref().is_some_and(|conjunction| conjunction.needs_oracle);
            if is_linear {
                schedule.turns += 1;
                if self.encoder.arithmetic.is_integral() {
                    return Ok(Found::Sat(Point::Simplex));
                } else if schedule.turns <= BRANCHING_HEAD_START || cx.steps() < schedule.not_before {
                    self.encoder.arithmetic.refine(&mut self.encoder.sat, cx)?;
                    continue;
                }
            }
            let start = cx.steps();
            let conjunction = conjunction.map_or_else(|| self.conjunction(&formulas, None, cx), Ok)?;
            if cx.uses(Tactic::SizeLemmas) && self.add_size_lemmas(&conjunction.divisibilities, cx) {
                continue;
            }
            observer.as_mut().map_or(Ok(()), |observer| observer(self, &conjunction))?;
            let (system, shrink) = (&conjunction.system, !is_linear && conjunction.lits.len() > 1);
            schedule.effort = schedule.effort.max(EFFORT_PER_TERM * system.cost() as u64);
            let answer = match query.engine {
                Engine::Reference => Some(reference::decide(system, cx)?.map_err(Reason::Incomplete)?),
                _ if is_linear => cx.within(schedule.linear_budget, || {
                    consult(system, schedule.linear_budget / 4, shrink, cx)
                })?,
                _ => cx.within(schedule.effort.saturating_mul(EFFORTS_PER_CALL), || {
                    consult(system, schedule.effort, shrink, cx)
                })?,
            };
            schedule.not_before = cx.steps() + (cx.steps() - start);
            match answer {
                Some(Answer::Model(values)) => {
                    return Ok(Found::Sat(Point::Oracle(
                        conjunction.nodes.into_iter().zip(values).collect(),
                    )));
                }
                Some(Answer::Satisfiable) => return Ok(Found::Sat(Point::Unbuilt)),
                Some(Answer::Conflict(tags)) => {
                    self.block(tags.iter().map(|tag| conjunction.lits[tag]).chain(goal_guard))
                }
                None if is_linear => schedule.linear_budget = schedule.linear_budget.saturating_mul(3),
                None => {
                    schedule.effort = schedule.effort.saturating_mul(2);
                    let postponing = *schedule.postponing.get_or_insert_with(|| {
                        assumptions.push(self.encoder.sat.new_var().lit(true));
                        assumptions[assumptions.len() - 1]
                    });
                    self.restart();
                    self.block(conjunction.lits.into_iter().chain([postponing]));
                }
            }
        }
    }

    /// Learns that `lits` do not all hold.
    fn block(&mut self, lits: impl Iterator<Item = Lit>) {
        self.encoder.sat.add_lemma(&lits.map(|lit| !lit).collect::<Vec<_>>(), &mut self.encoder.arithmetic);
    }

    /// A non-zero multiple is at least as large as its divisor. Adds that where the simplex disagrees.
    fn add_size_lemmas(&mut self, divisibilities: &[Formula], cx: &Context) -> bool {
        let mut lemmas = Vec::new();
        for &formula in divisibilities {
            let oriented = |form: &Linear| {
                let form = self.encoder.form(form);
                let value = self.encoder.arithmetic.value(&form);
                if value.is_negative() { (-form, -value) } else { (form, value) }
            };
            let [(divisor, size), (multiple, value)] =
                [0, 1].map(|i| oriented(&self.graph[formula.node()].forms[i]));
            if value.is_positive() && size > value {
                lemmas.push((self.encoder.lit(formula), multiple.clone() - 1, multiple - &divisor));
            }
        }
        let (mut added, vars) = (false, self.encoder.sat.trail().vars());
        for (lit, positive, larger) in lemmas {
            let clause = [!lit, !self.encoder.atom(positive, cx), self.encoder.atom(larger, cx)];
            if !clause.iter().any(|&lit| self.encoder.sat.trail().is_true(lit)) {
                cx.fired(Tactic::SizeLemmas);
                self.encoder.sat.add_lemma(&clause, &mut self.encoder.arithmetic);
                added = true;
            }
        }
        added || self.encoder.sat.trail().vars() > vars
    }
}
