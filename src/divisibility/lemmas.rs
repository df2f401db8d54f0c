//! Lemmas that rule out an integer point at which a divisibility or a gcd fails.
//!
//! Each makes the constraint linear along a line through the point: that of the divisor's value, or that of
//! the quotient. The one with the smaller number is chosen, since there are fewer of those to go through.

use crate::num::{Int, Linear};
use crate::sat::Predicate::{Divides, DoesNotDivide, NonNegative, NonZero, Zero};
use crate::sat::{LemmaKind, Lit, Literal, Predicate, Sink};

/// Sends a lemma against the point, where the forms of `predicate` have `values` and it is false. The
/// literal `lit` asks for the predicate, which is over terms.
pub fn cut_off(predicate: &Predicate, values: &[Int], lit: Lit, sink: &mut Sink) {
    let options = match (predicate, values) {
        (Divides([f, g]), [v, w]) => not_a_multiple([f, g], [v, w]),
        (DoesNotDivide([_, g]), [_, w]) if w.is_zero() => vec![NonZero(g.clone())],
        (DoesNotDivide([f, g]), [v, w]) if v.abs() < w.div_exact(v).abs() => {
            vec![NonZero(f.clone() - v), DoesNotDivide([Linear::number(v.clone()), g.clone()])]
        }
        (DoesNotDivide([f, g]), [v, w]) => vec![NonZero(g - &(f * &w.div_exact(v)))],
        (Predicate::Gcd([h, f, _]), [u, v, _]) if !u.divides(v) => not_a_multiple([h, f], [u, v]),
        (Predicate::Gcd([h, _, g]), [u, _, w]) if !u.divides(w) => not_a_multiple([h, g], [u, w]),
        (Predicate::Gcd([h, f, g]), [_, v, w]) => {
            let common = |form: &Linear| [Linear::number(v.gcd(w)), form.clone()];
            vec![DoesNotDivide(common(f)), DoesNotDivide(common(g)), Divides(common(h))]
        }
        _ => return,
    };
    sink.implies(LemmaKind::Quotient, [lit], options.into_iter().map(Literal::Holds));
}

/// What follows from `f | g`, and is false where they are `v` and `w`.
fn not_a_multiple([f, g]: [&Linear; 2], [v, w]: [&Int; 2]) -> Vec<Predicate> {
    if v.is_zero() {
        return vec![NonZero(f.clone()), Zero(g.clone())];
    }
    let (size, quotient) = (if v.is_negative() { -f } else { f.clone() }, w.div_floor(&v.abs()));
    if v.abs() < quotient.abs() {
        return vec![NonZero(f.clone() - v), Divides([Linear::number(v.abs()), g.clone()])];
    }
    let excess = g - &(&size * &quotient);
    vec![NonNegative(-&size), NonNegative(-&excess), NonNegative(excess - &size)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::{Var, grid};

    #[test]
    fn a_lemma_is_valid_and_rules_its_point_out() {
        property(2000, |random| {
            let [h, f, g] = [0, 1, 2].map(|i| Linear::var(Var(i)));
            let predicate = [
                Divides([f.clone(), g.clone()]),
                DoesNotDivide([f.clone(), g.clone()]),
                Predicate::Gcd([h, f, g]),
            ][random.below(3)]
            .clone();
            let point = [random.range(0, 6), random.range(-9, 9), random.range(-30, 30)].map(Int::from);
            let (values, mut sink) = (predicate.map(|form| form.eval(&point)), Sink::default());
            if !values.holds() {
                cut_off(&predicate, values.forms(), Lit::TRUE, &mut sink);
                let lemma = &sink.lemmas[0];
                assert!(!lemma.holds_at(&point));
                assert!(
                    grid(3, -6, 6)
                        .all(|other| !predicate.map(|form| form.eval(&other)).holds()
                            || lemma.holds_at(&other))
                );
            }
        });
    }
}
