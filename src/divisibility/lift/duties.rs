//! What each variable has to answer for, when the variables get their values in order.
//!
//! *Lifting* (`greedy.rs`) builds a model in that way, and looks up here what bears on each variable. A
//! *check* is a constraint as a test on points (`system/checks.rs`). A gcd is *loose* if its result is a
//! variable that is otherwise only compared with constants (`system/loose.rs`).
//!
//! A variable *leads* a form or a constraint if it is the greatest variable in it. When its turn comes, all
//! the other variables there have their values, so the constraint can be tested, or the form evaluated.
//!
//! In the point that these functions read, the earlier variables have their values, and the others are still
//! at their *targets*: the values near which the caller would like a model.

use crate::base::IdVec;
use crate::divisibility::system::checks::Check;
use crate::divisibility::system::facts::{DivisibilityView, GcdId, System};
use crate::divisibility::system::loose::Allowed;
use crate::divisibility::system::window::Window;
use crate::lia::Side;
use crate::num::{Int, Linear, Var};

/// The constraints that bear on the choice of one variable's value.
pub struct Duties<'a> {
    pub var: Var,
    /// The checks that the variable leads.
    pub checks: Vec<&'a Check<'a>>,
    /// The divisibilities whose divisor it leads. Its value turns them into congruences.
    pub divisibilities: Vec<DivisibilityView<'a>>,
    /// All the inequalities that hold it, whether or not it leads them.
    pub inequalities: Vec<&'a Linear>,
    /// Present if the variable is the result of a loose gcd.
    pub common_divisor: Option<CommonDivisor<'a>>,
}

/// The part that the result of a loose gcd plays during lifting.
///
/// Such a variable gets its value before the arguments do. It does not have to be their gcd, only *a* common
/// divisor in the allowed range, which steers the arguments towards an allowed gcd. The true gcd is checked
/// once they have values.
pub struct CommonDivisor<'a> {
    pub gcd: GcdId,
    pub allowed: &'a Allowed,
    /// The common divisor must be greater than this number. It is 0 at first, and `greedy.rs` raises it to
    /// get past the values that the gcd must not take.
    pub floor: Int,
}

/// The values that the inequalities leave to one variable.
pub struct Room {
    /// What the inequalities that it leads allow. No later variable can make up for a value outside this.
    pub possible: Window,
    /// What all of its inequalities allow if the later variables stay at their targets.
    pub preferred: Window,
}

/// The duties of every variable. `checks` are those of `system`.
pub fn duties_of<'a>(system: &'a System, checks: &'a [Check<'a>]) -> IdVec<Var, Duties<'a>> {
    let mut duties: IdVec<Var, Duties> = system.variables().map(Duties::none).collect();
    for check in checks {
        if let Some(var) = check.leading_var() {
            duties[var].checks.push(check);
        }
        if let Check::LooseGcd { id, result, .. } = check {
            let role = CommonDivisor { gcd: *id, allowed: &result.allowed, floor: Int::ZERO };
            duties[result.var].common_divisor = Some(role);
        }
    }
    for fact in system.all_divisibilities() {
        if let Some(var) = fact.divisor.leading_var() {
            duties[var].divisibilities.push(fact);
        }
    }
    for row in &system.inequalities {
        for var in row.form.vars() {
            duties[var].inequalities.push(&row.form);
        }
    }
    duties
}

impl Duties<'_> {
    /// The duties of a variable that no constraint mentions.
    fn none(var: Var) -> Self {
        Self {
            var,
            checks: Vec::new(),
            divisibilities: Vec::new(),
            inequalities: Vec::new(),
            common_divisor: None,
        }
    }

    /// The bounds on the variable, with all the others as they are in `point`.
    pub fn room(&self, point: &[Int]) -> Room {
        let mut room = Room { possible: Window::default(), preferred: Window::default() };
        for form in &self.inequalities {
            let Some(a) = form.coefficient(self.var) else { continue };
            // `a*x + rest >= 0` bounds `x` by `-rest / a`: from below if `a` is positive, and otherwise from
            // above.
            let minus_rest = a * &point[self.var.index()] - form.eval(point);
            // `through` gives the opposite side if `a` is negative, and `round` divides and rounds inwards.
            let side = Side::Lower.through(a);
            let end = side.round(&minus_rest, a);
            room.preferred.tighten(side, &end);
            if form.leading_var() == Some(self.var) {
                room.possible.tighten(side, &end);
            }
        }
        room
    }

    /// The only value that can do, if the variable leads the result of a gcd whose arguments have their
    /// values already. With `h = gcd(x, y)`, `x = 4` and `y = 6`, the value of `h` must be 2. It is `None` if
    /// there is no such gcd.
    pub fn dictated_value(&self, point: &[Int]) -> Option<Int> {
        for check in &self.checks {
            let Check::Gcd { gcd, .. } = check else { continue };
            let arguments_are_known = gcd.arguments().iter().all(|form| form.leading_var() < Some(self.var));
            if arguments_are_known {
                // Move the variable so that the result makes up its distance from the gcd. If the division is
                // not exact then no value will do, and the check will say so.
                let shortfall = gcd.value_at(point) - gcd.result.eval(point);
                return Some(
                    shortfall.div_floor(gcd.result.leading_coefficient()) + &point[self.var.index()],
                );
            }
        }
        None
    }
}
