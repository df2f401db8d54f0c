//! Lemmas against a point that *breaks* a product, which is to give `m = x * y` values that do not fit. The final check
//! in `theory.rs` sends them. The method is incremental linearisation, after Cimatti, Griggio, Irfan, Roveri and
//! Sebastiani.
//!
//! The simplex sees `m` as a free variable. For any numbers `a` and `b`, the expression
//! `(x - a) * (y - b) = m - a*y - b*x + a*b` is linear, and its sign follows from those of its factors. That is the
//! *tangent* lemma at the *corner* `(a, b)`, and there is one for each of the four *quadrants* around it. For example,
//! the point `x = 2`, `y = 3`, `m = 0` is ruled out by the corner `(1, 1)`:
//!
//! ```text
//! x >= 1  and  y >= 1   =>   m - x - y + 1 >= 0.
//! ```
//!
//! At `(0, 0)` the lemmas are the rule of signs. At the bounds of `x` and `y` they are known as McCormick's envelope.
//! At `(a, 0)` they make the product exact wherever `x = a`.

use super::product::{Factor, Product};
use super::tuning::COMPARED_PRODUCTS;
use crate::base::{Context, Counter, Stop, Tactic};
use crate::graph::Form;
use crate::num::Int;
use crate::theory::Predicate::{NonNegative, NonZero, Zero};
use crate::theory::{LemmaKind, LemmaQueue, Literal, Role};
use std::cmp::Ordering;

/// The sign of `(x - a) * (y - b)` is that of its factors.
pub const TANGENT: LemmaKind = LemmaKind { name: "tangent", role: Role::Consequence };
/// Products of equal factors are equal.
pub const EQUAL_FACTORS: LemmaKind = LemmaKind { name: "equal factors", role: Role::Consequence };

/// What the lemmas are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Either a refutation or a model would be an answer.
    Verdict,
    /// The search is supposing that the factors are small (`confine.rs`), so a refutation would be no answer.
    Model,
}

/// The values `x = a` and `y = b`, around which tangent lemmas are made.
#[derive(Clone, Copy)]
struct Corner<'a> {
    a: &'a Int,
    b: &'a Int,
}

const ORIGIN: Corner = Corner { a: &Int::ZERO, b: &Int::ZERO };

/// The sign of a number: -1, 0 or 1.
fn sign(value: &Int) -> i64 {
    // The three orderings are numbered -1, 0 and 1.
    value.cmp(&Int::ZERO) as i64
}

/// The form `side * (factor - corner)`, where `side` is 1 for above and -1 for below. It is not negative where the
/// factor is on that side of the corner.
fn distance_past(factor: &Factor, corner: &Int, side: i64) -> Form {
    &(factor.form.clone() - corner) * &side.into()
}

/// The sides of `corner`, as 1 and -1, on which the factor is at the point. On the corner itself, it is on both.
fn sides(factor: &Factor, corner: &Int) -> impl Iterator<Item = i64> + use<> {
    let sides: &[i64] = match factor.value.cmp(corner) {
        Ordering::Greater => &[1],
        Ordering::Less => &[-1],
        Ordering::Equal => &[1, -1],
    };
    sides.iter().copied()
}

/// Sends that if all `premises` are non-negative, so is the `conclusion`.
fn send_tangent(premises: impl IntoIterator<Item = Form>, conclusion: Form, lemmas: &mut LemmaQueue) {
    // The negation of `premise >= 0` is `-premise - 1 >= 0`.
    let options = premises.into_iter().map(|premise| -premise - 1).chain([conclusion]);
    lemmas.clause(TANGENT, options.map(|form| Literal::Holds(NonNegative(form))));
}

/// Sends `s*(x - a) >= 0  and  t*(y - b) >= 0   =>   s*t*(m - a*y - b*x + a*b) >= 0`, where `s` and `t` are 1 or -1.
fn send_quadrant(
    Product { m, x, y }: &Product,
    Corner { a, b }: Corner,
    s: i64,
    t: i64,
    lemmas: &mut LemmaQueue,
) {
    let expanded = m.form.clone() - &(&y.form * a) - &(&x.form * b) + &(a * b);
    send_tangent([distance_past(x, a, s), distance_past(y, b, t)], &expanded * &(s * t).into(), lemmas);
}

/// Sends the four tangent lemmas at `corner`, whether or not the point breaks them.
fn send_all_quadrants(product: &Product, corner: Corner, lemmas: &mut LemmaQueue) {
    for s in [1, -1] {
        for t in [1, -1] {
            send_quadrant(product, corner, s, t, lemmas);
        }
    }
}

/// Sends a tangent lemma at `corner` if the point breaks one, and tells whether it does.
fn try_corner(product: &Product, corner: Corner, lemmas: &mut LemmaQueue) -> bool {
    let Product { m, x, y } = product;
    let Corner { a, b } = corner;
    let sign_at_point = sign(&(&m.value - a * &y.value - b * &x.value + a * b));
    for s in sides(x, a) {
        for t in sides(y, b) {
            // The point is in this quadrant, where the lemma forbids the sign that is opposite to `s * t`.
            if s * t == -sign_at_point {
                send_quadrant(product, corner, s, t, lemmas);
                return true;
            }
        }
    }
    false
}

/// Tries the corners of which a product has only a few: the origin, the bounds of its factors, and the signs of their
/// values, such as `(1, -1)`. Sends the first lemma that the point breaks, and tells whether there was one.
fn try_simple_corners(product: &Product, lemmas: &mut LemmaQueue) -> bool {
    let Product { x, y, .. } = product;
    if try_corner(product, ORIGIN, lemmas) {
        return true;
    }
    for a in x.bounds.ends() {
        for b in y.bounds.ends() {
            if try_corner(product, Corner { a, b }, lemmas) {
                return true;
            }
        }
    }
    try_corner(product, Corner { a: &sign(&x.value).into(), b: &sign(&y.value).into() }, lemmas)
}

/// Rules out a point at which `m` is not `x*x`. The *secant* for `a` and `b` is the line `(a + b)*x - a*b`, which meets
/// the parabola at those two values. It lies above the parabola between them, and below it elsewhere, since
/// `secant - x*x = -(x - a) * (x - b)`.
fn cut_off_square(Product { m, x, .. }: &Product, lemmas: &mut LemmaQueue) {
    let secant_less_m = |a: &Int, b: &Int| &x.form * &(a + b) - &m.form - &(a * b);
    let a = &x.value;
    if m.value < a * a {
        // `m >= secant` holds everywhere if `b` is next to `a`, since no integer lies strictly between them.
        for b in [a + 1, a - 1] {
            send_tangent([], -secant_less_m(a, &b), lemmas);
            // A proof of this lemma has two cases: `x` is at least the greater of `a` and `b`, or at most the smaller.
            lemmas.split_on(distance_past(x, a.max(&b), 1));
        }
        return;
    }
    // Here `m` is too great. `m <= secant` holds between `a` and 0, and between `a` and each of its neighbours.
    let oriented_x = if a.is_negative() { -&x.form } else { x.form.clone() };
    let between_zero_and_a = [oriented_x.clone(), -oriented_x + &a.abs()];
    send_tangent(between_zero_and_a, secant_less_m(a, &Int::ZERO), lemmas);
    for side in [1, -1] {
        let b = a + side;
        send_tangent([distance_past(x, a, side), distance_past(x, &b, -side)], secant_less_m(a, &b), lemmas);
    }
}

/// Compares `m = x*y` with `n = x*v`, if the two products share a factor. Their difference `m - n = x * (y - v)` is a
/// product too, and has its own lemmas, such as `x >= 0  and  y >= v  =>  m >= n`. Sends one that the point breaks, and
/// tells whether it found one.
fn try_common_factor(own: &Product, other: &Product, lemmas: &mut LemmaQueue) -> bool {
    let difference = |a: &Factor, b: &Factor| Factor::new(&a.form - &b.form, &a.value - &b.value);
    for (x, y) in own.both_orders() {
        for (u, v) in other.both_orders() {
            if x.form == u.form {
                let product = Product { m: difference(&own.m, &other.m), x: x.clone(), y: difference(y, v) };
                // This corner uses that different integers are at least 1 apart: `x >= 0  and  y > v  =>  m >= n + x`.
                let one_apart = Corner { a: &Int::ZERO, b: &sign(&product.y.value).into() };
                return product.is_broken()
                    && (try_corner(&product, ORIGIN, lemmas) || try_corner(&product, one_apart, lemmas));
            }
        }
    }
    false
}

/// Sends `x = u  and  y = v  =>  m = n` if the point breaks that for `m = x*y` and `n = u*v`, and tells whether it
/// does.
fn try_equal_factors(own: &Product, other: &Product, lemmas: &mut LemmaQueue) -> bool {
    let Product { m, x, y } = own;
    for (u, v) in other.both_orders() {
        if u.value == x.value && v.value == y.value && m.value != other.m.value {
            let options =
                [NonZero(&x.form - &u.form), NonZero(&y.form - &v.form), Zero(&m.form - &other.m.form)];
            lemmas.clause(EQUAL_FACTORS, options.map(Literal::Holds));
            return true;
        }
    }
    false
}

/// Compares the product at `position` with up to [`COMPARED_PRODUCTS`] others, from the one at `first` on, until that
/// sends a lemma. Tells whether one was sent.
fn try_comparisons(products: &[Product], position: usize, first: usize, lemmas: &mut LemmaQueue) -> bool {
    let own = &products[position];
    let others = (first..products.len()).chain(0..first).filter(|&other| other != position);
    for other in others.take(COMPARED_PRODUCTS) {
        if try_equal_factors(own, &products[other], lemmas)
            || try_common_factor(own, &products[other], lemmas)
        {
            return true;
        }
    }
    false
}

/// The corner that makes the product exact at the present value of one factor. That is the factor that is held to a few
/// values, if just one is. Otherwise it is the one nearer to zero, since that has fewer values to go through.
fn corner_on_axis(Product { x, y, .. }: &Product) -> Corner<'_> {
    let fixes_x = if x.is_narrow == y.is_narrow { x.value.abs() <= y.value.abs() } else { x.is_narrow };
    if fixes_x { Corner { a: &x.value, ..ORIGIN } } else { Corner { b: &y.value, ..ORIGIN } }
}

/// Sends lemmas against each of `products` that the point breaks. Those that rule out the most are tried first.
pub fn linearise(products: &[Product], aim: Aim, lemmas: &mut LemmaQueue, cx: &Context) -> Result<(), Stop> {
    for (position, product) in products.iter().enumerate().filter(|(_, product)| product.is_broken()) {
        let Product { m, x, y } = product;
        cx.tick(64 * m.value.cost())?;
        cx.count(Counter::TangentLemmas);
        if x.form == y.form {
            cut_off_square(product, lemmas);
        } else if x.is_narrow || y.is_narrow {
            send_all_quadrants(product, corner_on_axis(product), lemmas);
        } else if !try_simple_corners(product, lemmas) {
            // The point meets the simple lemmas. The choices from here on are random, so that no kind of lemma starves.
            let first = cx.below(products.len());
            if aim == Aim::Verdict
                && cx.uses(Tactic::OrderLemmas)
                && try_comparisons(products, position, first, lemmas)
            {
                cx.fired(Tactic::OrderLemmas);
            } else if aim == Aim::Verdict && cx.below(2) == 0 {
                // The corner at the point itself makes the product exact at the present values of both factors.
                send_all_quadrants(product, Corner { a: &x.value, b: &y.value }, lemmas);
            } else {
                send_all_quadrants(product, corner_on_axis(product), lemmas);
            }
        }
    }
    Ok(())
}
