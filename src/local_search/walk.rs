//! The walk: which move to play, the weights of the clauses, and restarts.

use super::circuit::{Circuit, Gate, Operation, State};
use super::moves::{Move, Wishes};
use super::tuning::{RESTART_PATIENCE, SAMPLED_CLAUSES, SMOOTHING_ODDS, TABU};
use crate::base::{Context, Stop};
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, Default)]
struct Memory {
    /// Of a clause, its weight beyond 1, and its place among the false ones.
    weight: i64,
    place: usize,
    /// Of an input, the step up to which it may not rise, and not fall.
    tabu: [u64; 2],
}

#[derive(Clone, Debug)]
pub struct Walk {
    pub circuit: Circuit,
    /// By gate.
    memories: Vec<Memory>,
    false_clauses: Vec<Gate>,
    wishes: Wishes,
    moves: Vec<Move>,
    steps: u64,
    /// The fewest false clauses since the last restart, and the step that reached that.
    record: (usize, u64),
    restarts: u32,
}

impl Walk {
    pub fn new(circuit: Circuit) -> Self {
        let mut walk = Self {
            memories: vec![Memory::default(); circuit.gates().len()],
            circuit,
            false_clauses: Vec::new(),
            wishes: Wishes::default(),
            moves: Vec::new(),
            steps: 0,
            record: (usize::MAX, 0),
            restarts: 0,
        };
        for gate in walk.circuit.gates() {
            if (walk.circuit[gate].operation, walk.circuit[gate].value) == (Operation::Clause, 0) {
                walk.note(gate, false);
            }
        }
        walk
    }

    /// Walks on until all clauses hold. If it is stopped, the next call carries on.
    pub fn run(&mut self, cx: &Context) -> Result<(), Stop> {
        while !self.false_clauses.is_empty() {
            cx.tick(8)?;
            self.steps += 1;
            if self.false_clauses.len() < self.record.0 {
                self.record = (self.false_clauses.len(), self.steps);
            } else if self.steps - self.record.1
                > RESTART_PATIENCE.0 + RESTART_PATIENCE.1 * self.memories.len() as u64
            {
                self.restart(cx)?;
                continue;
            }
            let chosen = match self.best_move(SAMPLED_CLAUSES, cx)? {
                Some((gain, best)) if gain > 0 => Some(best),
                _ => {
                    self.reweigh(cx);
                    self.best_move(1, cx)?.map(|(_, best)| best)
                }
            };
            if let Some((input, value)) = chosen {
                let rises = value > self.circuit[input].value;
                self.memories[input.index()].tabu[usize::from(rises)] =
                    self.steps + TABU.0 + cx.below(TABU.1) as u64;
                self.play((input, value), cx);
            }
        }
        Ok(())
    }

    /// The best move for some of the false clauses, with the weight that it gains. Among equals, it is one whose
    /// input has rested longest.
    fn best_move(&mut self, clauses: usize, cx: &Context) -> Result<Option<(i64, Move)>, Stop> {
        self.moves.clear();
        for _ in 0..clauses.min(self.false_clauses.len()) {
            let clause = self.false_clauses[cx.below(self.false_clauses.len())];
            self.wishes.critical_moves(&self.circuit, clause, &mut self.moves, cx);
        }
        self.moves.sort_unstable();
        self.moves.dedup();
        let mut best = None;
        for &(input, value) in &self.moves {
            cx.tick(4)?;
            let (present, tabu) = (self.circuit[input].value, self.memories[input.index()].tabu);
            if tabu[usize::from(value < present)] > self.steps {
                continue;
            }
            if self.circuit.change(input, value, cx).is_some() {
                let worth = |&(clause, holds): &(Gate, bool)| {
                    (1 + self.memories[clause.index()].weight) * if holds { 1 } else { -1 }
                };
                let gain: i64 = self.circuit.flipped.iter().map(worth).sum();
                best = best.max(Some((
                    gain,
                    Reverse((tabu[0].max(tabu[1]), value.abs_diff(present))),
                    (input, value),
                )));
            }
            self.circuit.revert();
        }
        Ok(best.map(|(gain, _, best)| (gain, best)))
    }

    fn play(&mut self, (input, value): Move, cx: &Context) {
        if self.circuit.change(input, value, cx).is_none() {
            return self.circuit.revert();
        }
        for place in 0..self.circuit.flipped.len() {
            let (clause, holds) = self.circuit.flipped[place];
            self.note(clause, holds);
        }
    }

    fn note(&mut self, clause: Gate, holds: bool) {
        let (place, moved) = if holds {
            let place = self.memories[clause.index()].place;
            self.false_clauses.swap_remove(place);
            (place, self.false_clauses.get(place).copied())
        } else {
            self.false_clauses.push(clause);
            (self.false_clauses.len() - 1, Some(clause))
        };
        if let Some(moved) = moved {
            self.memories[moved.index()].place = place;
        }
    }

    fn reweigh(&mut self, cx: &Context) {
        if cx.below(SMOOTHING_ODDS) == 0 {
            cx.spend(self.memories.len() / 4);
            self.memories.iter_mut().for_each(|memory| memory.weight -= (memory.weight + 3) / 4);
        } else {
            cx.spend(self.false_clauses.len() / 2);
            self.false_clauses.iter().for_each(|clause| self.memories[clause.index()].weight += 1);
        }
    }

    /// Scatters the inputs around the value nearest to zero, more widely each time.
    fn restart(&mut self, cx: &Context) -> Result<(), Stop> {
        self.restarts += 1;
        self.record = (usize::MAX, self.steps);
        self.memories.iter_mut().for_each(|memory| memory.weight = 0);
        let radius = 1i64 << (self.restarts % 8);
        for input in self.circuit.gates() {
            cx.tick(1)?;
            if let State { operation: Operation::Input, sums: [least, greatest, _], .. } = self.circuit[input]
            {
                let centre = least.max(0).min(greatest);
                let (low, high) =
                    (centre.saturating_sub(radius).max(least), centre.saturating_add(radius).min(greatest));
                self.play((input, low + cx.below((high - low + 1) as usize) as i64), cx);
            }
        }
        Ok(())
    }
}
