//! An interval for each variable, and for each sum of variables that a system mentions.
//!
//! A *quantity* is something with an interval of its own: a variable, or a sum such as `x + 2y`. Each form of
//! a system is then a multiple of one quantity plus a constant. So `2x + 4y - 3` is `2q - 3` for the quantity
//! `q = x + 2y`, and a bound on the form is a bound on `q`. That keeps what is known of a sum, even where its
//! variables have no bounds.
//!
//! This file keeps the intervals, for one *system*: a conjunction of linear constraints, divisibilities and
//! gcds. The rules that narrow them are in [`sizes`](super::sizes), and `finite.rs` then tries the values
//! within them. A [`Side`] says whether a bound is a lower or an upper one.

use crate::base::{IdVec, Map, OrConflict, Reasons, handle};
use crate::divisibility::tuning::MAX_INTERVAL_BITS;
use crate::lia::Side;
use crate::num::{Int, Linear, Var};

handle! {
    /// Something that has an interval. The variables of the system come first, under their own numbers.
    Quantity
}

impl Quantity {
    fn of_var(var: Var) -> Self {
        Self::new(var.index())
    }
}

/// A bound that has been derived, and what it rests on.
#[derive(Clone, Debug)]
pub struct KnownBound {
    pub value: Int,
    pub reasons: Reasons,
}

/// Whether `value` breaks a `bound` of the given side: it is below a lower bound, or above an upper one.
fn breaks(value: &Int, side: Side, bound: &Int) -> bool {
    value.cmp(bound) == side.beyond()
}

/// The intervals of all the quantities. None of them is empty.
#[derive(Debug)]
pub struct Intervals {
    /// The two bounds of each quantity, indexed by [`Side`].
    bounds: IdVec<Quantity, [Option<KnownBound>; 2]>,
    /// The quantity of each sum. The coefficients of a sum are coprime, and its leading one is positive.
    sums: Map<Linear, Quantity>,
    /// The form `sum - quantity`, which is zero, for each sum that has been met since
    /// [`Self::take_definitions`] was last called.
    definitions: Vec<Linear<Quantity>>,
    /// Whether another round of the rules could achieve something. It is true at first, and whenever a bound
    /// has moved since [`Self::take_progress`] was last called.
    has_narrowed: bool,
}

impl Intervals {
    /// The intervals of `vars` variables of which nothing is known.
    pub fn unbounded(vars: usize) -> Self {
        let bounds = vec![[None, None]; vars].into();
        Self { bounds, sums: Map::default(), definitions: Vec::new(), has_narrowed: true }
    }

    /// The bound of `var` on the given side, or `None` if none is known.
    pub fn of_var(&self, var: Var, side: Side) -> Option<&KnownBound> {
        self.of_quantity(Quantity::of_var(var), side)
    }

    fn of_quantity(&self, quantity: Quantity, side: Side) -> Option<&KnownBound> {
        self.bounds[quantity][side as usize].as_ref()
    }

    /// `form` as a multiple of at most one quantity, plus a constant. A sum that is new gets a quantity.
    pub fn express(&mut self, form: &Linear) -> Linear<Quantity> {
        if form.len() < 2 {
            return form.rename(Quantity::of_var);
        }
        let sum = form.homogeneous().primitive();
        let factor = form.leading_coefficient().div_exact(sum.leading_coefficient());
        let quantity = *self.sums.entry(sum).or_insert_with_key(|sum| {
            let quantity = self.bounds.push([None, None]);
            self.definitions.push(sum.rename(Quantity::of_var) - &Linear::var(quantity));
            quantity
        });
        Linear::new(vec![(quantity, factor)], form.constant.clone())
    }

    /// Hands over the forms that tie the sums so far to their variables, and forgets them. Each of them is
    /// zero, and is meant for [`Self::narrow_by_equation`].
    pub fn take_definitions(&mut self) -> Vec<Linear<Quantity>> {
        std::mem::take(&mut self.definitions)
    }

    /// Tells whether a bound has moved since the last call, and so whether the rules should run another
    /// round. The first call always says yes, since the rules can find bounds where there are none yet:
    /// `x | 6` bounds `x`.
    pub fn take_progress(&mut self) -> bool {
        std::mem::take(&mut self.has_narrowed)
    }

    /// The bound of `form` on the given side. It is `None` if one of its summands has no bound on that side.
    pub fn bound(&self, form: &Linear<Quantity>, side: Side) -> Option<KnownBound> {
        self.bound_without(form, side, None)
    }

    /// The bound that `form` has if the summand with the quantity `skipped` is left out.
    fn bound_without(
        &self,
        form: &Linear<Quantity>,
        side: Side,
        skipped: Option<Quantity>,
    ) -> Option<KnownBound> {
        let mut sum = KnownBound { value: form.constant.clone(), reasons: Reasons::none() };
        for (quantity, coefficient) in form.terms() {
            if Some(*quantity) != skipped {
                // A negative coefficient swaps the sides: the lower bound of `-2q` comes from the upper bound
                // of `q`.
                let side_of_quantity = side.through(coefficient);
                let bound = self.of_quantity(*quantity, side_of_quantity)?;
                sum.value.add_product(coefficient, &bound.value);
                sum.reasons.add(&bound.reasons);
            }
        }
        Some(sum)
    }

    /// A positive lower bound on the absolute value of `form`. It is `None` if the form's interval holds
    /// zero.
    pub fn least_abs(&self, form: &Linear<Quantity>) -> Option<KnownBound> {
        if let Some(lower) = self.bound(form, Side::Lower)
            && lower.value.is_positive()
        {
            return Some(lower);
        }
        let upper = self.bound(form, Side::Upper)?;
        upper.value.is_negative().then(|| KnownBound { value: -upper.value, reasons: upper.reasons })
    }

    /// An upper bound on the absolute value of `form`, if the form is bounded on both sides.
    pub fn greatest_abs(&self, form: &Linear<Quantity>) -> Option<KnownBound> {
        let lower = self.bound(form, Side::Lower)?;
        let upper = self.bound(form, Side::Upper)?;
        let value = lower.value.abs().max(upper.value.abs());
        Some(KnownBound { value, reasons: lower.reasons.with(&upper.reasons) })
    }

    /// Takes in that `value` bounds `form` on the given side, or gives the conflict if that leaves the form
    /// no value. The form has at most one quantity.
    ///
    /// The bound is kept only if it is tighter than the known one, and has at most [`MAX_INTERVAL_BITS`]
    /// bits. To drop a bound is safe, since it only leaves an interval wider.
    pub fn narrow(
        &mut self,
        form: &Linear<Quantity>,
        side: Side,
        value: Int,
        reasons: &Reasons,
    ) -> OrConflict<()> {
        debug_assert!(form.len() <= 1);
        match form.terms().first() {
            Some((quantity, coefficient)) => {
                self.narrow_summand(*quantity, coefficient, side, value - &form.constant, reasons)
            }
            None if breaks(&form.constant, side, &value) => Err(reasons.clone()),
            None => Ok(()),
        }
    }

    /// Does the work of [`Self::narrow`] for the form `coefficient * quantity`.
    fn narrow_summand(
        &mut self,
        quantity: Quantity,
        coefficient: &Int,
        side: Side,
        value: Int,
        reasons: &Reasons,
    ) -> OrConflict<()> {
        // Divide by the coefficient. A negative one swaps the sides, and the quotient is rounded inwards:
        // `-2q >= 3` becomes `q <= -2`.
        let side = side.through(coefficient);
        let value = side.round(&value, coefficient);
        // If the other end of the interval breaks the new bound, no value is left.
        if let Some(opposite) = self.of_quantity(quantity, side.opposite())
            && breaks(&opposite.value, side, &value)
        {
            return Err(reasons.with(&opposite.reasons));
        }
        // A huge bound is dropped, since products of divisors could otherwise square it in every round.
        if value.bits() > MAX_INTERVAL_BITS {
            return Ok(());
        }
        let is_tighter = self.of_quantity(quantity, side).is_none_or(|old| breaks(&old.value, side, &value));
        if is_tighter {
            self.bounds[quantity][side as usize] = Some(KnownBound { value, reasons: reasons.clone() });
            self.has_narrowed = true;
        }
        Ok(())
    }

    /// Bounds each summand of a form that is `zero` by the others. If `summand + rest = 0`, then `rest >= c`
    /// gives `summand <= -c`, and `rest <= c` gives `summand >= -c`.
    pub fn narrow_by_equation(&mut self, zero: &Linear<Quantity>) -> OrConflict<()> {
        for (quantity, coefficient) in zero.terms() {
            for side in Side::BOTH {
                if let Some(rest) = self.bound_without(zero, side, Some(*quantity)) {
                    self.narrow_summand(*quantity, coefficient, side.opposite(), -rest.value, &rest.reasons)?;
                }
            }
        }
        Ok(())
    }
}
