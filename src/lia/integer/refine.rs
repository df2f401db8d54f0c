//! Branch and cut: one step from a fractional point of the simplex towards an integer one.
//!
//! Suppose that the point has `x = 5/2`. A *branch* makes the atom `x <= 2`. Whichever way the Boolean search decides
//! it, the point is excluded. A *cut* excludes the point with no decision: it is an inequality that the current bounds
//! imply for integers, though not for rationals. Either way the search goes on, and the simplex finds another point.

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
pub const GOMORY_CUT: LemmaKind = LemmaKind { name: "Gomory cut", role: Role::Consequence };
/// Each integer has `x <= k` or `x >= k + 1`. A new atom says that by itself, so only the side to try first is sent.
const BRANCH: LemmaKind = LemmaKind { name: "branch", role: Role::Suggestion };

/// The lemma that the true literals `premises` imply `conclusion >= 0`. With no conclusion, they cannot all hold.
#[derive(Clone, Debug)]
pub struct ColumnLemma {
    pub kind: LemmaKind,
    pub premises: Vec<Lit>,
    pub conclusion: Option<Linear<Column>>,
    /// A proof of the lemma splits on the sign of this form.
    pub split: Option<Linear<Column>>,
}

/// The rows whose basic variable is structural and has a fractional value.
pub fn fractional_rows(simplex: &Simplex) -> impl Iterator<Item = &Row> {
    let rows = simplex.tableau.rows().iter();
    rows.filter(|row| !simplex.is_integer(row.basic) && simplex.definition(row.basic).is_none())
}

/// The lemmas that lead away from a fractional point. There are none if the simplex has moved to an integral one.
///
/// `attempt` counts the calls, by which the costly stages are rationed.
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

    // There may be so much room that rounding works. If not, the point has to be brought back within the bounds.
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
    Ok(branch(simplex, cx))
}

/// A fractional variable. The least in the order of these fields is the best to branch on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BranchRank {
    /// The length in binary of the distance between its bounds. A narrow range is soon exhausted.
    range_bits: u64,
    random_tie_break: usize,
    var: Column,
}

/// Splits on a variable with a narrow range, and tries the nearer side first. Each call costs a pass over the tableau,
/// so if very many variables are fractional, several are split on at once.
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
