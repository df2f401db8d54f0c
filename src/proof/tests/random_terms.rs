//! Random terms over two integers `x` and `y`. Each comes with its value at every point of a small box, which is worked
//! out from the operators that were drawn, and so does not depend on the normal form.

use crate::base::Choices;
use crate::proof::calculus::{Head, Number, Prop, Store};
use num_integer::Integer;

/// The box is `-RADIUS <= x, y <= RADIUS`.
pub const RADIUS: i64 = 3;

/// The points `[x, y]` of the box.
pub fn points() -> Vec<[i64; 2]> {
    (-RADIUS..=RADIUS).flat_map(|x| (-RADIUS..=RADIUS).map(move |y| [x, y])).collect()
}

/// What a head that takes two integers gives.
pub fn apply(head: Head, a: i64, b: i64) -> i64 {
    match head {
        Head::Quotient => a.checked_div_euclid(b).unwrap_or(0),
        Head::Remainder => a.checked_rem_euclid(b).unwrap_or(a),
        Head::Gcd => a.gcd(&b),
        _ => unreachable!("no other head is drawn"),
    }
}

/// A term, and its value at each of the [`points`].
pub struct Tabled<T, V> {
    pub term: T,
    pub values: Vec<V>,
}

fn pointwise<A: Copy, V>(a: &[A], b: &[A], combine: impl Fn(A, A) -> V) -> Vec<V> {
    a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
}

fn select<V: Copy>(conditions: &[bool], then: &[V], otherwise: &[V]) -> Vec<V> {
    (0..conditions.len())
        .map(|point| if conditions[point] { then[point] } else { otherwise[point] })
        .collect()
}

/// Which operators may be drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fragment {
    /// Sums, `ite`, and division by constants.
    Linear,
    /// Also products, gcds, and division by any term.
    NonLinear,
}

pub struct Generator<'a, 'b> {
    pub store: &'a mut Store<'b>,
    pub random: &'a mut Choices,
    /// The terms for `x` and `y`.
    pub variables: [Number; 2],
    pub fragment: Fragment,
}

impl Generator<'_, '_> {
    /// `a x + b y + c`.
    fn affine(&self, a: i64, b: i64, c: i64) -> Tabled<Number, i64> {
        let [x, y] = &self.variables;
        let values = points().into_iter().map(|[x, y]| a * x + b * y + c).collect();
        Tabled { term: Number::of(c).plus(a, x).plus(b, y), values }
    }

    pub fn number(&mut self, depth: usize) -> Tabled<Number, i64> {
        let kinds = if self.fragment == Fragment::Linear { 4 } else { 7 };
        let kind = if depth == 0 { 0 } else { self.random.below(kinds) };
        if kind == 0 {
            let [a, b, c] = [2, 2, 3].map(|size| self.random.range(-size, size));
            return self.affine(a, b, c);
        }
        let a = self.number(depth - 1);
        let b = if kind == 1 {
            let constant = self.random.range(-4, 4);
            self.affine(0, 0, constant)
        } else {
            self.number(depth - 1)
        };
        match kind {
            2 => Tabled {
                term: a.term.plus(-1, &b.term),
                values: pointwise(&a.values, &b.values, |a, b| a - b),
            },
            3 => {
                let condition = self.formula(depth - 1);
                let term = self.store.ite(condition.term, &a.term, &b.term);
                Tabled { term, values: select(&condition.values, &a.values, &b.values) }
            }
            4 => {
                let term = self.store.times(&a.term, &b.term);
                Tabled { term, values: pointwise(&a.values, &b.values, |a, b| a * b) }
            }
            _ => {
                let head =
                    if kind == 5 { Head::Gcd } else { self.random.pick(&[Head::Quotient, Head::Remainder]) };
                let term = self.store.apply(head, &[&a.term, &b.term]);
                Tabled { term, values: pointwise(&a.values, &b.values, |a, b| apply(head, a, b)) }
            }
        }
    }

    pub fn formula(&mut self, depth: usize) -> Tabled<Prop, bool> {
        let is_atom = depth == 0 || self.random.below(3) < 2;
        let formula = if is_atom { self.atom(depth) } else { self.connective(depth) };
        if self.random.below(2) == 0 {
            return formula;
        }
        Tabled { term: !formula.term, values: formula.values.iter().map(|holds| !holds).collect() }
    }

    fn atom(&mut self, depth: usize) -> Tabled<Prop, bool> {
        let a = self.number(depth);
        let b = self.number(0);
        if self.random.below(3) == 0 {
            Tabled {
                term: self.store.equal(&a.term, &b.term),
                values: pointwise(&a.values, &b.values, |a, b| a == b),
            }
        } else {
            let term = self.store.at_least(&a.term, &b.term);
            Tabled { term, values: pointwise(&a.values, &b.values, |a, b| a >= b) }
        }
    }

    fn connective(&mut self, depth: usize) -> Tabled<Prop, bool> {
        let a = self.formula(depth - 1);
        let b = self.formula(depth - 1);
        match self.random.below(4) {
            0 => Tabled {
                term: self.store.and([a.term, b.term]),
                values: pointwise(&a.values, &b.values, |a, b| a && b),
            },
            1 => Tabled {
                term: self.store.or([a.term, b.term]),
                values: pointwise(&a.values, &b.values, |a, b| a || b),
            },
            2 => {
                let term = self.store.ite_prop(b.term, a.term, !a.term);
                Tabled { term, values: pointwise(&a.values, &b.values, |a, b| a == b) }
            }
            _ => {
                let condition = self.formula(depth - 1);
                let term = self.store.ite_prop(condition.term, a.term, b.term);
                Tabled { term, values: select(&condition.values, &a.values, &b.values) }
            }
        }
    }
}
