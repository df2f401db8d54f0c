//! Incremental linearisation, after Cimatti, Griggio, Irfan, Roveri and Sebastiani.
//!
//! The simplex sees a product `m = x * y` as a free variable. For any numbers `a` and `b`, the expression
//! `(x - a) * (y - b) = m - a*y - b*x + a*b` is linear, and its sign follows from those of its factors. That is
//! the *tangent* lemma at `(a, b)`. At `(0, 0)` it is the rule of signs, at the bounds of `x` and `y` it is
//! McCormick's envelope, and at `(a, 0)` it makes the product exact wherever `x = a`.

use super::tuning::COMPARED_PRODUCTS;
use crate::base::{Context, Counter, Stop, Tactic};
use crate::num::{Int, Linear};
use crate::theory::Predicate::{NonNegative, NonZero};
use crate::theory::{LemmaKind, Literal, Predicate, Sink};

/// A form over terms, with its value at the point and the bounds that the conjunction gives it.
#[derive(Clone, Debug)]
pub struct Factor {
    pub form: Linear,
    pub value: Int,
    pub bounds: [Option<Int>; 2],
    /// Whether it is held to a few values, so that lemmas for each of them will do.
    pub is_narrow: bool,
}

impl Factor {
    pub fn new(form: Linear, value: Int) -> Self {
        Self { form, value, bounds: [None, None], is_narrow: false }
    }

    /// The form minus `corner`, times `sign`.
    fn beyond(&self, corner: &Int, sign: i64) -> Linear {
        &(self.form.clone() - corner) * &sign.into()
    }

    /// The signs that its distance from `corner` can be said to have.
    fn signs(&self, corner: &Int) -> impl Iterator<Item = i64> + use<> {
        let sign = self.value.cmp(corner) as i64;
        [1, -1].into_iter().filter(move |&own| own != -sign)
    }

    /// It, or its negation if its value is negative.
    fn size(&self) -> Self {
        if self.value.is_negative() { Self::new(-&self.form, -&self.value) } else { self.clone() }
    }
}

/// A product and its two factors.
pub type Product = [Factor; 3];

pub fn is_broken([m, x, y]: &Product) -> bool {
    m.value != &x.value * &y.value
}

/// Sends that if all `premises` are non-negative, so is the `conclusion`.
fn send(kind: LemmaKind, premises: impl IntoIterator<Item = Linear>, conclusion: Linear, sink: &mut Sink) {
    let options = premises.into_iter().map(|premise| -premise - 1).chain([conclusion]);
    sink.clause(kind, options.map(|form| Literal::Holds(NonNegative(form))));
}

/// Sends the tangent lemma at `(a, b)` for the quadrant of these signs.
fn send_quadrant([m, x, y]: &Product, [a, b]: [&Int; 2], [s, t]: [i64; 2], sink: &mut Sink) {
    let expanded = m.form.combine(&Int::ONE, &-a, &y.form).combine(&Int::ONE, &-b, &x.form) + &(a * b);
    send(LemmaKind::Tangent, [x.beyond(a, s), y.beyond(b, t)], &expanded * &(s * t).into(), sink);
}

/// Sends the tangent lemma at `(a, b)` if the point breaks it, and tells whether it does.
fn try_corner(product @ [m, x, y]: &Product, a: &Int, b: &Int, sink: &mut Sink) -> bool {
    let sign = (&m.value - a * &y.value - b * &x.value + a * b).cmp(&Int::ZERO) as i64;
    let broken = x.signs(a).flat_map(|s| y.signs(b).map(move |t| [s, t])).find(|[s, t]| s * t == -sign);
    broken.inspect(|&signs| send_quadrant(product, [a, b], signs, sink)).is_some()
}

fn send_all_quadrants(product: &Product, corner: [&Int; 2], sink: &mut Sink) {
    [[1, 1], [1, -1], [-1, 1], [-1, -1]]
        .into_iter()
        .for_each(|signs| send_quadrant(product, corner, signs, sink));
}

/// Tries the lemmas of which a product has only a few: those of signs, units and bounds.
fn try_simple(product @ [_, x, y]: &Product, sink: &mut Sink) -> bool {
    let unit = |factor: &Factor| Int::from(factor.value.cmp(&Int::ZERO) as i64);
    try_corner(product, &Int::ZERO, &Int::ZERO, sink)
        || x.bounds
            .iter()
            .flatten()
            .any(|a| y.bounds.iter().flatten().any(|b| try_corner(product, a, b, sink)))
        || try_corner(product, &unit(x), &unit(y), sink)
}

fn cut_off_square([m, x, _]: &Product, sink: &mut Sink) {
    // The line through the squares of `a` and `b`, less `m`.
    let secant = |a: &Int, b: &Int| &x.form * &(a + b) - &m.form - &(a * b);
    let a = &x.value;
    if m.value < a * a {
        // No integer lies strictly between `a` and its neighbour.
        for b in [a + 1, a - 1] {
            send(LemmaKind::Tangent, [], -secant(a, &b), sink);
            sink.split_on(x.beyond(a.max(&b), 1));
        }
        return;
    }
    let size = x.size();
    send(LemmaKind::Tangent, [size.form.clone(), -&size.form + &size.value], secant(a, &Int::ZERO), sink);
    for (b, sign) in [(a + 1, 1), (a - 1, -1)] {
        send(LemmaKind::Tangent, [x.beyond(a, sign), x.beyond(&b, -sign)], secant(a, &b), sink);
    }
}

/// Compares two products that share a factor: their difference is a product too.
fn try_common_factor([m, x, y]: &Product, [n, u, v]: &Product, sink: &mut Sink) -> bool {
    let difference = |a: &Factor, b: &Factor| Factor::new(&a.form - &b.form, &a.value - &b.value);
    let pairings = [(x, y, u, v), (x, y, v, u), (y, x, u, v), (y, x, v, u)];
    let Some((shared, own, _, other)) = pairings.into_iter().find(|pairing| pairing.0.form == pairing.2.form)
    else {
        return false;
    };
    let product = [difference(m, n), shared.clone(), difference(own, other)];
    let step = Int::from(product[2].value.cmp(&Int::ZERO) as i64);
    is_broken(&product)
        && (try_corner(&product, &Int::ZERO, &Int::ZERO, sink)
            || try_corner(&product, &Int::ZERO, &step, sink))
}

/// Products of equal factors are equal.
fn try_congruence([m, x, y]: &Product, [n, u, v]: &Product, sink: &mut Sink) -> bool {
    let Some((u, v)) = [(u, v), (v, u)]
        .into_iter()
        .find(|(u, v)| u.value == x.value && v.value == y.value && m.value != n.value)
    else {
        return false;
    };
    let options =
        [NonZero(&x.form - &u.form), NonZero(&y.form - &v.form), Predicate::Zero(&m.form - &n.form)];
    sink.clause(LemmaKind::Order, options.map(Literal::Holds));
    true
}

/// Sends lemmas against each broken one of `products`. Unless `refutes`, they only serve to find a model.
pub fn linearise(products: &[Product], refutes: bool, sink: &mut Sink, cx: &Context) -> Result<(), Stop> {
    for (i, product @ [m, x, y]) in products.iter().enumerate().filter(|(_, product)| is_broken(product)) {
        cx.tick(64 * m.value.cost())?;
        cx.count(Counter::TangentLemmas);
        let along_x = if x.is_narrow == y.is_narrow { x.value.abs() <= y.value.abs() } else { x.is_narrow };
        let axis = if along_x { [&x.value, &Int::ZERO] } else { [&Int::ZERO, &y.value] };
        if x.form == y.form {
            cut_off_square(product, sink);
        } else if x.is_narrow || y.is_narrow {
            send_all_quadrants(product, axis, sink);
        } else if !try_simple(product, sink) {
            let first = cx.below(products.len());
            let others = (first..products.len()).chain(0..first).filter(|&j| j != i).take(COMPARED_PRODUCTS);
            if refutes
                && cx.uses(Tactic::OrderLemmas)
                && others.map(|j| &products[j]).any(|other| {
                    try_congruence(product, other, sink) || try_common_factor(product, other, sink)
                })
            {
                cx.fired(Tactic::OrderLemmas);
                continue;
            }
            send_all_quadrants(
                product,
                if refutes && cx.below(2) == 0 { [&x.value, &y.value] } else { axis },
                sink,
            );
        }
    }
    Ok(())
}
