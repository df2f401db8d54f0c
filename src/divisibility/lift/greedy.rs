//! Greedy lifting: giving the variables values one at a time, with no backtracking.
//!
//! This is how a model is built for a *system*: a conjunction of inequalities, gcds and divisibilities
//! `f | g` (`f` divides `g`). Once `f` has a value, `f | g` is a congruence on `g`. It works best if the
//! system is *increasing*, which means that each divisor gets its value before the forms that it must divide
//! (`system/peel.rs`).
//!
//! A *pass* goes through the variables in order, and keeps the congruences that the values so far put on the
//! later ones. Each variable has a *target*, and takes a nearby value that breaks nothing so far
//! (`choose.rs`). If some variable finds none, the primes that were in the way are the *suspects*. They are
//! *pinned*, by congruences that fix how often they divide each divisor (`pins.rs`), and another pass starts.
//!
//! For example, take `x >= 2`, `y >= 1`, `x | y` and `x + 2 | y + 1`, with the targets 0. The value `x = 2`
//! asks for `y = 0 (mod 2)` and `y = 3 (mod 4)`, which clash at the prime 2. The next value, `x = 3`, asks
//! for `y = 0 (mod 3)` and `y = 4 (mod 5)`. Together they say `y = 9 (mod 15)`, and the least such `y` within
//! its bound is 9.
//!
//! Every constraint is checked on the way, so a model is right whether or not the system is increasing.

use super::choose::{Chooser, Chosen};
use super::duties::{Duties, duties_of};
use super::pins::{Pinning, Pins, Suspect};
use crate::base::{Context, IdVec, Stop, catch_conflict};
use crate::divisibility::system::checks::{Check, checks_of, fill_in_gcds};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::loose::LooseGcds;
use crate::divisibility::system::module::close_under_elimination;
use crate::divisibility::system::variables::undo_reordering;
use crate::divisibility::tuning::{MAX_MODEL_BITS, MAX_PASSES, SCATTERS};
use crate::num::{Int, Var};

/// How lifting ended.
pub enum Lift {
    Model(Vec<Int>),
    /// The congruences ask for numbers of more than [`MAX_MODEL_BITS`] bits.
    TooLarge,
    /// No model was found, though there may be one. The list says how hard each variable was, in the last
    /// pass that reached it.
    Stuck(Vec<Strain>),
}

/// How hard it was to give one variable a value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strain {
    /// The bits of the distance between the values that its congruences leave.
    pub spacing: u64,
    /// Whether it had no good value and no prime was to blame, which suggests that its bounds were too close.
    pub is_cramped: bool,
}

/// Looks for a model near zero, of a system that is increasing in the order of its variables' numbers. It
/// makes one attempt for each entry of [`SCATTERS`]. If all get stuck, the list of strains is empty.
pub fn lift_greedily(system: &System, cx: &Context) -> Result<Lift, Stop> {
    let order: Vec<Var> = system.variables().collect();
    let origin = vec![Int::ZERO; system.vars];
    let mut system = system.clone();
    for (attempt, scatter) in SCATTERS.into_iter().enumerate() {
        // The implied divisibilities warn a variable of what would fail later. They cost time, so the first
        // attempt does without them.
        if attempt == 1 {
            close_under_elimination(&mut system, cx)?;
        }
        let lift = lift_near(&system, &order, &origin, scatter, cx)?;
        if !matches!(lift, Lift::Stuck(_)) {
            return Ok(lift);
        }
    }
    Ok(Lift::Stuck(Vec::new()))
}

/// Looks for a model near the point `target`, in at most [`MAX_PASSES`] passes. The system must be simplified,
/// and `order` must hold all its variables, in the order in which they are to get values.
///
/// If `scatter` is not 0, each variable passes over a random number of good values that is less than
/// `scatter`. That gets away from the coincidences among small numbers.
pub fn lift_near(
    system: &System,
    order: &[Var],
    target: &[Int],
    scatter: usize,
    cx: &Context,
) -> Result<Lift, Stop> {
    // A gcd is loose if its result is only compared with constants. Such a result goes first: it is set to a
    // number in its range, and the arguments are then made multiples of that common divisor.
    let loose = LooseGcds::of(system);
    let (results, others): (Vec<Var>, Vec<Var>) = order.iter().partition(|&&var| loose.is_result(var));
    let order = [results, others].concat();

    // From here on, the variables are numbered in that order.
    let mut system = system.clone();
    system.reorder(&order);
    cx.tick(8 * system.cost())?;
    let target: Vec<Int> = order.iter().map(|var| target[var.index()].clone()).collect();
    let checks = checks_of(&system);

    let mut lifter = Lifter::new(&system, &checks, scatter, cx);
    for _ in 0..MAX_PASSES {
        match lifter.pass(&target)? {
            Pass::Done(mut point) => {
                fill_in_gcds(&checks, &mut point);
                return Ok(Lift::Model(undo_reordering(&order, point)));
            }
            Pass::TooLarge => return Ok(Lift::TooLarge),
            Pass::Stuck => {
                let has_learned = lifter.learn_from_suspects()?;
                if !has_learned {
                    break;
                }
            }
        }
    }
    Ok(Lift::Stuck(undo_reordering(&order, lifter.strains)))
}

/// How a pass ended.
enum Pass {
    /// Every variable has a good value. The results of loose gcds are still only common divisors.
    Done(Vec<Int>),
    TooLarge,
    Stuck,
}

/// What is kept from one pass to the next.
struct Lifter<'a> {
    system: &'a System,
    duties: IdVec<Var, Duties<'a>>,
    pins: Pins<'a>,
    /// The primes that the last pass blamed.
    suspects: Vec<Suspect>,
    /// For each variable, what the last pass that reached it found.
    strains: Vec<Strain>,
    /// The values of the last pass that went through all the variables.
    last_point: Vec<Int>,
    scatter: usize,
    cx: &'a Context,
}

impl<'a> Lifter<'a> {
    fn new(system: &'a System, checks: &'a [Check<'a>], scatter: usize, cx: &'a Context) -> Self {
        Self {
            system,
            duties: duties_of(system, checks),
            pins: Pins::new(system, checks),
            suspects: Vec::new(),
            strains: vec![Strain::default(); system.vars],
            last_point: vec![Int::ZERO; system.vars],
            scatter,
            cx,
        }
    }

    /// Tries to give every variable a value. The pass carries on past a variable that has no good one, so
    /// that all the suspects are found at once. It ends early if the congruences have no solution or grow too
    /// large.
    fn pass(&mut self, target: &[Int]) -> Result<Pass, Stop> {
        // Start from the congruences of the system and those of the pins.
        let Ok(mut congruences) = catch_conflict(self.system.triangular_congruences(self.cx))? else {
            return Ok(Pass::Stuck);
        };
        let pins_fit = self.pins.impose(&mut congruences, self.cx)?;
        if !pins_fit {
            return Ok(Pass::Stuck);
        }

        let mut point = target.to_vec();
        let mut is_stuck = false;
        for (var, duties) in self.duties.entries() {
            let place = var.index();
            let Some(residues) = congruences.choices(&point[..place]) else { return Ok(Pass::Stuck) };
            let spacing = residues.modulus.bits();
            if spacing > MAX_MODEL_BITS {
                // After a bad value or a pin, the large modulus may come from those and not from the system.
                // Another attempt may then do better, so the pass only counts as stuck.
                let is_inherent = !is_stuck && self.pins.is_empty();
                return Ok(if is_inherent { Pass::TooLarge } else { Pass::Stuck });
            }
            self.strains[place] = Strain { spacing, is_cramped: false };
            let chooser =
                Chooser { system: self.system, duties, pins: &self.pins, scatter: self.scatter, cx: self.cx };
            if let Chosen::Nothing(suspects) = chooser.choose(&residues, &mut point, &mut congruences)? {
                is_stuck = true;
                self.strains[place].is_cramped = suspects.is_empty();
                self.suspects.extend(suspects);
                // A value that at least meets the congruences lets the later variables have their turn.
                point[place] = residues.at_least(&target[place]);
            }
        }
        self.last_point.clone_from(&point);
        Ok(if is_stuck { Pass::Stuck } else { Pass::Done(point) })
    }

    /// Pins the suspects of the last pass. Tells whether anything has changed, so that another pass is worth
    /// its while.
    fn learn_from_suspects(&mut self) -> Result<bool, Stop> {
        let suspects = std::mem::take(&mut self.suspects);
        if suspects.is_empty() {
            return Ok(false);
        }
        let mut has_changed = match self.pins.pin(&suspects, &self.last_point, self.cx)? {
            Pinning::Added => true,
            Pinning::NothingNew => false,
            Pinning::NoLocalSolution => return Ok(false),
        };
        // A loose gcd may have been forced to one of its excluded values. If it has no upper bound, it can
        // escape them all: a common divisor above the greatest of them makes the gcd at least as large.
        for gcd in suspects.iter().filter_map(|suspect| suspect.gcd) {
            if let Some(result) = self.pins.loose_result(gcd)
                && result.allowed.greatest.is_none()
                && let Some(greatest_excluded) = result.allowed.excluded.iter().max()
                && let Some(role) = &mut self.duties[result.var].common_divisor
                && role.floor != *greatest_excluded
            {
                role.floor = greatest_excluded.clone();
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}
