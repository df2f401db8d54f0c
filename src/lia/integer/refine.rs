//! Branch and cut: one step from a fractional point of the simplex towards an integer one.

use super::cuts::{gcd_test, gomory_cut};
use crate::base::{Context, Counter, Stop, Tactic};
use crate::lia::simplex::bounds::{Side, Simplex};
use crate::lia::simplex::tableau::Row;
use crate::lia::tuning::{CHECKS_PER_CUT, MANY_FRACTIONAL};
use crate::num::Linear;
use crate::sat::Lit;
use crate::theory::{LemmaKind, Literal, Sink};

/// The rows whose basic variable is structural and has a fractional value.
pub fn fractional_rows(simplex: &Simplex) -> impl Iterator<Item = &Row> {
    let rows = simplex.tableau.rows().iter();
    rows.filter(|row| !simplex.is_integer(row.basic) && simplex.definition(row.basic).is_none())
}

/// Tries the stages from cheap to costly. `attempt` counts the calls, by which the costly ones are rationed.
pub fn refine(simplex: &mut Simplex, attempt: u64, sink: &mut Sink, cx: &Context) -> Result<(), Stop> {
    cx.tick(simplex.tableau.rows().len())?;
    if cx.uses(Tactic::GcdTest)
        && let Some((tags, split)) = fractional_rows(simplex).find_map(|row| gcd_test(simplex, row))
    {
        cx.fired(Tactic::GcdTest);
        sink.implies(LemmaKind::GcdTest, tags.into_iter().map(Lit), []);
        sink.split_on(split);
        return Ok(());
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
        sink.implies(LemmaKind::GomoryCut, tags.into_iter().map(Lit), [Literal::Bound(cut)]);
        sink.split_on(split);
    } else {
        branch(simplex, sink, cx);
    }
    Ok(())
}

/// Splits on a variable with a narrow range, and tries the nearer side first. Each call costs a pass over the
/// tableau, so of many fractional variables, a share is split on at once.
fn branch(simplex: &Simplex, sink: &mut Sink, cx: &Context) {
    let width = |var| {
        Some((&simplex.bound(var, Side::Upper)?.value - &simplex.bound(var, Side::Lower)?.value).bits())
    };
    let rate = |row: &Row| (width(row.basic).unwrap_or(u64::MAX), cx.below(1 << 16), row.basic);
    let mut candidates: Vec<_> = fractional_rows(simplex).map(rate).collect();
    candidates.sort_unstable();
    for (.., var) in candidates.iter().copied().take(1 + candidates.len().saturating_sub(MANY_FRACTIONAL)) {
        cx.count(Counter::Branches);
        let floor = simplex.floor(var);
        let above = Linear::var(var) - &floor;
        sink.clause(
            LemmaKind::Split,
            [Literal::Bound(if simplex.nearest(var) == floor { -above } else { above - 1 })],
        );
    }
}
