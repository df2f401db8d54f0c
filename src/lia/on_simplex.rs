//! Following the Boolean search with the simplex. `solver.rs` hands the trail here, unless the atoms are simple enough
//! for `on_graph.rs`.
//!
//! Each atom is a bound `x <= c` on one variable of the simplex, which may name a sum (`atoms.rs`). If the atom is
//! true, the simplex gets that upper bound. If it is false, it gets the lower bound `x >= c + 1`, since `x` is an
//! integer. The *tag* of the bound, by which the simplex names it in a conflict, is the number of the literal.

use super::atoms::{Atom, Atoms};
use super::consequences::Consequences;
use super::cursor::TrailCursor;
use super::propagate::RowPropagator;
use super::simplex::crash::crash;
use super::simplex::invariants::check_point;
use super::simplex::{Column, Side, Simplex};
use super::tuning::{MIN_CRASH_BOUNDS, VARS_PER_CRASH_BOUND};
use crate::base::{Context, Stop, Tactic};
use crate::num::Int;
use crate::sat::{Lit, Trail};

/// Keeps the bounds of a simplex in step with the trail.
#[derive(Clone, Debug, Default)]
pub struct BoundsOnSimplex {
    cursor: TrailCursor,
    /// The variables with new bounds. The equations, or *rows*, that contain them may now imply other literals.
    tightened: Vec<Column>,
    rows: RowPropagator,
}

/// A lower or an upper bound on a variable.
struct SidedBound {
    side: Side,
    value: Int,
}

/// The bound that a literal of `atom` puts on the atom's variable.
#[inline]
fn bound_of(lit: Lit, atom: &Atom) -> SidedBound {
    if lit.is_positive() {
        SidedBound { side: Side::Upper, value: atom.bound.clone() }
    } else {
        SidedBound { side: Side::Lower, value: &atom.bound + 1 }
    }
}

impl BoundsOnSimplex {
    /// Whether any literal stands as a bound.
    pub fn has_bounds(&self) -> bool {
        self.cursor.has_assertions()
    }

    /// Asserts the new literals, moves the point within their bounds, and assigns literals that short rows then imply,
    /// unless that tactic is switched off. Gives `false` if the bounds conflict, with the true literals that are to
    /// blame in `conflict`.
    pub fn propagate(
        &mut self,
        simplex: &mut Simplex,
        atoms: &Atoms,
        mut consequences: Consequences,
        conflict: &mut Vec<Lit>,
    ) -> Result<bool, Stop> {
        let cx = consequences.cx;
        let mut is_consistent = self.assert_new_literals(simplex, atoms, consequences.trail);
        if is_consistent {
            if self.wants_crash_start(simplex, consequences.trail, cx) {
                crash(simplex, cx)?;
            }
            is_consistent = simplex.check(cx)?;
        }
        if !is_consistent {
            conflict.extend(simplex.conflict.iter().map(|&tag| Lit(tag)));
            return Ok(false);
        }
        if cx.uses(Tactic::BoundPropagation) && !self.tightened.is_empty() {
            self.rows.propagate(&self.tightened, simplex, atoms, &mut consequences);
        }
        self.tightened.clear();
        Ok(true)
    }

    /// Asserts the bounds of the literals that have not been read. Gives `false` if two bounds of a variable cross.
    fn assert_new_literals(&mut self, simplex: &mut Simplex, atoms: &Atoms, trail: &Trail) -> bool {
        while let Some(lit) = self.cursor.peek(trail) {
            if let Some(atom) = atoms.get(lit.var()) {
                let SidedBound { side, value } = bound_of(lit, atom);
                let mark = simplex.mark();
                if !simplex.tighten(atom.var, side, value, lit.0) {
                    return false;
                }
                // A bound that is no tighter than the one that stands changes nothing.
                if simplex.mark() > mark {
                    self.cursor.record(mark);
                    self.tightened.push(atom.var);
                }
            }
            self.cursor.advance();
        }
        true
    }

    /// Whether to make a *crash start*, which repairs many broken bounds with no pivot (`simplex/crash.rs`). It looks
    /// at every variable, so it pays only when many bounds come at once, before any decision.
    fn wants_crash_start(&self, simplex: &Simplex, trail: &Trail, cx: &Context) -> bool {
        self.tightened.len() >= MIN_CRASH_BOUNDS.max(simplex.vars().len() / VARS_PER_CRASH_BOUND)
            && simplex.suspect_count() >= MIN_CRASH_BOUNDS
            && trail.level() == 0
            && cx.uses(Tactic::Crash)
    }

    /// Takes back the bounds of all but the first `kept` literals.
    pub fn retract(&mut self, kept: usize, simplex: &mut Simplex) {
        self.tightened.clear();
        if let Some(mark) = self.cursor.rewind(kept) {
            simplex.undo(mark);
        }
    }

    /// The truth of an atom `x <= c` at the point. It has none while `x` lies strictly between `c` and `c + 1`.
    pub fn truth(atom: &Atom, simplex: &Simplex) -> Option<bool> {
        let value = simplex.value(atom.var);
        let holds_rounded_down = value.floor() <= atom.bound;
        let holds_rounded_up = value.ceil() <= atom.bound;
        (holds_rounded_down == holds_rounded_up).then_some(holds_rounded_down)
    }

    /// Panics unless the invariants of the simplex hold, and its point makes each assigned atom true.
    pub fn check_invariants(simplex: &Simplex, atoms: &Atoms, trail: &Trail) {
        check_point(simplex);
        for &lit in trail.lits() {
            if let Some(atom) = atoms.get(lit.var()) {
                let SidedBound { side, value } = bound_of(lit, atom);
                assert!(
                    simplex.compare(atom.var, &value) != side.beyond(),
                    "the point breaks an assigned atom"
                );
            }
        }
    }
}
