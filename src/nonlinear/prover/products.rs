//! Strengthening the linear program by products of its constraints, as in Handelman's theorem. `search.rs` calls this.
//!
//! The *linear program* is the prover's system with an unrelated variable, or *column*, for each monomial
//! (`linear_program.rs`). Its *point* is its current solution. Three rules give inequalities that are true of the
//! system, but that the program cannot know:
//!
//! ```text
//! f >= 0  and  g >= 0   imply     f*g >= 0;
//! f = 0                 implies   f*x >= 0  and  -f*x >= 0,   for any variable x;
//! l * (l + 1) >= 0,               for any polynomial l.
//! ```
//!
//! For example, `x >= 1` and `y >= 1` give `x*y - x - y + 1 >= 0`, which contradicts `x*y < x + y - 1` linearly.
//!
//! There are far too many of these, so they are used as cutting planes, or *cuts*. A few that the point breaks are
//! added, the program is solved again, and so on. The first two kinds come from a *pool* that is listed in advance, and
//! `squares.rs` finds the third.

use super::journal::Hint;
use super::linear_program::LinearProgram;
use super::squares::broken_squares;
use super::system::{PolyRow, PolySystem};
use super::tuning::{MAX_PRODUCT_ROUNDS, MAX_TERMS, PRODUCTS_PER_ROUND};
use crate::base::{Context, Outcome, Reasons, Stop};
use crate::num::Poly;
use crate::theory::Predicate;

/// The inequality `poly >= 0`, which follows from `premises`. The `hints` tell a proof how. It is written down for the
/// proof only if it is added to the program.
struct Cut {
    poly: Poly,
    premises: Reasons,
    hints: Vec<Hint>,
}

/// Adds products of `inequalities`, and squares, to the solved `program`. It goes on until it finds none that the point
/// breaks, or for [`MAX_PRODUCT_ROUNDS`]. Fails if that leaves the program no point.
pub fn add_products(
    system: &PolySystem,
    program: &mut LinearProgram,
    inequalities: &[PolyRow],
    cx: &Context,
) -> Outcome<()> {
    let mut pool = candidate_products(system, program, inequalities, cx)?;
    for _ in 0..MAX_PRODUCT_ROUNDS {
        cx.tick(pool.len())?;
        let mut cuts = take_broken(&mut pool, program);
        cuts.extend(broken_squares(program, cx)?.into_iter().map(square_cut));
        if cuts.is_empty() {
            break;
        }
        for Cut { poly, premises, hints } in cuts {
            program.require(&system.derive(Predicate::NonNegative, poly, premises, || hints));
        }
        program.solve()?;
    }
    Ok(())
}

/// The cut `base * (base + 1) >= 0`. Either neither factor is positive, or neither is negative.
fn square_cut(base: Poly) -> Cut {
    let successor = &base + &Poly::number(1);
    let poly = &base * &successor;
    let hints = vec![Hint::Product([-&base, -&successor]), Hint::Product([base, successor])];
    Cut { poly, premises: Reasons::none(), hints }
}

/// A cut of the pool that the point breaks. Those that need fewer new columns sort first, and then the shorter ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BrokenCut {
    new_monomials: usize,
    terms: usize,
    place: usize,
}

/// Takes out of `pool` a few cuts that the point breaks, and that add little to the size of the program.
fn take_broken(pool: &mut Vec<Cut>, program: &LinearProgram) -> Vec<Cut> {
    let mut broken = Vec::new();
    for (place, Cut { poly, .. }) in pool.iter().enumerate() {
        if program.is_negative(poly) {
            broken.push(BrokenCut {
                new_monomials: program.count_new_monomials(poly),
                terms: poly.len(),
                place,
            });
        }
    }
    broken.sort_unstable();
    // A cut may need twice as many new columns as the best. So none brings a new column as long as one that brings none
    // is broken.
    let fewest = broken.first().map_or(0, |best| best.new_monomials);
    broken.retain(|cut| cut.new_monomials <= 2 * fewest);
    broken.truncate(PRODUCTS_PER_ROUND);

    // The last place goes first, so that no removal moves a cut that is still to be taken.
    broken.sort_unstable_by_key(|cut| cut.place);
    let mut cuts = Vec::new();
    for cut in broken.iter().rev() {
        cuts.push(pool.swap_remove(cut.place));
    }
    cuts
}

/// The pool: the products of two `inequalities`, and of an equation and a variable, that may be of use to `program`.
fn candidate_products(
    system: &PolySystem,
    program: &LinearProgram,
    inequalities: &[PolyRow],
    cx: &Context,
) -> Result<Vec<Cut>, Stop> {
    let degree = system.rows().map(|row| row.poly.degree()).max().unwrap_or(0).max(2);
    // Most products are never used, so their hints are made only for a journal.
    let needs_hints = system.journal.is_kept();
    let mut pool = Vec::new();
    for (place, f) in inequalities.iter().enumerate() {
        for g in &inequalities[place..] {
            let Some(poly) = useful_product(&f.poly, &g.poly, degree, program, cx)? else { continue };
            let hints =
                if needs_hints { vec![Hint::Product([f.poly.clone(), g.poly.clone()])] } else { Vec::new() };
            pool.push(Cut { poly, premises: f.reasons.with(&g.reasons), hints });
        }
    }
    // An equation is multiplied only by the variables that occur in products, and by each with both signs.
    let signed_vars: Vec<Poly> =
        system.factors().into_iter().map(Poly::var).flat_map(|var| [-&var, var]).collect();
    for PolyRow { poly: equation, reasons } in &system.equations {
        for var in &signed_vars {
            let Some(poly) = useful_product(equation, var, degree + 1, program, cx)? else { continue };
            let hints = if needs_hints {
                vec![Hint::Times { equation: reasons.clone(), factor: var.clone() }]
            } else {
                Vec::new()
            };
            pool.push(Cut { poly, premises: reasons.clone(), hints });
        }
    }
    Ok(pool)
}

/// `f * g`, if it is small and has to do with what `program` has already.
///
/// It must be quadratic at most, or have a nonlinear monomial that has a column. Its degree may be `usual_degree`, or
/// one more if it needs at most one new column. Multiplying it out must give at most [`MAX_TERMS`] summands.
fn useful_product(
    f: &Poly,
    g: &Poly,
    usual_degree: usize,
    program: &LinearProgram,
    cx: &Context,
) -> Result<Option<Poly>, Stop> {
    let degree = f.degree() + g.degree();
    if degree > usual_degree + 1 || f.len() * g.len() > MAX_TERMS {
        return Ok(None);
    }
    cx.tick(f.len() * g.cost())?;
    let product = f * g;
    let nonlinear_monomials = product.terms().iter().filter(|(monomial, _)| monomial.degree() > 1).count();
    let new_monomials = program.count_new_monomials(&product);
    let is_related = degree <= 2 || new_monomials < nonlinear_monomials;
    let is_small = degree <= usual_degree || new_monomials <= 1;
    Ok(if is_related && is_small { Some(product) } else { None })
}
