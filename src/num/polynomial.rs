//! Polynomials with integer coefficients.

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

    /// What is left of this monomial when the variables of `other` are cancelled, as far as they go.
    pub fn without(&self, other: &Self) -> Self {
        let mut others = other.0.iter().peekable();
        let is_left = |var: &&V| {
            while others.next_if(|other| other < var).is_some() {}
            others.next_if_eq(var).is_none()
        };
        Self(self.0.iter().filter(is_left).copied().collect())
    }

    pub fn divides(&self, multiple: &Self) -> bool {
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
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, first| {
            let same = later.0 == first.0;
            if same {
                first.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    pub fn term(monomial: Monomial<V>, coefficient: Int) -> Self {
        Self::new(vec![(monomial, coefficient)])
    }

    pub fn number(value: impl Into<Int>) -> Self {
        Self::term(Monomial::default(), value.into())
    }

    pub fn var(var: V) -> Self {
        Self::term(Monomial::of([var]), Int::ONE)
    }

    pub fn terms(&self) -> &[(Monomial<V>, Int)] {
        &self.0
    }

    /// The terms other than the constant.
    pub fn varying(&self) -> &[(Monomial<V>, Int)] {
        &self.0[usize::from(self.0.first().is_some_and(|term| term.0.degree() == 0))..]
    }

    /// Its variables, perhaps more than once.
    pub fn vars(&self) -> impl Iterator<Item = V> + '_ {
        self.0.iter().flat_map(|term| term.0.vars()).copied()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |term| term.0.degree())
    }

    /// Roughly the steps that arithmetic on it takes.
    pub fn cost(&self) -> usize {
        self.0.iter().map(|term| 2 * term.1.cost() + term.0.degree()).sum::<usize>() + 2
    }

    /// The length of its longest number.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn constant(&self) -> Int {
        self.0.first().filter(|term| term.0.degree() == 0).map_or(Int::ZERO, |term| term.1.clone())
    }

    pub fn as_constant(&self) -> Option<Int> {
        (self.degree() == 0).then(|| self.constant())
    }

    pub fn as_linear(&self) -> Option<Linear<V>> {
        let terms = self.varying().iter().map(|(monomial, a)| (monomial.vars()[0], a.clone()));
        (self.degree() <= 1).then(|| Linear::new(terms.collect(), self.constant()))
    }

    /// It without its constant.
    pub fn homogeneous(&self) -> Self {
        Self(self.varying().to_vec())
    }

    pub fn map(&self, mut change: impl FnMut(&Int) -> Int) -> Self {
        Self(
            self.0
                .iter()
                .map(|(monomial, a)| (monomial.clone(), change(a)))
                .filter(|term| !term.1.is_zero())
                .collect(),
        )
    }

    /// The gcd of the coefficients, without the constant.
    pub fn stride(&self) -> Int {
        self.varying().iter().fold(Int::ZERO, |gcd, term| gcd.gcd(&term.1))
    }

    pub fn is_negative(&self) -> bool {
        self.0.last().is_some_and(|term| term.1.is_negative())
    }

    /// It or its negation, whichever has a positive leading coefficient.
    pub fn positive(self) -> Self {
        if self.is_negative() { -&self } else { self }
    }

    /// It divided by the gcd of its numbers, with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        let content = self.stride().gcd(&self.constant());
        self.map(|a| a.div_exact(&content)).positive()
    }

    /// The polynomial with coprime coefficients that is non-negative at the same integer points.
    pub fn tightened(self) -> Self {
        let stride = self.stride();
        if stride <= Int::ONE { self } else { self.map(|a| a.div_floor(&stride)) }
    }

    /// `self += factor * monomial * other`.
    pub fn add_multiple(&mut self, factor: &Int, monomial: &Monomial<V>, other: &Self) {
        let mut sum = Vec::with_capacity(self.len() + other.len());
        let mut own = std::mem::take(&mut self.0).into_iter().peekable();
        for (inner, b) in &other.0 {
            let product = inner.times(monomial);
            while let Some(term) = own.next_if(|term| term.0 < product) {
                sum.push(term);
            }
            let mut a = own.next_if(|term| term.0 == product).map_or(Int::ZERO, |term| term.1);
            a.add_product(factor, b);
            sum.extend((!a.is_zero()).then_some((product, a)));
        }
        sum.extend(own);
        self.0 = sum;
    }

    /// `(cofactor, rest)` with `self = monomial * cofactor + rest`, where `monomial` divides no term of `rest`.
    pub fn collect(&self, monomial: &Monomial<V>) -> (Self, Self) {
        let (multiples, rest): (Vec<_>, Vec<_>) =
            self.0.iter().cloned().partition(|term| monomial.divides(&term.0));
        (Self(multiples.into_iter().map(|(own, a)| (own.without(monomial), a)).collect()), Self(rest))
    }

    /// `(quotient, rest)` with `self = divisor * quotient + rest`, where the leading term of the non-zero
    /// `divisor` divides no term of `rest`.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (lead, b) = divisor.0.last().expect("the divisor is not zero");
        let (mut rest, mut quotient) = (self.clone(), Vec::new());
        while let Some((monomial, a)) =
            rest.0.iter().rev().find(|term| lead.divides(&term.0) && b.divides(&term.1))
        {
            let (monomial, factor) = (monomial.without(lead), a.div_exact(b));
            rest.add_multiple(&-&factor, &monomial, divisor);
            quotient.push((monomial, factor));
        }
        (Self::new(quotient), rest)
    }

    pub fn mentions(&self, var: V) -> bool {
        self.vars().any(|own| own == var)
    }

    /// It with `value` for `var`, unless that takes more than `limit` terms.
    pub fn substitute(&self, var: V, value: &Self, limit: usize) -> Option<Self> {
        let (mut layers, mut cofactor) = (Vec::new(), self.clone());
        while !cofactor.is_zero() {
            let (higher, rest) = cofactor.collect(&Monomial::of([var]));
            layers.push(rest);
            cofactor = higher;
        }
        // Horner's rule.
        layers.into_iter().rev().try_fold(Self::default(), |sum, layer| {
            (sum.len() * value.len() <= limit.saturating_mul(4))
                .then(|| &(&sum * value) + &layer)
                .filter(|sum| sum.len() <= limit)
        })
    }

    /// The same polynomial over other variables, which may be of another kind.
    #[allow(dead_code)]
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
        let value = |(monomial, a): &(Monomial, Int)| {
            monomial.vars().iter().fold(a.clone(), |product, var| product * &point[var.index()])
        };
        self.0.iter().map(value).sum()
    }
}

impl<V: Id> From<&Linear<V>> for Poly<V> {
    fn from(form: &Linear<V>) -> Self {
        let constant = (!form.constant.is_zero()).then(|| (Monomial::default(), form.constant.clone()));
        Self(
            constant
                .into_iter()
                .chain(form.terms().iter().map(|(var, a)| (Monomial::of([*var]), a.clone())))
                .collect(),
        )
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
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        Poly::new(pairs.map(|((m, a), (n, b))| (m.times(n), a * b)).collect())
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
