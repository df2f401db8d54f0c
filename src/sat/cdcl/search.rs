//! The CDCL loop, and its scopes.
//!
//! Clauses may be added while an assignment stands, which is then undone as far as needed. The theories hear
//! of all backtracking only when they are next asked to propagate, so adding a clause needs no theory.
//!
//! Nothing that is added or learned in a scope outlives it: [`Sat::pop`] takes back every variable, clause and unit
//! since the matching [`Sat::push`]. So a clause may rest on whatever its scope asserts, and need not say on what.

use super::analyse::{Analysis, Implications};
use super::clauses::{Clauses, IRREDUNDANT, lives};
use super::invariants::{check_clauses_hold, check_reasons};
use super::order::Order;
use super::reduce::reduce;
use super::restart::Restarts;
use super::trace::{Label, Trace};
use crate::base::{Context, Counter, Stop, Tactic};
use crate::sat::literal::{BoolVar, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::trail::{Cause, ClauseRef, Trail};
use crate::sat::tuning::{ACTIVITY_DECAY, FIRST_REDUCTION, REDUCTION_GROWTH};

#[derive(Debug, PartialEq, Eq)]
pub enum SatResult {
    /// Every variable has a value, and neither a clause nor the theory objects.
    Complete,
    /// These assumptions cannot all hold.
    Unsat(Vec<Lit>),
}

/// The state of the search when a scope opened, to which it returns when the scope closes.
#[derive(Clone, Copy, Debug)]
pub struct SatMark {
    vars: usize,
    /// The length of the trail, which held only the literals of level 0.
    units: usize,
    /// How many of those unit propagation had seen.
    propagated: usize,
    traced_clauses: usize,
    inconsistent: bool,
}

impl SatMark {
    /// How many variables remain when the scope closes.
    pub fn vars(self) -> usize {
        self.vars
    }
}

#[derive(Clone, Debug)]
pub struct Sat {
    trail: Trail,
    clauses: Clauses,
    order: Order,
    analysis: Analysis,
    /// The last value of each variable.
    phases: Vec<bool>,
    /// How much of the trail unit propagation has seen.
    propagated: usize,
    /// The first clause of each open scope.
    scope_starts: Vec<ClauseRef>,
    /// The least length of the trail since the theories last heard of it.
    synchronised: usize,
    restarts: Restarts,
    /// A false clause that was added to a standing assignment, and is still to be analysed.
    falsified: Option<ClauseRef>,
    inconsistent: bool,
    /// Whether a search ends before its first free decision.
    is_probing: bool,
    until_reduction: u64,
    reductions: u64,
    scratch: Vec<Lit>,
    trace: Option<Box<Trace>>,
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
            synchronised: usize::MAX,
            restarts: Restarts::default(),
            falsified: None,
            inconsistent: false,
            is_probing: false,
            until_reduction: FIRST_REDUCTION,
            reductions: 0,
            scratch: Vec::new(),
            trace: None,
        };
        sat.new_var();
        sat.trail.assign(Lit::TRUE, Cause::Decision);
        sat
    }
}

impl Sat {
    pub fn new_var(&mut self) -> BoolVar {
        let var = self.trail.add_var();
        self.clauses.watches.resize_with(2 * var.index() + 2, Vec::new);
        self.order.add_var();
        self.phases.push(false);
        var
    }

    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// Keeps the derivation of every clause. There must be none yet.
    pub fn start_tracing(&mut self) {
        let trace = self.trace.insert(Box::default());
        let truth = trace.clause(&[Lit::TRUE], &self.trail);
        trace.set_unit(Lit::TRUE.var(), truth);
        self.trail.is_traced = true;
    }

    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_deref()
    }

    /// Gives the next clause that is added a label in the trace.
    pub fn label_next(&mut self, label: Label) {
        self.trace.iter_mut().for_each(|trace| trace.label = label);
    }

    /// Lets the trace, if there is one, look at the implication graph.
    #[inline]
    fn traced(
        &mut self,
        theories: &mut [&mut dyn Propagator],
        work: impl FnOnce(&mut Trace, &mut Implications),
    ) {
        if let Some(trace) = &mut self.trace {
            work(trace, &mut Implications { trail: &self.trail, clauses: &mut self.clauses, theories });
        }
    }

    /// Asks for `lit` to be decided soon, and this way round.
    pub fn suggest(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.is_positive();
        self.order.bump(lit.var());
    }

    /// Adds a clause of the problem. Any assignment may stand; it is undone as far as needed.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.insert(lits, IRREDUNDANT);
    }

    /// Adds a consequence of the problem and the theories.
    pub fn add_lemma(&mut self, lits: &[Lit]) {
        self.insert(lits, 1);
    }

    fn insert(&mut self, lits: &[Lit], glue: u32) {
        let mut clause = std::mem::take(&mut self.scratch);
        let settled = |lit: Lit| self.trail.is_settled(lit);
        clause.clear();
        clause.extend(lits.iter().filter(|&&lit| !settled(!lit)));
        clause.sort_unstable();
        clause.dedup();
        if !clause.iter().any(|&lit| settled(lit)) && !clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            if let Some(trace) = self.trace.as_mut().filter(|_| !self.inconsistent) {
                let traced = trace.clause(lits, &self.trail);
                match clause[..] {
                    [] => trace.conclusion = Some(traced),
                    [unit] => trace.set_unit(unit.var(), traced),
                    _ => {}
                }
            }
            if self.trace.is_none() || !self.inconsistent {
                self.attach(&mut clause, glue);
            }
        }
        self.label_next(None);
        self.scratch = clause;
    }

    fn attach(&mut self, clause: &mut [Lit], glue: u32) {
        if self.trail.level() > 0 {
            // Watch the literals that backtracking frees first.
            let depth = |lit: Lit| if self.trail.is_false(lit) { self.trail.level_of(lit) } else { u32::MAX };
            clause.sort_by_key(|&lit| std::cmp::Reverse(depth(lit)));
        }
        match *clause {
            [] => self.inconsistent = true,
            [unit] => {
                self.backtrack(0);
                self.trail.assign(unit, Cause::Decision);
            }
            [first, second, ..] => {
                let added = self.clauses.add(clause, glue, lives(glue));
                let level = self.trail.level_of(second);
                if self.trail.is_false(second)
                    && !(self.trail.is_true(first) && self.trail.level_of(first) <= level)
                {
                    self.backtrack(level);
                    match self.trail.value(first) {
                        None => self.trail.assign(first, Cause::Clause(added)),
                        // Two are false at this level. Analysing one of them undoes it for both.
                        _ => self.falsified = Some(added),
                    }
                }
            }
        }
    }

    pub fn backtrack(&mut self, level: u32) {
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
        self.synchronised = self.synchronised.min(kept);
    }

    /// Searches on from the standing assignment, which must be at level 0 if the assumptions are new.
    pub fn search(
        &mut self,
        assumptions: &[Lit],
        theories: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<SatResult, Stop> {
        let mut conflict = Vec::new();
        while !self.inconsistent {
            cx.tick(1)?;
            conflict.clear();
            let falsified = self
                .falsified
                .take()
                .or_else(|| self.clauses.propagate(&mut self.trail, &mut self.propagated, cx));
            self.traced(theories, Trace::settle);
            if let Some(clause) = falsified {
                conflict.extend_from_slice(self.clauses.lits(clause));
                self.clauses.rate(clause, self.clauses.glue(clause), lives(self.clauses.glue(clause)));
                self.learn(&mut conflict, theories, cx);
            } else if !self.propagate_theories(theories, &mut conflict, cx)? {
                conflict.iter_mut().for_each(|lit| *lit = !*lit);
                self.learn(&mut conflict, theories, cx);
            } else if self.propagated < self.trail.lits().len() {
                continue;
            } else if let Some(&assumption) = assumptions.get(self.trail.level() as usize) {
                if self.trail.is_false(assumption) {
                    let graph =
                        &mut Implications { trail: &self.trail, clauses: &mut self.clauses, theories };
                    let core = self.analysis.failed_assumptions(assumption, graph);
                    self.traced(theories, |trace, graph| trace.refute(&core, graph));
                    return Ok(SatResult::Unsat(core));
                }
                self.trail.open_level();
                if !self.trail.is_true(assumption) {
                    self.trail.assign(assumption, Cause::Decision);
                }
            } else if self.is_probing {
                return Ok(SatResult::Complete);
            } else if self.restarts.due() {
                cx.count(Counter::Restarts);
                self.backtrack(assumptions.len() as u32);
            } else if self.until_reduction == 0 {
                self.reductions += 1;
                self.until_reduction = FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions;
                reduce(&mut self.clauses, &mut self.trail, &mut self.scope_starts);
            } else if !self.decide(theories, cx) {
                self.check_full_assignment(theories);
                return Ok(SatResult::Complete);
            }
        }
        Ok(SatResult::Unsat(Vec::new()))
    }

    /// How many variables propagation settles under `assumptions`, unless it refutes them. That assignment is left standing.
    pub fn probe(
        &mut self,
        assumptions: &[Lit],
        theories: &mut [&mut dyn Propagator],
        cx: &Context,
    ) -> Result<Option<usize>, Stop> {
        self.backtrack(0);
        self.is_probing = true;
        let result = self.search(assumptions, theories, cx);
        self.is_probing = false;
        Ok(matches!(result?, SatResult::Complete).then(|| self.trail.lits().len()))
    }

    /// How much `var` has had to do with the latest conflicts.
    pub fn activity(&self, var: BoolVar) -> f64 {
        self.order.activity(var)
    }

    fn synchronise(&mut self, theories: &mut [&mut dyn Propagator]) {
        let kept = std::mem::replace(&mut self.synchronised, usize::MAX);
        if kept != usize::MAX {
            theories.iter_mut().for_each(|theory| theory.backtrack(kept));
        }
    }

    /// Gives each theory its turn, until one implies something. Gives `false` on a conflict.
    fn propagate_theories(
        &mut self,
        theories: &mut [&mut dyn Propagator],
        conflict: &mut Vec<Lit>,
        cx: &Context,
    ) -> Result<bool, Stop> {
        self.synchronise(theories);
        for place in 0..theories.len() {
            self.trail.speaker = place as u8;
            let is_consistent = theories[place].propagate(&mut self.trail, conflict, cx);
            self.traced(theories, Trace::settle);
            if !is_consistent? {
                return Ok(false);
            } else if self.propagated < self.trail.lits().len() {
                break;
            }
        }
        Ok(true)
    }

    /// Opens a scope. The propagators are first told of all backtracking, so they may open theirs afterwards.
    pub fn push(&mut self, theories: &mut [&mut dyn Propagator]) -> SatMark {
        self.backtrack(0);
        self.synchronise(theories);
        self.scope_starts.push(self.clauses.end());
        SatMark {
            vars: self.trail.vars(),
            units: self.trail.lits().len(),
            traced_clauses: self.trace().map_or(0, Trace::len),
            propagated: self.propagated,
            inconsistent: self.inconsistent,
        }
    }

    /// Closes the innermost scope, which `mark` opened, and forgets all that was added or learned in it.
    pub fn pop(&mut self, mark: SatMark, theories: &mut [&mut dyn Propagator]) {
        self.backtrack(0);
        self.synchronised = self.synchronised.min(mark.units);
        self.synchronise(theories);
        let first_clause = self.scope_starts.pop().expect("a mark stands for an open scope");
        self.clauses.split_off(first_clause);
        self.clauses.watches.truncate(2 * mark.vars);
        if let Some(trace) = &mut self.trace {
            trace.truncate(mark.traced_clauses, mark.units);
        }
        for unit in &self.trail.lits()[mark.units..] {
            self.order.insert(unit.var());
        }
        self.trail.shorten(mark.units);
        self.trail.truncate(mark.vars);
        self.order.truncate(mark.vars);
        self.phases.truncate(mark.vars);
        self.propagated = mark.propagated;
        self.inconsistent = mark.inconsistent;
    }

    /// In a debug build, panics unless the trail, the clauses and the theories agree at a full assignment.
    fn check_full_assignment(&mut self, theories: &mut [&mut dyn Propagator]) {
        if cfg!(debug_assertions) {
            self.trail.check_invariants();
            for theory in theories.iter() {
                theory.check_invariants(&self.trail);
            }
            check_clauses_hold(&self.clauses, &self.trail);
            check_reasons(&mut Implications { trail: &self.trail, clauses: &mut self.clauses, theories });
        }
    }

    fn decide(&mut self, theories: &[&mut dyn Propagator], cx: &Context) -> bool {
        if self.trail.lits().len() == self.trail.vars() {
            return false;
        }
        while let Some(var) = self.order.pop() {
            if self.trail.value(var.lit(true)).is_none() {
                cx.count(Counter::Decisions);
                let advice = theories
                    .iter()
                    .find_map(|theory| theory.phase(var))
                    .filter(|_| cx.uses(Tactic::PointPhases))
                    .inspect(|_| cx.fired(Tactic::PointPhases));
                self.trail.open_level();
                self.trail.assign(var.lit(advice.unwrap_or(self.phases[var.index()])), Cause::Decision);
                return true;
            }
        }
        false
    }

    /// Learns from a clause with only false literals, and jumps back.
    fn learn(&mut self, clause: &mut Vec<Lit>, theories: &mut [&mut dyn Propagator], cx: &Context) {
        debug_assert!(clause.iter().all(|&lit| self.trail.is_false(lit)), "a conflict has an open literal");
        cx.count(Counter::Conflicts);
        let level = clause.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.inconsistent = true;
            self.traced(theories, |trace, graph| trace.conclusion = Some(trace.clause(clause, graph.trail)));
            return;
        }
        self.backtrack(level);
        let graph = &mut Implications { trail: &self.trail, clauses: &mut self.clauses, theories };
        let conflict = self.trace.as_ref().map(|_| clause.clone());
        let glue = self.analysis.analyse(clause, graph, &mut self.order);
        if let Some((trace, conflict)) = self.trace.as_mut().zip(conflict) {
            let learned = trace.derive(clause, &conflict, graph);
            if let [unit] = clause[..] {
                trace.set_unit(unit.var(), learned);
            }
        }
        cx.spend(20 + 4 * clause.len());
        self.backtrack(clause.get(1).map_or(0, |&lit| self.trail.level_of(lit)));
        let reason = match clause.len() {
            1 => Cause::Decision,
            _ => Cause::Clause(self.clauses.add(clause, glue, lives(glue))),
        };
        self.trail.assign(clause[0], reason);
        self.order.decay(ACTIVITY_DECAY);
        self.restarts.record(glue);
        self.until_reduction = self.until_reduction.saturating_sub(1);
    }
}
