//! The CDCL loop.

use super::analyse::Analysis;
use super::clauses::{ClauseRef, Clauses, IRREDUNDANT};
use super::order::Order;
use super::reduce::lives;
use super::restart::Restarts;
use super::trail::{Reason, Trail};
use super::{BoolVar, Lit, Theory};
use crate::base::{Context, Counter, Stop, Tactic};

const FIRST_REDUCTION: u64 = 2000;
const REDUCTION_GROWTH: u64 = 100;
const ACTIVITY_DECAY: f64 = 0.95;

#[derive(Debug, PartialEq, Eq)]
pub enum Search {
    /// Every variable has a value, and neither a clause nor the theory objects.
    Complete,
    /// These assumptions cannot all hold.
    Unsat(Vec<Lit>),
}

#[derive(Clone, Debug)]
pub struct Sat {
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    pub(super) order: Order,
    pub(super) analysis: Analysis,
    /// The last value of each variable.
    pub(super) phases: Vec<bool>,
    /// How much of the trail unit propagation has seen.
    pub(super) propagated: usize,
    /// The first clause of each open scope.
    pub(super) scope_starts: Vec<ClauseRef>,
    restarts: Restarts,
    /// A false clause that was added to a standing assignment, and is still to be analysed.
    falsified: Option<ClauseRef>,
    inconsistent: bool,
    until_reduction: u64,
    reductions: u64,
    scratch: Vec<Lit>,
}

impl Default for Sat {
    fn default() -> Self {
        let mut sat = Self {
            trail: Trail::default(),
            clauses: Clauses::default(),
            order: Order::default(),
            analysis: Analysis::default(),
            phases: Vec::new(),
            propagated: 0,
            scope_starts: Vec::new(),
            restarts: Restarts::default(),
            falsified: None,
            inconsistent: false,
            until_reduction: FIRST_REDUCTION,
            reductions: 0,
            scratch: Vec::new(),
        };
        sat.new_var();
        sat.trail.assign(Lit::TRUE, Reason::Decision);
        sat
    }
}

impl Sat {
    pub fn new_var(&mut self) -> BoolVar {
        let var = BoolVar::new(self.trail.vars());
        self.trail.resize(var.index() + 1, self.trail.lits().len());
        self.clauses.watches.resize_with(2 * var.index() + 2, Vec::new);
        self.order.add_var();
        self.phases.push(false);
        var
    }

    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// Asks for `lit` to be decided soon, and this way round.
    pub fn suggest(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.is_positive();
        self.order.bump(lit.var());
    }

    /// Adds a clause of the problem. Any assignment may stand; it is undone as far as needed.
    pub fn add_clause(&mut self, lits: &[Lit], theory: &mut impl Theory) {
        self.insert(lits, IRREDUNDANT, theory);
    }

    /// Adds a consequence of the theory, which outlives its scope if its variables do.
    pub fn add_lemma(&mut self, lits: &[Lit], theory: &mut impl Theory) {
        self.insert(lits, 1, theory);
    }

    pub(super) fn insert(&mut self, lits: &[Lit], glue: u32, theory: &mut impl Theory) {
        let mut clause = std::mem::take(&mut self.scratch);
        let settled = |lit: Lit| self.trail.is_settled(lit);
        clause.clear();
        clause.extend(lits.iter().filter(|&&lit| !settled(!lit)));
        clause.sort_unstable();
        clause.dedup();
        if !clause.iter().any(|&lit| settled(lit)) && !clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            self.attach(&mut clause, glue, theory);
        }
        self.scratch = clause;
    }

    fn attach(&mut self, clause: &mut [Lit], glue: u32, theory: &mut impl Theory) {
        if self.trail.level() > 0 {
            // Watch the literals that backtracking frees first.
            let depth = |lit: Lit| if self.trail.is_false(lit) { self.trail.level_of(lit) } else { u32::MAX };
            clause.sort_by_key(|&lit| std::cmp::Reverse(depth(lit)));
        }
        match *clause {
            [] => self.inconsistent = true,
            [unit] => {
                self.backtrack(0, theory);
                self.trail.assign(unit, Reason::Decision);
            }
            [first, second, ..] => {
                let added = self.clauses.add(clause, glue, lives(glue));
                let level = self.trail.level_of(second);
                if self.trail.is_false(second)
                    && !(self.trail.is_true(first) && self.trail.level_of(first) <= level)
                {
                    self.backtrack(level, theory);
                    match self.trail.value(first) {
                        None => self.trail.assign(first, Reason::Clause(added)),
                        // Two are false at this level. Analysing one of them undoes it for both.
                        _ => self.falsified = Some(added),
                    }
                }
            }
        }
    }

    pub fn backtrack(&mut self, level: u32, theory: &mut impl Theory) {
        if level >= self.trail.level() {
            return;
        }
        let kept = self.trail.size_at(level);
        for lit in &self.trail.lits()[kept..] {
            self.phases[lit.var().index()] = lit.is_positive();
            self.order.insert(lit.var());
        }
        self.trail.backtrack(level);
        self.propagated = self.propagated.min(kept);
        self.falsified = None;
        theory.backtrack(kept);
    }

    /// Searches on from the standing assignment, which must be at level 0 if the assumptions are new.
    pub fn search(
        &mut self,
        assumptions: &[Lit],
        theory: &mut impl Theory,
        cx: &Context,
    ) -> Result<Search, Stop> {
        let mut conflict = Vec::new();
        while !self.inconsistent {
            cx.tick(1)?;
            conflict.clear();
            if let Some(clause) = self.falsified.take().or_else(|| self.propagate(cx)) {
                conflict.extend_from_slice(self.clauses.lits(clause));
                self.clauses.rate(clause, self.clauses.glue(clause), lives(self.clauses.glue(clause)));
                self.learn(&mut conflict, theory, cx);
            } else if !theory.propagate(&mut self.trail, &mut conflict, cx)? {
                conflict.iter_mut().for_each(|lit| *lit = !*lit);
                self.learn(&mut conflict, theory, cx);
            } else if self.propagated < self.trail.lits().len() {
                continue;
            } else if let Some(&assumption) = assumptions.get(self.trail.level() as usize) {
                if self.trail.is_false(assumption) {
                    return Ok(Search::Unsat(self.failed_assumptions(assumption)));
                }
                self.trail.open_level();
                if !self.trail.is_true(assumption) {
                    self.trail.assign(assumption, Reason::Decision);
                }
            } else if self.restarts.due() {
                cx.count(Counter::Restarts);
                self.backtrack(assumptions.len() as u32, theory);
            } else if self.until_reduction == 0 {
                self.reductions += 1;
                self.until_reduction = FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions;
                self.reduce();
            } else if !self.decide(theory, cx) {
                return Ok(Search::Complete);
            }
        }
        Ok(Search::Unsat(Vec::new()))
    }

    fn decide(&mut self, theory: &impl Theory, cx: &Context) -> bool {
        if self.trail.lits().len() == self.trail.vars() {
            return false;
        }
        while let Some(var) = self.order.pop() {
            if self.trail.value(var.lit(true)).is_none() {
                cx.count(Counter::Decisions);
                let advice = theory
                    .phase(var)
                    .filter(|_| cx.uses(Tactic::PointPhases))
                    .inspect(|_| cx.fired(Tactic::PointPhases));
                self.trail.open_level();
                self.trail.assign(var.lit(advice.unwrap_or(self.phases[var.index()])), Reason::Decision);
                return true;
            }
        }
        false
    }

    /// Learns from a clause with only false literals, and jumps back.
    fn learn(&mut self, clause: &mut Vec<Lit>, theory: &mut impl Theory, cx: &Context) {
        cx.count(Counter::Conflicts);
        let level = clause.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.inconsistent = true;
            return;
        }
        self.backtrack(level, theory);
        let glue = self.analyse(clause);
        cx.spend(20 + 4 * clause.len());
        self.backtrack(clause.get(1).map_or(0, |&lit| self.trail.level_of(lit)), theory);
        let reason = match clause.len() {
            1 => Reason::Decision,
            _ => Reason::Clause(self.clauses.add(clause, glue, lives(glue))),
        };
        self.trail.assign(clause[0], reason);
        self.order.decay(ACTIVITY_DECAY);
        self.restarts.record(glue);
        self.until_reduction = self.until_reduction.saturating_sub(1);
    }
}
