//! Refuting a system of polynomial constraints modulo a small number, by trying all residues. `search.rs` calls this.
//!
//! The value of a polynomial modulo `m` depends only on the *residues* of its variables, their remainders modulo `m`,
//! and those are finitely many. For example, `x*x - 4*y - 3 = 0` has no solution, because a square is 0 or 1 modulo 4.
//!
//! An equation leaves its polynomial one residue. A *slab*, which is a pair of inequalities `0 <= p <= width`, leaves
//! it a few if it is narrower than the modulus. That case matters because a slab is what `mod` by a constant has become
//! in a [`PolySystem`].
//!
//! The search over residues is quick, but leaves no proof. If one is wanted, the system keeps a *journal* of its
//! deductions, and the last part of this file finds the refutation again by case splits.

use super::cases::{Split, by_residues, refute_by_cases};
use super::polynomials::{SolvedForm, solved_forms};
use super::system::{PolyRow, PolySystem, Slab};
use super::tuning::{MAX_MODULUS, RESIDUE_STEPS, SMALL_MODULI};
use crate::base::{Context, Failure, Justified, Outcome, Reasons, Stop, attempt};
use crate::divisibility::csp;
use crate::num::{Int, Poly, Var};
use std::collections::BTreeSet;

/// The value of `row.poly` is one of `0..=width`, and none of those `excluded`.
struct Range {
    row: PolyRow,
    width: Int,
    excluded: Vec<Int>,
}

/// A range, read modulo some number.
struct ResidueTest<'a> {
    /// The polynomial of the range, with its coefficients reduced. So it may have fewer variables.
    poly: Poly,
    range: &'a Range,
}

/// Fails with a conflict if it finds a modulus for which `system` has no solution. Each modulus gets [`RESIDUE_STEPS`].
pub fn refute_by_residues(system: &PolySystem, cx: &Context) -> Outcome<()> {
    let ranges = ranges(system);
    // Linear constraints are left to the search for an integer point of the linear program.
    if ranges.iter().all(|range| range.row.poly.degree() <= 1) {
        return Ok(());
    }
    for modulus in moduli(&ranges) {
        let solve = || solve_modulo(system.vars, &ranges, modulus, cx).map(Some);
        match attempt(cx, RESIDUE_STEPS, solve) {
            // There is a solution for this modulus, or its steps have run out.
            Ok(_) => {}
            // The search over residues writes no entries, so a journal needs the refutation to be found again.
            Err(Failure::Unsat(conflict)) if system.journal.is_kept() => {
                if let Some(conflict) = refute_by_residue_cases(system.restricted(&conflict), modulus, cx)? {
                    return Err(Failure::Unsat(conflict));
                }
            }
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}

/// The range of each equation and each slab, without the values that parallel disequations rule out.
fn ranges(system: &PolySystem) -> Vec<Range> {
    let equations = system.equations.iter().map(|row| Slab { row: row.clone(), width: Int::ZERO });
    let mut ranges = Vec::new();
    for Slab { mut row, width } in equations.chain(system.slabs()) {
        let mut excluded = Vec::new();
        for disequation in &system.disequations {
            if disequation.poly.varying() == row.poly.varying() {
                // This is the value of `row.poly` where the polynomial of the disequation is zero.
                excluded.push(row.poly.constant() - disequation.poly.constant());
                row.reasons.add(&disequation.reasons);
            }
        }
        ranges.push(Range { row, width, excluded });
    }
    ranges
}

/// The moduli to try: some small ones, and the coefficients of linear summands up to [`MAX_MODULUS`]. Modulo its
/// coefficient a summand vanishes, as `4*y` does in the example at the top.
fn moduli(ranges: &[Range]) -> BTreeSet<i64> {
    let mut moduli = BTreeSet::from(SMALL_MODULI);
    for (monomial, coefficient) in ranges.iter().flat_map(|range| range.row.poly.varying()) {
        if monomial.degree() == 1
            && let Some(modulus) = coefficient.abs().to_i64()
            && (2..=MAX_MODULUS).contains(&modulus)
        {
            moduli.insert(modulus);
        }
    }
    moduli
}

impl ResidueTest<'_> {
    /// Whether some value of the range is congruent to the value of the polynomial at `point`.
    fn passes(&self, point: &[Int], modulus: &Int, cx: &Context) -> bool {
        cx.spend(self.poly.len());
        let mut value = self.poly.eval(point).modulo(modulus);
        while value <= self.range.width {
            if !self.range.excluded.contains(&value) {
                return true;
            }
            value += modulus;
        }
        false
    }

    /// The variables of the polynomial, in order and each once.
    fn scope(&self) -> Vec<Var> {
        let vars: BTreeSet<Var> = self.poly.vars().collect();
        vars.into_iter().collect()
    }
}

/// Searches for residues of the `vars` variables that meet all `ranges` modulo `residue_count`. Fails if there are
/// none.
fn solve_modulo(vars: usize, ranges: &[Range], residue_count: i64, cx: &Context) -> Outcome<()> {
    let modulus = Int::from(residue_count);
    let mut tests = Vec::new();
    for range in ranges {
        // A range with as many values as there are residues is unlikely to rule one out.
        let value_count = &range.width + 1 - Int::from(range.excluded.len());
        if value_count >= modulus {
            continue;
        }
        let test = ResidueTest { poly: range.row.poly.map(|a| a.modulo(&modulus)), range };
        if test.poly.degree() > 0 {
            tests.push(test);
        } else if !test.passes(&[], &modulus, cx) {
            return Err(Failure::Unsat(range.row.reasons.clone()));
        }
    }

    // What is left is a constraint problem over finite domains. A variable that no test mentions needs only one value.
    let scopes: Vec<Vec<Var>> = tests.iter().map(ResidueTest::scope).collect();
    let mut domains = vec![vec![Int::ZERO]; vars];
    for var in scopes.iter().flatten() {
        cx.tick(residue_count as usize)?;
        domains[var.index()] = (0..residue_count).map(Int::from).collect();
    }
    match csp::solve(&domains, &scopes, |test, point| tests[test].passes(point, &modulus, cx), cx)? {
        Ok(_) => Ok(()),
        Err(failed_tests) => {
            let reasons = failed_tests.iter().map(|test| &tests[test].range.row.reasons);
            Err(Failure::Unsat(Reasons::union(reasons)))
        }
    }
}

/// Refutes `system` modulo `modulus`, by deductions that a journal can hold. Gives `None` if a polynomial grows too
/// large on the way, or if some case has no contradiction.
///
/// Each variable in turn is replaced by `modulus*q + r`, with one case for each residue `r`. In the end the modulus
/// divides all coefficients of some constraint, and then `tidy.rs` finds the contradiction.
fn refute_by_residue_cases(system: PolySystem, modulus: i64, cx: &Context) -> Result<Option<Reasons>, Stop> {
    let first_quotient = system.next_var();
    refute_by_cases(system, usize::MAX, |system| examine_residue_case(system, first_quotient, modulus, cx))
}

/// Substitutes for the variable whose residue this case has fixed, or else splits on the residue of another. The
/// variables from `first_quotient` on are the quotients that earlier splits have made.
fn examine_residue_case(
    system: &mut PolySystem,
    first_quotient: Var,
    modulus: i64,
    cx: &Context,
) -> Outcome<Split> {
    cx.tick(8 * system.cost())?;
    system.tidy()?;

    if let Some(Justified { value: solved, reasons }) = fixed_residue(system, first_quotient) {
        let fits = system.substitute(solved.var, &solved.value, &reasons);
        return Ok(if fits { Split::ExamineAgain } else { Split::GiveUp });
    }

    // A variable is open until it has been replaced. The row with the fewest open ones is the nearest to being decided.
    let open_scopes = system.rows().map(|row| open_variables(&row.poly, first_quotient, modulus));
    let smallest = open_scopes.filter(|scope| !scope.is_empty()).min_by_key(BTreeSet::len);
    let Some(var) = smallest.and_then(|scope| scope.first().copied()) else { return Ok(Split::GiveUp) };
    Ok(by_residues(system, &Poly::var(var), modulus))
}

/// The equation `x = modulus*q + r` and its reasons, if the last split has fixed the residue `r` of a variable `x`.
/// Tidying has then made that equation of the two bounds on the residue, and `q` is the last variable.
fn fixed_residue(system: &PolySystem, first_quotient: Var) -> Option<Justified<SolvedForm>> {
    // No split has been made yet.
    if system.next_var() == first_quotient {
        return None;
    }
    let last_quotient = Var::new(system.vars - 1);
    for PolyRow { poly, reasons } in &system.equations {
        if poly.degree() == 1
            && poly.varying().len() == 2
            && poly.mentions(last_quotient)
            && let Some(solved) = solved_forms(poly).find(|solved| solved.var < first_quotient)
        {
            return Some(Justified { value: solved, reasons: reasons.clone() });
        }
    }
    None
}

/// The variables below `first_quotient` in those summands of `poly` that do not vanish modulo `modulus`.
fn open_variables(poly: &Poly, first_quotient: Var, modulus: i64) -> BTreeSet<Var> {
    let modulus = Int::from(modulus);
    let mut open = BTreeSet::new();
    for (monomial, coefficient) in poly.varying() {
        if !modulus.divides(coefficient) {
            open.extend(monomial.vars().iter().filter(|&&var| var < first_quotient));
        }
    }
    open
}
