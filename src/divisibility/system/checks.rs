//! A system as a list of tests on points, for all the code that tries values.
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). A *check* tests one fact at a point, with one exception. A gcd is *loose* if its result is a
//! variable that is otherwise only compared with constants (`system/loose.rs`). In `h = gcd(x, y)` and
//! `h >= 5`, the two facts make the one check `gcd(x, y) >= 5`, which does not read `h`. So a search gives
//! values to the other variables only, and [`fill_in_gcds`] completes the point at the end.

use super::facts::{DivisibilityFact, GcdFact, GcdId, System};
use super::loose::{LooseGcds, LooseResult};
use crate::base::Reasons;
use crate::lia::Constraint;
use crate::num::{Int, Linear, Var};

/// One test that a model must pass.
#[derive(Clone, Debug)]
pub enum Check<'a> {
    NonNegative(&'a Constraint),
    NonZero(&'a Constraint),
    Divides(&'a DivisibilityFact),
    DoesNotDivide(&'a DivisibilityFact),
    /// The result equals the gcd of the arguments.
    Gcd {
        id: GcdId,
        gcd: &'a GcdFact,
    },
    /// The gcd of the arguments is a value that the result may take.
    LooseGcd {
        id: GcdId,
        gcd: &'a GcdFact,
        result: LooseResult,
    },
}

impl<'a> Check<'a> {
    /// Whether `point`, which has a value for each variable, passes the test.
    pub fn holds(&self, point: &[Int]) -> bool {
        match self {
            Self::NonNegative(row) => !row.form.eval(point).is_negative(),
            Self::NonZero(row) => !row.form.eval(point).is_zero(),
            Self::Divides(fact) => fact.divides_at(point),
            Self::DoesNotDivide(fact) => !fact.divides_at(point),
            Self::Gcd { gcd, .. } => gcd.result.eval(point) == gcd.value_at(point),
            Self::LooseGcd { gcd, result, .. } => result.allowed.contains(&gcd.value_at(point)),
        }
    }

    /// The forms that the test evaluates.
    pub fn forms(&self) -> impl Iterator<Item = &'a Linear> + use<'a> {
        let forms = match *self {
            Self::NonNegative(row) | Self::NonZero(row) => [Some(&row.form), None, None],
            Self::Divides(fact) | Self::DoesNotDivide(fact) => {
                [Some(&fact.divisor), Some(&fact.multiple), None]
            }
            Self::Gcd { gcd, .. } => [Some(&gcd.result), Some(&gcd.left), Some(&gcd.right)],
            Self::LooseGcd { gcd, .. } => [Some(&gcd.left), Some(&gcd.right), None],
        };
        forms.into_iter().flatten()
    }

    /// The reasons of the fact behind the test. The result of a loose gcd has further reasons of its own.
    pub fn reasons(&self) -> &'a Reasons {
        match *self {
            Self::NonNegative(row) | Self::NonZero(row) => &row.reasons,
            Self::Divides(fact) | Self::DoesNotDivide(fact) => &fact.reasons,
            Self::Gcd { gcd, .. } | Self::LooseGcd { gcd, .. } => &gcd.reasons,
        }
    }

    pub fn loose_result(&self) -> Option<&LooseResult> {
        match self {
            Self::LooseGcd { result, .. } => Some(result),
            _ => None,
        }
    }

    /// The greatest variable that the test reads, or `None` if it reads only constants. If variables get
    /// their values in order, the test can be run as soon as this one has its value.
    pub fn leading_var(&self) -> Option<Var> {
        self.forms().filter_map(Linear::leading_var).max()
    }
}

/// The checks of a system that has no equation, the cheap ones first. The system's goal gets no check, since
/// no single point can show that a form is unbounded.
pub fn checks_of(system: &System) -> Vec<Check<'_>> {
    let mut loose = LooseGcds::of(system);
    // A bound or disequation on a loose result becomes a part of that gcd's check. Such a constraint has no
    // other variable, so it is enough to look at the leading one.
    let is_not_on_loose_result =
        |row: &&Constraint| row.form.leading_var().is_none_or(|var| !loose.is_result(var));
    let mut checks = Vec::new();
    checks.extend(system.inequalities.iter().filter(is_not_on_loose_result).map(Check::NonNegative));
    checks.extend(system.disequations.iter().filter(is_not_on_loose_result).map(Check::NonZero));
    checks.extend(system.divisibilities.iter().map(Check::Divides));
    checks.extend(system.non_divisibilities.iter().map(Check::DoesNotDivide));
    for (position, gcd) in system.gcds.iter().enumerate() {
        let id = GcdId::new(position);
        checks.push(match loose.take(gcd) {
            Some(result) => Check::LooseGcd { id, gcd, result },
            None => Check::Gcd { id, gcd },
        });
    }
    checks
}

/// Gives the result of each loose gcd the value that its arguments have at `point`.
pub fn fill_in_gcds(checks: &[Check], point: &mut [Int]) {
    for check in checks {
        if let Check::LooseGcd { gcd, result, .. } = check {
            point[result.var.index()] = gcd.value_at(point);
        }
    }
}
