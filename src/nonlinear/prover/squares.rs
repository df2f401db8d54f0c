//! Finding squares that the point of the linear program makes negative, for `products.rs` to add. The *linear program*
//! is the prover's system with a variable, or *column*, for each monomial (`linear_program.rs`). Its *point* is its
//! current solution.
//!
//! A square is never negative. Over the integers a little more is true, since no integer lies between -1 and 0:
//!
//! ```text
//! l * (l + 1) >= 0.
//! ```
//!
//! The program treats `x`, `y`, `x*x`, `x*y` and `y*y` as unrelated, so its point may break this for some
//! `l = a*x + b*y + c`. For example, `x*x + y*y - 2*x*y <= -1` is refuted by the inequalities for `l = x - y` and
//! `l = x - y - 1`, whose sum is `2 * (x - y)^2 >= 0`. Here `x` and `y` may be any monomials whose squares have a
//! column.

use super::linear_program::LinearProgram;
use super::tuning::{MAX_SQUARE_COEFFICIENT, MAX_SQUARE_CONSTANT, PRODUCTS_PER_ROUND, TOLERANCE};
use crate::base::{Context, Stop};
use crate::num::{Monomial, Poly};

/// The coefficients of `a*x + b*y`.
#[derive(Clone, Copy)]
struct Direction {
    a: i64,
    b: i64,
}

/// Some polynomials `l` for which `l * (l + 1)` is negative at the point: at most one for each two monomials, and at
/// most [`PRODUCTS_PER_ROUND`] in all.
pub fn broken_squares(program: &LinearProgram, cx: &Context) -> Result<Vec<Poly>, Stop> {
    // The monomials whose squares have a column.
    let roots: Vec<Monomial> = program.monomials().iter().filter_map(square_root).collect();
    let mixed_directions = mixed_directions();
    let mut found = Vec::new();
    for (place, x) in roots.iter().enumerate() {
        for y in &roots[..=place] {
            // The square has a summand `x*y`, and says nothing if that is a new variable with no constraint on it.
            if !program.has_column(&x.times(y)) {
                continue;
            }
            cx.tick(64)?;
            let directions = if x == y { &[Direction { a: 1, b: 0 }][..] } else { &mixed_directions };
            if let Some(base) = broken_square(program, x, y, directions) {
                found.push(base);
            }
        }
    }
    found.truncate(PRODUCTS_PER_ROUND);
    Ok(found)
}

/// The monomial whose square is `square`, if there is one.
fn square_root(square: &Monomial) -> Option<Monomial> {
    // The variables are sorted, so those of a square come in equal pairs.
    let root = Monomial::of(square.vars().iter().copied().step_by(2));
    if root.times(&root) == *square { Some(root) } else { None }
}

/// The directions with small coprime coefficients `a > 0` and `b != 0`, the shortest first.
fn mixed_directions() -> Vec<Direction> {
    let mut directions = Vec::new();
    for a in 1..=MAX_SQUARE_COEFFICIENT {
        for b in -MAX_SQUARE_COEFFICIENT..=MAX_SQUARE_COEFFICIENT {
            if b != 0 && num_integer::gcd(a, b) == 1 {
                directions.push(Direction { a, b });
            }
        }
    }
    directions.sort_by_key(|direction| direction.a + direction.b.abs());
    directions
}

/// The first `l = a*x + b*y + c` along one of `directions` for which `l * (l + 1)` is negative at the point.
fn broken_square(
    program: &LinearProgram,
    x: &Monomial,
    y: &Monomial,
    directions: &[Direction],
) -> Option<Poly> {
    let x_value = program.value(x);
    let y_value = program.value(y);
    let xx_value = program.value(&x.times(x));
    let xy_value = program.value(&x.times(y));
    let yy_value = program.value(&y.times(y));
    for direction in directions {
        let a = direction.a as f64;
        let b = direction.b as f64;
        let value = a * x_value + b * y_value;
        let square = a * a * xx_value + 2.0 * a * b * xy_value + b * b * yy_value;
        if let Some(constant) = breaking_constant(value, square) {
            return Some(Poly::new(vec![
                (x.clone(), direction.a.into()),
                (y.clone(), direction.b.into()),
                (Monomial::default(), constant.into()),
            ]));
        }
    }
    None
}

/// A constant `c` for which the point breaks `(h + c) * (h + c + 1) >= 0`, if it gives `h` this `value` and `h*h` the
/// value `square`. Multiplied out, that product is
///
/// ```text
/// square + (2*c + 1) * value + c * (c + 1),
/// ```
///
/// which is least at `c = floor(-value)`. Small constants are tried before that one, as they keep the numbers short.
/// Gives `None` if no constant breaks it by more than an error of rounding, or if the one that does is too large.
fn breaking_constant(value: f64, square: f64) -> Option<i64> {
    let is_broken = |&c: &f64| {
        let product = square + (2.0 * c + 1.0) * value + c * (c + 1.0);
        product < -TOLERANCE * (square.abs() + c * c + 1.0)
    };
    let constant = [0.0, -1.0, 1.0, -2.0, (-value).floor()].into_iter().find(is_broken)?;
    if constant.abs() < MAX_SQUARE_CONSTANT { Some(constant as i64) } else { None }
}
