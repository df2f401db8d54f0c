//! Solving modulo one prime `p`: the search for how often it divides each divisor.
//!
//! `solver.rs` calls this for each prime that could fail. A *solution* is a point where `p` divides each
//! multiple at least as often as its divisor, and divides the result of each gcd exactly as often as it
//! divides the gcd of the arguments. A *condition* is one divisibility or gcd. A form *vanishes* where `p`
//! divides it. The *subspaces* of a condition are the points where its divisor vanishes, and for a gcd also
//! those where both arguments do.
//!
//! Each [condition](super::condition) has an exponent, at first 0, and its forms are kept divided by `p` to
//! that power. To *raise* a condition is to restrict the variables so that `p` divides all of its forms, and
//! to divide them once more. The search repeats three moves.
//!
//! 1. If a subspace of a condition holds every point, that condition must be raised. This is propagation.
//! 2. Look for a point modulo `p` that is outside all subspaces. Such a point is a solution.
//! 3. If there is none, some of the subspaces cover everything. Every solution then lies in one of them, so
//!    branch on which of their conditions to raise.
//!
//! # Example
//!
//! Take `2x | y` and `y | x + 1` modulo 2. The divisor `2x` vanishes everywhere, so the first condition is
//! raised: the substitution `y := 2y` makes its multiple even, and it becomes `x | y`. Now the second reads
//! `2y | x + 1`, and is raised in turn by `x := 2x + 1`. That leaves `2x + 1 | y` and `y | x + 1`, whose
//! divisors are both odd at `x = 0` and `y = 1`. In the original variables this is `x = 1` and `y = 2`.
//!
//! # Termination
//!
//! Raising may go on for ever, as it does for `2x | x`, which only `x = 0` satisfies. So exponents have a
//! *cap*. A branch that passes it is given up, and its divisor is noted as one that may have to be zero.
//!
//! # Composite numbers
//!
//! Large constants are not factored, so `p` may be composite if it has no small factor. It acts as a prime
//! for as long as every number that the search meets is a multiple of it or coprime to it. Any other number
//! reveals a factor, and the search halts so that the caller can start again with the parts.

use super::avoid::{Avoidance, avoid, solve_modulo};
use super::condition::{Condition, ConditionId, conditions_of};
use crate::base::{Context, IdVec, Reasons, SearchTree, Stop, Visit, backjump};
use crate::divisibility::system::facts::{DivisibilityFact, System, first_free_tag};
use crate::num::{Changes, Int, Linear};

/// What is to be solved, which is the same for every prime.
pub struct LocalProblem {
    vars: usize,
    pub conditions: IdVec<ConditionId, Condition>,
    /// A tag is a member of a set of reasons. This is the first that no condition uses, and the choice at
    /// depth `d` has the tag `free_tag + d`.
    free_tag: usize,
}

impl LocalProblem {
    pub fn of(system: &System) -> Self {
        let conditions = conditions_of(system);
        let used = Reasons::union(conditions.iter().map(|condition| &condition.reasons));
        Self { vars: system.vars, conditions, free_tag: first_free_tag(&used) }
    }
}

/// A solution modulo a prime.
#[derive(Clone, Debug)]
pub struct LocalSolution {
    pub prime: Int,
    pub point: Vec<Int>,
    /// How often the prime divides each condition's divisor at the point.
    pub exponents: IdVec<ConditionId, u64>,
}

/// Why the work on a branch, or on the whole prime, has ended without a solution.
pub enum Halt {
    /// There is no solution within the cap, for these reasons.
    Conflict(Reasons),
    /// The "prime" has this proper factor.
    Factor(Int),
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// The conditions at one node of the search.
#[derive(Clone, Debug, Default)]
struct Raised {
    conditions: IdVec<ConditionId, Condition>,
    /// The substitutions that led from the system's variables to those of the conditions.
    changes: Changes,
}

/// What the subspaces of a node leave.
enum Coverage {
    /// This point is outside all of them.
    Uncovered(Vec<Int>),
    /// The subspaces of these conditions hold every point.
    CoveredBy(Vec<ConditionId>),
}

/// A branching on which of some conditions to raise.
pub struct RaiseChoice {
    /// The node from which each alternative starts.
    before: Raised,
    /// The conditions that have not been tried, the next one last.
    untried: Vec<ConditionId>,
}

/// The search for one prime.
pub struct PowerSearch<'a> {
    problem: &'a LocalProblem,
    prime: &'a Int,
    /// The greatest exponent that a condition may have.
    cap: u64,
    cx: &'a Context,
    current: Raised,
    /// The condition that the last choice picked, which the next visit raises.
    chosen: Option<ConditionId>,
    /// The solution in the current variables, once there is one.
    point: Vec<Int>,
    /// The divisors whose exponent has passed the cap in some branch, in the system's variables.
    pub capped_divisors: Vec<Linear>,
}

impl<'a> PowerSearch<'a> {
    pub fn new(problem: &'a LocalProblem, prime: &'a Int, cap: u64, cx: &'a Context) -> Self {
        let current = Raised { conditions: problem.conditions.clone(), changes: Changes::default() };
        Self {
            problem,
            prime,
            cap,
            cx,
            current,
            chosen: None,
            point: Vec::new(),
            capped_divisors: Vec::new(),
        }
    }

    /// Runs the search to its end. After a [`Halt::Conflict`], `capped_divisors` tells whether the cap played
    /// a part in it.
    pub fn solve(&mut self) -> Result<LocalSolution, Halt> {
        backjump(self)?.map_err(Halt::Conflict)?;
        let mut point = std::mem::take(&mut self.point);
        self.current.changes.restore_point(&mut point);
        let exponents = self.current.conditions.iter().map(|condition| condition.exponent).collect();
        Ok(LocalSolution { prime: self.prime.clone(), point, exponents })
    }

    /// The facts `p^k | divisor` that propagation alone shows, for the divisors that are not constant. There
    /// are none if propagation fails.
    pub fn forced_powers(mut self) -> Result<Vec<DivisibilityFact>, Stop> {
        match self.propagate() {
            Ok(()) => {}
            Err(Halt::Stop(stop)) => return Err(stop),
            Err(Halt::Conflict(_) | Halt::Factor(_)) => return Ok(Vec::new()),
        }
        let mut forced = Vec::new();
        for (id, raised) in self.current.conditions.entries() {
            let divisor = self.problem.conditions[id].divisor();
            if raised.exponent > 0 && !divisor.is_constant() {
                let power = Linear::number(self.prime.pow(raised.exponent as u32));
                forced.push(DivisibilityFact::new(power, divisor.clone(), &raised.reasons));
            }
        }
        Ok(forced)
    }

    /// Carries out the last choice, and then moves 1 and 2 of the header.
    fn explore(&mut self) -> Result<Coverage, Halt> {
        if let Some(id) = self.chosen {
            self.raise(id)?;
        }
        self.propagate()?;
        self.avoid_subspaces()
    }

    /// Raises conditions until no subspace holds every point. To raise one may force others, so this goes in
    /// rounds.
    fn propagate(&mut self) -> Result<(), Halt> {
        loop {
            let mut has_raised = false;
            for id in self.current.conditions.ids() {
                self.cx.tick(4)?;
                while self.must_be_raised(id) {
                    self.raise(id)?;
                    has_raised = true;
                    self.check_cap(id)?;
                }
                // A choice, too, may have taken the exponent past the cap.
                self.check_cap(id)?;
            }
            if !has_raised {
                return Ok(());
            }
        }
    }

    /// Whether one of the condition's subspaces holds every point, because the prime divides all the
    /// coefficients and constants of its forms.
    fn must_be_raised(&self, id: ConditionId) -> bool {
        let vanishes = |form: &Linear| {
            self.prime.divides(&form.constant) && form.terms().iter().all(|(_, a)| self.prime.divides(a))
        };
        self.current.conditions[id].subspaces().any(|forms| forms.iter().all(vanishes))
    }

    /// Gives up the branch if the condition's exponent has passed the cap.
    fn check_cap(&mut self, id: ConditionId) -> Result<(), Halt> {
        let condition = &self.current.conditions[id];
        if condition.exponent <= self.cap {
            return Ok(());
        }
        let divisor = self.problem.conditions[id].divisor();
        if !self.capped_divisors.contains(divisor) {
            self.capped_divisors.push(divisor.clone());
        }
        Err(Halt::Conflict(condition.reasons.clone()))
    }

    /// Restricts the variables so that the prime divides each form of a condition, and divides the forms by
    /// it.
    fn raise(&mut self, id: ConditionId) -> Result<(), Halt> {
        for position in 0..self.current.conditions[id].forms.len() {
            let condition = &self.current.conditions[id];
            let reduced = self.reduce(&condition.forms[position])?;
            if reduced.is_zero() {
                continue;
            }
            let reasons = condition.reasons.clone();
            self.make_vanish(&reduced, reasons)?;
        }
        let condition = &mut self.current.conditions[id];
        for form in &mut condition.forms {
            *form = form.div_exact(self.prime);
        }
        condition.exponent += 1;
        Ok(())
    }

    /// Restricts the variables to the points at which the non-zero, `reduced` form is a multiple of the
    /// prime. `reasons` say why it must be.
    fn make_vanish(&mut self, reduced: &Linear, reasons: Reasons) -> Result<(), Halt> {
        // A non-zero constant cannot vanish.
        let Some(mut change) = solve_modulo(reduced, self.prime) else { return Err(Halt::Conflict(reasons)) };
        // The integers with `x = r (mod p)` are those of the form `r + p*x`, for a new `x`.
        change.value.add_scaled(self.prime, &Linear::var(change.var));
        self.cx.tick(self.current.conditions.len())?;
        for condition in self.current.conditions.iter_mut() {
            for form in &mut condition.forms {
                if change.apply(form) {
                    self.cx.spend(form.cost());
                    condition.reasons.add(&reasons);
                }
            }
        }
        self.current.changes.push(change);
        Ok(())
    }

    /// `form` modulo the prime. Each non-zero number that is left has an inverse. If one has none, it shares
    /// a factor with the "prime", and the search halts with that factor.
    fn reduce(&self, form: &Linear) -> Result<Linear, Halt> {
        self.cx.tick(form.cost() + form.len() * self.prime.cost())?;
        let reduced = form.map(|a| a.modulo(self.prime));
        let numbers = reduced.terms().iter().map(|(_, a)| a).chain([&reduced.constant]);
        for number in numbers.filter(|number| !number.is_zero()) {
            let shared = number.gcd(self.prime);
            if !shared.is_one() {
                return Err(Halt::Factor(shared));
            }
        }
        Ok(reduced)
    }

    /// Looks for a point modulo the prime that is outside every subspace.
    fn avoid_subspaces(&self) -> Result<Coverage, Halt> {
        let mut subspaces = Vec::new();
        // For each subspace, the condition that it belongs to.
        let mut owners = Vec::new();
        for (id, condition) in self.current.conditions.entries() {
            for forms in condition.subspaces() {
                let mut reduced =
                    forms.iter().map(|form| self.reduce(form)).collect::<Result<Vec<_>, _>>()?;
                reduced.retain(|form| !form.is_zero());
                // A non-zero constant vanishes nowhere, so its subspace is empty.
                if !reduced.iter().any(Linear::is_constant) {
                    subspaces.push(reduced);
                    owners.push(id);
                }
            }
        }
        match avoid(self.problem.vars, &subspaces, self.prime, self.cx)? {
            Avoidance::Point(point) => Ok(Coverage::Uncovered(point)),
            Avoidance::Cover(cover) => {
                let mut conditions: Vec<ConditionId> =
                    cover.iter().map(|subspace| owners[subspace]).collect();
                conditions.dedup();
                Ok(Coverage::CoveredBy(conditions))
            }
        }
    }
}

impl SearchTree for PowerSearch<'_> {
    type Choice = RaiseChoice;
    type Error = Halt;

    /// Propagates, and then finds a solution, a conflict, or the conditions to branch on.
    fn visit(&mut self) -> Result<Visit<RaiseChoice>, Halt> {
        match self.explore() {
            Ok(Coverage::Uncovered(point)) => {
                self.point = point;
                Ok(Visit::Solved)
            }
            Ok(Coverage::CoveredBy(mut untried)) => {
                // One of these conditions must be raised, for the reasons that gave them their present forms.
                let blame = Reasons::union(untried.iter().map(|&id| &self.current.conditions[id].reasons));
                untried.reverse();
                let before = std::mem::take(&mut self.current);
                Ok(Visit::Branch(RaiseChoice { before, untried }, blame))
            }
            Err(Halt::Conflict(reasons)) => Ok(Visit::Refuted(reasons)),
            Err(halt) => Err(halt),
        }
    }

    /// Goes back to the node of the choice, and picks its next condition to be raised.
    fn advance(&mut self, choice: &mut RaiseChoice, depth: usize) -> Result<bool, Halt> {
        self.chosen = choice.untried.pop();
        let Some(id) = self.chosen else { return Ok(false) };
        self.current = choice.before.clone();
        self.current.conditions[id].reasons.add(&Reasons::single(self.problem.free_tag + depth));
        Ok(true)
    }

    /// Nothing needs undoing, since each alternative starts from a copy.
    fn retract(&mut self, _: &RaiseChoice, depth: usize, conflict: &mut Reasons) -> bool {
        conflict.remove(self.problem.free_tag + depth)
    }
}
