//! Operations on reals and bit-vectors, expressed with integers. That is exact enough to refute with, but assertions
//! with these sorts are never answered `sat`.
//!
//! A bit-vector is the number that it spells. The real `r` is the integer `r * REAL_GRAIN * unit`, where `unit` is a
//! positive integer that the search chooses. Any rational solution of finitely many linear constraints has a common
//! denominator, so if no choice of `unit` works, there is no solution. What is not linear, such as the product of two
//! unknown reals, is an uninterpreted function. The operations that come here are called *foreign*.

use super::Rewriter;
use crate::graph::node::{Form, Formula, Shape};
use crate::graph::tuning::REAL_GRAIN;
use crate::num::Int;
use crate::term::{Foreign, Sort, Uninterpreted};

/// A rational number, not always in lowest terms.
struct Fraction {
    numerator: Int,
    denominator: Int,
}

fn power_of_two(exponent: u32) -> Form {
    Form::number(Int::from(2).pow(exponent))
}

impl Rewriter {
    /// The real number 1.
    fn real_one(&mut self) -> Form {
        &Form::var(self.graph.intern(Shape::Unit, &[], [])) * &Int::from(REAL_GRAIN)
    }

    /// The value of a real that is constant, which is to say a multiple of the unit.
    fn as_fraction(&self, real: &Form) -> Option<Fraction> {
        match real.terms() {
            [] => Some(Fraction { numerator: Int::ZERO, denominator: Int::ONE }),
            [(term, a)] if self.graph.shape(*term) == Shape::Unit => {
                Some(Fraction { numerator: a.clone(), denominator: REAL_GRAIN.into() })
            }
            _ => None,
        }
    }

    /// `real * factor`, rounded down to an integer. That loses no solution, since `unit` can be chosen to make the
    /// division exact. The denominator must not be zero.
    fn scale(&mut self, real: &Form, factor: Fraction) -> Form {
        let Fraction { numerator, denominator } = factor;
        let gcd = numerator.gcd(&denominator);
        // Dividing by this brings the fraction to lowest terms with a positive denominator, which a quotient needs.
        let common = if denominator.is_negative() { -gcd } else { gcd };
        self.quotient(real * &numerator.div_exact(&common), &denominator.div_exact(&common))
    }

    /// `value & mask`, for a constant mask. A run of ones from bit `i` up to but not including bit `j` keeps
    /// `value mod 2^j - value mod 2^i`.
    fn masked(&mut self, value: &Form, mask: &Int) -> Form {
        let mask = mask.big();
        let mut sum = Form::default();
        for position in 0..=mask.bits() {
            let is_set = mask.bit(position);
            let follows_set_bit = position > 0 && mask.bit(position - 1);
            if is_set != follows_set_bit {
                let low_bits = self.remainder(value.clone(), power_of_two(position as u32));
                sum = if is_set { sum - &low_bits } else { sum + &low_bits };
            }
        }
        sum
    }

    /// `2^min(exponent, greatest)`, as a chain of `ite`s. The exponent is a bit-vector, and so is never negative.
    fn capped_power_of_two(&mut self, exponent: &Form, greatest: u16) -> Form {
        let mut power = power_of_two(greatest.into());
        for case in (0..greatest).rev() {
            let is_greater = self.non_negative(exponent.clone() - i64::from(case + 1));
            power = self.int_ite(is_greater, power, power_of_two(case.into()));
        }
        power
    }

    /// The value of an operation, if linear arithmetic can express it for these arguments. Most need an argument that
    /// is constant.
    pub(super) fn interpret(&mut self, operation: Foreign, result: Sort, arguments: &[Form]) -> Option<Form> {
        match (operation, arguments) {
            (Foreign::Cast, [number]) => Some(number.clone()),
            (Foreign::ToReal, [integer]) => {
                let one = self.real_one();
                self.by_cases(integer, |_, value| &one * value)
            }
            (Foreign::RealMul, [a, b]) => {
                if let Some(factor) = self.as_fraction(b) {
                    return Some(self.scale(a, factor));
                }
                let factor = self.as_fraction(a)?;
                Some(self.scale(b, factor))
            }
            (Foreign::RealDiv, [a, b]) if !b.is_zero() => {
                let divisor = self.as_fraction(b)?;
                Some(
                    self.scale(
                        a,
                        Fraction { numerator: divisor.denominator, denominator: divisor.numerator },
                    ),
                )
            }
            (Foreign::BitAnd, [a, b]) if a == b => Some(a.clone()),
            (Foreign::BitAnd, [mask, value] | [value, mask]) if mask.is_constant() => {
                Some(self.masked(value, &mask.constant))
            }
            (Foreign::PowerOfTwo, [exponent]) => {
                let greatest = self.graph.sorts().width(result)? - 1;
                Some(self.capped_power_of_two(exponent, greatest))
            }
            _ => None,
        }
    }

    /// An operation on reals or bit-vectors as the user wrote it. If arithmetic cannot express it, it is a call of an
    /// uninterpreted function.
    pub fn apply_foreign(&mut self, operation: Foreign, result: Sort, arguments: Vec<Form>) -> Form {
        if let Some(value) = self.interpret(operation, result, &arguments) {
            return value;
        }
        let call = self.graph.call(Uninterpreted::Foreign(operation, result), arguments.clone());
        if matches!(operation, Foreign::RealMul | Foreign::ToReal) {
            self.with_sign_of_product(call, arguments)
        } else {
            call
        }
    }

    /// A term that has the sign of the product of `factors`, and is the uninterpreted `call` wherever that has this
    /// sign too. So the search knows the sign of a product whose value it cannot work out:
    ///
    /// ```text
    /// ite(some factor is 0, 0, ite(an odd number are negative, ite(call < 0, call, -1), ite(call > 0, call, 1)))
    /// ```
    fn with_sign_of_product(&mut self, call: Form, factors: Vec<Form>) -> Form {
        let mut is_zero = Formula::FALSE;
        let mut is_negative = Formula::FALSE;
        for factor in factors {
            let factor_is_zero = self.zero(factor.clone());
            let factor_is_negative = !self.non_negative(factor);
            is_zero = self.graph.or([is_zero, factor_is_zero]);
            is_negative = self.graph.xor(is_negative, factor_is_negative);
        }
        let negative = self.with_sign(&call, &Int::from(-1));
        let positive = self.with_sign(&call, &Int::ONE);
        let non_zero = self.int_ite(is_negative, negative, positive);
        self.int_ite(is_zero, Form::default(), non_zero)
    }

    /// `ite(real * sign > 0, real, sign)`, where `sign` is 1 or -1. The result always has that sign.
    fn with_sign(&mut self, real: &Form, sign: &Int) -> Form {
        let has_sign = self.non_negative(real * sign - 1);
        let stand_in = &self.real_one() * sign;
        self.int_ite(has_sign, real.clone(), stand_in)
    }
}
