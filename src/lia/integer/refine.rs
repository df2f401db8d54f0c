//! Branch and cut: one step from a fractional point of the simplex towards an integer one.

use super::cuts::{gcd_test, gomory_cut};
use crate::base::{Context, Counter, Stop, Tactic};
use crate::lia::simplex::bounds::{Side, Simplex};
use crate::lia::simplex::column::Column;
use crate::lia::simplex::tableau::Row;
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

/// Tries the stages from cheap to costly. `attempt` counts the calls, by which the costly ones are rationed.
pub fn refine(simplex: &mut Simplex, attempt: u64, cx: &Context) -> Result<Vec<ColumnLemma>, Stop> {
    cx.tick(simplex.tableau.rows().len())?;
    if cx.uses(Tactic::GcdTest)
        && let Some((tags, split)) = fractional_rows(simplex).find_map(|row| gcd_test(simplex, row))
    {
        cx.fired(Tactic::GcdTest);
        let premises = tags.into_iter().map(Lit).collect();
        return Ok(vec![ColumnLemma { kind: GCD_TEST, premises, conclusion: None, split: Some(split) }]);
    }
    if cx.uses(Tactic::CubeTest) && attempt.is_power_of_two() {
        if simplex.round_into_cube(cx)? {
            cx.fired(Tactic::CubeTest);
        }
        simplex.check(cx)?;
    }
    if cx.uses(Tactic::GomoryCuts)
        && attempt.is_multiple_of(CHECKS_PER_CUT)
        && let Some(shortest) =
            fractional_rows(simplex).min_by_key(|row| (row.entries.len(), row.denominator.bits()))
        && let Some((cut, tags, split)) = gomory_cut(simplex, shortest)
    {
        cx.fired(Tactic::GomoryCuts);
        let premises = tags.into_iter().map(Lit).collect();
        return Ok(vec![ColumnLemma {
            kind: GOMORY_CUT,
            premises,
            conclusion: Some(cut),
            split: Some(split),
        }]);
    }
    Ok(branch(simplex, cx))
}

/// Splits on a variable with a narrow range, and tries the nearer side first. Each call costs a pass over the
/// tableau, so of many fractional variables, a share is split on at once.
fn branch(simplex: &Simplex, cx: &Context) -> Vec<ColumnLemma> {
    let width = |var| {
        Some((&simplex.bound(var, Side::Upper)?.value - &simplex.bound(var, Side::Lower)?.value).bits())
    };
    let rate = |row: &Row| (width(row.basic).unwrap_or(u64::MAX), cx.below(1 << 16), row.basic);
    let mut candidates: Vec<_> = fractional_rows(simplex).map(rate).collect();
    candidates.sort_unstable();
    let mut branches = Vec::new();
    for (.., var) in candidates.iter().copied().take(1 + candidates.len().saturating_sub(MANY_FRACTIONAL)) {
        cx.count(Counter::Branches);
        let floor = simplex.floor(var);
        let above = Linear::var(var) - &floor;
        let nearer_side = if simplex.nearest(var) == floor { -above } else { above - 1 };
        branches.push(ColumnLemma {
            kind: BRANCH,
            premises: Vec::new(),
            conclusion: Some(nearer_side),
            split: None,
        });
    }
    branches
}
