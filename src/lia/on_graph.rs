//! Following the Boolean search with a graph, when every atom is a *difference constraint*: `y - x <= c` or `y <= c`.
//!
//! `solver.rs` then uses this file in place of the simplex. The graph is not that of the terms: it has a vertex for
//! each variable and one for zero, and its edges conflict if they make a cycle of negative weight (`difference.rs`).
//!
//! Each assigned atom is an edge. A true atom `y - x <= c` goes from `x` to `y` with the weight `c`. A false one says
//! `x - y <= -c - 1`, and so goes the other way. The point of the graph is always integral, so no branching follows.
//!
//! Atoms are stored as they are for the simplex (`atoms.rs`): as a bound on a *structural* variable, one of the
//! problem's own, or on a *slack*, a variable that names a sum such as `y - x`.

use super::atoms::Atoms;
use super::consequences::Consequences;
use super::cursor::TrailCursor;
use super::difference::{DifferenceGraph, Edge, Ends, Vertex};
use super::simplex::{Column, Side, Simplex};
use crate::base::{Stop, Tactic};
use crate::num::Int;
use crate::sat::{Lit, Trail};

/// The most bits of a bound that can be a weight. With it, `-c - 1` and the sum of two weights fit an `i64`.
const MAX_WEIGHT_BITS: u64 = 62;

/// The vertex of a variable. The first vertex stands for zero, and the variables follow in order.
fn vertex_of(var: Column) -> Vertex {
    Vertex::new(var.index() + 1)
}

/// The variable of a vertex, unless that stands for zero.
fn column_of(vertex: Vertex) -> Option<Column> {
    Some(Column::new(vertex.index().checked_sub(1)?))
}

/// The vertices with `var = to - from`. Gives `None` for a slack whose sum is not a difference of two variables.
#[inline]
fn ends_of(var: Column, simplex: &Simplex) -> Option<Ends> {
    match simplex.definition(var) {
        None => Some(Ends { from: Vertex::ZERO, to: vertex_of(var) }),
        // The last coefficient of a slack is positive, so a difference can only have this shape.
        Some([(x, a), (y, b)]) if b.is_one() && a.is_unit() && a.is_negative() => {
            Some(Ends { from: vertex_of(*x), to: vertex_of(*y) })
        }
        Some(_) => None,
    }
}

/// Whether the atom `var <= bound` can be an edge: it is a difference constraint, and its bound is short enough.
pub fn is_difference_constraint(var: Column, bound: &Int, simplex: &Simplex) -> bool {
    ends_of(var, simplex).is_some() && bound.bits() <= MAX_WEIGHT_BITS
}

/// Translates between literals and edges. Of the simplex, it reads only what the variables stand for.
#[derive(Clone, Copy)]
pub struct DifferenceAtoms<'a> {
    pub atoms: &'a Atoms,
    pub simplex: &'a Simplex,
}

impl DifferenceAtoms<'_> {
    /// The edge of a literal, if its variable is an atom.
    #[inline]
    fn edge(self, lit: Lit) -> Option<Edge> {
        let atom = self.atoms.get(lit.var())?;
        let (ends, weight) = ends_of(atom.var, self.simplex)
            .zip(atom.bound.to_i64())
            .expect("the graph has only difference constraints");
        Some(if lit.is_positive() {
            Edge { ends, weight, lit }
        } else {
            Edge { ends: ends.reversed(), weight: -weight - 1, lit }
        })
    }

    /// The strongest literal that `to - from <= weight` implies, or `None` if that decides no atom about this
    /// difference.
    fn implied(self, Ends { from, to }: Ends, weight: i64) -> Option<Lit> {
        // A path that returns to its start is about no difference.
        if from == to {
            return None;
        }
        // The atoms are about the later variable minus the earlier one.
        let later = column_of(from.max(to))?;
        let difference = match column_of(from.min(to)) {
            Some(earlier) => {
                self.atoms.slack(&[(earlier, Int::from(-1)), (later, Int::ONE)], self.simplex)?
            }
            None => later,
        };
        if from < to {
            self.atoms.implied(difference, Side::Upper, &weight.into())
        } else {
            self.atoms.implied(difference, Side::Lower, &-Int::from(weight))
        }
    }
}

/// Keeps the edges of a graph in step with the trail.
#[derive(Clone, Debug, Default)]
pub struct EdgesOnGraph {
    cursor: TrailCursor,
    graph: DifferenceGraph,
}

impl EdgesOnGraph {
    /// Adds the edges of the new literals, and assigns literals that paths of two edges then imply, unless that tactic
    /// is switched off. Gives `false` on a negative cycle, with the true literals of its edges in `conflict`.
    pub fn propagate(
        &mut self,
        atoms: DifferenceAtoms,
        mut consequences: Consequences,
        conflict: &mut Vec<Lit>,
    ) -> Result<bool, Stop> {
        let cx = consequences.cx;
        // Variables may have come or gone since the last call. The extra vertex is zero.
        self.graph.resize(atoms.simplex.vars().len() + 1);
        let first_new = self.cursor.position();
        while let Some(lit) = self.cursor.peek(consequences.trail) {
            if let Some(edge) = atoms.edge(lit) {
                let mark = self.graph.mark();
                if !self.graph.add(edge, conflict, cx)? {
                    return Ok(false);
                }
                cx.fired(Tactic::DifferenceLogic);
                self.cursor.record(mark);
            }
            self.cursor.advance();
        }
        if cx.uses(Tactic::BoundPropagation) {
            for position in first_new..self.cursor.position() {
                if let Some(edge) = atoms.edge(consequences.trail.lits()[position]) {
                    self.propagate_paths(edge, atoms, &mut consequences);
                }
            }
        }
        Ok(true)
    }

    /// Applies `y - x <= a  and  z - y <= b  =>  z - x <= a + b`, where `edge` is one of the two premises.
    #[inline]
    fn propagate_paths(&self, edge: Edge, atoms: DifferenceAtoms, consequences: &mut Consequences) {
        for path in self.graph.paths_through(edge) {
            consequences.cx.spend(2);
            if let Some(lit) = atoms.implied(path.ends, path.weight)
                && consequences.is_open(lit)
            {
                consequences.imply(lit, [edge.lit, path.partner].into_iter());
            }
        }
    }

    /// Takes back the edges of all but the first `kept` literals.
    pub fn retract(&mut self, kept: usize) {
        if let Some(mark) = self.cursor.rewind(kept) {
            self.graph.undo(mark);
        }
    }

    /// The value of a structural variable at the point.
    pub fn value(&self, var: Column) -> Int {
        self.graph.difference(Ends { from: Vertex::ZERO, to: vertex_of(var) }).into()
    }

    /// The truth of a literal at the point, if its variable is an atom.
    pub fn truth(&self, lit: Lit, atoms: DifferenceAtoms) -> Option<bool> {
        Some(self.graph.satisfies(atoms.edge(lit)?))
    }

    /// Panics unless the point makes each assigned atom true.
    pub fn check_invariants(&self, atoms: DifferenceAtoms, trail: &Trail) {
        for &lit in trail.lits() {
            assert!(self.truth(lit, atoms) != Some(false), "the point breaks an assigned atom");
        }
    }
}
