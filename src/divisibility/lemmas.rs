//! Lemmas that rule out an integer point at which a divisibility or a gcd fails.
//!
//! Each makes the constraint linear along a line through the point: that of the divisor's value, or that of
//! the quotient. The one with the smaller number is chosen, since there are fewer of those to go through.

use super::tuning::{FIRST_FACTORING_STEPS, NARROW_RANGE};
use crate::base::{Context, Stop};
use crate::num::{Divisors, Int, Linear};
use crate::sat::Lit;
use crate::theory::Predicate::{Divides, DoesNotDivide, NonNegative, NonZero, Zero};
use crate::theory::{Conjunction, LemmaKind, Literal, Predicate, Sink};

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

/// The variables to which the conjunction gives few values outright.
fn narrow_variables(conjunction: &Conjunction) -> Vec<bool> {
    let mut reaches: Vec<[Option<&Int>; 2]> = vec![[None; 2]; conjunction.terms.len()];
    for (predicate, _) in &conjunction.constraints {
        if let NonNegative(form) = predicate
            && let [(var, a)] = form.terms()
        {
            let reach = &mut reaches[var.index()][usize::from(a.is_negative())];
            *reach = reach.iter().copied().chain([&form.constant]).min();
        }
    }
    let mut narrow: Vec<bool> = reaches
        .into_iter()
        .map(|[down, up]| down.zip(up).is_some_and(|(down, up)| down + up < NARROW_RANGE.into()))
        .collect();
    for (predicate, _) in &conjunction.constraints {
        if let Zero(form) = predicate
            && let [(var, _)] = form.terms()
        {
            narrow[var.index()] = true;
        }
    }
    narrow
}

/// Sends lemmas against `point` where a multiple has few values, and its divisor or factor is no divisor of the one
/// at hand. Those divisors are fewer than the quotients. Such a divisor has few values in turn, so the lemmas work
/// down from there, and leave what lies below a broken link for later.
pub fn cut_gaps(conjunction: &Conjunction, point: &[Int], sink: &mut Sink, cx: &Context) -> Result<(), Stop> {
    let (mut is_narrow, mut links, mut gaps) = (narrow_variables(conjunction), Vec::new(), Vec::new());
    for (predicate, lit) in &conjunction.constraints {
        match predicate {
            Divides([f, g]) => links.push((f, g, *lit)),
            Predicate::Product([m, x, y]) => links.extend([(x, m, *lit), (y, m, *lit)]),
            _ => {}
        }
    }
    let mut before = usize::MAX;
    while links.len() < std::mem::replace(&mut before, links.len()) {
        cx.tick(2 * links.len())?;
        links.retain(|&(f, g, lit)| {
            let [has_few_divisors, has_few_multiples] =
                [f, g].map(|form| form.vars().all(|var| is_narrow[var.index()]));
            if !has_few_multiples || (has_few_divisors && !g.is_constant()) {
                return true;
            }
            let [v, w] = [f, g].map(|form| form.eval(point));
            if !v.divides(&w) {
                gaps.push(([f, g].map(|form| conjunction.over_terms(form)), [v, w], lit));
            } else if let [(var, _)] = f.terms() {
                is_narrow[var.index()] |= !w.is_zero();
            }
            false
        });
    }
    for ([f, g], [v, w], lit) in gaps {
        if let Some([below, above]) =
            cx.within(FIRST_FACTORING_STEPS, || Divisors::of(&w, cx)?.around(&v, cx))?
        {
            let sides =
                below.map(|below| -&f + &below).into_iter().chain(above.map(|above| f.clone() - &above));
            sink.implies(
                LemmaKind::DivisorGap,
                [lit],
                sides.map(NonNegative).chain([NonZero(g - &w)]).map(Literal::Holds),
            );
        }
    }
    Ok(())
}

/// Sends lemmas against `point` for constraints that it breaks, and at least one if it breaks any.
pub fn cut_off_all(
    conjunction: &Conjunction,
    point: &[Int],
    sink: &mut Sink,
    cx: &Context,
) -> Result<(), Stop> {
    cut_gaps(conjunction, point, sink, cx)?;
    let has_gaps = !sink.is_empty();
    for (predicate, lit) in &conjunction.constraints {
        let values = predicate.map(|form| form.eval(point));
        let is_close = matches!(&values, Divides([v, w]) if w.abs() < v.abs() * &Int::from(2));
        if !values.holds() && (is_close || !has_gaps) {
            cut_off(&predicate.map(|form| conjunction.over_terms(form)), values.forms(), *lit, sink);
        }
    }
    Ok(())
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
