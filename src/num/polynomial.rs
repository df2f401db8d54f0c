//! Polynomials with integer coefficients, for the reasoning about products in `nonlinear/` and for proofs.
//!
//! A *monomial* is a product of variables, and its *degree* is how many factors it has. In this file a *term* is a
//! summand: a monomial with a coefficient, such as `3*x*y`. The terms of a polynomial are sorted by their monomials,
//! and the last is the *leading* term. With `x < y`, the order starts
//!
//! ```text
//! 1 < x < y < x*x < x*y < y*y < x*x*x < ...
//! ```
//!
//! Multiplying two monomials by a third keeps their order. Long division rests on that. It also means that a polynomial
//! times a monomial is still sorted.

use super::int::Int;
use super::linear::{Linear, Var};
use crate::base::Id;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// A product of variables, in increasing order and with repetitions. Monomials are ordered by degree, and
/// then by their greatest variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial<V = Var>(SmallVec<[V; 4]>);

impl<V> Default for Monomial<V> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<V: Id> Monomial<V> {
    /// The product of `vars`, which may come in any order.
    pub fn of(vars: impl IntoIterator<Item = V>) -> Self {
        let mut vars: SmallVec<_> = vars.into_iter().collect();
        vars.sort_unstable();
        Self(vars)
    }

    pub fn vars(&self) -> &[V] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::of(self.0.iter().chain(&other.0).copied())
    }

    /// This monomial with the variables of `other` cancelled, as far as it has them. So `x*x*y` without `x*z` is `x*y`.
    /// If `other` divides this monomial, that is their quotient.
    pub fn without(&self, other: &Self) -> Self {
        let mut others = other.0.iter().peekable();
        let mut left = SmallVec::new();
        for var in &self.0 {
            // Both lists are sorted, so a smaller variable of `other` has nothing more to cancel.
            while others.next_if(|&other| other < var).is_some() {}
            let is_cancelled = others.next_if_eq(&var).is_some();
            if !is_cancelled {
                left.push(*var);
            }
        }
        Self(left)
    }

    /// Whether each variable occurs in `multiple` at least as often as it does here.
    pub fn divides(&self, multiple: &Self) -> bool {
        // Both lists are sorted, so the search for each variable goes on where the last one ended.
        let mut rest = multiple.0.iter();
        self.degree() <= multiple.degree() && self.0.iter().all(|var| rest.any(|other| other == var))
    }
}

impl<V: Id> Ord for Monomial<V> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.degree().cmp(&other.degree()).then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }
}

impl<V: Id> PartialOrd for Monomial<V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A polynomial, written as `monomial * cofactor + rest` for a monomial that divides no term of `rest`.
pub struct Collected<V: Id> {
    pub cofactor: Poly<V>,
    pub rest: Poly<V>,
}

/// A sum of terms, with the monomials in increasing order and no zero coefficient.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Poly<V: Id = Var>(Vec<(Monomial<V>, Int)>);

impl<V: Id> Default for Poly<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Id> Poly<V> {
    /// Sums terms that may come in any order, and more than once.
    pub fn new(mut terms: Vec<(Monomial<V>, Int)>) -> Self {
        terms.sort_by(|(left, _), (right, _)| left.cmp(right));
        // Of each run of one monomial, the first term stays, and the others are added to it.
        terms.dedup_by(|(monomial, a), (kept_monomial, sum)| {
            let is_same = monomial == kept_monomial;
            if is_same {
                *sum += &*a;
            }
            is_same
        });
        terms.retain(|(_, a)| !a.is_zero());
        Self(terms)
    }

    /// The polynomial `coefficient * monomial`.
    pub fn term(monomial: Monomial<V>, coefficient: Int) -> Self {
        Self::new(vec![(monomial, coefficient)])
    }

    pub fn number(value: impl Into<Int>) -> Self {
        Self::term(Monomial::default(), value.into())
    }

    pub fn var(var: V) -> Self {
        Self::term(Monomial::of([var]), Int::ONE)
    }

    /// The terms `(monomial, coefficient)`, with the constant first and the leading term last.
    pub fn terms(&self) -> &[(Monomial<V>, Int)] {
        &self.0
    }

    /// The terms other than the constant.
    pub fn varying(&self) -> &[(Monomial<V>, Int)] {
        match &self.0[..] {
            [(first, _), rest @ ..] if first.degree() == 0 => rest,
            all => all,
        }
    }

    /// Its variables, perhaps more than once.
    pub fn vars(&self) -> impl Iterator<Item = V> + '_ {
        self.0.iter().flat_map(|(monomial, _)| monomial.vars()).copied()
    }

    /// The number of terms, which counts the constant unless that is zero.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The greatest degree of a term. A constant has the degree 0, and so has zero.
    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |(monomial, _)| monomial.degree())
    }

    /// Roughly the steps that arithmetic on it takes.
    pub fn cost(&self) -> usize {
        self.0.iter().map(|(monomial, a)| 2 * a.cost() + monomial.degree()).sum::<usize>() + 2
    }

    /// The length in binary of its longest number.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(|(_, a)| a.bits()).max().unwrap_or(0)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The constant term.
    pub fn constant(&self) -> Int {
        match self.0.first() {
            Some((monomial, a)) if monomial.degree() == 0 => a.clone(),
            _ => Int::ZERO,
        }
    }

    /// The value of the polynomial, if it has no variable.
    pub fn as_constant(&self) -> Option<Int> {
        (self.degree() == 0).then(|| self.constant())
    }

    /// The polynomial as a linear form, if its degree is at most 1.
    pub fn as_linear(&self) -> Option<Linear<V>> {
        if self.degree() > 1 {
            return None;
        }
        let terms = self.varying().iter().map(|(monomial, a)| (monomial.vars()[0], a.clone()));
        Some(Linear::new(terms.collect(), self.constant()))
    }

    /// The polynomial without its constant. The terms that are left may differ in degree.
    pub fn homogeneous(&self) -> Self {
        Self(self.varying().to_vec())
    }

    /// Applies `change` to the coefficient of every term, and drops those that become zero. The constant is a term too,
    /// unless it is zero.
    pub fn map(&self, mut change: impl FnMut(&Int) -> Int) -> Self {
        let mut terms = Vec::new();
        for (monomial, a) in &self.0 {
            let changed = change(a);
            if !changed.is_zero() {
                terms.push((monomial.clone(), changed));
            }
        }
        Self(terms)
    }

    /// The gcd of the coefficients, without the constant. It is 0 for a constant polynomial.
    pub fn stride(&self) -> Int {
        self.varying().iter().fold(Int::ZERO, |gcd, (_, a)| gcd.gcd(a))
    }

    /// Whether the leading coefficient is negative. This says nothing of the values of the polynomial.
    pub fn is_negative(&self) -> bool {
        self.0.last().is_some_and(|(_, a)| a.is_negative())
    }

    /// This polynomial or its negation, whichever has a positive leading coefficient.
    pub fn positive(self) -> Self {
        if self.is_negative() { -&self } else { self }
    }

    /// The polynomial divided by the gcd of its numbers, with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        let content = self.stride().gcd(&self.constant());
        self.map(|a| a.div_exact(&content)).positive()
    }

    /// The polynomial `q` with coprime coefficients such that `q >= 0` has the same integer solutions as `self >= 0`.
    /// The constant is rounded down, so `2*x*y - 1` becomes `x*y - 1`. A constant polynomial stays as it is.
    pub fn tightened(self) -> Self {
        let stride = self.stride();
        if stride <= Int::ONE { self } else { self.map(|a| a.div_floor(&stride)) }
    }

    /// `self += factor * monomial * other`.
    pub fn add_multiple(&mut self, factor: &Int, monomial: &Monomial<V>, other: &Self) {
        // The products come in increasing order, so the two lists are merged in one pass.
        let mut sum = Vec::with_capacity(self.len() + other.len());
        let mut own = std::mem::take(&mut self.0).into_iter().peekable();
        for (inner, b) in &other.0 {
            let product = inner.times(monomial);
            while let Some(term) = own.next_if(|(own_monomial, _)| *own_monomial < product) {
                sum.push(term);
            }
            let mut a = match own.next_if(|(own_monomial, _)| *own_monomial == product) {
                Some((_, own_coefficient)) => own_coefficient,
                None => Int::ZERO,
            };
            a.add_product(factor, b);
            if !a.is_zero() {
                sum.push((product, a));
            }
        }
        sum.extend(own);
        self.0 = sum;
    }

    /// Collects the terms that `monomial` divides. For `x*y + 2*x + z` and the monomial `x`, the cofactor is `y + 2`
    /// and the rest is `z`.
    pub fn collect(&self, monomial: &Monomial<V>) -> Collected<V> {
        let mut cofactor = Vec::new();
        let mut rest = Vec::new();
        for (own, a) in &self.0 {
            if monomial.divides(own) {
                cofactor.push((own.without(monomial), a.clone()));
            } else {
                rest.push((own.clone(), a.clone()));
            }
        }
        Collected { cofactor: Self(cofactor), rest: Self(rest) }
    }

    /// `(quotient, rest)` with `self = divisor * quotient + rest`, where the leading term of the non-zero `divisor`
    /// divides no term of `rest`. To divide a term, it must divide both the monomial and the coefficient. So `3*x`
    /// divided by `2*x` has the quotient 0.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (lead_monomial, lead_coefficient) = divisor.0.last().expect("the divisor is not zero");
        let can_cancel =
            |(own, a): &&(Monomial<V>, Int)| lead_monomial.divides(own) && lead_coefficient.divides(a);
        let mut rest = self.clone();
        let mut quotient = Vec::new();
        // Long division: each round cancels the greatest term that it can, and changes only smaller ones.
        while let Some((own, a)) = rest.0.iter().rev().find(can_cancel) {
            let monomial = own.without(lead_monomial);
            let factor = a.div_exact(lead_coefficient);
            rest.add_multiple(&-&factor, &monomial, divisor);
            quotient.push((monomial, factor));
        }
        (Self::new(quotient), rest)
    }

    pub fn mentions(&self, var: V) -> bool {
        self.vars().any(|own| own == var)
    }

    /// The polynomial with `value` in place of `var`. Gives `None` if the result or a partial result has more than
    /// `limit` terms, or if a product on the way would multiply more than `4 * limit` pairs of terms.
    pub fn substitute(&self, var: V, value: &Self, limit: usize) -> Option<Self> {
        // `layers[i]` is the coefficient of `var^i`.
        let mut layers = Vec::new();
        let mut cofactor = self.clone();
        while !cofactor.is_zero() {
            let Collected { cofactor: higher, rest: layer } = cofactor.collect(&Monomial::of([var]));
            layers.push(layer);
            cofactor = higher;
        }
        // Horner's rule: `c0 + c1*v + c2*v*v` is `(c2*v + c1)*v + c0`.
        let mut sum = Self::default();
        for layer in layers.iter().rev() {
            if sum.len() * value.len() > limit.saturating_mul(4) {
                return None;
            }
            sum = &(&sum * value) + layer;
            if sum.len() > limit {
                return None;
            }
        }
        Some(sum)
    }

    /// The same polynomial over other variables, which may be of another kind.
    pub fn rename<W: Id>(&self, mut name: impl FnMut(V) -> W) -> Poly<W> {
        let mut terms = Vec::with_capacity(self.len());
        for (monomial, a) in &self.0 {
            terms.push((Monomial::of(monomial.vars().iter().map(|&var| name(var))), a.clone()));
        }
        Poly::new(terms)
    }
}

impl Poly<Var> {
    /// The value at a point, which has one coordinate for each variable.
    pub fn eval(&self, point: &[Int]) -> Int {
        let mut sum = Int::ZERO;
        for (monomial, a) in &self.0 {
            let mut product = a.clone();
            for var in monomial.vars() {
                product *= &point[var.index()];
            }
            sum += &product;
        }
        sum
    }
}

impl<V: Id> From<&Linear<V>> for Poly<V> {
    fn from(form: &Linear<V>) -> Self {
        let mut terms = Vec::with_capacity(form.len() + usize::from(!form.constant.is_zero()));
        if !form.constant.is_zero() {
            terms.push((Monomial::default(), form.constant.clone()));
        }
        terms.extend(form.terms().iter().map(|(var, a)| (Monomial::of([*var]), a.clone())));
        Self(terms)
    }
}

impl<V: Id> Add for &Poly<V> {
    type Output = Poly<V>;
    fn add(self, other: Self) -> Poly<V> {
        let mut sum = self.clone();
        sum.add_multiple(&Int::ONE, &Monomial::default(), other);
        sum
    }
}

impl<V: Id> Sub for &Poly<V> {
    type Output = Poly<V>;
    fn sub(self, other: Self) -> Poly<V> {
        let mut sum = self.clone();
        sum.add_multiple(&Int::from(-1), &Monomial::default(), other);
        sum
    }
}

impl<V: Id> Sub<i64> for &Poly<V> {
    type Output = Poly<V>;
    fn sub(self, number: i64) -> Poly<V> {
        self - &Poly::number(number)
    }
}

impl<V: Id> Mul for &Poly<V> {
    type Output = Poly<V>;
    fn mul(self, other: Self) -> Poly<V> {
        let mut products = Vec::with_capacity(self.len() * other.len());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                products.push((left.times(right), a * b));
            }
        }
        Poly::new(products)
    }
}

impl<V: Id> Mul<&Int> for &Poly<V> {
    type Output = Poly<V>;
    fn mul(self, factor: &Int) -> Poly<V> {
        self.map(|a| a * factor)
    }
}

impl<V: Id> Neg for &Poly<V> {
    type Output = Poly<V>;
    fn neg(self) -> Poly<V> {
        self.map(|a| -a)
    }
}

#[cfg(test)]
impl Poly {
    /// A few terms of degree up to 2 over `vars` variables.
    pub fn random(random: &mut crate::base::Choices, vars: usize) -> Self {
        let mut term = || {
            let monomial =
                Monomial::of((0..random.below(3)).map(|_| Var::new(random.below(vars))).collect::<Vec<_>>());
            (monomial, Int::from(random.pick(&[0, 1, -1, 1, -1, 2, -2, 3, -4])))
        };
        Self::new((0..3).map(|_| term()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;

    #[test]
    fn operations_agree_with_those_on_values() {
        property(500, |random| {
            let [p, q, r] = [(); 3].map(|()| Poly::random(random, 3));
            let mut point: Vec<Int> = (0..3).map(|_| random.range(-9, 9).into()).collect();
            let [a, b, c] = [&p, &q, &r].map(|poly| poly.eval(&point));
            let combined = &(&p * &q) - &r;
            assert_eq!(combined.eval(&point), &a * &b - c);
            if !q.is_zero() {
                let (quotient, rest) = combined.div_rem(&q);
                assert_eq!(&(&quotient * &q) + &rest, combined);
                assert_eq!((&p * &q).div_rem(&q), (p.clone(), Poly::default()));
            }
            let substituted = combined.substitute(Var(1), &p, 1000).unwrap().eval(&point);
            point[1] = a;
            assert_eq!(substituted, combined.eval(&point));
        });
    }
}
