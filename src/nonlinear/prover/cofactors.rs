//! Cancelling a factor from an inequality.
//!
//! From `u * p > -u` and `u > 0` it follows that `p > -1`, and so that `p >= 0`. That rounding is what the laws
//! of `div` rest on. Each inequality, and each sum of two, is divided by each `u` of known sign to find a
//! candidate `p`. Then `p < 0` is supposed and multiplied by `u`, to see whether the linear program objects.

use super::cone::Cone;
use super::journal::Hint;
use super::system::{PolySystem, Row};
use crate::base::{Context, Outcome, Set, Stop};
use crate::nonlinear::tuning::{MAX_FACTORS, MAX_PROBES, MAX_PROJECTED, PROBE_REACH};
use crate::num::{Int, Monomial, Poly, Var};
use crate::theory::Predicate;

/// Learns the bounds that the linear program puts on factors, and tells whether any is new.
pub fn bound_factors(system: &mut PolySystem, cone: &mut Cone) -> Result<bool, Stop> {
    let counts = system.factor_counts();
    let vars = (0..system.vars).filter(|&var| counts[var] > 0).map(|var| Poly::var(Var::new(var)));
    let mut is_new = false;
    for subject in
        vars.chain(system.divisors.iter().filter(|divisor| divisor.degree() > 0).cloned()).collect::<Vec<_>>()
    {
        for side in [-&subject, subject] {
            is_new |= cone.lower_bound(&side)?.is_some_and(|bound| system.learn(bound));
        }
    }
    Ok(is_new)
}

/// Polynomials of known sign, each with the inequality that bounds it away from zero, or at zero.
pub fn multipliers(system: &PolySystem) -> Vec<(Poly, Row)> {
    let is_signed = |row: &&Row| row.poly.varying().len() == 1 && !row.poly.constant().is_positive();
    let mut found: Vec<(Poly, Row)> = system
        .inequalities
        .iter()
        .filter(is_signed)
        .map(|row| (row.poly.homogeneous(), row.clone()))
        .collect();
    let simple = found.len();
    // A product of two that is part of some monomial.
    for (i, j) in (0..simple).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let product = &found[i].0 * &found[j].0;
        let is_part =
            system.rows().flat_map(|row| row.poly.terms()).any(|term| product.terms()[0].0.divides(&term.0));
        if is_part && found.iter().all(|known| known.0 != product) {
            let least = Poly::number(found[i].1.poly.constant() * found[j].1.poly.constant());
            let (f, g) = (&found[i].1, &found[j].1);
            let hints = || vec![Hint::Product([f.poly.clone(), g.poly.clone()])];
            let row =
                system.derive(Predicate::NonNegative, &product - &least, f.reasons.with(&g.reasons), hints);
            found.push((product, row));
        }
    }
    for divisor in system
        .divisors
        .iter()
        .filter(|divisor| divisor.len() > 1 || divisor.stride() > Int::ONE)
        .flat_map(|divisor| [divisor.clone(), -divisor])
    {
        let bound = |least: i64| {
            Some(system.derive(
                Predicate::NonNegative,
                &divisor - least,
                system.why_non_negative(&(&divisor - least).tightened())?,
                Vec::new,
            ))
        };
        found.extend(bound(1).or_else(|| bound(0)).map(|row| (divisor.clone(), row)));
    }
    found
}

/// The inequalities, and what Fourier–Motzkin elimination of the variables that are no factors makes of them.
fn projections(system: &PolySystem, cx: &Context) -> Result<Vec<Poly>, Stop> {
    let mut rows: Vec<Poly> = system.inequalities.iter().map(|row| row.poly.clone()).collect();
    rows.extend(system.equations.iter().flat_map(|row| [row.poly.clone(), -&row.poly]));
    let (counts, mut all) = (system.factor_counts(), rows.clone());
    for own in (0..system.vars).filter(|&var| counts[var] == 0).map(|var| Monomial::of([Var::new(var)])) {
        let coefficient =
            |poly: &Poly| poly.terms().iter().find(|term| term.0 == own).map(|term| term.1.clone());
        let signed = |positive: bool| {
            rows.iter().filter_map(move |poly| {
                Some((coefficient(poly).filter(|a| a.is_positive() == positive)?.abs(), poly))
            })
        };
        let (lower, upper): (Vec<_>, Vec<_>) = (signed(true).collect(), signed(false).collect());
        cx.tick(rows.len())?;
        if lower.len() * upper.len() + rows.len() <= MAX_PROJECTED {
            cx.tick(32 * lower.len() * upper.len())?;
            let sums = lower
                .iter()
                .flat_map(|(a, f)| upper.iter().map(move |(b, g)| (&(*f * b) + &(*g * a)).tightened()));
            let sums: Vec<Poly> = sums.filter(|sum| sum.degree() > 0).collect();
            rows.retain(|poly| coefficient(poly).is_none());
            rows.extend(sums);
        }
    }
    all.append(&mut rows);
    Ok(all)
}

/// Cofactors that may be bounded below, each with the index of its multiplier, the most promising first.
pub fn cofactors(
    system: &PolySystem,
    multipliers: &[(Poly, Row)],
    cx: &Context,
) -> Result<Vec<(Poly, usize)>, Stop> {
    let (rows, mut found) = (projections(system, cx)?, Vec::new());
    for (index, (multiplier, _)) in multipliers.iter().enumerate() {
        cx.tick(rows.iter().map(Poly::cost).sum())?;
        let mut divisions: Vec<(Poly, Poly)> = rows
            .iter()
            .map(|row| row.div_rem(multiplier))
            .filter(|division| division.0.degree() > 0)
            .collect();
        divisions.sort_unstable();
        divisions.dedup();
        divisions.truncate(MAX_FACTORS);
        for (i, (p, rest)) in divisions.iter().enumerate() {
            found.push((rest.varying().len(), p.clone(), index));
            for (q, other) in &divisions[..i] {
                cx.tick(p.cost() + rest.cost())?;
                found.push(((rest + other).varying().len() + 1, p + q, index));
            }
        }
    }
    found.retain(|candidate| candidate.1.degree() > 0);
    found.sort_by_cached_key(|(rest, p, _)| (*rest, p.degree(), p.len()));
    let mut seen = Set::default();
    let distinct = found
        .into_iter()
        .map(|(_, p, index)| (p.tightened(), index))
        .filter(|(p, index)| seen.insert((p.homogeneous(), *index)));
    Ok(distinct.take(MAX_PROBES).collect())
}

/// Learns bounds on `candidates`, and tells whether any is new.
pub fn probe(
    system: &mut PolySystem,
    cone: &mut Cone,
    candidates: &[(Poly, usize)],
    multipliers: &[(Poly, Row)],
    cx: &Context,
) -> Outcome<bool> {
    let mut is_new = false;
    for (cofactor, index) in candidates {
        let mut best = None;
        for claim in (-PROBE_REACH..=PROBE_REACH).map(|step| cofactor - step) {
            cx.tick(system.inequalities.len() + 4 * claim.cost())?;
            if system.why_non_negative(&claim).is_some() {
                continue;
            }
            let contrary = &-&claim - 1;
            if !cone.is_negative(&(&contrary * &multipliers[*index].0)) {
                break;
            }
            cx.tick(multipliers.len() * claim.cost())?;
            let supposition = system.suppose(&Predicate::NonNegative(contrary.clone()));
            let contrary = Row::new(contrary, &supposition.reasons);
            let mut rows: Vec<Row> =
                multipliers.iter().map(|multiplier| system.times(&contrary, &multiplier.1)).collect();
            let own = rows.swap_remove(*index);
            rows.retain(|row| cone.novelty(&row.poly) == 0);
            rows.extend([own, contrary]);
            let Some(conflict) = cone.refutes(&rows)? else {
                system.journal.withdraw(supposition);
                break;
            };
            best = Some(Row { poly: claim, reasons: system.journal.discharge(supposition, conflict)? });
        }
        is_new |= best.is_some_and(|row| system.learn(row));
    }
    Ok(is_new)
}
