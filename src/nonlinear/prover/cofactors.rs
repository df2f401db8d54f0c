//! Finding bounds for the polynomial prover, above all by cancelling a factor from an inequality. `search.rs` calls
//! this with its *linear program*, which is the system with a variable, or *column*, for each monomial
//! (`linear_program.rs`).
//!
//! From `u * p > -u` and `u > 0` it follows that `p > -1`, and so that `p >= 0`. That rounding is what the laws of
//! `div` rest on. Here `u`, whose sign is known, is the *multiplier*, and `p` is its *cofactor*.
//!
//! Each inequality, and each sum of two, is divided by each multiplier to find candidates for `p`. A *probe* then
//! supposes `p < c` for a small constant `c`, multiplies that by `u`, and sees whether the linear program objects. For
//! example, let `d >= 1` and `d*q <= n < d*r + d`:
//!
//! ```text
//! the sum of the two inequalities is    d*r - d*q + d - 1 >= 0,
//! whose cofactor for d is               r - q + 1;
//! supposing                             r - q <= -1
//! and multiplying by d - 1 >= 0 gives   d*r - d*q + d <= r - q + 1 <= 0.
//! ```
//!
//! That contradicts the sum linearly, and so `q <= r`.

use super::journal::Hint;
use super::linear_program::LinearProgram;
use super::system::{PolyRow, PolySystem};
use super::tuning::{MAX_DIVISIONS, MAX_PROBES, MAX_PROJECTED, PROBE_REACH};
use crate::base::{Context, IdVec, Outcome, Reasons, Set, Stop, handle};
use crate::num::{Int, Monomial, Poly, Var};
use crate::theory::Predicate;

handle! {
    /// One of the multipliers of a round of deduction.
    MultiplierId
}

/// A polynomial that is known not to be negative.
pub struct Multiplier {
    pub poly: Poly,
    /// The inequality `poly - least >= 0`, for some constant `least >= 0`.
    pub bound: PolyRow,
}

/// All the multipliers of a round of deduction.
pub type Multipliers = IdVec<MultiplierId, Multiplier>;

/// A polynomial that may be bounded below, since the inequalities say something of its product with a multiplier.
pub struct Cofactor {
    pub poly: Poly,
    multiplier: MultiplierId,
}

/// Learns the bounds that the solved `program` puts on the variables that occur in products, and on the divisors that
/// are not constant. Tells whether any is new.
pub fn bound_factors(system: &mut PolySystem, program: &mut LinearProgram) -> Result<bool, Stop> {
    let mut polys: Vec<Poly> = system.factors().into_iter().map(Poly::var).collect();
    polys.extend(system.varying_divisors().cloned());
    let mut has_learned = false;
    for poly in polys {
        // A lower bound on `-poly` is an upper bound on `poly`.
        for side in [-&poly, poly] {
            if let Some(bound) = program.lower_bound(&side)? {
                has_learned |= system.learn(bound);
            }
        }
    }
    Ok(has_learned)
}

/// The multipliers, as far as single inequalities show their signs. They are of three kinds: a monomial with a
/// coefficient, such as `x` from `x - 1 >= 0`; a product of two of those that divides some monomial of the system; and
/// a divisor or its negation.
pub fn multipliers(system: &PolySystem) -> Multipliers {
    let mut found = Vec::new();
    for row in &system.inequalities {
        // `u + c >= 0` shows that `u` is not negative only if `c <= 0`.
        if row.poly.varying().len() == 1 && !row.poly.constant().is_positive() {
            found.push(Multiplier { poly: row.poly.homogeneous(), bound: row.clone() });
        }
    }
    let single_terms = found.len();
    for i in 0..single_terms {
        for j in 0..=i {
            let poly = &found[i].poly * &found[j].poly;
            if divides_some_monomial(&poly, system) && found.iter().all(|known| known.poly != poly) {
                let bound = product_bound(system, &poly, &found[i].bound, &found[j].bound);
                found.push(Multiplier { poly, bound });
            }
        }
    }
    for divisor in &system.divisors {
        // A divisor that is a bare monomial has been found above, if its sign is known.
        if divisor.len() > 1 || divisor.stride() > Int::ONE {
            for poly in [divisor.clone(), -divisor] {
                if let Some(bound) = sign_bound(system, &poly) {
                    found.push(Multiplier { poly, bound });
                }
            }
        }
    }
    Multipliers::from(found)
}

/// Whether the monomial of `term`, which is a single term, divides some monomial of the system.
fn divides_some_monomial(term: &Poly, system: &PolySystem) -> bool {
    let (part, _) = &term.terms()[0];
    system.rows().flat_map(|row| row.poly.terms()).any(|(monomial, _)| part.divides(monomial))
}

/// The bound on `product`, which is `u*v`: from `u - a >= 0` and `v - b >= 0` with `a, b >= 0` follows
/// `u*v - a*b >= 0`.
fn product_bound(system: &PolySystem, product: &Poly, u_bound: &PolyRow, v_bound: &PolyRow) -> PolyRow {
    let least = Poly::number(u_bound.poly.constant() * v_bound.poly.constant());
    let hints = || vec![Hint::Product([u_bound.poly.clone(), v_bound.poly.clone()])];
    system.derive(Predicate::NonNegative, product - &least, u_bound.reasons.with(&v_bound.reasons), hints)
}

/// The inequality `poly - 1 >= 0`, or else `poly >= 0`, if one inequality of the system implies it.
fn sign_bound(system: &PolySystem, poly: &Poly) -> Option<PolyRow> {
    for least in [1, 0] {
        if let Some(reasons) = system.why_at_least(poly, least) {
            return Some(system.derive(Predicate::NonNegative, poly - least, reasons, Vec::new));
        }
    }
    None
}

/// Polynomials that are not negative: those of the inequalities and equations, and then what Fourier–Motzkin
/// elimination makes of them. It eliminates the variables that occur in no product, such as `n` in the example at the
/// top.
///
/// These polynomials only suggest cofactors, so they need no reasons.
fn projections(system: &PolySystem, cx: &Context) -> Result<Vec<Poly>, Stop> {
    let mut polys: Vec<Poly> = system.inequalities.iter().map(|row| row.poly.clone()).collect();
    polys.extend(system.equations.iter().flat_map(|row| [row.poly.clone(), -&row.poly]));
    let mut projected = polys.clone();
    for (var, &count) in system.factor_counts().entries() {
        if count == 0 {
            project_out(var, &mut projected, cx)?;
        }
    }
    polys.append(&mut projected);
    Ok(polys)
}

/// Fourier–Motzkin elimination of `var`, which occurs in no product. It does nothing if that would make more than
/// [`MAX_PROJECTED`] inequalities. Otherwise it replaces the `inequalities` that mention `var`, by this rule for
/// `a, b > 0`:
///
/// ```text
/// a*var + f >= 0  and  -b*var + g >= 0   imply   b*f + a*g >= 0.
/// ```
fn project_out(var: Var, inequalities: &mut Vec<Poly>, cx: &Context) -> Result<(), Stop> {
    let own = Monomial::of([var]);
    let mut lower_bounds = Vec::new();
    let mut upper_bounds = Vec::new();
    for poly in inequalities.iter() {
        match poly.terms().iter().find(|(monomial, _)| *monomial == own) {
            Some((_, coefficient)) if coefficient.is_positive() => {
                lower_bounds.push((coefficient.abs(), poly))
            }
            Some((_, coefficient)) => upper_bounds.push((coefficient.abs(), poly)),
            None => {}
        }
    }
    cx.tick(inequalities.len())?;
    let pairs = lower_bounds.len() * upper_bounds.len();
    if pairs + inequalities.len() > MAX_PROJECTED {
        return Ok(());
    }
    cx.tick(32 * pairs)?;
    let mut sums = Vec::new();
    for (a, lower) in &lower_bounds {
        for (b, upper) in &upper_bounds {
            let sum = (&(*lower * b) + &(*upper * a)).tightened();
            if sum.degree() > 0 {
                sums.push(sum);
            }
        }
    }
    inequalities.retain(|poly| !poly.mentions(var));
    inequalities.append(&mut sums);
    Ok(())
}

/// An inequality, written as `multiplier * quotient + remainder >= 0`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Division {
    quotient: Poly,
    remainder: Poly,
}

/// A cofactor, and how far its inequality is from being about the product with the multiplier alone.
struct RatedCofactor {
    cofactor: Cofactor,
    /// The number of summands in the remainder besides its constant, and one more for a sum of two inequalities.
    clutter: usize,
}

/// Up to [`MAX_PROBES`] cofactors that are worth a probe, the most promising first.
pub fn cofactors(
    system: &PolySystem,
    multipliers: &Multipliers,
    cx: &Context,
) -> Result<Vec<Cofactor>, Stop> {
    let inequalities = projections(system, cx)?;
    let mut rated = Vec::new();
    for (multiplier, Multiplier { poly, .. }) in multipliers.entries() {
        cx.tick(inequalities.iter().map(Poly::cost).sum())?;
        let divisions = divide_all(&inequalities, poly);
        for (place, Division { quotient, remainder }) in divisions.iter().enumerate() {
            let cofactor = Cofactor { poly: quotient.clone(), multiplier };
            rated.push(RatedCofactor { cofactor, clutter: remainder.varying().len() });
            for other in &divisions[..place] {
                cx.tick(quotient.cost() + remainder.cost())?;
                let cofactor = Cofactor { poly: quotient + &other.quotient, multiplier };
                let clutter = (remainder + &other.remainder).varying().len() + 1;
                rated.push(RatedCofactor { cofactor, clutter });
            }
        }
    }
    rated.retain(|rated| rated.cofactor.poly.degree() > 0);
    rated.sort_by_cached_key(|RatedCofactor { cofactor, clutter }| {
        (*clutter, cofactor.poly.degree(), cofactor.poly.len())
    });

    // A probe tries several constants. So of the cofactors for one multiplier that differ only in their constants, one
    // is enough.
    let mut seen = Set::default();
    let mut distinct = Vec::new();
    for RatedCofactor { cofactor, .. } in rated {
        if distinct.len() == MAX_PROBES {
            break;
        }
        let poly = cofactor.poly.tightened();
        if seen.insert((poly.homogeneous(), cofactor.multiplier)) {
            distinct.push(Cofactor { poly, multiplier: cofactor.multiplier });
        }
    }
    Ok(distinct)
}

/// Up to [`MAX_DIVISIONS`] distinct divisions of `inequalities` by `multiplier` whose quotients are not constant.
fn divide_all(inequalities: &[Poly], multiplier: &Poly) -> Vec<Division> {
    let mut divisions = Vec::new();
    for inequality in inequalities {
        let (quotient, remainder) = inequality.div_rem(multiplier);
        if quotient.degree() > 0 {
            divisions.push(Division { quotient, remainder });
        }
    }
    divisions.sort_unstable();
    divisions.dedup();
    divisions.truncate(MAX_DIVISIONS);
    divisions
}

/// Learns lower bounds on `cofactors`, and tells whether any is new. Fails if `program` is found to have a conflict of
/// its own. It must be solved again afterwards.
pub fn probe(
    system: &mut PolySystem,
    program: &mut LinearProgram,
    cofactors: &[Cofactor],
    multipliers: &Multipliers,
    cx: &Context,
) -> Outcome<bool> {
    let mut has_learned = false;
    for cofactor in cofactors {
        if let Some(bound) = strongest_bound(system, program, cofactor, multipliers, cx)? {
            has_learned |= system.learn(bound);
        }
    }
    Ok(has_learned)
}

/// Tries ever stronger bounds `cofactor >= least`, for `least` within [`PROBE_REACH`] of zero, up to the first that it
/// cannot prove. Gives the last that it proved, which is `None` if it proved none that the system did not have.
fn strongest_bound(
    system: &PolySystem,
    program: &mut LinearProgram,
    cofactor: &Cofactor,
    multipliers: &Multipliers,
    cx: &Context,
) -> Outcome<Option<PolyRow>> {
    let mut strongest = None;
    for least in -PROBE_REACH..=PROBE_REACH {
        let bound = &cofactor.poly - least;
        cx.tick(system.inequalities.len() + 4 * bound.cost())?;
        if system.why_non_negative(&bound).is_some() {
            continue;
        }
        // The contrary of the bound is `contrary >= 0`. If the program's point meets that times the multiplier, the
        // program is unlikely to refute it.
        let contrary = &-&bound - 1;
        if !program.is_negative(&(&contrary * &multipliers[cofactor.multiplier].poly)) {
            break;
        }
        cx.tick(multipliers.len() * bound.cost())?;
        match refute_contrary(system, program, contrary, cofactor.multiplier, multipliers)? {
            Some(reasons) => strongest = Some(PolyRow { poly: bound, reasons }),
            None => break,
        }
    }
    Ok(strongest)
}

/// The reasons why `contrary >= 0` is false, if the program refutes it together with its products with multipliers.
/// Fails if the program has a conflict without it.
fn refute_contrary(
    system: &PolySystem,
    program: &mut LinearProgram,
    contrary: Poly,
    main_multiplier: MultiplierId,
    multipliers: &Multipliers,
) -> Outcome<Option<Reasons>> {
    let supposition = system.suppose(&Predicate::NonNegative(contrary.clone()));
    let contrary = PolyRow::new(contrary, &supposition.reasons);

    // The product with the main multiplier is always used, and any other only if it needs no new column.
    let mut rows: Vec<PolyRow> =
        multipliers.iter().map(|multiplier| system.times(&contrary, &multiplier.bound)).collect();
    let main_product = rows.swap_remove(main_multiplier.index());
    rows.retain(|row| program.count_new_monomials(&row.poly) == 0);
    rows.push(main_product);
    rows.push(contrary);

    match program.refutes(&rows)? {
        // A conflict that does not rest on the supposition refutes the system, and is passed up as the failure.
        Some(conflict) => Ok(Some(system.journal.discharge(supposition, conflict)?)),
        None => {
            system.journal.withdraw(supposition);
            Ok(None)
        }
    }
}
