//! Changes of variables: solving a Diophantine equation, and making a direction a coordinate.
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

    /// Whether this removes a dimension. Otherwise the equation behind it is not yet used.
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

    /// Turns a point in the new variables into the same point in the old ones.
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

/// One round of Euclid's algorithm on `equation = 0`, whose coefficients must be coprime.
///
/// With a unit coefficient the change eliminates that variable. Otherwise it is unimodular and
/// shrinks the equation. `cost` breaks ties between variables.
pub fn reduce_equation(equation: &Linear, cost: impl Fn(Var) -> usize) -> Option<Change> {
    let (var, a) = equation.terms().iter().min_by_key(|(var, a)| (a.abs(), cost(*var)))?;
    // Each other coefficient `b` becomes `b - a * round(b / a)`, which is at most half of `a` in size.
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
        cx.tick(0)?;
        change.apply(&mut equation);
        apply(change)?;
    }
    Ok(true)
}

/// Unimodular changes after which `direction` points along the positive axis of one variable, which
/// is returned. A direction is written as a form whose coefficients are its components; `others` are
/// carried into the new coordinates. Gives `None` for the zero direction.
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
        let mut shear = direction.map(|b| b.div_round(&a));
        shear.remove(axis);
        for (var, quotient) in shear.terms() {
            let value = Linear::new(vec![(*var, Int::ONE), (axis, quotient.clone())], Int::ZERO);
            apply(Change { var: *var, value });
        }
        // A direction changes as a point does: its new component for `var` is the old one less `quotient` times that
        // for `axis`.
        for vector in others.iter_mut().chain([&mut direction]) {
            if let Some(component) = vector.coefficient(axis) {
                vector.add_scaled(&-component, &shear);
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
