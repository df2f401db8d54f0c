//! Branch and cut: what the final check of arithmetic (`lia/theory.rs`) does about a fractional point of the simplex.
//!
//! Suppose that the point has `x = 5/2`. A *branch* makes the atom `x <= 2`. Whichever way the Boolean search decides
//! it, the point is excluded. A *cut* excludes the point with no decision: it is an inequality that the current bounds
//! imply for integers, though not for rationals. Either way the search goes on, and the simplex finds another point.
//!
//! A *row* is an equation of the simplex, solved for its *basic* variable, and only a basic variable can be fractional.
//! The *structural* variables are the problem's own. The others name sums of those, and so are integers once those are.
//! The *tag* of a bound is the number of its literal.

use super::cube::round_into_cube;
use super::cuts::{Cut, GcdConflict, gcd_test, gomory_cut};
use crate::base::{Context, Counter, Stop, Tactic};
use crate::lia::simplex::{Column, Row, Side, Simplex};
use crate::lia::tuning::{CHECKS_PER_CUT, MANY_FRACTIONAL};
use crate::num::Linear;
use crate::sat::Lit;
use crate::theory::{LemmaKind, Role};

/// The bounds of a row's variables leave it no integer solution.
pub const GCD_TEST: LemmaKind = LemmaKind { name: "gcd test", role: Role::Consequence };
/// The bounds of a row's variables imply an inequality for integers (`cuts.rs`).
pub const GOMORY_CUT: LemmaKind = LemmaKind { name: "Gomory cut", role: Role::Consequence };
/// Each integer has `x <= k` or `x >= k + 1`. A new atom says that by itself, so only the side to try first is sent.
const BRANCH: LemmaKind = LemmaKind { name: "branch", role: Role::Suggestion };

/// The lemma that the true literals `premises` imply `conclusion >= 0`. With no conclusion, they cannot all hold. A
/// branch claims nothing: its conclusion is only the case to try first.
#[derive(Clone, Debug)]
pub struct ColumnLemma {
    pub kind: LemmaKind,
    pub premises: Vec<Lit>,
    pub conclusion: Option<Linear<Column>>,
    /// A proof of the lemma splits into the cases `split >= 0` and `split <= -1`.
    pub split: Option<Linear<Column>>,
}

/// The rows whose basic variable is structural and has a fractional value.
pub fn fractional_rows(simplex: &Simplex) -> impl Iterator<Item = &Row> {
    let rows = simplex.tableau.rows().iter();
    rows.filter(|row| !simplex.is_integer(row.basic) && simplex.definition(row.basic).is_none())
}

/// The lemmas that lead away from a fractional point. There are none if the simplex has moved to an integral one.
///
/// `attempt` counts the calls. Rounding and cuts are costly, so rounding is tried only when it is a power of two, and a
/// cut only when it is a multiple of [`CHECKS_PER_CUT`].
pub fn refine(simplex: &mut Simplex, attempt: u64, cx: &Context) -> Result<Vec<ColumnLemma>, Stop> {
    cx.tick(simplex.tableau.rows().len())?;

    // One row may show that there is no integer point within these bounds.
    if cx.uses(Tactic::GcdTest)
        && let Some(GcdConflict { tags, split }) =
            fractional_rows(simplex).find_map(|row| gcd_test(simplex, row))
    {
        cx.fired(Tactic::GcdTest);
        let premises = tags.into_iter().map(Lit).collect();
        return Ok(vec![ColumnLemma { kind: GCD_TEST, premises, conclusion: None, split: Some(split) }]);
    }

    // There may be so much room that rounding works (`cube.rs`). If not, the check brings the point back within the
    // bounds. It cannot fail, since those same bounds had a point before.
    if cx.uses(Tactic::CubeTest) && attempt.is_power_of_two() {
        if round_into_cube(simplex, cx)? {
            cx.fired(Tactic::CubeTest);
        }
        simplex.check(cx)?;
    }

    // The shortest row is the likeliest to give a short cut.
    if cx.uses(Tactic::GomoryCuts)
        && attempt.is_multiple_of(CHECKS_PER_CUT)
        && let Some(shortest) =
            fractional_rows(simplex).min_by_key(|row| (row.entries.len(), row.denominator.bits()))
        && let Some(Cut { form, tags, split }) = gomory_cut(simplex, shortest)
    {
        cx.fired(Tactic::GomoryCuts);
        let premises = tags.into_iter().map(Lit).collect();
        return Ok(vec![ColumnLemma {
            kind: GOMORY_CUT,
            premises,
            conclusion: Some(form),
            split: Some(split),
        }]);
    }
    // If rounding has worked, no row is fractional, and there is no branch.
    Ok(branch(simplex, cx))
}

/// A fractional variable, ranked for branching. Ranks are compared field by field, and the least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BranchRank {
    /// The length in binary of the distance between its bounds, or `u64::MAX` if it lacks one. A narrow range is soon
    /// exhausted.
    range_bits: u64,
    random_tie_break: usize,
    var: Column,
}

/// Splits on a variable with a narrow range, and tries the nearer side first. Each call costs a pass over the tableau,
/// so it makes one more branch for each fractional variable beyond [`MANY_FRACTIONAL`].
fn branch(simplex: &Simplex, cx: &Context) -> Vec<ColumnLemma> {
    let mut ranks = Vec::new();
    for row in fractional_rows(simplex) {
        let var = row.basic;
        let range_bits = match (simplex.bound(var, Side::Lower), simplex.bound(var, Side::Upper)) {
            (Some(lower), Some(upper)) => (&upper.value - &lower.value).bits(),
            _ => u64::MAX,
        };
        ranks.push(BranchRank { range_bits, random_tie_break: cx.below(1 << 16), var });
    }
    ranks.sort_unstable();
    ranks.truncate(1 + ranks.len().saturating_sub(MANY_FRACTIONAL));
    let mut branches = Vec::new();
    for BranchRank { var, .. } in ranks {
        cx.count(Counter::Branches);
        // The two sides are `floor - x >= 0` and `x - floor - 1 >= 0`.
        let floor = simplex.floor(var);
        let above_floor = Linear::var(var) - &floor;
        let nearer_side = if simplex.nearest(var) == floor { -above_floor } else { above_floor - 1 };
        branches.push(ColumnLemma {
            kind: BRANCH,
            premises: Vec::new(),
            conclusion: Some(nearer_side),
            split: None,
        });
    }
    branches
}
