//! The constructors of a proof's terms. Each gives a normal form, so that many equal terms are one and the same.
//!
//! Two terms that are one here are one for the checker too, though it may identify more. The normal form is also close
//! to that of the solver's graph, so most of what the solver does to a term needs no step in a proof. For example, over
//! the integers `2 x >= 3`, `x > 1` and `not (x <= 1)` are all the atom `x - 2 >= 0`.
//!
//! A polynomial's *stride* is the gcd of its coefficients, without the constant. It is *primitive* if all its numbers
//! are coprime and its leading coefficient is positive, and `is_negative` tests that coefficient.

use super::application::{GcdPart, Head, Operand};
use super::index::Prop;
use super::number::{Number, ProofPoly};
use super::store::Store;
use crate::num::Int;
use crate::proof::tuning::{MAX_EXPANDED_DEGREE, MAX_EXPANSION};
use crate::term::{Foreign, MAX_NUMBER_BITS, Sort, Uninterpreted};

/// For `g = gcd(a, b)`, the terms with `a = g u`, `b = g v` and `u s + v t = 1`.
pub struct GcdParts {
    pub u: ProofPoly,
    pub v: ProofPoly,
    pub s: ProofPoly,
    pub t: ProofPoly,
}

impl Store<'_> {
    /// The normal form of any application.
    pub fn make(&mut self, head: Head, operands: Vec<Operand>) -> Operand {
        match (head, &operands[..]) {
            (Head::And, conjuncts) => Operand::Prop(self.and(conjuncts.iter().map(Operand::prop))),
            (Head::Ite, [condition, Operand::Prop(then), otherwise]) => {
                Operand::Prop(self.ite_prop(condition.prop(), *then, otherwise.prop()))
            }
            (Head::Ite, [condition, then, otherwise]) => {
                Operand::Number(self.ite(condition.prop(), then.number(), otherwise.number()))
            }
            (Head::NonNegative, [compared]) => Operand::Prop(self.non_negative(&compared.number().poly)),
            (Head::Zero, [compared]) => Operand::Prop(self.zero(&compared.number().poly)),
            (Head::Distinct, [a, b]) => Operand::Prop(!self.equal(a.number(), b.number())),
            (Head::Distinct | Head::Exists, _) => Operand::Prop(Prop::of(self.intern(head, operands))),
            (Head::Witness(_), _) => Operand::Number(Number::node(self.intern(head, operands))),
            (_, arguments) => {
                let arguments: Vec<&Number> = arguments.iter().map(Operand::number).collect();
                Operand::Number(self.apply(head, &arguments))
            }
        }
    }

    /// A conjunction, with its operands sorted and each there once. Nested conjunctions are not flattened.
    pub fn and(&mut self, operands: impl IntoIterator<Item = Prop>) -> Prop {
        let mut operands: Vec<Prop> = operands.into_iter().filter(|&operand| operand != Prop::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        // Sorting has put `false` first, and each formula beside its negation.
        match operands[..] {
            [only] => only,
            [Prop::FALSE, ..] => Prop::FALSE,
            _ if operands.array_windows().any(|&[a, b]| a == !b) => Prop::FALSE,
            _ => Prop::of(self.intern(Head::And, operands.into_iter().map(Operand::Prop).collect())),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Prop>) -> Prop {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    /// An `ite` of formulas. In its node, neither the condition nor the first branch is a negation.
    pub fn ite_prop(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> Prop {
        // ite(not c, a, b) = ite(c, b, a)
        if !condition.is_positive() {
            return self.ite_prop(!condition, otherwise, then);
        }
        if condition == Prop::TRUE || then == otherwise {
            return then;
        }
        // ite(c, not a, not b) = not ite(c, a, b)
        if !then.is_positive() {
            return !self.ite_prop(condition, !then, !otherwise);
        }
        if then == Prop::TRUE && otherwise == Prop::FALSE {
            return condition;
        }
        // ite(c, a, not a) is the equivalence of `c` and `a`. That is symmetric, so the older one is put first.
        let operands = if then == !otherwise && then < condition {
            [then, condition, !condition]
        } else {
            [condition, then, otherwise]
        };
        Prop::of(self.intern(Head::Ite, operands.map(Operand::Prop).into()))
    }

    /// An `ite` of numbers. In its node, the condition is not a negation.
    pub fn ite(&mut self, condition: Prop, then: &Number, otherwise: &Number) -> Number {
        // ite(not c, a, b) = ite(c, b, a)
        if !condition.is_positive() {
            return self.ite(!condition, otherwise, then);
        }
        if condition == Prop::TRUE || then == otherwise {
            return then.clone();
        }
        // ite(b - 1 >= 0, 1, 0) = b, for a node `b` of the sort `Bool`, which is 0 or 1.
        if self.head(condition.node()) == Head::NonNegative
            && otherwise.poly.is_zero()
            && *then == Number::of(1)
        {
            let bit = self[condition.node()].only_argument().plus(1, then);
            if bit.as_node().is_some_and(|node| self.sort(node) == Sort::Bool) {
                return bit;
            }
        }
        let operands =
            vec![Operand::Prop(condition), Operand::Number(then.clone()), Operand::Number(otherwise.clone())];
        Number::node(self.intern(Head::Ite, operands))
    }

    fn atom(&mut self, head: Head, compared: ProofPoly) -> Prop {
        Prop::of(self.intern(head, vec![Operand::Number(compared.into())]))
    }

    /// `poly >= 0`.
    pub fn non_negative(&mut self, poly: &ProofPoly) -> Prop {
        if poly.degree() == 0 {
            return Prop::constant(!poly.is_negative());
        }
        // Over the reals, an inequality can only be divided by a positive number.
        if self.is_real(poly) {
            let primitive = poly.primitive();
            let compared = if poly.is_negative() { -&primitive } else { primitive };
            return self.atom(Head::NonNegative, compared);
        }
        // Over the integers it is rounded too. And since `p >= 0` is the negation of `-p - 1 >= 0`, the two share one
        // node, which has a positive leading coefficient.
        let tight = poly.clone().tightened();
        if tight.is_negative() {
            !self.atom(Head::NonNegative, &-&tight - 1)
        } else {
            self.atom(Head::NonNegative, tight)
        }
    }

    /// `poly = 0`. Over the integers, this is `false` if the stride does not divide the constant, as in `2 x - 1 = 0`.
    pub fn zero(&mut self, poly: &ProofPoly) -> Prop {
        if poly.degree() == 0 {
            return Prop::constant(poly.is_zero());
        }
        if !poly.stride().divides(&poly.constant()) && !self.is_real(poly) {
            return Prop::FALSE;
        }
        self.atom(Head::Zero, poly.primitive())
    }

    /// `a >= b`.
    pub fn at_least(&mut self, a: &Number, b: &Number) -> Prop {
        self.non_negative(&a.plus(-1, b).poly)
    }

    /// `a = b`.
    pub fn equal(&mut self, a: &Number, b: &Number) -> Prop {
        self.zero(&a.plus(-1, b).poly)
    }

    /// The formula that `divisor` divides `multiple`, as the equation `multiple = divisor * quot(multiple, divisor)`.
    pub fn divides(&mut self, divisor: &ProofPoly, multiple: &ProofPoly) -> Prop {
        let quotient = self.quotient(multiple, divisor);
        self.zero(&(multiple - &(divisor * &quotient)))
    }

    /// `a * b`, expanded. If that might have too many summands, too high a degree or too large numbers, the store is
    /// marked as overgrown. This and all later products are then 0, and the caller gives up the whole proof.
    pub fn times(&mut self, a: &Number, b: &Number) -> Number {
        let is_too_large = a.poly.len() * b.poly.len() > MAX_EXPANSION
            || a.poly.degree() + b.poly.degree() > MAX_EXPANDED_DEGREE
            || a.poly.bits() + b.poly.bits() > 2 * MAX_NUMBER_BITS;
        self.is_overgrown |= is_too_large;
        if self.is_overgrown {
            return Number::of(0);
        }
        Number::fraction(&a.poly * &b.poly, &(&a.denominator * &b.denominator))
    }

    /// An application whose arguments and value are not formulas.
    pub fn apply(&mut self, head: Head, arguments: &[&Number]) -> Number {
        if let [dividend, divisor] = arguments
            && let Some(simpler) = self.divide_by_constant(head, dividend, divisor)
        {
            return simpler;
        }
        let operands = arguments.iter().map(|&argument| Operand::Number(argument.clone())).collect();
        Number::node(self.intern(head, operands))
    }

    /// A simpler term for `head(a, divisor)`, if that is a division by a constant. Gives `None` for any other
    /// application, and for the two such divisions that need a node: a quotient by a positive integer that does not
    /// divide the stride, and a real divided by zero.
    fn divide_by_constant(&mut self, head: Head, a: &Number, divisor: &Number) -> Option<Number> {
        let c = divisor.poly.as_constant()?;
        let magnitude = c.abs();
        match head {
            // quot(a, 0) = 0
            Head::Quotient if c.is_zero() => Some(Number::of(0)),
            // quot(c p + k, c) = p + quot(k, c), for a constant k
            Head::Quotient if magnitude.divides(&a.poly.stride()) => {
                let quotient = a.poly.map(|coefficient| coefficient.div_floor(&magnitude));
                Some(Number::from(if c.is_negative() { -&quotient } else { quotient }))
            }
            // quot(a, c) = -quot(a, -c)
            Head::Quotient if c.is_negative() => {
                Some(self.apply(head, &[a, &Number::of(magnitude)]).negated())
            }
            // rem(a, c) = a - c quot(a, c)
            Head::Remainder => {
                let quotient = self.apply(Head::Quotient, &[a, divisor]);
                Some(Number::sum([(Int::ONE, a), (-c, &quotient)]))
            }
            // a / (c / d) = a d / c
            Head::Call(Uninterpreted::Foreign(Foreign::RealDiv, _)) if !c.is_zero() => {
                Some(Number::fraction(&a.poly * &divisor.denominator, &(&a.denominator * &c)))
            }
            _ => None,
        }
    }

    /// [`Self::apply`], for a head that takes two integers and gives one.
    pub fn apply_to(&mut self, head: Head, [a, b]: [&ProofPoly; 2]) -> ProofPoly {
        self.apply(head, &[&a.clone().into(), &b.clone().into()]).poly
    }

    /// `quot(dividend, divisor)`.
    pub fn quotient(&mut self, dividend: &ProofPoly, divisor: &ProofPoly) -> ProofPoly {
        self.apply_to(Head::Quotient, [dividend, divisor])
    }

    /// The cofactors and Bézout's coefficients for the gcd of `pair`.
    pub fn gcd_parts(&mut self, pair: [&ProofPoly; 2]) -> GcdParts {
        GcdParts {
            u: self.apply_to(Head::GcdPart(GcdPart::FirstCofactor), pair),
            v: self.apply_to(Head::GcdPart(GcdPart::SecondCofactor), pair),
            s: self.apply_to(Head::GcdPart(GcdPart::FirstCoefficient), pair),
            t: self.apply_to(Head::GcdPart(GcdPart::SecondCoefficient), pair),
        }
    }
}
