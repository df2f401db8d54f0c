//! Random incremental use of the search, with each answer, model, core and trace checked by brute force.

use super::at_most::{AtMost, Timing};
use super::holds;
use crate::base::{Choices, Context, Counter, property};
use crate::sat::{BoolVar, Lit, Propagator, Sat, SatMark, SatResult, Trace, TracedClause};

/// The number of variables outside all scopes, without that of `Lit::TRUE`.
const OUTER_VARS: usize = 8;
/// The deepest nesting of scopes. Each scope has one variable of its own.
const MAX_SCOPES: usize = 2;

/// An open scope, with the number of clauses from before it.
struct Scope {
    mark: SatMark,
    clauses: usize,
}

/// A search, beside a plain record of the problem that it should be solving.
struct Mirror {
    sat: Sat,
    clauses: Vec<Vec<Lit>>,
    constraints: Vec<AtMost>,
    scopes: Vec<Scope>,
}

/// How often each kind of case has come up, so that no test passes for want of cases.
#[derive(Debug, Default)]
struct Tally {
    models: usize,
    /// The cores of two or more assumptions.
    cores: usize,
    explanations: usize,
}

fn propagators(constraints: &mut [AtMost]) -> Vec<&mut dyn Propagator> {
    constraints.iter_mut().map(|constraint| constraint as &mut dyn Propagator).collect()
}

impl Mirror {
    /// Gives the new search `sat` its variables, and `clauses` random clauses.
    fn new(mut sat: Sat, clauses: usize, random: &mut Choices) -> Self {
        for _ in 0..OUTER_VARS {
            sat.new_var();
        }
        let mut mirror = Self { sat, clauses: Vec::new(), constraints: Vec::new(), scopes: Vec::new() };
        for _ in 0..clauses {
            mirror.add(mirror.random_lits(3, random));
        }
        mirror
    }

    /// The number of variables, without that of `Lit::TRUE`.
    fn vars(&self) -> usize {
        OUTER_VARS + self.scopes.len()
    }

    /// Random literals, which may repeat or contradict each other.
    fn random_lits(&self, count: usize, random: &mut Choices) -> Vec<Lit> {
        (0..count).map(|_| BoolVar::new(1 + random.below(self.vars())).lit(random.below(2) == 0)).collect()
    }

    fn add(&mut self, clause: Vec<Lit>) {
        self.sat.add_clause(&clause);
        self.clauses.push(clause);
    }

    /// Adds a constraint on five neighbouring variables.
    fn constrain(&mut self, timing: Timing, random: &mut Choices) {
        let first = 1 + random.below(OUTER_VARS - 4);
        let members = (first..first + 5).map(|var| BoolVar::new(var).lit(random.below(2) == 0)).collect();
        self.constraints.push(AtMost::new(members, 1 + random.below(3), timing));
    }

    fn push(&mut self) {
        if self.scopes.len() < MAX_SCOPES {
            let mark = self.sat.push(&mut propagators(&mut self.constraints));
            self.scopes.push(Scope { mark, clauses: self.clauses.len() });
            assert_eq!(self.sat.new_var().index(), self.vars());
        }
    }

    fn pop(&mut self) {
        if let Some(scope) = self.scopes.pop() {
            self.sat.pop(scope.mark, &mut propagators(&mut self.constraints));
            self.clauses.truncate(scope.clauses);
        }
    }

    /// All the assignments that satisfy the clauses and the constraints.
    fn models(&self) -> Vec<u32> {
        let is_model = |bits: u32| {
            self.clauses.iter().all(|clause| clause.iter().any(|lit| holds(bits, lit)))
                && self.constraints.iter().all(|constraint| constraint.allows(bits))
        };
        (0..1 << self.vars()).filter(|&bits| is_model(bits)).collect()
    }

    /// Searches on from the standing assignment, and checks the model or the core. Tells whether it was a model.
    fn search(&mut self, assumptions: &[Lit], tally: &mut Tally, cx: &Context) -> bool {
        let result = self.sat.search(assumptions, &mut propagators(&mut self.constraints), cx).unwrap();
        let models = self.models();
        let SatResult::Unsat(core) = result else {
            let trail = self.sat.trail();
            let true_vars = (1..=self.vars()).filter(|&var| trail.is_true(BoolVar::new(var).lit(true)));
            let bits: u32 = true_vars.map(|var| 1 << (var - 1)).sum();
            assert!(trail.is_full() && models.contains(&bits));
            assert!(assumptions.iter().all(|lit| holds(bits, lit)));
            tally.models += 1;
            return true;
        };
        assert!(core.iter().all(|lit| assumptions.contains(lit)));
        assert!(!models.iter().any(|&bits| core.iter().all(|lit| holds(bits, lit))));
        if let Some(trace) = self.sat.trace() {
            self.check_trace(trace, &core);
        }
        tally.cores += usize::from(core.len() >= 2);
        false
    }

    /// Searches from the root, under new random assumptions.
    fn search_anew(&mut self, tally: &mut Tally, random: &mut Choices, cx: &Context) {
        self.sat.backtrack(0);
        let assumptions = self.random_lits(random.below(5), random);
        self.search(&assumptions, tally, cx);
    }

    /// Adds clauses, opens and closes scopes, and searches, in a random order.
    fn exercise(&mut self, tally: &mut Tally, random: &mut Choices, cx: &Context) {
        for _ in 0..30 {
            match random.below(8) {
                0 => self.push(),
                1 => self.pop(),
                2 | 3 => self.add(self.random_lits(1 + random.below(4), random)),
                _ => self.search_anew(tally, random, cx),
            }
        }
        tally.explanations += self.constraints.iter().map(|constraint| constraint.explained).sum::<usize>();
    }

    /// Checks that the trace concludes the negation of `core`, and that each of its clauses is justified.
    fn check_trace(&self, trace: &Trace, core: &[Lit]) {
        let conclusion = trace.lits(trace.conclusion.unwrap());
        assert!(conclusion.len() == core.len() && core.iter().all(|&lit| conclusion.contains(&!lit)));
        for clause in (0..trace.len()).map(TracedClause::new) {
            if trace.hints(clause).is_empty() {
                assert!(self.may_give(trace.lits(clause)), "a given clause comes from nowhere");
            } else {
                check_hints(trace, clause);
            }
        }
    }

    /// Whether `lits` is a clause that was added, or one that follows from the constraints alone.
    fn may_give(&self, lits: &[Lit]) -> bool {
        let is_added = self.clauses.iter().any(|clause| clause.iter().all(|lit| lits.contains(lit)));
        let is_allowed = |bits: u32| self.constraints.iter().all(|constraint| constraint.allows(bits));
        is_added
            || (0..1 << self.vars()).all(|bits| lits.iter().any(|lit| holds(bits, lit)) || !is_allowed(bits))
    }
}

/// Checks a derived clause by reverse unit propagation.
fn check_hints(trace: &Trace, clause: TracedClause) {
    let mut false_lits = trace.lits(clause).to_vec();
    false_lits.push(!Lit::TRUE);
    for &hint in trace.hints(clause) {
        assert!(hint < clause, "a hint is not an earlier clause");
        let others: Vec<Lit> =
            trace.lits(hint).iter().copied().filter(|lit| !false_lits.contains(lit)).collect();
        match others[..] {
            [] => return,
            [forced] => false_lits.push(!forced),
            _ => panic!("a hint forces nothing"),
        }
    }
    panic!("the hints end without a conflict");
}

#[test]
fn a_core_is_a_refuted_subset_of_the_assumptions() {
    let cx = Context::default();
    let mut tally = Tally::default();
    property(300, |random| {
        let mut mirror = Mirror::new(Sat::default(), 22, random);
        for _ in 0..12 {
            mirror.search_anew(&mut tally, random, &cx);
        }
    });
    assert!(tally.models > 500 && tally.cores > 300, "{tally:?}");
}

#[test]
fn a_probe_assigns_only_what_the_assumptions_imply() {
    let cx = Context::default();
    let mut implied = 0;
    property(300, |random| {
        let mut mirror = Mirror::new(Sat::default(), 22, random);
        let assumptions = mirror.random_lits(2, random);
        let mut models = mirror.models();
        models.retain(|&bits| assumptions.iter().all(|lit| holds(bits, lit)));
        let Some(assigned) = mirror.sat.probe(&assumptions, &mut [], &cx).unwrap() else {
            assert!(models.is_empty());
            return;
        };
        let lits = mirror.sat.trail().lits();
        assert_eq!(assigned, lits.len());
        assert!(assumptions.iter().all(|lit| lits.contains(lit)));
        assert!(models.iter().all(|&bits| lits.iter().all(|lit| holds(bits, lit))));
        implied += lits[1..].iter().filter(|lit| !assumptions.contains(lit)).count();
    });
    assert_eq!(cx.counted(Counter::Decisions), 0);
    assert!(implied > 200, "{implied}");
}

#[test]
fn clauses_may_be_added_under_a_standing_assignment() {
    let cx = Context::default();
    let mut tally = Tally::default();
    let mut pending_conflicts = 0;
    property(300, |random| {
        let mut mirror = Mirror::new(Sat::default(), 8, random);
        let assumptions = mirror.random_lits(random.below(3), random);
        while mirror.search(&assumptions, &mut tally, &cx) {
            // Most literals are drawn false, so that most clauses force something or are conflicts.
            let model = mirror.sat.trail().lits().to_vec();
            for _ in 0..1 + random.below(3) {
                let mut clause = mirror.random_lits(random.below(2), random);
                clause.extend((0..3).map(|_| !random.pick(&model[1..])));
                mirror.add(clause);
            }
            pending_conflicts += usize::from(mirror.sat.pending_conflict.is_some());
        }
    });
    assert!(tally.models > 1000 && pending_conflicts > 100, "{tally:?} {pending_conflicts}");
}

#[test]
fn a_scope_takes_its_variables_and_its_learned_clauses_with_it() {
    let cx = Context::default();
    let mut tally = Tally::default();
    property(300, |random| Mirror::new(Sat::default(), 16, random).exercise(&mut tally, random, &cx));
    assert!(tally.models > 500 && tally.cores > 300, "{tally:?}");
}

#[test]
fn propagators_may_explain_lazily_and_object_late() {
    let cx = Context::default();
    let mut tally = Tally::default();
    property(300, |random| {
        let mut mirror = Mirror::new(Sat::default(), 4, random);
        for timing in [Timing::Prompt, Timing::Late, Timing::Prompt] {
            mirror.constrain(timing, random);
        }
        mirror.exercise(&mut tally, random, &cx);
    });
    assert!(tally.models > 500 && tally.cores > 300 && tally.explanations > 1000, "{tally:?}");
}

#[test]
fn a_trace_derives_each_core_from_the_given_clauses() {
    let cx = Context::default();
    let mut tally = Tally::default();
    property(200, |random| {
        let mut sat = Sat::default();
        sat.start_tracing();
        let mut mirror = Mirror::new(sat, 10, random);
        for timing in [Timing::Prompt, Timing::Late] {
            mirror.constrain(timing, random);
        }
        mirror.exercise(&mut tally, random, &cx);
    });
    assert!(tally.cores > 200 && tally.explanations > 500, "{tally:?}");
}
