//! Linear forms: sums such as `3*x - y + 5`, with integer coefficients and a constant. Every linear constraint of the
//! solver is a statement about one.
//!
//! A form is stored sparsely, as its constant and a sorted list of its *summands*, here `3*x` and `-y`. The code calls
//! that list `terms`. Three numbers of a form come up throughout the solver:
//!
//! | word | meaning | for `4*x - 8*y + 6` |
//! |---|---|---|
//! | *stride* | the gcd of the coefficients; any two values at integer points differ by a multiple of it | 4 |
//! | *content* | the gcd of the coefficients and the constant, which divides every value | 2 |
//! | *norm* | the sum of the absolute values of the coefficients | 12 |

use super::Int;
use crate::base::{Id, handle};
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

handle! {
    /// A variable of one conjunction, or of one system of constraints. Its variables are numbered from 0 without a
    /// gap, so a point is a slice of values.
    Var
}

/// `a1*x1 + ... + an*xn + c`, with the variables in increasing order and no zero coefficient.
///
/// `V` says what the variables are: those of a conjunction, nodes of the graph, columns of the simplex, or nodes of a
/// proof. Only [`Linear::rename`] and [`Linear::compose`] lead from one kind to another. The greatest variable in a
/// form is its *leading* variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear<V = Var> {
    terms: Vec<(V, Int)>,
    pub constant: Int,
}

impl<V> Default for Linear<V> {
    fn default() -> Self {
        Self { terms: Vec::new(), constant: Int::ZERO }
    }
}

impl<V: Id> Linear<V> {
    /// The sum of `constant` and the summands `terms`, in which variables may come in any order, and more than once.
    pub fn new(mut terms: Vec<(V, Int)>, constant: Int) -> Self {
        terms.sort_unstable_by_key(|&(var, _)| var);
        // Of each run of one variable, the first summand stays, and the others are added to it.
        terms.dedup_by(|(var, a), (kept_var, sum)| {
            let is_same = var == kept_var;
            if is_same {
                *sum += &*a;
            }
            is_same
        });
        terms.retain(|(_, a)| !a.is_zero());
        Self { terms, constant }
    }

    /// The form with no variable.
    pub fn number(constant: impl Into<Int>) -> Self {
        Self { terms: Vec::new(), constant: constant.into() }
    }

    /// The form `1 * var`.
    pub fn var(var: V) -> Self {
        Self { terms: vec![(var, Int::ONE)], constant: Int::ZERO }
    }

    /// The summands `(variable, coefficient)`, by increasing variable.
    #[inline]
    pub fn terms(&self) -> &[(V, Int)] {
        &self.terms
    }

    /// The variables, in increasing order.
    pub fn vars(&self) -> impl Iterator<Item = V> + '_ {
        self.terms.iter().map(|&(var, _)| var)
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Roughly the steps that arithmetic on this form takes.
    pub fn cost(&self) -> usize {
        self.terms.iter().map(|(_, a)| a.cost()).sum::<usize>() + self.constant.cost() + 2
    }

    /// The length in binary of its longest number.
    pub fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, a)| a.bits()).fold(self.constant.bits(), u64::max)
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    /// The constant, if the form has no variable.
    pub fn as_constant(&self) -> Option<&Int> {
        self.is_constant().then_some(&self.constant)
    }

    /// The variable `x`, if the form is exactly `1*x + 0`.
    pub fn as_var(&self) -> Option<V> {
        match &self.terms[..] {
            [(var, a)] if a.is_one() && self.constant.is_zero() => Some(*var),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.is_constant() && self.constant.is_zero()
    }

    /// The greatest variable, if there is any.
    pub fn leading_var(&self) -> Option<V> {
        self.terms.last().map(|&(var, _)| var)
    }

    /// The coefficient of the leading variable, or the constant if there is no variable.
    pub fn leading_coefficient(&self) -> &Int {
        self.terms.last().map_or(&self.constant, |(_, a)| a)
    }

    /// The place of the summand of `var`, if it has one.
    fn position(&self, var: V) -> Option<usize> {
        self.terms.binary_search_by_key(&var, |&(own, _)| own).ok()
    }

    /// The coefficient of `var`, unless that is zero.
    pub fn coefficient(&self, var: V) -> Option<&Int> {
        let (_, coefficient) = &self.terms[self.position(var)?];
        Some(coefficient)
    }

    /// Takes the summand of `var` out, and gives its coefficient. Gives `None` if `var` does not occur.
    pub fn remove(&mut self, var: V) -> Option<Int> {
        let (_, coefficient) = self.terms.remove(self.position(var)?);
        Some(coefficient)
    }

    /// The form without its constant.
    pub fn homogeneous(&self) -> Self {
        Self { terms: self.terms.clone(), constant: Int::ZERO }
    }

    /// `self += factor * other`.
    pub fn add_scaled(&mut self, factor: &Int, other: &Self) {
        if factor.is_zero() {
            return;
        }
        self.constant.add_product(factor, &other.constant);
        if other.is_constant() {
            return;
        }
        // Both lists are sorted, so they are merged in one pass.
        let mut sum = Vec::with_capacity(self.len() + other.len());
        let mut own = std::mem::take(&mut self.terms).into_iter().peekable();
        for (var, b) in &other.terms {
            while let Some(term) = own.next_if(|(own_var, _)| own_var < var) {
                sum.push(term);
            }
            let mut a = match own.next_if(|(own_var, _)| own_var == var) {
                Some((_, own_coefficient)) => own_coefficient,
                None => Int::ZERO,
            };
            a.add_product(factor, b);
            if !a.is_zero() {
                sum.push((*var, a));
            }
        }
        sum.extend(own);
        self.terms = sum;
    }

    /// `a * self + b * other`.
    pub fn combine(&self, a: &Int, b: &Int, other: &Self) -> Self {
        let mut sum = self * a;
        sum.add_scaled(b, other);
        sum
    }

    /// Applies `change` to every coefficient and to the constant. A summand whose coefficient becomes zero is dropped.
    pub fn map(&self, mut change: impl FnMut(&Int) -> Int) -> Self {
        let mut terms = Vec::with_capacity(self.len());
        for (var, a) in &self.terms {
            let changed = change(a);
            if !changed.is_zero() {
                terms.push((*var, changed));
            }
        }
        Self { terms, constant: change(&self.constant) }
    }

    /// The form with `name(x)` for each variable `x`. The new variables may be of another kind.
    pub fn rename<W: Id>(&self, mut name: impl FnMut(V) -> W) -> Linear<W> {
        let terms = self.terms.iter().map(|(var, a)| (name(*var), a.clone())).collect();
        Linear::new(terms, self.constant.clone())
    }

    /// Replaces `var` by `value`, and tells whether it occurred.
    pub fn substitute(&mut self, var: V, value: &Self) -> bool {
        let Some(coefficient) = self.remove(var) else { return false };
        self.add_scaled(&coefficient, value);
        true
    }

    /// Replaces every variable at once, by a form whose variables may be of another kind.
    pub fn compose<W: Id, T: Borrow<Linear<W>>>(&self, mut value: impl FnMut(V) -> T) -> Linear<W> {
        let mut terms = Vec::with_capacity(self.len());
        let mut constant = self.constant.clone();
        for (var, a) in &self.terms {
            let value = value(*var);
            terms.extend(value.borrow().terms.iter().map(|(inner, b)| (*inner, a * b)));
            constant.add_product(a, &value.borrow().constant);
        }
        Linear::new(terms, constant)
    }

    /// The value of the form, where `value` gives those of its variables.
    pub fn eval_with<T: Borrow<Int>>(&self, mut value: impl FnMut(V) -> T) -> Int {
        let mut sum = self.constant.clone();
        for (var, a) in &self.terms {
            sum.add_product(a, value(*var).borrow());
        }
        sum
    }

    /// The gcd of the coefficients. It is 0 for a constant form.
    pub fn stride(&self) -> Int {
        let mut gcd = Int::ZERO;
        for (_, a) in &self.terms {
            gcd = gcd.gcd(a);
            if gcd.is_one() {
                break;
            }
        }
        gcd
    }

    /// The gcd of the coefficients and the constant.
    pub fn content(&self) -> Int {
        self.stride().gcd(&self.constant)
    }

    /// The sum of the absolute values of the coefficients.
    pub fn norm(&self) -> Int {
        self.terms.iter().map(|(_, a)| a.abs()).sum()
    }

    /// The form divided by a number that divides all its coefficients and its constant.
    pub fn div_exact(&self, divisor: &Int) -> Self {
        self.map(|a| a.div_exact(divisor))
    }

    /// This form or its negation, whichever has a positive leading coefficient.
    pub fn positive(self) -> Self {
        if self.leading_coefficient().is_negative() { -self } else { self }
    }

    /// A non-zero form divided by its content, with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        self.div_exact(&self.content()).positive()
    }

    /// The form `g` with coprime coefficients such that `g >= 0` has the same integer solutions as `self >= 0`. It
    /// divides by the stride and rounds the constant down, so `2*x - 1` becomes `x - 1`. A constant form stays as it
    /// is.
    pub fn tightened(self) -> Self {
        let stride = self.stride();
        if stride <= Int::ONE { self } else { self.map(|a| a.div_floor(&stride)) }
    }

    /// Orders forms by their summands, whatever their constants. Forms with equal or opposite coefficients compare as
    /// equal, as `x - y + 1` and `y - x` do.
    pub fn cmp_direction(&self, other: &Self) -> Ordering {
        self.positive_terms().cmp(other.positive_terms())
    }

    /// The summands of [`Self::positive`], with no copy of the form.
    fn positive_terms(&self) -> impl Iterator<Item = (V, Int)> + '_ {
        let negates = self.leading_coefficient().is_negative();
        self.terms.iter().map(move |(var, a)| (*var, if negates { -a } else { a.clone() }))
    }
}

impl Linear<Var> {
    /// The value of the form at a point, which has one coordinate for each variable.
    pub fn eval(&self, point: &[Int]) -> Int {
        self.eval_with(|var| &point[var.index()])
    }

    /// The form with the given coefficients for variables 0, 1, ...
    pub fn dense(coefficients: impl IntoIterator<Item = impl Into<Int>>, constant: impl Into<Int>) -> Self {
        let terms = coefficients.into_iter().enumerate().map(|(i, a)| (Var::new(i), a.into()));
        Self::new(terms.collect(), constant.into())
    }
}

/// The variables of `forms`, in order and each once.
pub fn scope<'a, V: Id + 'a>(forms: impl IntoIterator<Item = &'a Linear<V>>) -> Vec<V> {
    let mut vars: Vec<V> = forms.into_iter().flat_map(Linear::vars).collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

impl<V: Id> Add<&Linear<V>> for Linear<V> {
    type Output = Self;
    fn add(mut self, other: &Self) -> Self {
        self.add_scaled(&Int::ONE, other);
        self
    }
}

impl<V: Id> Sub<&Linear<V>> for Linear<V> {
    type Output = Self;
    fn sub(mut self, other: &Self) -> Self {
        self.add_scaled(&Int::from(-1), other);
        self
    }
}

impl<V: Id> Sub for &Linear<V> {
    type Output = Linear<V>;
    fn sub(self, other: Self) -> Linear<V> {
        self.clone() - other
    }
}

impl<V: Id> Add<&Int> for Linear<V> {
    type Output = Self;
    fn add(mut self, number: &Int) -> Self {
        self.constant += number;
        self
    }
}

impl<V: Id> Sub<&Int> for Linear<V> {
    type Output = Self;
    fn sub(mut self, number: &Int) -> Self {
        self.constant -= number;
        self
    }
}

impl<V: Id> Sub<i64> for Linear<V> {
    type Output = Self;
    fn sub(self, number: i64) -> Self {
        self - &Int::from(number)
    }
}

impl<V: Id> Mul<&Int> for &Linear<V> {
    type Output = Linear<V>;
    fn mul(self, factor: &Int) -> Linear<V> {
        self.map(|a| a * factor)
    }
}

impl<V: Id> Neg for Linear<V> {
    type Output = Self;
    fn neg(mut self) -> Self {
        for (_, a) in &mut self.terms {
            *a = -&*a;
        }
        self.constant = -self.constant;
        self
    }
}

impl<V: Id> Neg for &Linear<V> {
    type Output = Linear<V>;
    fn neg(self) -> Linear<V> {
        self.map(|a| -a)
    }
}

#[cfg(test)]
impl Linear {
    /// A form over `vars` variables with coefficients up to `size`, many of them zero.
    pub fn random(random: &mut crate::base::Choices, vars: usize, size: i64) -> Self {
        let constant = random.range(-2 * size, 2 * size);
        Self::dense(
            (0..vars).map(|_| if random.below(3) == 0 { 0 } else { random.range(-size, size) }),
            constant,
        )
    }
}

/// All points of `[low, high]^vars`, for comparing with brute force.
#[cfg(test)]
pub fn grid(vars: usize, low: i64, high: i64) -> impl Iterator<Item = Vec<Int>> {
    let side = high - low + 1;
    (0..side.pow(vars as u32))
        .map(move |n| (0..vars as u32).map(|i| Int::from(low + n / side.pow(i) % side)).collect())
}
