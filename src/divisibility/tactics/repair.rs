//! Repair: take a point deep inside the inequalities, and lift a model near it.
//!
//! This is a tactic of the oracle, for conjunctions of inequalities, gcds and divisibilities. To *lift* is to
//! give the variables values one at a time, each near a target and meeting the *congruences* on it: the
//! divisibilities whose divisor has a value by then. The variable that gets its value last *leads* a
//! congruence, and has to meet it.
//!
//! If every variable can move a little without breaking an inequality, it can move to a value that meets its
//! congruences. Gcds are no harder, since two random numbers are coprime three times in five. So this solves
//! many satisfiable conjunctions outright, with no case split.
//!
//! Distances are measured in bits. A variable's *slack* is how far it is asked to be able to move, and its
//! *room* is how far it can. Each round chooses an [order](super::ordering) that suits the room, finds a
//! point that has the slack, and [lifts](crate::divisibility::lift::greedy) near that point. If that gets
//! stuck, the variables that were short of slack ask for more in the next round.
//!
//! An inequality is *thin* if no point is far inside it. In `0 <= x - y <= 3`, neither variable has room,
//! although both can go anywhere together. So if the first rounds fail, `x - y` is made a variable, and the
//! other one then has all the room.

use super::ordering::spread_congruences;
use crate::base::{Context, IdVec, Outcome, Reasons, Stop};
use crate::divisibility::lift::greedy::{Lift, Strain, lift_near};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::loose::LooseGcds;
use crate::divisibility::tuning::{
    CRAMPED_PENALTY, DEEP_SLACK, FIRST_SLACK, MAX_USEFUL_ROOM, REPAIR_SCATTER, RETREAT, ROUNDS_IN_PLACE,
    ROUNDS_PER_SCATTER, THIN_BITS,
};
use crate::lia::{Constraint, Polyhedron};
use crate::num::{Changes, Int, Linear, Var, reduce_equation};

/// Looks for a model. It runs up to [`ROUNDS_IN_PLACE`] rounds as the system stands, and if `rounds` is more
/// than that, `rounds` further ones in new coordinates. `None` proves nothing. It refutes the system only if
/// the inequalities have no rational solution.
pub fn repair(system: &System, rounds: usize, cx: &Context) -> Outcome<Option<Vec<Int>>> {
    let thin = match repair_in_place(system, rounds.min(ROUNDS_IN_PLACE), cx)? {
        Repaired::Model(point) => return Ok(Some(point)),
        Repaired::Failed { thin } => thin,
    };
    if rounds <= ROUNDS_IN_PLACE {
        return Ok(None);
    }
    let mut system = system.clone();
    let changes = align_with_thin_forms(&mut system, thin, cx)?;
    match repair_in_place(&system, rounds, cx)? {
        Repaired::Model(mut point) => {
            changes.restore_point(&mut point);
            Ok(Some(point))
        }
        Repaired::Failed { .. } => Ok(None),
    }
}

/// What came of repair in one system of coordinates.
enum Repaired {
    Model(Vec<Int>),
    /// No model was found. `thin` has the forms of the thin inequalities, the thinnest first.
    Failed {
        thin: Vec<Linear>,
    },
}

/// Runs the rounds without changing coordinates.
fn repair_in_place(system: &System, rounds: usize, cx: &Context) -> Outcome<Repaired> {
    // A gcd is loose if its result is only compared with constants. Those bounds are left out here. Lifting
    // sees to them, and they say nothing of the other variables.
    let loose = LooseGcds::of(system);
    let is_on_others = |row: &&Constraint| row.form.vars().all(|var| !loose.is_result(var));
    let rows: Vec<Constraint> = system.inequalities.iter().filter(is_on_others).cloned().collect();
    let mut interior = Interior::new(system.vars, &rows, cx)?;

    let mut is_in_divisor: IdVec<Var, bool> = vec![false; system.vars].into();
    for var in system.all_divisibilities().flat_map(|fact| fact.divisor.vars()) {
        is_in_divisor[var] = true;
    }
    for round in 0..rounds {
        // The room is first measured near where the simplex stands, which gives small models, and then deep
        // inside.
        match round {
            0 => interior.measure_room(FIRST_SLACK)?,
            1 => interior.measure_room(DEEP_SLACK)?,
            _ => {}
        }
        // Noise, which grows with the rounds, keeps them from all choosing the same order.
        let noisy_room = interior.room.iter().map(|bits| bits + cx.below(1 + round / 2) as i64).collect();
        let mut order = spread_congruences(system, &loose, &noisy_room, cx)?;
        // The variables of divisors go first, so that their divisibilities become congruences on the others.
        order.sort_by_key(|&var| !is_in_divisor[var]);
        let target = interior.point_with_slack()?;
        let scatter = if (round + 1) % ROUNDS_PER_SCATTER == 0 { REPAIR_SCATTER } else { 0 };
        match lift_near(system, &order, &target, scatter, cx)? {
            Lift::Model(point) => return Ok(Repaired::Model(point)),
            Lift::TooLarge => break,
            Lift::Stuck(strains) => interior.adapt(&strains, round),
        }
    }
    Ok(Repaired::Failed { thin: interior.thin_forms() })
}

/// How far a point is inside one inequality.
struct Depth<'a> {
    form: &'a Linear,
    /// The bits by which all of its variables can move at once.
    bits: u64,
}

/// The polyhedron of the inequalities, and what the rounds have found out about moving in it.
struct Interior<'a> {
    polyhedron: Polyhedron,
    /// The form of each inequality.
    forms: Vec<&'a Linear>,
    /// The bits by which each variable is asked to be able to move. This is unrelated to the slack variables
    /// of the simplex.
    slack: IdVec<Var, u64>,
    /// The room of each variable, as it was last measured, less the penalties since.
    room: IdVec<Var, i64>,
    /// The depth of each inequality at the point of the last measurement.
    depths: Vec<Depth<'a>>,
    cx: &'a Context,
}

impl<'a> Interior<'a> {
    /// This refutes the inequalities if they have no rational solution.
    fn new(vars: usize, rows: &'a [Constraint], cx: &'a Context) -> Outcome<Self> {
        let mut polyhedron = Polyhedron::new(vars, rows, cx);
        polyhedron.check(cx)??;
        Ok(Self {
            polyhedron,
            forms: rows.iter().map(|row| &row.form).collect(),
            slack: vec![FIRST_SLACK; vars].into(),
            room: IdVec::default(),
            depths: Vec::new(),
            cx,
        })
    }

    /// A point from which each variable can move by its slack, as far as the inequalities allow that.
    fn point_with_slack(&mut self) -> Result<Vec<Int>, Stop> {
        let margins = self.margins(|var| self.slack[var]);
        self.point_with_margins(margins)
    }

    /// For each inequality, the most that its form can fall if each variable moves by `slack` bits.
    fn margins(&self, slack: impl Fn(Var) -> u64) -> Vec<Int> {
        let margin = |form: &Linear| {
            form.terms().iter().map(|(var, a)| a.abs() * Int::from(1u64 << slack(*var))).sum()
        };
        self.forms.iter().map(|form| margin(form)).collect()
    }

    /// A point, rounded to integers, at which each form is at least its margin. Margins that conflict are cut
    /// down.
    fn point_with_margins(&mut self, margins: Vec<Int>) -> Result<Vec<Int>, Stop> {
        self.polyhedron.move_inside(&self.forms, margins, &RETREAT.into(), self.cx)?;
        Ok(self.polyhedron.point())
    }

    /// Asks for the same `slack` in every variable, and measures the room and the depths at the point that
    /// comes of it.
    fn measure_room(&mut self, slack: u64) -> Result<(), Stop> {
        let point = self.point_with_margins(self.margins(|_| slack))?;
        self.room = vec![MAX_USEFUL_ROOM; point.len()].into();
        self.depths.clear();
        for &form in &self.forms {
            let value = form.eval(&point);
            for (var, coefficient) in form.terms() {
                let bits = value.div_floor(coefficient).bits() as i64;
                self.room[*var] = self.room[*var].min(bits);
            }
            self.depths.push(Depth { form, bits: value.div_floor(&form.norm()).bits() });
        }
        Ok(())
    }

    /// Learns from a round that got stuck. Each variable asks for enough slack to reach several of the values
    /// that its congruences leave. A variable is *cramped* if it found no value and no prime was to blame. It
    /// then counts as having less room, so that it is given fewer congruences to lead.
    fn adapt(&mut self, strains: &[Strain], round: usize) {
        for (var, strain) in self.slack.ids().zip(strains) {
            let wanted = strain.spacing + FIRST_SLACK + round as u64;
            self.slack[var] = self.slack[var].max(wanted).min(MAX_USEFUL_ROOM as u64);
            if strain.is_cramped {
                self.room[var] -= CRAMPED_PENALTY;
            }
        }
    }

    /// The forms of the thin inequalities: the thinnest first, and among equals the shortest.
    fn thin_forms(mut self) -> Vec<Linear> {
        self.depths.retain(|depth| depth.bits < THIN_BITS);
        self.depths.sort_by_key(|depth| (depth.bits, depth.form.len()));
        self.depths.iter().map(|depth| depth.form.clone()).collect()
    }
}

/// Changes coordinates so that the `thin` forms depend on few variables: each adds at most one to those of
/// the forms before it. Only those variables are then short of room.
fn align_with_thin_forms(system: &mut System, thin: Vec<Linear>, cx: &Context) -> Result<Changes, Stop> {
    let mut changes = Changes::default();
    let mut is_thin: IdVec<Var, bool> = vec![false; system.vars].into();
    let mut pending = thin;
    pending.reverse();
    while let Some(form) = pending.pop() {
        // Euclid's algorithm on the coefficients gathers the part of the form that is new in a single
        // variable.
        let new_summands = form.terms().iter().filter(|(var, _)| !is_thin[*var]).cloned().collect();
        let mut new_part = Linear::new(new_summands, Int::ZERO).tightened();
        while new_part.len() > 1
            && let Some(mut change) = reduce_equation(&new_part, |_| 0)
        {
            // The last round of the algorithm solves `new_part = 0` for a variable. There is no such equation
            // here, so the variable is added back, and stands for the new part itself up to its sign.
            if change.eliminates() {
                change.value = change.value + &Linear::var(change.var);
            }
            for later in &mut pending {
                change.apply(later);
            }
            change.apply(&mut new_part);
            system.apply(&change, &Reasons::none(), cx)?;
            changes.push(change);
        }
        for var in new_part.vars() {
            is_thin[var] = true;
        }
    }
    Ok(changes)
}
