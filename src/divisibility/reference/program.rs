//! From an integer program with gcd constraints to gcd-to-div triples, as in Algorithm 2 of the paper
//! "Integer Programming with GCD Constraints".
//!
//! A *program* is a conjunction of inequalities, disequations, and gcds that are compared with constants. A
//! *triple* is a system of divisibilities over the naturals, with a map from its solutions to the program's.
//! A *cone* is a point plus all natural combinations of some vectors. `engine.rs` looks for a triple that has
//! a solution.
//!
//! A [triple](super::triple) can say only `gcd(f, g) = c` and `gcd(f, g) >= c`, for positive `f`, `g` and
//! `c`. So the program is split into *cases*, one constraint at a time: a disequation by its sign, and a gcd
//! by its value and by the signs of its arguments. For example, `gcd(f, g) != 2` has the values 0, 1 and "at
//! least 3". The inequalities of each case are then decomposed into [cones](super::cones), and each cone
//! gives one triple.
//!
//! Zero arguments are cases of their own. Without that, the paper's rewriting of `gcd <= c` would lose
//! `gcd(0, 0) = 0`, and its rewriting of `gcd >= c` would hold at two zeros.

use super::cones::Cones;
use super::triple::{PositiveGcd, RawTriple, Requirement};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::system::loose::Allowed;
use crate::lia::Polyhedron;
use crate::num::{Int, Linear};

/// `gcd(left, right)` is one of the allowed values.
#[derive(Clone, Debug)]
pub struct GcdConstraint {
    pub left: Linear,
    pub right: Linear,
    pub allowed: Allowed,
}

/// An integer program with gcd constraints, over the variables `0..vars`.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub vars: usize,
    /// These forms are non-negative.
    pub inequalities: Vec<Linear>,
    /// These forms are not zero.
    pub disequations: Vec<Linear>,
    pub gcds: Vec<GcdConstraint>,
}

/// A choice of signs and a value for each of the first few constraints.
#[derive(Clone, Debug, Default)]
struct Case {
    /// The program's inequalities, and those of the choices.
    inequalities: Vec<Linear>,
    gcds: Vec<PositiveGcd>,
    /// How many constraints have been dealt with, counting first the disequations and then the gcds.
    done: usize,
    /// The least value of the next gcd that is still a part of this case.
    next_value: Int,
}

impl Case {
    /// The case in which the next constraint has been replaced by `rows`.
    fn advanced(&self, rows: &[Linear]) -> Self {
        Self {
            inequalities: [&self.inequalities, rows].concat(),
            gcds: self.gcds.clone(),
            done: self.done + 1,
            next_value: Int::ZERO,
        }
    }
}

/// A case in which every constraint has been dealt with, and its cones that have not been handed out yet.
#[derive(Debug)]
struct FinishedCase {
    gcds: Vec<PositiveGcd>,
    cones: Cones,
}

/// The triples of a program, one at a time. There are exponentially many, so they are made only when they are
/// asked for.
#[derive(Debug)]
pub struct Triples {
    program: Program,
    /// The stack of a depth-first search.
    cases: Vec<Case>,
    current: Option<FinishedCase>,
}

impl Triples {
    pub fn new(program: Program) -> Self {
        let whole = Case { inequalities: program.inequalities.clone(), ..Case::default() };
        Self { program, cases: vec![whole], current: None }
    }

    /// The next triple, or `None` once they have all been given.
    pub fn next(&mut self, cx: &Context) -> Result<Option<RawTriple>, Stop> {
        loop {
            if let Some(FinishedCase { gcds, cones }) = &mut self.current
                && let Some(cone) = cones.next(cx)?
            {
                return Ok(Some(RawTriple::new(cone, gcds)));
            }
            let Some(case) = self.cases.pop() else { return Ok(None) };
            if self.has_rational_point(&case, cx)? {
                self.refine(case);
            }
        }
    }

    /// Whether the inequalities of `case` have a rational solution. If not, the case is dropped before it is
    /// split further.
    fn has_rational_point(&self, case: &Case, cx: &Context) -> Result<bool, Stop> {
        let mut polyhedron = Polyhedron::new(self.program.vars, &[], cx);
        for form in &case.inequalities {
            polyhedron.require(form, &Reasons::none(), cx);
        }
        cx.tick(16)?;
        Ok(polyhedron.check(cx)?.is_ok())
    }

    /// Splits `case` on its next constraint, or starts on its cones if it has none left.
    fn refine(&mut self, case: Case) {
        let Program { vars, disequations, gcds, .. } = &self.program;
        if let Some(form) = disequations.get(case.done) {
            // f != 0  is  f <= -1 or f >= 1.
            self.cases.push(case.advanced(&[-form - 1]));
            self.cases.push(case.advanced(&[form.clone() - 1]));
        } else if let Some(gcd) = gcds.get(case.done - disequations.len()) {
            split_on_gcd(&case, gcd, &mut self.cases);
        } else {
            self.current =
                Some(FinishedCase { gcds: case.gcds, cones: Cones::new(*vars, case.inequalities) });
        }
    }
}

/// Pushes the cases for the least value of `gcd` that is still open. If greater values are allowed and those
/// cases do not cover them, it first pushes one case for them all, to be split later.
fn split_on_gcd(case: &Case, gcd: &GcdConstraint, cases: &mut Vec<Case>) {
    let GcdConstraint { left: f, right: g, allowed } = gcd;
    let value = case.next_value.clone().max(allowed.least.clone());
    // If every value from here on is allowed, one requirement covers them all.
    let is_open_ended = value.is_positive()
        && allowed.greatest.is_none()
        && allowed.excluded.iter().all(|other| *other < value);
    if !is_open_ended && allowed.greatest.as_ref().is_none_or(|greatest| value < *greatest) {
        cases.push(Case { next_value: &value + 1, ..case.clone() });
    }
    if !allowed.contains(&value) {
        return;
    }
    // gcd(f, g) = 0  is  f = 0 and g = 0.
    if value.is_zero() {
        cases.push(case.advanced(&[f.clone(), -f, g.clone(), -g]));
        return;
    }
    // If one argument is zero, the gcd is the absolute value of the other, and the constraint is linear.
    for (zero, other) in [(f, g), (g, f)] {
        for abs_other in [other.clone(), -other] {
            let mut rows = vec![zero.clone(), -zero, abs_other.clone() - &value];
            if !is_open_ended {
                rows.push(-abs_other + &value);
            }
            cases.push(case.advanced(&rows));
        }
    }
    // Otherwise each argument has one of two signs, which do not change the gcd.
    let requirement = if is_open_ended { Requirement::AtLeast(value) } else { Requirement::Equal(value) };
    for left in [-f, f.clone()] {
        for right in [-g, g.clone()] {
            let mut signed = case.advanced(&[left.clone() - 1, right.clone() - 1]);
            signed.gcds.push(PositiveGcd { left: left.clone(), right, requirement: requirement.clone() });
            cases.push(signed);
        }
    }
}
