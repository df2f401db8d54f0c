//! Solving modulo a prime `p`: a point where `v_p(f) <= v_p(g)` for each `f | g`, and
//! `v_p(h) = min(v_p(f), v_p(g))` for each gcd, with no divisor zero.
//!
//! The forms of each condition are kept divided by the power of `p` that they are known to hold. If a
//! divisor vanishes modulo `p`, the other forms must too; a change of variables makes them, and the
//! power goes up. What is left is to avoid some subspaces over `F_p`. If they cover everything, the
//! search branches on which power to raise.
//!
//! `p` may be composite if it has no small factor. It acts as a prime until a missing inverse splits it.

use super::avoid::{avoid, solve_modulo};
use crate::base::{Context, Reasons, SearchTree, Stop, Visit, backjump};
use crate::divisibility::system::facts::System;
use crate::num::{Changes, Int, Linear, primes};

/// The divisor and its multiple, or a gcd and its two arguments.
#[derive(Clone, Debug)]
struct Condition {
    forms: Vec<Linear>,
    exponent: u64,
    reasons: Reasons,
}

impl Condition {
    /// The groups of forms that must not vanish together.
    fn subspaces(&self) -> impl Iterator<Item = &[Linear]> {
        [&self.forms[..1], &self.forms[1..]].into_iter().take(self.forms.len() - 1)
    }
}

#[derive(Clone, Debug, Default)]
struct State {
    conditions: Vec<Condition>,
    changes: Changes,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub prime: Int,
    pub point: Vec<Int>,
    /// The valuation of each divisor: those of the divisibilities, then those of the gcds.
    pub exponents: Vec<u64>,
}

/// There is no solution modulo `prime`, unless one of the `suspects` is zero.
#[derive(Debug)]
pub struct Failed {
    pub prime: Int,
    pub reasons: Reasons,
    /// The divisors whose exponents passed the cap.
    pub suspects: Vec<Linear>,
}

/// What interrupts the work on one state.
enum Halt {
    Conflict(Reasons),
    Factor(Int),
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// How high exponents may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cap {
    /// High enough for nearly all systems. Passing it proves nothing.
    Likely,
    /// If there is a solution, there is one below this cap, because a wider gap between two
    /// valuations can be closed.
    Proven,
}

pub struct LocalSolver<'a> {
    system: &'a System,
    start: State,
    /// The first tag that the system's reasons do not use.
    free_tag: usize,
    cx: &'a Context,
}

impl<'a> LocalSolver<'a> {
    pub fn new(system: &'a System, cx: &'a Context) -> Self {
        let pairs = system.divisibilities.iter().map(|fact| (&fact.forms[..], &fact.reasons));
        let all = pairs.chain(system.gcds.iter().map(|fact| (&fact.forms[..], &fact.reasons)));
        let conditions: Vec<_> = all
            .map(|(forms, reasons)| Condition {
                forms: forms.to_vec(),
                exponent: 0,
                reasons: reasons.clone(),
            })
            .collect();
        let free_tag =
            Reasons::union(conditions.iter().map(|c| &c.reasons)).iter().last().map_or(0, |tag| tag + 1);
        Self { system, start: State { conditions, changes: Changes::default() }, free_tag, cx }
    }

    fn subspaces(&self) -> impl Iterator<Item = &[Linear]> {
        self.start.conditions.iter().flat_map(Condition::subspaces)
    }

    /// The only primes that can fail: those up to the number of subspaces to avoid (but at most
    /// `limit`), and those that make one of them everything. Large ones may come unfactored.
    pub fn difficult_primes(&self, limit: usize) -> Result<Vec<Int>, Stop> {
        let proper = self.subspaces().filter(|forms| forms.iter().any(|form| !form.is_constant())).count();
        let mut found = primes::up_to(proper.min(limit));
        let contents =
            self.subspaces().map(|forms| forms.iter().fold(Int::ZERO, |gcd, form| gcd.gcd(&form.content())));
        found.extend(self.base_of(contents)?);
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// Coprime numbers, each prime or without a small factor, that hold the primes of `numbers`.
    pub fn base_of(&self, numbers: impl IntoIterator<Item = Int>) -> Result<Vec<Int>, Stop> {
        let (mut base, mut small) = (Vec::new(), None);
        for mut n in primes::coprime_base(numbers, self.cx)? {
            for p in small.get_or_insert_with(|| primes::up_to(self.subspaces().count().max(2))) {
                self.cx.tick(1 + n.bits() as usize / 256)?;
                if p.divides(&n) {
                    n = n.coprime_part(p);
                    base.push(p.clone());
                }
            }
            base.extend((!n.is_one()).then_some(n));
        }
        Ok(base)
    }

    /// Solves modulo each of `primes`, up to the first that fails.
    pub fn solve_all(&self, mut primes: Vec<Int>, cap: Cap) -> Result<Result<Vec<Solution>, Failed>, Stop> {
        let (mut results, cap) = (Vec::new(), self.cap(cap));
        primes.reverse();
        while let Some(prime) = primes.pop() {
            let mut suspects = Vec::new();
            match self.solve(&prime, cap, &mut suspects) {
                Ok(solution) => results.push(solution),
                Err(Halt::Factor(factor)) => primes.extend(primes::coprime_base([prime, factor], self.cx)?),
                Err(Halt::Conflict(reasons)) => return Ok(Err(Failed { prime, reasons, suspects })),
                Err(Halt::Stop(stop)) => return Err(stop),
            }
        }
        Ok(Ok(results))
    }

    /// The powers of `prime` that the divisors must hold, as far as they follow without a search.
    pub fn forced_powers(&self, prime: &Int) -> Result<Vec<(Int, Linear, Reasons)>, Stop> {
        let mut state = self.start.clone();
        match self.propagate(&mut state, prime, self.cap(Cap::Likely), &mut Vec::new()) {
            Err(Halt::Stop(stop)) => return Err(stop),
            Err(_) => return Ok(Vec::new()),
            Ok(()) => {}
        }
        let raised = state.conditions.into_iter().zip(&self.start.conditions);
        let raised = raised.filter(|(now, start)| now.exponent > 0 && !start.forms[0].is_constant());
        Ok(raised
            .map(|(now, start)| (prime.pow(now.exponent as u32), start.forms[0].clone(), now.reasons))
            .collect())
    }

    fn cap(&self, cap: Cap) -> u64 {
        let forms = self.start.conditions.iter().flat_map(|condition| &condition.forms);
        let sizes = forms.map(|form| (form.norm() + form.constant.abs() + 1).bits());
        // In the paper's terms, a gcd is four divisibilities, and has two more rows for its `w`.
        let count = (self.system.divisibilities.len() + 4 * self.system.gcds.len()) as u64;
        match cap {
            Cap::Likely => 2 * sizes.max().unwrap_or(0) + count + 8,
            Cap::Proven => 2 * count * (2 * sizes.sum::<u64>() + 2),
        }
    }

    fn solve(&self, prime: &Int, cap: u64, suspects: &mut Vec<Linear>) -> Result<Solution, Halt> {
        let mut tree = PowerTree {
            solver: self,
            prime,
            cap,
            suspects,
            state: self.start.clone(),
            raise: None,
            point: Vec::new(),
        };
        backjump(&mut tree)?.map_err(Halt::Conflict)?;
        tree.state.changes.restore_point(&mut tree.point);
        let exponents = tree.state.conditions.iter().map(|condition| condition.exponent).collect();
        Ok(Solution { prime: prime.clone(), point: tree.point, exponents })
    }

    /// `form` modulo `prime`. Every number that survives is a unit.
    fn reduce(&self, form: &Linear, prime: &Int) -> Result<Linear, Halt> {
        self.cx.tick(form.cost() + form.len() * prime.cost())?;
        let reduced = form.map(|a| a.modulo(prime));
        let numbers = reduced.terms().iter().map(|term| &term.1).chain([&reduced.constant]);
        let shared = numbers.filter(|a| !a.is_zero()).map(|a| a.gcd(prime)).find(|gcd| !gcd.is_one());
        shared.map_or(Ok(reduced), |factor| Err(Halt::Factor(factor)))
    }

    /// Raises every exponent that is forced.
    fn propagate(
        &self,
        state: &mut State,
        prime: &Int,
        cap: u64,
        suspects: &mut Vec<Linear>,
    ) -> Result<(), Halt> {
        let vanishes = |form: &Linear| {
            prime.divides(&form.constant) && form.terms().iter().all(|term| prime.divides(&term.1))
        };
        let mut raising = true;
        while std::mem::take(&mut raising) {
            for i in 0..state.conditions.len() {
                self.cx.tick(4)?;
                while state.conditions[i].subspaces().any(|forms| forms.iter().all(vanishes)) {
                    self.raise(state, i, prime)?;
                    raising = true;
                    if state.conditions[i].exponent > cap {
                        break;
                    }
                }
                if state.conditions[i].exponent > cap {
                    let divisor = &self.start.conditions[i].forms[0];
                    suspects.extend((!suspects.contains(divisor)).then(|| divisor.clone()));
                    return Err(Halt::Conflict(state.conditions[i].reasons.clone()));
                }
            }
        }
        Ok(())
    }

    /// Restricts the variables so that `prime` divides each form of a condition, and divides them by it.
    fn raise(&self, state: &mut State, condition: usize, prime: &Int) -> Result<(), Halt> {
        for i in 0..state.conditions[condition].forms.len() {
            let reduced = self.reduce(&state.conditions[condition].forms[i], prime)?;
            let reasons = state.conditions[condition].reasons.clone();
            let Some(mut change) = solve_modulo(&reduced, prime) else {
                if reduced.is_zero() {
                    continue;
                }
                return Err(Halt::Conflict(reasons));
            };
            change.value.add_scaled(prime, &Linear::var(change.var));
            self.cx.tick(state.conditions.len())?;
            for other in &mut state.conditions {
                for form in &mut other.forms {
                    if change.apply(form) {
                        self.cx.spend(form.cost());
                        other.reasons.add(&reasons);
                    }
                }
            }
            state.changes.push(change);
        }
        let condition = &mut state.conditions[condition];
        condition.forms.iter_mut().for_each(|form| *form = form.div_exact(prime));
        condition.exponent += 1;
        Ok(())
    }

    /// A point modulo `prime` outside every subspace, or conditions whose subspaces leave none.
    fn avoid(&self, state: &State, prime: &Int) -> Result<Result<Vec<Int>, Vec<usize>>, Halt> {
        let (mut subspaces, mut owners) = (Vec::new(), Vec::new());
        for (i, condition) in state.conditions.iter().enumerate() {
            for forms in condition.subspaces() {
                let mut forms =
                    forms.iter().map(|form| self.reduce(form, prime)).collect::<Result<Vec<_>, _>>()?;
                forms.retain(|form| !form.is_zero());
                if !forms.iter().any(Linear::is_constant) {
                    subspaces.push(forms);
                    owners.push(i);
                }
            }
        }
        Ok(avoid(self.system.vars, &subspaces, prime, self.cx)?.map_err(|cover| {
            let mut conditions: Vec<usize> = cover.iter().map(|i| owners[i]).collect();
            conditions.dedup();
            conditions.reverse();
            conditions
        }))
    }
}

/// The search for which powers to raise.
struct PowerTree<'a> {
    solver: &'a LocalSolver<'a>,
    prime: &'a Int,
    cap: u64,
    suspects: &'a mut Vec<Linear>,
    state: State,
    /// The condition that the last choice picked.
    raise: Option<usize>,
    point: Vec<Int>,
}

impl SearchTree for PowerTree<'_> {
    /// A state, and conditions of which one at least needs a higher power.
    type Choice = (State, Vec<usize>);
    type Error = Halt;

    fn visit(&mut self) -> Result<Visit<Self::Choice>, Halt> {
        let Self { solver, prime, state, .. } = self;
        let raised = self.raise.map_or(Ok(()), |condition| solver.raise(state, condition, prime));
        let explored = raised.and_then(|()| solver.propagate(state, prime, self.cap, self.suspects));
        match explored.and_then(|()| solver.avoid(state, prime)) {
            Ok(Ok(point)) => {
                self.point = point;
                Ok(Visit::Solved)
            }
            Ok(Err(untried)) => {
                let blame = Reasons::union(untried.iter().map(|&i| &state.conditions[i].reasons));
                Ok(Visit::Branch((std::mem::take(state), untried), blame))
            }
            Err(Halt::Conflict(reasons)) => Ok(Visit::Refuted(reasons)),
            Err(halt) => Err(halt),
        }
    }

    fn advance(&mut self, (state, untried): &mut Self::Choice, depth: usize) -> Result<bool, Halt> {
        self.raise = untried.pop();
        if let Some(condition) = self.raise {
            self.state = state.clone();
            self.state.conditions[condition].reasons.add(&Reasons::single(self.solver.free_tag + depth));
        }
        Ok(self.raise.is_some())
    }

    fn retract(&mut self, _: &Self::Choice, depth: usize, conflict: &mut Reasons) -> bool {
        conflict.remove(self.solver.free_tag + depth)
    }
}

impl Solution {
    /// Congruences that give the forms of a condition the valuations that they have here.
    pub fn pins(&self, condition: usize, forms: &[Linear]) -> Vec<(Int, Linear)> {
        let power = self.prime.pow(self.exponents[condition] as u32);
        let next = &power * &self.prime;
        let exact = |form: &Linear| (next.clone(), form.clone() - &form.eval(&self.point));
        let is_witness = |form: &&Linear| form.eval(&self.point).gcd(&next) == power;
        let mut pins = vec![exact(&forms[0])];
        pins.extend(forms[1..].iter().map(|form| (power.clone(), form.clone())));
        pins.extend(forms[1..].iter().filter(|_| forms.len() == 3).find(is_witness).map(exact));
        pins
    }
}

/// Solves modulo every difficult prime. A failure's suspects are only divisors that may be zero.
pub fn solve_locally(system: &System, cx: &Context) -> Result<Result<Vec<Solution>, Failed>, Stop> {
    let solver = LocalSolver::new(system, cx);
    let mut cap = Cap::Likely;
    loop {
        let mut failed = match solver.solve_all(solver.difficult_primes(usize::MAX)?, cap)? {
            Err(failed) if !failed.suspects.is_empty() => failed,
            settled => return Ok(settled),
        };
        failed
            .suspects
            .retain(|suspect| system.why_non_zero(suspect).map(|why| failed.reasons.add(&why)).is_none());
        if cap == Cap::Proven || !failed.suspects.is_empty() {
            return Ok(Err(failed));
        }
        cap = Cap::Proven;
    }
}
