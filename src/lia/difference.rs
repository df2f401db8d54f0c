//! Difference logic on a graph, after Cotton and Maler.
//!
//! A constraint `y - x <= c` is an edge of weight `c` from `x` to `y`, and a bound is an edge to or from a vertex
//! that stands for zero. The constraints have a solution exactly if no cycle is negative. The solution at hand is
//! kept as *potentials*. A new edge that they break is mended by Dijkstra's algorithm on the slacks of the edges:
//! either by lowering what follows it, or by raising what comes before it. The two are tried in turn with growing
//! budgets, so a long chain costs little in whatever order it comes.

use super::tuning::{FIRST_MENDING, PROPAGATION_EDGES};
use crate::base::{Context, Stop, handle};
use crate::sat::Lit;
use std::collections::BinaryHeap;

handle! {
    /// A variable, or zero.
    Vertex
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// Where it starts and ends.
    pub ends: [Vertex; 2],
    pub weight: i64,
    pub lit: Lit,
}

/// An edge, as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
struct Arc {
    other: Vertex,
    lit: Lit,
    weight: i64,
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// The edges that leave, and those that arrive, oldest first.
    arcs: [Vec<Arc>; 2],
}

/// What one run of Dijkstra's algorithm knows of a vertex.
#[derive(Clone, Copy, Debug)]
struct Label {
    run: u32,
    /// How far its potential must move.
    shift: i128,
    /// The edge that asks for that.
    cause: (Vertex, Lit),
}

#[derive(Clone, Debug, Default)]
pub struct DifferenceGraph {
    nodes: Vec<Node>,
    /// Weights fit 64 bits, so these cannot overflow within 2^63 steps.
    potentials: Vec<i128>,
    edges: Vec<[Vertex; 2]>,
    labels: Vec<Label>,
    run: u32,
    heap: BinaryHeap<(i128, Vertex)>,
    settled: Vec<Vertex>,
}

impl Vertex {
    pub const ZERO: Self = Self(0);
}

impl DifferenceGraph {
    /// Makes the number of vertices this. Those that go must have no edge.
    pub fn resize(&mut self, vertices: usize) {
        self.nodes.resize_with(vertices, Node::default);
        self.potentials.resize(vertices, self.potentials.first().copied().unwrap_or(0));
        self.labels.resize(vertices, Label { run: 0, shift: 0, cause: (Vertex::ZERO, Lit::TRUE) });
    }

    /// The value of the end minus that of the start.
    #[inline]
    pub fn difference(&self, [start, end]: [Vertex; 2]) -> i128 {
        self.potentials[end.index()] - self.potentials[start.index()]
    }

    /// A point to come back to with [`Self::undo`].
    pub fn mark(&self) -> usize {
        self.edges.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for ends in self.edges.drain(mark..) {
            (0..2).for_each(|i| _ = self.nodes[ends[i].index()].arcs[i].pop());
        }
    }

    /// Adds an edge, unless it closes a negative cycle. Then `conflict` gets the literals of that.
    pub fn add(&mut self, edge: Edge, conflict: &mut Vec<Lit>, cx: &Context) -> Result<bool, Stop> {
        let excess = self.difference(edge.ends) - i128::from(edge.weight);
        let (mut budget, mut direction) = (FIRST_MENDING, 0);
        // Moving zero moves everything else, so the other end is tried first.
        if edge.ends[1] == Vertex::ZERO {
            direction = 1;
        }
        while excess > 0 && !self.mend(edge, excess, direction, budget, conflict, cx)? {
            if !conflict.is_empty() {
                return Ok(false);
            }
            (budget, direction) = (2 * budget, 1 - direction);
        }
        for i in 0..2 {
            self.nodes[edge.ends[i].index()].arcs[i].push(Arc {
                other: edge.ends[1 - i],
                lit: edge.lit,
                weight: edge.weight,
            });
        }
        self.edges.push(edge.ends);
        Ok(true)
    }

    /// Lowers the end of `edge` and what follows it, in direction 0, or raises its start and what precedes it.
    /// It changes nothing and gives `false` if that takes more than `budget` vertices, or finds a conflict.
    fn mend(
        &mut self,
        edge: Edge,
        excess: i128,
        direction: usize,
        budget: usize,
        conflict: &mut Vec<Lit>,
        cx: &Context,
    ) -> Result<bool, Stop> {
        let (origin, first, sign) = (edge.ends[direction], edge.ends[1 - direction], [1, -1][direction]);
        self.run = self.run.checked_add(1).unwrap_or_else(|| {
            self.labels.iter_mut().for_each(|label| label.run = 0);
            1
        });
        self.labels[first.index()] = Label { run: self.run, shift: excess, cause: (origin, edge.lit) };
        self.heap.clear();
        self.heap.push((excess, first));
        self.settled.clear();
        let mut work = 0;
        while let Some((shift, vertex)) = self.heap.pop() {
            if shift < self.labels[vertex.index()].shift {
                continue;
            }
            let arcs = &self.nodes[vertex.index()].arcs[direction];
            work += 1 + arcs.len() / FIRST_MENDING;
            if work > budget {
                return Ok(false);
            }
            cx.tick(2 + arcs.len() / 4)?;
            self.settled.push(vertex);
            let moved = shift - sign * self.potentials[vertex.index()];
            for arc in arcs {
                let shift = moved + sign * self.potentials[arc.other.index()] - i128::from(arc.weight);
                let label = &mut self.labels[arc.other.index()];
                if shift > 0 && (label.run != self.run || label.shift < shift) {
                    *label = Label { run: self.run, shift, cause: (vertex, arc.lit) };
                    if arc.other == origin {
                        let causes = std::iter::successors(Some(label.cause), |cause| {
                            (cause.0 != origin).then(|| self.labels[cause.0.index()].cause)
                        });
                        conflict.extend(causes.map(|cause| cause.1));
                        return Ok(false);
                    }
                    self.heap.push((shift, arc.other));
                }
            }
        }
        self.settled
            .iter()
            .for_each(|vertex| self.potentials[vertex.index()] -= sign * self.labels[vertex.index()].shift);
        Ok(true)
    }

    /// The paths of two edges that have `edge` in them, with the newest partners: their ends, their weight, and
    /// the literal of the partner.
    pub fn extensions(&self, edge: Edge) -> impl Iterator<Item = Edge> + '_ {
        let newest = |vertex: Vertex, direction: usize| {
            self.nodes[vertex.index()].arcs[direction].iter().rev().take(PROPAGATION_EDGES)
        };
        let [start, end] = edge.ends;
        let paths = newest(end, 0)
            .map(move |arc| ([start, arc.other], arc))
            .chain(newest(start, 1).map(move |arc| ([arc.other, end], arc)));
        paths.filter_map(move |(ends, arc)| {
            Some(Edge { ends, weight: edge.weight.checked_add(arc.weight)?, lit: arc.lit })
        })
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
                    ends: [start, (start + 1 + random.below(3)) % 4].map(Vertex::new),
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
                    value(point, edge.ends[1]) - value(point, edge.ends[0]) <= edge.weight.into()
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
