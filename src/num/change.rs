//! Changes of variables. They solve a linear equation over the integers ([`eliminate`]), or turn a direction into the
//! axis of one variable ([`align`]). The procedures for conjunctions use them to get rid of equations, and of the
//! directions in which nothing bounds a point.
//!
//! A change is *unimodular* if it maps the integer points one to one, as putting `x - 2*y` for `x` does. Such changes
//! run Euclid's algorithm on the coefficients of an equation, until one is 1 or -1 and its variable can be eliminated:
//!
//! ```text
//! 2*x + 3*y - 1 = 0     with x := x - 2*y       becomes
//! 2*x -   y - 1 = 0,    and then y := 2*x - 1   solves it.
//! ```

use super::{Int, Linear, Var};
use crate::base::{Context, Stop};

/// The replacement of `var` by `value`. If `value` mentions `var`, that stands for a new variable of the same name.
#[derive(Clone, Debug)]
pub struct Change {
    pub var: Var,
    pub value: Linear,
}

impl Change {
    /// Rewrites `form`, and tells whether it changed.
    pub fn apply(&self, form: &mut Linear) -> bool {
        form.substitute(self.var, &self.value)
    }

    /// Whether `var` is gone after this change. If it is not, the change only gives the variable a new meaning.
    pub fn eliminates(&self) -> bool {
        self.value.coefficient(self.var).is_none()
    }

    /// The change that puts `-var` for `var`.
    pub fn negate(var: Var) -> Self {
        Self { var, value: -Linear::var(var) }
    }
}

/// The changes made so far, oldest first.
#[derive(Clone, Debug, Default)]
pub struct Changes(Vec<Change>);

impl Changes {
    pub fn push(&mut self, change: Change) {
        self.0.push(change);
    }

    /// Turns a point in the new variables into the same point in the old ones, by undoing the newest change first.
    pub fn restore_point(&self, point: &mut [Int]) {
        for change in self.0.iter().rev() {
            point[change.var.index()] = change.value.eval(point);
        }
    }

    /// Expresses a form over the new variables in the old ones. All changes must be unimodular.
    pub fn restore_form(&self, form: &mut Linear) {
        for change in self.0.iter().rev() {
            // The change was `old = sign*new + rest` with a unit `sign`, so `new = sign * (old - rest)`.
            let mut rest = change.value.clone();
            if let Some(sign) = rest.remove(change.var) {
                form.substitute(change.var, &(&(Linear::var(change.var) - &rest) * &sign));
            }
        }
    }
}

/// The change for one round of Euclid's algorithm on `equation = 0`, whose coefficients must be coprime. Gives `None`
/// if the equation has no variable.
///
/// It replaces the variable whose coefficient is least in absolute value, and of several the one with the least `cost`.
/// If that coefficient is 1 or -1, the change eliminates the variable. Otherwise it is unimodular, and shrinks the
/// other coefficients.
pub fn reduce_equation(equation: &Linear, cost: impl Fn(Var) -> usize) -> Option<Change> {
    let (var, a) = equation.terms().iter().min_by_key(|(var, a)| (a.abs(), cost(*var)))?;
    // The change is `var := var - sum of round(b / a) * y`, over the other summands `b*y` and the constant. So each `b`
    // becomes `b - a * round(b / a)`, which is at most `|a| / 2` in absolute value. If `a` is 1 or -1, they all become
    // 0. Then the equation says that the new `var` is 0, so it is left out.
    let mut value = -equation.map(|b| b.div_round(a));
    value.remove(*var);
    if !a.is_unit() {
        value = value + &Linear::var(*var);
    }
    Some(Change { var: *var, value })
}

/// Solves `equation = 0` over the integers, by changes of variables that `apply` is to carry out on all
/// other forms. The last change removes a dimension. Tells whether there is a solution.
pub fn eliminate(
    equation: Linear,
    cost: impl Fn(Var) -> usize,
    cx: &Context,
    mut apply: impl FnMut(Change) -> Result<(), Stop>,
) -> Result<bool, Stop> {
    // There is a solution exactly if the gcd of the coefficients divides the constant.
    let stride = equation.stride();
    if !stride.divides(&equation.constant) {
        return Ok(false);
    }
    let mut equation = if stride > Int::ONE { equation.div_exact(&stride) } else { equation };
    while let Some(change) = reduce_equation(&equation, &cost) {
        // This counts no work, and only lets a limit stop the loop.
        cx.tick(0)?;
        change.apply(&mut equation);
        apply(change)?;
    }
    Ok(true)
}

/// Makes unimodular changes after which `direction` points along the positive axis of one variable, and gives that
/// variable. Gives `None` for the zero direction. `apply` is to carry each change out on the caller's forms.
///
/// A direction is a vector, written as a form whose coefficients are its components. `others` are further directions,
/// which are rewritten into the new coordinates. For example, the direction `x + 2*y` moves `x` by 1 and `y` by 2.
/// After `y := y + 2*x`, the same move changes only `x`.
pub fn align(mut direction: Linear, others: &mut [Linear], mut apply: impl FnMut(Change)) -> Option<Var> {
    loop {
        // Euclid's algorithm on the components: the smallest one reduces all the others.
        let (axis, a) = direction.terms().iter().min_by_key(|(_, a)| a.abs())?.clone();
        if direction.len() == 1 {
            if a.is_negative() {
                apply(Change::negate(axis));
                for other in others {
                    Change::negate(axis).apply(other);
                }
            }
            return Some(axis);
        }
        // Each other variable `var` is replaced by `var + quotient * axis`. These are the quotients.
        let mut quotients = direction.map(|b| b.div_round(&a));
        quotients.remove(axis);
        for (var, quotient) in quotients.terms() {
            let value = Linear::new(vec![(*var, Int::ONE), (axis, quotient.clone())], Int::ZERO);
            apply(Change { var: *var, value });
        }
        // A direction changes as a point does: its new component for `var` is the old one less `quotient` times that
        // for `axis`.
        for vector in others.iter_mut().chain([&mut direction]) {
            if let Some(component) = vector.coefficient(axis) {
                vector.add_scaled(&-component, &quotients);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::linear::grid;
    use super::*;
    use crate::base::property;

    #[test]
    fn aligning_keeps_the_slope_of_every_form() {
        property(500, |random| {
            let direction = Linear::random(random, 4, 30).homogeneous();
            let form = Linear::random(random, 4, 9);
            let (mut changes, mut moved) = (Changes::default(), form.clone());
            let Some(axis) = align(direction.clone(), &mut [], |change| changes.push(change)) else {
                return;
            };
            for change in &changes.0 {
                change.apply(&mut moved);
            }
            let slope: Int =
                form.terms().iter().filter_map(|(v, a)| Some(a * direction.coefficient(*v)?)).sum();
            assert_eq!(moved.coefficient(axis).unwrap_or(&Int::ZERO) * direction.stride(), slope);
            changes.restore_form(&mut moved);
            assert_eq!(moved, form);
        });
    }

    #[test]
    fn elimination_yields_only_solutions_and_fails_only_without_one() {
        property(500, |random| {
            let (equation, mut changes) = (Linear::random(random, 2, 9), Changes::default());
            let record = |change| {
                changes.push(change);
                Ok(())
            };
            let solvable = eliminate(equation.clone(), |_| 0, &Context::default(), record).unwrap();
            assert_eq!(solvable, grid(2, -20, 20).any(|point| equation.eval(&point).is_zero()));
            if !solvable {
                return;
            }
            for mut point in grid(2, -2, 2) {
                changes.restore_point(&mut point);
                assert!(equation.eval(&point).is_zero());
            }
        });
    }
}
