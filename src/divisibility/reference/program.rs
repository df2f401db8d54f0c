//! From an integer program with gcd constraints to gcd-to-div triples (the paper's Algorithm 2).
//!
//! The paper's rewriting of `gcd <= c` loses `gcd(0, 0)`, and its `z + c | f, g` holds at two zeros.
//! Splitting on zeros and signs first avoids both slips.

use super::cones::Cones;
use super::triple::{RawTriple, Requirement};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::system::checks::Allowed;
use crate::lia::Polyhedron;
use crate::num::{Int, Linear};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub vars: usize,
    pub inequalities: Vec<Linear>,
    pub disequations: Vec<Linear>,
    pub gcds: Vec<([Linear; 2], Allowed)>,
}

/// A choice of sign and value for each constraint so far.
#[derive(Clone, Debug, Default)]
struct Case {
    inequalities: Vec<Linear>,
    /// Positive arguments, and what their gcd must be.
    gcds: Vec<([Linear; 2], Requirement)>,
    /// How many disequations and gcds are dealt with.
    done: usize,
    /// The least value that the next gcd has not been given yet.
    value: Int,
}

/// The triples of a program, one at a time.
#[derive(Debug)]
pub struct Triples {
    program: Program,
    cases: Vec<Case>,
    current: Option<(Case, Cones)>,
}

impl Triples {
    pub fn new(program: Program) -> Self {
        Self {
            cases: vec![Case { inequalities: program.inequalities.clone(), ..Case::default() }],
            program,
            current: None,
        }
    }

    pub fn next(&mut self, cx: &Context) -> Result<Option<RawTriple>, Stop> {
        loop {
            if let Some((case, cones)) = &mut self.current
                && let Some(cone) = cones.next(cx)?
            {
                return Ok(Some(RawTriple::new(cone, &case.gcds)));
            }
            let Some(case) = self.cases.pop() else { return Ok(None) };
            let mut polyhedron = Polyhedron::new(self.program.vars, &[], cx);
            case.inequalities.iter().for_each(|form| polyhedron.require(form, &Reasons::none(), cx));
            cx.tick(16)?;
            if polyhedron.check(cx)?.is_ok() {
                self.refine(case);
            }
        }
    }

    fn refine(&mut self, case: Case) {
        let child = |rows: &[Linear], gcd: Option<([Linear; 2], Requirement)>| Case {
            inequalities: [&case.inequalities, rows].concat(),
            gcds: case.gcds.iter().cloned().chain(gcd).collect(),
            done: case.done + 1,
            value: Int::ZERO,
        };
        if let Some(form) = self.program.disequations.get(case.done) {
            return self.cases.extend([-form - 1, form.clone() - 1].map(|side| child(&[side], None)));
        }
        let Some(([f, g], allowed)) = self.program.gcds.get(case.done - self.program.disequations.len())
        else {
            let cones = Cones::new(self.program.vars, case.inequalities.clone());
            return self.current = Some((case, cones));
        };
        let value = case.value.clone().max(allowed.least.clone());
        let is_open_ended = value.is_positive()
            && allowed.greatest.is_none()
            && allowed.excluded.iter().all(|other| *other < value);
        if !is_open_ended && allowed.greatest.as_ref().is_none_or(|greatest| value < *greatest) {
            self.cases.push(Case { value: &value + 1, ..case.clone() });
        }
        if !allowed.contains(&value) {
            return;
        } else if value.is_zero() {
            return self.cases.push(child(&[f.clone(), -f, g.clone(), -g], None));
        }
        for (zero, other) in [(f, g), (g, f)] {
            for size in [other.clone(), -other] {
                let rows = [zero.clone(), -zero, size.clone() - &value, -size + &value];
                self.cases.push(child(&rows[..if is_open_ended { 3 } else { 4 }], None));
            }
        }
        let requirement = if is_open_ended { Requirement::AtLeast(value) } else { Requirement::Equal(value) };
        for arguments in [[-f, -g], [-f, g.clone()], [f.clone(), -g], [f.clone(), g.clone()]] {
            self.cases
                .push(child(&arguments.clone().map(|size| size - 1), Some((arguments, requirement.clone()))));
        }
    }
}
