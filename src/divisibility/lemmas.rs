//! Lemmas that rule out a point at which a divisibility or a gcd fails.
//!
//! `f | g` says `g = q * f` for some *quotient* `q`, and that is linear as soon as either `f` or `q` is
//! fixed. So each lemma speaks of one of the two lines through the point: that of the divisor's value, or
//! that of the quotient. The one with the smaller number is chosen, since there are fewer of those to go
//! through. At `f = 5` and `g = 12`, the lemma says that a multiple of a positive `f` has `g <= 2f` or
//! `g >= 3f`.
//!
//! `theory.rs` and the theory of products send these lemmas as a cheap alternative to deciding the whole
//! *conjunction*, the constraints that the Boolean assignment needs. The *options* of a lemma are its
//! conclusions, one of which must hold. A *size lemma* says that a non-zero multiple is at least as large as
//! its divisor in absolute value.

use super::tuning::{FIRST_FACTORING_STEPS, NARROW_RANGE};
use crate::base::{Context, IdVec, Set, Stop, Tactic};
use crate::graph::Form;
use crate::num::{Divisors, Int, Linear, Neighbours, Var};
use crate::sat::Lit;
use crate::theory::Predicate::{Divides, DoesNotDivide, Gcd, NonNegative, NonZero, Product, Zero};
use crate::theory::{Assignment, Conjunction, Constraint, LemmaKind, LemmaQueue, Literal, Predicate, Role};

/// The oracle has found that some true literals cannot all hold.
pub const ORACLE_CONFLICT: LemmaKind = LemmaKind { name: "oracle conflict", role: Role::Consequence };
/// A multiple that is not zero is at least as large as its divisor.
pub const SIZE: LemmaKind = LemmaKind { name: "size", role: Role::Consequence };
/// What a divisibility says along one line through the point.
pub const QUOTIENT: LemmaKind = LemmaKind { name: "quotient", role: Role::Consequence };
/// A divisor of a number does not lie between two successive divisors of it.
pub const DIVISOR_GAP: LemmaKind = LemmaKind { name: "divisor gap", role: Role::Consequence };

/// A form with its value at the point.
#[derive(Clone)]
struct Valued {
    form: Form,
    value: Int,
}

impl Valued {
    /// A form of `conjunction`, over the graph's terms.
    fn at(form: &Linear, point: &[Int], conjunction: &Conjunction) -> Self {
        Self { form: conjunction.over_terms(form), value: form.eval(point) }
    }

    /// This form or its negation, whichever is not negative at the point.
    fn abs(self) -> Self {
        if self.value.is_negative() { Self { form: -self.form, value: -self.value } } else { self }
    }

    /// The predicate that the form has another value than it has at the point.
    fn has_other_value(&self) -> Predicate<Form> {
        NonZero(self.form.clone() - &self.value)
    }
}

/// The size lemmas that have been sent in one search: the literal of the divisibility, and the options.
#[derive(Debug, Default)]
pub struct SizeLemmas {
    sent: Set<(Lit, [Form; 2])>,
}

impl SizeLemmas {
    /// Sends `f | g  =>  g <= 0  or  g >= f` where the point has `0 < g < f`, after each of `f` and `g` has
    /// been negated if it is negative there. Constant divisors are left to linear arithmetic, and no lemma is
    /// sent twice.
    pub fn send(
        &mut self,
        conjunction: &Conjunction,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        cx: &Context,
    ) {
        let abs_at_point = |form: &Linear| {
            let form = conjunction.over_terms(form);
            Valued { value: assignment.value(&form), form }.abs()
        };
        for Constraint { predicate, lit } in &conjunction.constraints {
            let Divides { divisor, multiple } = predicate else { continue };
            if divisor.is_constant() {
                continue;
            }
            let f = abs_at_point(divisor);
            let g = abs_at_point(multiple);
            if !g.value.is_positive() || g.value >= f.value {
                continue;
            }
            let options = [-&g.form, g.form - &f.form];
            // A rounded point may break a lemma that the assignment satisfies already.
            if self.sent.insert((*lit, options.clone())) {
                cx.fired(Tactic::SizeLemmas);
                lemmas.implies(SIZE, [*lit], options.map(|form| Literal::Holds(NonNegative(form))));
            }
        }
    }
}

/// Sends a lemma that follows from `constraint` and is false at `point`, which must break that constraint. It
/// sends nothing for a linear constraint or a product.
pub fn cut_off(constraint: &Constraint, conjunction: &Conjunction, point: &[Int], lemmas: &mut LemmaQueue) {
    let options = match constraint.predicate.map(|form| Valued::at(form, point, conjunction)) {
        Divides { divisor: f, multiple: g } => follows_from_divisibility(f, g),
        DoesNotDivide { divisor: f, multiple: g } => follows_from_non_divisibility(f, g),
        Gcd { result: h, left: f, .. } if !h.value.divides(&f.value) => follows_from_divisibility(h, f),
        Gcd { result: h, right: g, .. } if !h.value.divides(&g.value) => follows_from_divisibility(h, g),
        // `h` is a common divisor, but the greatest is `d`. The lemma is `d | f  and  d | g  =>  d | h`.
        Gcd { result: h, left: f, right: g } => {
            let d = Form::number(f.value.gcd(&g.value));
            vec![
                DoesNotDivide { divisor: d.clone(), multiple: f.form },
                DoesNotDivide { divisor: d.clone(), multiple: g.form },
                Divides { divisor: d, multiple: h.form },
            ]
        }
        NonNegative(_) | Zero(_) | NonZero(_) | Product { .. } => return,
    };
    lemmas.implies(QUOTIENT, [constraint.lit], options.into_iter().map(Literal::Holds));
}

/// The options of a clause that follows from `f | g`, and is false at the point. There `f` has the value `v`,
/// which does not divide the value of `g`.
fn follows_from_divisibility(f: Valued, g: Valued) -> Vec<Predicate<Form>> {
    // `f = 0  =>  g = 0`.
    if f.value.is_zero() {
        return vec![NonZero(f.form), Zero(g.form)];
    }
    let abs_f = f.clone().abs();
    let quotient = g.value.div_floor(&abs_f.value);
    // `f = v  =>  v | g`.
    if abs_f.value < quotient.abs() {
        return vec![f.has_other_value(), Divides { divisor: Form::number(abs_f.value), multiple: g.form }];
    }
    // `f > 0  =>  g <= q*f  or  g >= (q + 1)*f`, since no multiple lies between those.
    let excess = g.form - &(&abs_f.form * &quotient);
    vec![NonNegative(-&abs_f.form), NonNegative(-&excess), NonNegative(excess - &abs_f.form)]
}

/// The options of a clause that follows from `not (f | g)`, and is false at the point. There `f` has the
/// value `v`, and `g` has the value `q*v`.
fn follows_from_non_divisibility(f: Valued, g: Valued) -> Vec<Predicate<Form>> {
    // Everything divides zero.
    if g.value.is_zero() {
        return vec![NonZero(g.form)];
    }
    let quotient = g.value.div_exact(&f.value);
    if f.value.abs() < quotient.abs() {
        // `f = v  =>  not (v | g)`.
        vec![f.has_other_value(), DoesNotDivide { divisor: Form::number(f.value), multiple: g.form }]
    } else {
        // `g != q*f`.
        vec![NonZero(g.form - &(&f.form * &quotient))]
    }
}

/// The constants `c` of the strongest constraints `x + c >= 0` and `-x + c >= 0` on one variable.
#[derive(Clone, Default)]
struct Reach<'a> {
    down: Option<&'a Int>,
    up: Option<&'a Int>,
}

/// For each variable, whether it is *narrow*: an equation on it alone fixes it, or its own two bounds are
/// less than [`NARROW_RANGE`] apart.
fn narrow_variables(conjunction: &Conjunction) -> IdVec<Var, bool> {
    let mut reaches: IdVec<Var, Reach> = vec![Reach::default(); conjunction.terms.len()].into();
    for predicate in conjunction.predicates() {
        if let NonNegative(form) = predicate
            && let [(var, a)] = form.terms()
        {
            let reach = if a.is_negative() { &mut reaches[*var].up } else { &mut reaches[*var].down };
            if reach.is_none_or(|known| form.constant < *known) {
                *reach = Some(&form.constant);
            }
        }
    }
    let is_narrow =
        |reach: &Reach| reach.down.zip(reach.up).is_some_and(|(down, up)| down + up < NARROW_RANGE.into());
    let mut narrow: IdVec<Var, bool> = reaches.iter().map(is_narrow).collect();
    for predicate in conjunction.predicates() {
        if let Zero(form) = predicate
            && let [(var, _)] = form.terms()
        {
            narrow[*var] = true;
        }
    }
    narrow
}

/// A divisibility that the conjunction states, or that one of its products implies.
#[derive(Clone, Copy)]
struct Link<'a> {
    divisor: &'a Linear,
    multiple: &'a Linear,
    lit: Lit,
}

/// The links that `point` breaks, among those whose multiple is a constant, or has only narrow variables
/// while the divisor has not.
///
/// A divisor of a non-zero multiple with few values has few values too. So where a link holds and its divisor
/// has one variable, that counts as narrow, and the remaining links are looked at again.
fn broken_links<'a>(
    conjunction: &'a Conjunction,
    point: &[Int],
    cx: &Context,
) -> Result<Vec<Link<'a>>, Stop> {
    let mut links = Vec::new();
    for Constraint { predicate, lit } in &conjunction.constraints {
        if let Divides { divisor, multiple } = predicate {
            links.push(Link { divisor, multiple, lit: *lit });
        } else if let Product { result: multiple, left: x, right: y } = predicate {
            links.extend([x, y].map(|divisor| Link { divisor, multiple, lit: *lit }));
        }
    }
    let mut is_narrow = narrow_variables(conjunction);
    let mut broken = Vec::new();
    loop {
        cx.tick(2 * links.len())?;
        let count = links.len();
        for link in std::mem::take(&mut links) {
            let has_few_values = |form: &Linear| form.vars().all(|var| is_narrow[var]);
            let is_of_interest = has_few_values(link.multiple)
                && (!has_few_values(link.divisor) || link.multiple.is_constant());
            if !is_of_interest {
                links.push(link);
                continue;
            }
            let multiple = link.multiple.eval(point);
            if !link.divisor.eval(point).divides(&multiple) {
                broken.push(link);
            } else if let [(var, _)] = link.divisor.terms() {
                is_narrow[*var] |= !multiple.is_zero();
            }
        }
        if links.len() == count {
            return Ok(broken);
        }
    }
}

/// Sends lemmas against `point` where a multiple `g` has few values, and its divisor `f` is no divisor of the value `w`
/// at hand. With the nearest divisors `a` and `b` of `w` on either side of the value of `f`, the lemma is
///
/// ```text
/// f | g  and  g = w   =>   f <= a  or  f >= b
/// ```
///
/// A number has far fewer divisors than there are quotients to rule out one by one. If `w` is too hard to
/// factor, no lemma is sent for it.
pub fn cut_gaps(
    conjunction: &Conjunction,
    point: &[Int],
    lemmas: &mut LemmaQueue,
    cx: &Context,
) -> Result<(), Stop> {
    for link in broken_links(conjunction, point, cx)? {
        let f = Valued::at(link.divisor, point, conjunction);
        let g = Valued::at(link.multiple, point, conjunction);
        let nearest =
            cx.within(FIRST_FACTORING_STEPS, || Divisors::of(&g.value, cx)?.around(&f.value, cx))?;
        let Some(Neighbours { below, above }) = nearest else { continue };
        let options = [
            below.map(|below| NonNegative(-&f.form + &below)),
            above.map(|above| NonNegative(f.form.clone() - &above)),
            Some(g.has_other_value()),
        ];
        lemmas.implies(DIVISOR_GAP, [link.lit], options.into_iter().flatten().map(Literal::Holds));
    }
    Ok(())
}

/// Sends lemmas against `point`, and at least one if it breaks a divisibility, a non-divisibility or a gcd.
/// The queue should be empty, since any lemma in it is taken for one from [`cut_gaps`].
pub fn cut_off_all(
    conjunction: &Conjunction,
    point: &[Int],
    lemmas: &mut LemmaQueue,
    cx: &Context,
) -> Result<(), Stop> {
    cut_gaps(conjunction, point, lemmas, cx)?;
    let has_gaps = !lemmas.is_empty();
    for constraint in &conjunction.constraints {
        let values = constraint.predicate.map(|form| form.eval(point));
        // Beside the lemmas on gaps, only a quotient of 0 or 1 is worth a lemma of its own.
        let has_tiny_quotient =
            matches!(&values, Divides { divisor: f, multiple: g } if g.abs() < f.abs() * &Int::from(2));
        if !values.holds() && (has_tiny_quotient || !has_gaps) {
            cut_off(constraint, conjunction, point, lemmas);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::graph::NodeId;
    use crate::num::grid;

    #[test]
    fn a_lemma_is_valid_and_rules_its_point_out() {
        let conjunction = Conjunction { terms: (0..3).map(NodeId::new).collect(), ..Conjunction::default() };
        property(2000, |random| {
            let [h, f, g] = [0, 1, 2].map(|i| Linear::var(Var(i)));
            let predicates = [
                Divides { divisor: f.clone(), multiple: g.clone() },
                DoesNotDivide { divisor: f.clone(), multiple: g.clone() },
                Gcd { result: h, left: f, right: g },
            ];
            let constraint = Constraint { predicate: predicates[random.below(3)].clone(), lit: Lit::TRUE };
            let holds_at = |point: &[Int]| constraint.predicate.map(|form| form.eval(point)).holds();
            let point = [random.range(0, 6), random.range(-9, 9), random.range(-30, 30)].map(Int::from);
            if !holds_at(&point) {
                let mut lemmas = LemmaQueue::default();
                cut_off(&constraint, &conjunction, &point, &mut lemmas);
                assert!(!lemmas.all_hold_at(&point));
                assert!(grid(3, -6, 6).all(|other| !holds_at(&other) || lemmas.all_hold_at(&other)));
            }
        });
    }
}
