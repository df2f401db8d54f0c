//! A constraint `m = x * y`, with all that is needed to choose a lemma for it: its three forms, their values at the
//! point, and their bounds.
//!
//! `attempts.rs` builds these from the *conjunction*, the constraints that the Boolean assignment at hand needs.
//! `linearise.rs` and `confine.rs` read them. Arithmetic takes `m` for an unknown of its own, so its point may have
//! `x = 2`, `y = 3` and `m = 0`. That point *breaks* the product.

use super::tuning::FEW_VALUES;
use crate::graph::Form;
use crate::num::Int;

/// The bounds that the conjunction states for one variable by itself.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
}

impl Bounds {
    /// The bounds that there are, the lower one first.
    pub fn ends(&self) -> impl Iterator<Item = &Int> {
        self.lower.iter().chain(&self.upper)
    }

    /// `upper - lower`, if there are both bounds.
    pub fn width(&self) -> Option<Int> {
        Some(self.upper.as_ref()? - self.lower.as_ref()?)
    }

    /// Whether the bounds allow at most [`FEW_VALUES`] values.
    pub fn leave_few_values(&self) -> bool {
        self.width().is_some_and(|width| width < Int::from(FEW_VALUES))
    }

    /// Takes in the constraint `a * x + constant >= 0` on the variable `x`, where `a` is not zero. The bound that it
    /// gives replaces the known one if it is stronger.
    pub fn tighten(&mut self, a: &Int, constant: &Int) {
        if a.is_positive() {
            let bound = (-constant).div_ceil(a);
            if self.lower.as_ref().is_none_or(|known| *known < bound) {
                self.lower = Some(bound);
            }
        } else {
            let bound = (-constant).div_floor(a);
            if self.upper.as_ref().is_none_or(|known| *known > bound) {
                self.upper = Some(bound);
            }
        }
    }

    /// The value within the bounds that is nearest to zero.
    pub fn nearest_to_zero(&self) -> Int {
        let mut value = Int::ZERO;
        if let Some(lower) = &self.lower {
            value = value.max(lower.clone());
        }
        if let Some(upper) = &self.upper {
            value = value.min(upper.clone());
        }
        value
    }
}

/// One of the three forms of a product, with its value at the point. The type serves for the result `m` too.
#[derive(Clone, Debug)]
pub struct Factor {
    pub form: Form,
    pub value: Int,
    /// The bounds of the form. They are known only if it is a single variable.
    pub bounds: Bounds,
    /// Whether its bounds, or a range that `confine.rs` supposes, hold it to a few values. Then one lemma for each
    /// value will do.
    pub is_narrow: bool,
}

impl Factor {
    /// A form of which only the value is known.
    pub fn new(form: Form, value: Int) -> Self {
        Self { form, value, bounds: Bounds::default(), is_narrow: false }
    }
}

/// The constraint `m = x * y`.
#[derive(Clone, Debug)]
pub struct Product {
    pub m: Factor,
    pub x: Factor,
    pub y: Factor,
}

impl Product {
    /// Whether the point breaks the constraint.
    pub fn is_broken(&self) -> bool {
        self.m.value != &self.x.value * &self.y.value
    }

    pub fn factors(&self) -> [&Factor; 2] {
        [&self.x, &self.y]
    }

    /// The factors as `(x, y)` and as `(y, x)`.
    pub fn both_orders(&self) -> [(&Factor, &Factor); 2] {
        [(&self.x, &self.y), (&self.y, &self.x)]
    }
}
