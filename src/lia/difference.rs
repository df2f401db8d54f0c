//! *Difference logic*: deciding constraints of the shape `y - x <= c` with a weighted graph, after Cotton and Maler.
//! When all atoms have that shape, `on_graph.rs` uses this in place of the simplex, and adds an edge for each literal.
//!
//! A constraint `y - x <= c` is an edge of weight `c` from `x` to `y`, and a bound is an edge to or from a vertex that
//! stands for zero. Summing the constraints around a cycle gives `0 <= its weight`. The constraints have a solution
//! exactly if no cycle is negative.
//!
//! The solution at hand is kept as a *potential* for each vertex. The value of a variable is its potential minus that
//! of zero. If the potentials break a new edge, they are *repaired*: the end of the edge is lowered, which may break
//! edges that leave it, whose ends are lowered in their turn. If that comes round to the start of the new edge, there
//! is a negative cycle.
//!
//! Take `y - x <= 1` and `z - y <= 0`, with all potentials 0. The new edge `y - x <= -2` lowers `y` to -2, and so `z`
//! to -2. A further edge `x - z <= 1` would lower `x` to -1, so `y` to -3, and so `z`, where it starts. Indeed the
//! cycle has the weight `-2 + 0 + 1`.
//!
//! A repair can just as well go backwards, and raise the start of the edge and what comes before it. The two directions
//! are tried in turn with growing budgets, so a long chain costs little in whatever order its edges come.

use super::tuning::{EDGES_PER_VERTEX, FIRST_REPAIR_BUDGET, PROPAGATION_EDGES};
use crate::base::{Context, IdVec, Stop, handle};
use crate::sat::Lit;
use std::collections::BinaryHeap;

handle! {
    /// A variable, or zero.
    Vertex
}

impl Vertex {
    pub const ZERO: Self = Self(0);
}

/// Where an edge or a path starts and ends. It is about the difference `to - from`.
#[derive(Clone, Copy, Debug)]
pub struct Ends {
    pub from: Vertex,
    pub to: Vertex,
}

impl Ends {
    #[inline]
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

/// The constraint `to - from <= weight`, which holds because `lit` is true.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub ends: Ends,
    pub weight: i64,
    pub lit: Lit,
}

/// A path of two edges: a given one, and a *partner* before or after it. It implies `to - from <= weight`.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub ends: Ends,
    pub weight: i64,
    /// The literal of the partner.
    pub partner: Lit,
}

/// An edge, as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
struct HalfEdge {
    other: Vertex,
    lit: Lit,
    weight: i64,
}

/// The edges at one vertex, oldest first.
#[derive(Clone, Debug, Default)]
struct Adjacency {
    leaving: Vec<HalfEdge>,
    arriving: Vec<HalfEdge>,
}

/// The way that a repair spreads.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    /// Along the edges, lowering potentials.
    Forwards,
    /// Against the edges, raising potentials.
    Backwards,
}

/// How an attempt at a repair ends. Only a success changes the potentials.
enum Attempt {
    Repaired,
    OverBudget,
    NegativeCycle,
}

/// What one attempt at a repair knows of a vertex.
#[derive(Clone, Copy, Debug)]
struct Demand {
    /// The number of that attempt. A demand with an old number counts as none, which saves clearing them all.
    attempt: u32,
    /// How far the potential must move.
    shift: i128,
    /// The vertex whose move asks for that, and the literal of the edge between the two.
    parent: Vertex,
    lit: Lit,
}

impl Demand {
    const NONE: Self = Self { attempt: 0, shift: 0, parent: Vertex::ZERO, lit: Lit::TRUE };
}

/// A vertex that waits to be moved. The greatest shift comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    shift: i128,
    vertex: Vertex,
}

/// A set of edges with no negative cycle, and potentials that satisfy them. Edges are removed newest first.
#[derive(Clone, Debug, Default)]
pub struct DifferenceGraph {
    adjacency: IdVec<Vertex, Adjacency>,
    /// Values that satisfy all edges. A move takes a potential to within one 64-bit weight of another, so an overflow
    /// would take some 2^63 moves.
    potentials: IdVec<Vertex, i128>,
    /// The ends of all edges, oldest first.
    edges: Vec<Ends>,
    /// The number of the latest attempt at a repair. The fields below are its work space.
    attempt: u32,
    demands: IdVec<Vertex, Demand>,
    queue: BinaryHeap<Queued>,
    /// The vertices whose shift is final.
    finished: Vec<Vertex>,
}

impl DifferenceGraph {
    /// Sets the number of vertices. Those that go must have no edge. New ones start with the value 0.
    pub fn resize(&mut self, vertices: usize) {
        let zero = self.potentials.get(Vertex::ZERO).copied().unwrap_or(0);
        self.adjacency.truncate(vertices);
        self.adjacency.grow_to(vertices, Adjacency::default);
        self.potentials.truncate(vertices);
        self.potentials.grow_to(vertices, || zero);
        self.demands.truncate(vertices);
        self.demands.grow_to(vertices, || Demand::NONE);
    }

    /// The value of `to - from` at the potentials.
    #[inline]
    pub fn difference(&self, ends: Ends) -> i128 {
        self.potentials[ends.to] - self.potentials[ends.from]
    }

    /// Whether the potentials satisfy an edge, which need not be in the graph.
    #[inline]
    pub fn satisfies(&self, edge: Edge) -> bool {
        self.excess(edge) <= 0
    }

    /// By how much the potentials break an edge.
    #[inline]
    fn excess(&self, edge: Edge) -> i128 {
        self.difference(edge.ends) - i128::from(edge.weight)
    }

    /// A count of edges, to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.edges.len()
    }

    /// Removes the edges added since `mark`. The potentials stay, since they satisfy the edges that remain.
    pub fn undo(&mut self, mark: usize) {
        for Ends { from, to } in self.edges.drain(mark..) {
            self.adjacency[from].leaving.pop();
            self.adjacency[to].arriving.pop();
        }
    }

    /// Adds an edge, unless it closes a negative cycle. Then it gives `false`, and `conflict` gets the cycle's
    /// literals.
    pub fn add(&mut self, edge: Edge, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        let Edge { ends: Ends { from, to }, weight, lit } = edge;
        // Zero has an edge for every bound, so moving it tends to move many vertices. The other end is tried first.
        let mut direction = if to == Vertex::ZERO { Direction::Backwards } else { Direction::Forwards };
        let mut budget = FIRST_REPAIR_BUDGET;
        while !self.satisfies(edge) {
            match self.repair(edge, direction, budget, conflict, cx)? {
                Attempt::Repaired => break,
                Attempt::NegativeCycle => return Ok(false),
                Attempt::OverBudget => {
                    budget *= 2;
                    direction = match direction {
                        Direction::Forwards => Direction::Backwards,
                        Direction::Backwards => Direction::Forwards,
                    };
                }
            }
        }
        self.adjacency[from].leaving.push(HalfEdge { other: to, lit, weight });
        self.adjacency[to].arriving.push(HalfEdge { other: from, lit, weight });
        self.edges.push(edge.ends);
        Ok(true)
    }

    /// Tries to move potentials so that `edge` holds too, within a `budget` of vertices to visit. On a negative cycle,
    /// `conflict` gets its literals.
    ///
    /// This is Dijkstra's algorithm. The *shift* of a vertex is how far it must move. Every old edge holds, so it asks
    /// no greater shift of its far end than its near end has. So the greatest shift in the queue is final, and each
    /// vertex is visited once.
    fn repair(
        &mut self,
        edge: Edge,
        direction: Direction,
        budget: usize,
        conflict: &mut Vec<Lit>,
        cx: &Context,
    ) -> Result<Attempt, Stop> {
        // One end of the new edge, the anchor, stays where it is. Going backwards is going forwards with all edges
        // reversed and all potentials negated, which is what `sign` does.
        let (Ends { from: anchor, to: first }, sign) = match direction {
            Direction::Forwards => (edge.ends, 1),
            Direction::Backwards => (edge.ends.reversed(), -1),
        };
        let attempt = self.start_attempt();
        let excess = self.excess(edge);
        self.demands[first] = Demand { attempt, shift: excess, parent: anchor, lit: edge.lit };
        self.queue.push(Queued { shift: excess, vertex: first });
        let mut work = 0;
        while let Some(Queued { shift, vertex }) = self.queue.pop() {
            // The vertex has been queued again since, with a greater shift.
            if shift < self.demands[vertex].shift {
                continue;
            }
            let onward = match direction {
                Direction::Forwards => &self.adjacency[vertex].leaving,
                Direction::Backwards => &self.adjacency[vertex].arriving,
            };
            work += 1 + onward.len() / EDGES_PER_VERTEX;
            if work > budget {
                return Ok(Attempt::OverBudget);
            }
            cx.tick(2 + onward.len() / 4)?;
            self.finished.push(vertex);
            let lowered = sign * self.potentials[vertex] - shift;
            for &HalfEdge { other, lit, weight } in onward {
                // For `other - vertex <= weight` to hold, `other` must come down by this much.
                let needed = sign * self.potentials[other] - lowered - i128::from(weight);
                let demand = &mut self.demands[other];
                if needed > 0 && (demand.attempt != attempt || demand.shift < needed) {
                    *demand = Demand { attempt, shift: needed, parent: vertex, lit };
                    // The moves have come round to the other end of the new edge, so they would never end.
                    if other == anchor {
                        self.trace_cycle(anchor, conflict);
                        return Ok(Attempt::NegativeCycle);
                    }
                    self.queue.push(Queued { shift: needed, vertex: other });
                }
            }
        }
        for &vertex in &self.finished {
            self.potentials[vertex] -= sign * self.demands[vertex].shift;
        }
        Ok(Attempt::Repaired)
    }

    /// Empties the work space, and gives a number that no demand has.
    fn start_attempt(&mut self) -> u32 {
        if self.attempt == u32::MAX {
            for demand in self.demands.iter_mut() {
                demand.attempt = 0;
            }
            self.attempt = 0;
        }
        self.attempt += 1;
        self.queue.clear();
        self.finished.clear();
        self.attempt
    }

    /// Follows the parents from `anchor` round to itself, and adds the literals of those edges to `conflict`.
    fn trace_cycle(&self, anchor: Vertex, conflict: &mut Vec<Lit>) {
        let mut vertex = anchor;
        loop {
            let demand = &self.demands[vertex];
            conflict.push(demand.lit);
            vertex = demand.parent;
            if vertex == anchor {
                return;
            }
        }
    }

    /// The paths that go on from `edge` by one more edge, and then those that lead into it. Only the newest
    /// [`PROPAGATION_EDGES`] partners on each side are taken, and a path whose weight overflows is left out.
    pub fn paths_through(&self, edge: Edge) -> impl Iterator<Item = Path> + '_ {
        let Ends { from, to } = edge.ends;
        let path = move |ends: Ends, partner: &HalfEdge| {
            Some(Path { ends, weight: edge.weight.checked_add(partner.weight)?, partner: partner.lit })
        };
        let after = self.adjacency[to].leaving.iter().rev().take(PROPAGATION_EDGES);
        let before = self.adjacency[from].arriving.iter().rev().take(PROPAGATION_EDGES);
        let going_on = after.filter_map(move |next| path(Ends { from, to: next.other }, next));
        let leading_in = before.filter_map(move |previous| path(Ends { from: previous.other, to }, previous));
        going_on.chain(leading_in)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::{Int, grid};

    #[test]
    fn cycles_are_found_exactly_when_brute_force_finds_no_point() {
        let (cx, mut refuted) = (Context::default(), 0);
        property(500, |random| {
            let (mut graph, mut edges) = (DifferenceGraph::default(), Vec::<Edge>::new());
            graph.resize(4);
            for _ in 0..12 {
                if random.below(6) == 0 {
                    edges.truncate(random.below(edges.len() + 1));
                    graph.undo(edges.len());
                }
                let start = random.below(4);
                let edge = Edge {
                    ends: Ends {
                        from: Vertex::new(start),
                        to: Vertex::new((start + 1 + random.below(3)) % 4),
                    },
                    weight: random.range(-2, 2),
                    lit: Lit::new(edges.len()),
                };
                edges.push(edge);
                let mut conflict = Vec::new();
                if graph.add(edge, &mut conflict, &cx).unwrap() {
                    assert!(edges.iter().all(|edge| graph.difference(edge.ends) <= edge.weight.into()));
                    continue;
                }
                let value =
                    |point: &[Int], vertex: Vertex| point.get(vertex.index()).cloned().unwrap_or(Int::ZERO);
                let holds = |point: &[Int], edge: &Edge| {
                    value(point, edge.ends.to) - value(point, edge.ends.from) <= edge.weight.into()
                };
                assert!(
                    !grid(3, -6, 6)
                        .any(|point| conflict.iter().all(|lit| holds(&point, &edges[lit.index()])))
                );
                edges.pop();
                refuted += 1;
            }
        });
        assert!(refuted > 200);
    }
}
