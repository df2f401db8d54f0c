//! Choosing the value of one variable during a pass of [lifting](super::greedy).
//!
//! *Lifting* builds a model by giving the variables values in order, each near a *target* that the caller
//! names. A variable *leads* a constraint if it is the last of its variables to get a value, and *completes*
//! a divisor `f` if it leads that. Once `f` has a value, `f | g` is a congruence on `g`. A *check* is a
//! constraint as a test on points. The result of a gcd that is only compared with constants is chosen early,
//! as a *common divisor* of the arguments (`duties.rs`).
//!
//! The congruences so far leave the variable an arithmetic progression. Its members are tried outwards from
//! the variable's target. A value is *good* if it passes the checks that the variable leads, and if the
//! divisors that it completes give congruences that agree with the earlier ones.
//!
//! A bad value often points at a prime: one at which two congruences clash, or one that makes a gcd too
//! large. If no value is good, the primes that spoiled several are reported, so that they can be
//! [pinned](super::pins): congruences are added that keep those primes out of the way in the next pass.

use super::duties::{CommonDivisor, Duties, Room};
use super::pins::{Pins, Suspect};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::system::checks::Check;
use crate::divisibility::system::facts::System;
use crate::divisibility::system::window::Window;
use crate::divisibility::tuning::{BLAMED_CANDIDATES, CANDIDATES, CANDIDATES_PER_RIVAL};
use crate::num::{Congruences, Insertion, Int, Progression};

/// How the search for a value ended.
pub enum Chosen {
    /// The value is in the point, and its congruences have been added.
    Value,
    /// No value was good. The list is empty if no prime is to blame.
    Nothing(Vec<Suspect>),
}

/// What came of trying one value.
enum Trial {
    Good,
    /// The value failed, perhaps because of certain primes.
    Bad(Option<Suspect>),
}

/// The values to try, which are `start + k * step` for integers `k`.
struct Candidates {
    start: Int,
    step: Int,
    room: Room,
    /// For a common divisor: the primes that must not divide it more often than they divide `step`.
    exact_primes: Int,
}

impl Candidates {
    /// At most `count` values: first the preferred ones, and then the other possible ones, each outwards from
    /// the start.
    fn list(&self, count: usize) -> impl Iterator<Item = Int> + '_ {
        let Room { possible, preferred } = &self.room;
        let first = preferred.outwards_from(&self.start, &self.step);
        let others = possible.outwards_from(&self.start, &self.step).take(count);
        first.chain(others.filter(|value| !preferred.contains(value))).take(count)
    }
}

/// The search for one variable's value.
pub struct Chooser<'a> {
    pub system: &'a System,
    pub duties: &'a Duties<'a>,
    pub pins: &'a Pins<'a>,
    /// If this is not 0, the variable passes over a random number of good values that is less than it.
    pub scatter: usize,
    pub cx: &'a Context,
}

impl Chooser<'_> {
    /// Looks for a good value among the `residues` that the congruences leave. Only a limited number of them
    /// is tried, so [`Chosen::Nothing`] does not mean that none exists. In that case the variable's place in
    /// `point` holds no useful value.
    pub fn choose(
        &self,
        residues: &Progression,
        point: &mut [Int],
        congruences: &mut Congruences,
    ) -> Result<Chosen, Stop> {
        let place = self.duties.var.index();
        self.cx.tick(4 * self.duties.inequalities.len() + residues.modulus.cost())?;
        let candidates = self.candidates(residues, point);
        let mut skips = if self.scatter > 0 { self.cx.below(self.scatter) } else { 0 };
        let mark = congruences.mark();
        let mut last_skipped = None;
        let mut suspects = Vec::new();
        for (tried, value) in candidates.list(self.patience() + skips).enumerate() {
            point[place] = value;
            if !self.suits_common_divisor(&point[place], &candidates) {
                continue;
            }
            match self.try_value(point, congruences)? {
                Trial::Good if skips == 0 => return Ok(Chosen::Value),
                Trial::Good => {
                    skips -= 1;
                    last_skipped = Some(point[place].clone());
                }
                Trial::Bad(Some(suspect)) if tried < BLAMED_CANDIDATES => suspects.push(suspect),
                Trial::Bad(_) => {}
            }
            congruences.undo(mark);
        }

        // The candidates have run out. A good value that was passed over is better than none.
        let Some(value) = last_skipped else { return Ok(Chosen::Nothing(repeat_offenders(&suspects))) };
        point[place] = value;
        Ok(match self.try_value(point, congruences)? {
            Trial::Good => Chosen::Value,
            Trial::Bad(_) => Chosen::Nothing(Vec::new()),
        })
    }

    /// How many values are tried. A variable that completes a divisor gets more, since that divisor may clash
    /// with any of the others.
    fn patience(&self) -> usize {
        if self.duties.divisibilities.is_empty() {
            return CANDIDATES;
        }
        let rivals = self.system.divisibilities.len() + self.system.gcds.len();
        CANDIDATES + CANDIDATES_PER_RIVAL * rivals
    }

    /// The values to try for the variable: the members of `residues` that its bounds allow.
    fn candidates(&self, residues: &Progression, point: &[Int]) -> Candidates {
        let mut room = self.duties.room(point);
        if let Some(role) = &self.duties.common_divisor {
            return self.common_divisor_candidates(role, residues, room.possible);
        }
        // Start at the member of the progression that is nearest to the target, once that is moved into the
        // bounds.
        let aim = room.preferred.clamp(point[self.duties.var.index()].clone());
        let half_step = residues.modulus.div_floor(&Int::from(2));
        let start = residues.at_least(&(aim - half_step));
        if let Some(value) = self.duties.dictated_value(point) {
            room.possible = Window::only(value);
        }
        if room.possible.is_one_value() {
            room.preferred = room.possible.clone();
        }
        Candidates { start, step: residues.modulus.clone(), room, exact_primes: Int::ONE }
    }

    /// A common divisor has no target. It is the least number in its range that holds the pinned primes as
    /// often as their local solutions say.
    fn common_divisor_candidates(
        &self,
        role: &CommonDivisor,
        residues: &Progression,
        mut possible: Window,
    ) -> Candidates {
        let valuations = self.pins.valuations(role.gcd);
        possible.low = possible.low.max(Some(&role.floor + 1));
        Candidates {
            start: Int::ZERO,
            step: &residues.modulus * valuations.powers,
            room: Room { preferred: possible.clone(), possible },
            exact_primes: valuations.primes,
        }
    }

    /// If the variable is a common divisor, whether `value` is allowed for its gcd and holds each pinned
    /// prime exactly as often as it should. For any other variable this is true.
    fn suits_common_divisor(&self, value: &Int, candidates: &Candidates) -> bool {
        let Some(role) = &self.duties.common_divisor else { return true };
        role.allowed.contains(value)
            && value.div_exact(&candidates.step).gcd(&candidates.exact_primes).is_one()
    }

    /// Runs the checks that the variable leads, and adds the congruences that its value gives. The caller
    /// takes those back unless it keeps the value.
    fn try_value(&self, point: &[Int], congruences: &mut Congruences) -> Result<Trial, Stop> {
        let var = self.duties.var;
        for check in &self.duties.checks {
            self.cx.tick(4 * check.forms().count() * point[var.index()].cost())?;
            if !check.holds(point) {
                return Ok(Trial::Bad(stray_factor(check, point)));
            }
        }
        let known = &point[..=var.index()];
        for fact in &self.duties.divisibilities {
            let modulus = fact.divisor.eval(point).abs();
            if modulus.is_zero() {
                // Zero divides only zero. A multiple that has its value has passed the checks. One that is
                // still open would have to be steered to zero, which no congruence can do.
                if fact.multiple.leading_var() > Some(var) {
                    return Ok(Trial::Bad(None));
                }
                continue;
            }
            if let Insertion::Contradiction { failed_part, .. } =
                congruences.insert(&modulus, fact.multiple, &Reasons::none(), known, self.cx)?
            {
                return Ok(Trial::Bad(Some(Suspect { number: failed_part, gcd: None })));
            }
        }
        Ok(Trial::Good)
    }
}

/// For a gcd whose check fails at `point`: the factor that its arguments share beyond what they were meant
/// to. If the gcd should be 2 and is 6, that is 3. It is `None` for any other check, and if both arguments
/// are zero, since no prime is then to blame.
fn stray_factor(failed: &Check, point: &[Int]) -> Option<Suspect> {
    let (id, gcd, wanted) = match failed {
        Check::Gcd { id, gcd } => (*id, gcd, gcd.result.eval(point)),
        Check::LooseGcd { id, gcd, result } => (*id, gcd, point[result.var.index()].clone()),
        _ => return None,
    };
    let actual = gcd.value_at(point);
    if actual.is_zero() {
        return None;
    }
    Some(Suspect { number: actual.div_exact(&actual.gcd(&wanted)), gcd: Some(id) })
}

/// Reduces each suspect to the factors that it shares with earlier ones, and drops it if there are none. A
/// prime that spoils only one value is chance, and not worth a pin.
fn repeat_offenders(suspects: &[Suspect]) -> Vec<Suspect> {
    let mut offenders = Vec::new();
    for (position, suspect) in suspects.iter().enumerate() {
        let mut shared = Int::ONE;
        for earlier in &suspects[..position] {
            shared = shared.lcm(&earlier.number.gcd(&suspect.number));
        }
        if !shared.is_one() {
            offenders.push(Suspect { number: shared, gcd: suspect.gcd });
        }
    }
    offenders
}
