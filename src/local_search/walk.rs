//! The main loop of local search: which move to play, the weights of the clauses, and restarts.
//!
//! The formula is a circuit of *gates* (see `circuit.rs`), whose *inputs* are the constants and whose outputs are the
//! clauses. A *move* gives one input a new value. Each clause has a *weight*, at first 1, and the walk tries to lower
//! the total weight of the false clauses. Each iteration samples a few false clauses, tries their moves on the circuit,
//! and plays the one that gains most. Three devices keep it from getting stuck:
//!
//! - At a *local minimum*, where no sampled move gains anything, the false clauses grow heavier, and a move is played
//!   even if it loses. In time, making a stubborn clause true outweighs whatever that breaks.
//! - For a few iterations after a move, it is *tabu*, or forbidden, to move the same input the other way.
//! - If the number of false clauses has reached no new low for a long time, the walk *restarts* from a random point.

use super::circuit::{Circuit, Flip, Gate, GateState, Operation};
use super::moves::{Move, MoveFinder};
use super::tuning::{
    BASE_PATIENCE, MIN_TABU_ITERATIONS, PATIENCE_PER_GATE, RESTART_RADII, SAMPLED_CLAUSES, SMOOTHING_ODDS,
    TABU_SPREAD,
};
use crate::base::{Context, IdVec, Stop};
use std::cmp::Reverse;

/// What the walk remembers of a gate. Two of the fields are for clauses, and two for inputs.
#[derive(Clone, Copy, Debug, Default)]
struct Memory {
    /// The clause weighs 1 more than this.
    extra_weight: i64,
    /// While the clause is false, its place in `false_clauses`.
    place: usize,
    /// The first iteration at which the input may rise again.
    may_rise_at: u64,
    /// The first iteration at which the input may fall again.
    may_fall_at: u64,
}

/// The best state since the last restart.
#[derive(Clone, Copy, Debug)]
struct Best {
    false_clauses: usize,
    /// The iteration that reached it.
    iteration: u64,
}

/// A move that has been tried on the circuit. The greatest is the best, and the fields decide in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RatedMove {
    /// The weight of the clauses that it makes true, less the weight of those that it makes false.
    gain: i64,
    /// When the last tabu on its input ends. An early end means that the input has rested long.
    tabu_end: Reverse<u64>,
    /// How far it moves the input.
    length: Reverse<u64>,
    candidate: Move,
}

/// A local search on one circuit.
#[derive(Clone, Debug)]
pub struct Walk {
    /// The circuit holds the current point. When [`Walk::run`] has succeeded, that is a model.
    pub circuit: Circuit,
    memories: IdVec<Gate, Memory>,
    /// The clauses that are false, in no order.
    false_clauses: Vec<Gate>,
    finder: MoveFinder,
    /// The moves of the iteration at hand. The list is kept only to spare allocations.
    moves: Vec<Move>,
    /// How many iterations the walk has taken.
    iterations: u64,
    best: Best,
    restarts: u32,
}

impl Walk {
    /// A walk that starts from the present values of `circuit`.
    pub fn new(circuit: Circuit) -> Self {
        let mut walk = Self {
            memories: IdVec::from(vec![Memory::default(); circuit.gates().len()]),
            circuit,
            false_clauses: Vec::new(),
            finder: MoveFinder::default(),
            moves: Vec::new(),
            iterations: 0,
            best: Best { false_clauses: usize::MAX, iteration: 0 },
            restarts: 0,
        };
        for gate in walk.circuit.gates() {
            if let GateState { operation: Operation::Clause, value: 0, .. } = walk.circuit[gate] {
                walk.add_false_clause(gate);
            }
        }
        walk
    }

    /// Walks on until all clauses hold. If it is stopped, the next call carries on.
    pub fn run(&mut self, cx: &Context) -> Result<(), Stop> {
        let patience = BASE_PATIENCE + PATIENCE_PER_GATE * self.memories.len() as u64;
        while !self.false_clauses.is_empty() {
            cx.tick(8)?;
            self.iterations += 1;
            if self.false_clauses.len() < self.best.false_clauses {
                self.best = Best { false_clauses: self.false_clauses.len(), iteration: self.iterations };
            }
            if self.iterations - self.best.iteration > patience {
                self.restart(cx)?;
            } else if let Some(chosen) = self.choose_move(cx)? {
                self.forbid_reversal(chosen, cx);
                self.play(chosen, cx);
            }
        }
        Ok(())
    }

    /// The best move of a few false clauses, if it gains. Otherwise the walk is at a local minimum. Then it changes the
    /// weights, and takes the best move of one false clause, whatever that loses. Gives `None` if that clause has no
    /// move that is allowed.
    fn choose_move(&mut self, cx: &Context) -> Result<Option<Move>, Stop> {
        if let Some(best) = self.best_move(SAMPLED_CLAUSES, cx)?
            && best.gain > 0
        {
            return Ok(Some(best.candidate));
        }
        self.update_weights(cx);
        Ok(self.best_move(1, cx)?.map(|best| best.candidate))
    }

    /// The best move that is not tabu, among those of at most `clauses` random false clauses.
    fn best_move(&mut self, clauses: usize, cx: &Context) -> Result<Option<RatedMove>, Stop> {
        self.moves.clear();
        for _ in 0..clauses.min(self.false_clauses.len()) {
            let clause = self.false_clauses[cx.below(self.false_clauses.len())];
            self.finder.critical_moves(&self.circuit, clause, &mut self.moves, cx);
        }
        self.moves.sort_unstable();
        self.moves.dedup();
        let mut best = None;
        for place in 0..self.moves.len() {
            cx.tick(4)?;
            best = best.max(self.rate(self.moves[place], cx));
        }
        Ok(best)
    }

    /// Tries a move on the circuit, and takes it back. Gives `None` if it is tabu, or makes a value overflow.
    #[inline]
    fn rate(&mut self, candidate: Move, cx: &Context) -> Option<RatedMove> {
        let present = self.circuit[candidate.input].value;
        let Memory { may_rise_at, may_fall_at, .. } = self.memories[candidate.input];
        let allowed_at = if candidate.value < present { may_fall_at } else { may_rise_at };
        if self.iterations < allowed_at {
            return None;
        }
        if self.circuit.change(candidate.input, candidate.value, cx).is_none() {
            self.circuit.revert();
            return None;
        }
        let mut gain = 0;
        for flip in &self.circuit.flips {
            let weight = 1 + self.memories[flip.clause].extra_weight;
            gain += if flip.became_true { weight } else { -weight };
        }
        self.circuit.revert();
        Some(RatedMove {
            gain,
            tabu_end: Reverse(may_rise_at.max(may_fall_at)),
            length: Reverse(candidate.value.abs_diff(present)),
            candidate,
        })
    }

    /// Makes it tabu, for a few iterations, to reverse a move that is about to be played.
    fn forbid_reversal(&mut self, Move { input, value }: Move, cx: &Context) {
        let tabu_end = self.iterations + MIN_TABU_ITERATIONS + cx.below(TABU_SPREAD) as u64;
        if value > self.circuit[input].value {
            self.memories[input].may_fall_at = tabu_end;
        } else {
            self.memories[input].may_rise_at = tabu_end;
        }
    }

    /// Makes a move for good, unless a value overflows.
    fn play(&mut self, Move { input, value }: Move, cx: &Context) {
        if self.circuit.change(input, value, cx).is_none() {
            self.circuit.revert();
            return;
        }
        for place in 0..self.circuit.flips.len() {
            let Flip { clause, became_true } = self.circuit.flips[place];
            if became_true {
                self.remove_false_clause(clause);
            } else {
                self.add_false_clause(clause);
            }
        }
    }

    fn add_false_clause(&mut self, clause: Gate) {
        self.memories[clause].place = self.false_clauses.len();
        self.false_clauses.push(clause);
    }

    /// Takes `clause` off the list in constant time, by moving the last one into its place.
    fn remove_false_clause(&mut self, clause: Gate) {
        let place = self.memories[clause].place;
        debug_assert_eq!(self.false_clauses[place], clause);
        self.false_clauses.swap_remove(place);
        if let Some(&moved) = self.false_clauses.get(place) {
            self.memories[moved].place = place;
        }
    }

    /// Makes each false clause heavier by 1. Once in a long while it *smooths* the weights in place of that: every
    /// clause loses a quarter of its extra weight, rounded up.
    fn update_weights(&mut self, cx: &Context) {
        if cx.below(SMOOTHING_ODDS) == 0 {
            cx.spend(self.memories.len() / 4);
            for memory in self.memories.iter_mut() {
                memory.extra_weight -= (memory.extra_weight + 3) / 4;
            }
        } else {
            cx.spend(self.false_clauses.len() / 2);
            for &clause in &self.false_clauses {
                self.memories[clause].extra_weight += 1;
            }
        }
    }

    /// Forgets the weights, and gives each input a random value around the one in its range that is nearest to zero.
    fn restart(&mut self, cx: &Context) -> Result<(), Stop> {
        self.restarts += 1;
        self.best = Best { false_clauses: usize::MAX, iteration: self.iterations };
        for memory in self.memories.iter_mut() {
            memory.extra_weight = 0;
        }
        let radius = 1i64 << (self.restarts % RESTART_RADII);
        for gate in self.circuit.gates() {
            cx.tick(1)?;
            let GateState { operation: Operation::Input, totals, .. } = self.circuit[gate] else { continue };
            // The operands of an input are the ends of its range.
            let least = totals.a;
            let greatest = totals.b;
            let centre = least.max(0).min(greatest);
            let low = centre.saturating_sub(radius).max(least);
            let high = centre.saturating_add(radius).min(greatest);
            let value = low + cx.below((high - low + 1) as usize) as i64;
            self.play(Move { input: gate, value }, cx);
        }
        Ok(())
    }
}
