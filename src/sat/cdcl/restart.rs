//! When to restart. The main loop (`search.rs`) asks before each decision.
//!
//! A *restart* takes back the decisions, but keeps the learned clauses, and what the heuristics know of which variables
//! and values to try. The early decisions were made when the search knew least, and a bad one can hold it for very
//! long. After a restart it begins with the variables that have since proved to matter.
//!
//! Frequent restarts tend to help in refuting a problem, and long runs in satisfying one. The search does not know
//! which it has, so it alternates between two modes:
//!
//! - The *focused* mode restarts as soon as the learned clauses have more glue than usual. The *glue* of a clause is
//!   the number of decision levels in it, and less is better (`glue.rs`).
//! - The *stable* mode restarts seldom, at intervals that follow the Luby sequence.
//!
//! A change of mode is a restart too. Each time that both modes have had a turn, the turns grow by half.

use super::glue::Glue;
use crate::sat::tuning::{
    FIRST_MODE_LENGTH, FOCUSED_GAP, GLUE_MARGIN, LUBY_UNIT, RECENT_GLUE_WINDOW, USUAL_GLUE_WINDOW,
};

/// The rule by which restarts are timed: often in the focused mode, and seldom in the stable one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Focused,
    Stable,
}

/// Tells when a restart is due. It measures time in conflicts.
#[derive(Clone, Debug)]
pub struct RestartSchedule {
    mode: Mode,
    /// The number of conflicts that the current mode lasts.
    mode_length: u64,
    conflicts_in_mode: u64,
    conflicts_since_restart: u64,
    luby: Luby,
    recent_glue: MovingAverage,
    usual_glue: MovingAverage,
}

impl Default for RestartSchedule {
    fn default() -> Self {
        Self {
            mode: Mode::Focused,
            mode_length: FIRST_MODE_LENGTH,
            conflicts_in_mode: 0,
            conflicts_since_restart: 0,
            luby: Luby::START,
            recent_glue: MovingAverage::over(RECENT_GLUE_WINDOW),
            usual_glue: MovingAverage::over(USUAL_GLUE_WINDOW),
        }
    }
}

impl RestartSchedule {
    /// Counts a conflict, from which a clause of this glue was learned.
    pub fn note_conflict(&mut self, glue: Glue) {
        self.conflicts_in_mode += 1;
        self.conflicts_since_restart += 1;
        self.recent_glue.add(f64::from(glue.get()));
        self.usual_glue.add(f64::from(glue.get()));
    }

    /// Whether the search should restart before its next decision.
    pub fn is_due(&self) -> bool {
        if self.is_mode_over() {
            return true;
        }
        match self.mode {
            Mode::Focused => {
                self.conflicts_since_restart >= FOCUSED_GAP
                    && self.recent_glue.mean > GLUE_MARGIN * self.usual_glue.mean
            }
            Mode::Stable => self.conflicts_since_restart >= LUBY_UNIT * self.luby.value,
        }
    }

    /// Starts the wait for the next restart, after one that was due.
    pub fn note_restart(&mut self) {
        self.conflicts_since_restart = 0;
        if self.is_mode_over() {
            self.switch_mode();
        } else if self.mode == Mode::Stable {
            self.luby.advance();
        }
    }

    fn is_mode_over(&self) -> bool {
        self.conflicts_in_mode >= self.mode_length
    }

    /// Changes to the other mode. When both have had a turn, the turns get longer.
    fn switch_mode(&mut self) {
        self.conflicts_in_mode = 0;
        match self.mode {
            Mode::Focused => self.mode = Mode::Stable,
            Mode::Stable => {
                self.mode = Mode::Focused;
                self.mode_length += self.mode_length / 2;
            }
        }
    }
}

/// The Luby sequence `1, 1 2, 1, 1 2 4, 1, 1 2, 1, 1 2 4 8, ...`, by Knuth's "reluctant doubling".
///
/// The sequence is made of runs. Run number `n` doubles from 1 up to the greatest power of two that divides `n`. So
/// each length of interval gets about the same total time, which is a good bet when the best length is unknown.
#[derive(Clone, Copy, Debug)]
struct Luby {
    /// The number of the current run, from 1.
    run: u64,
    /// The current number of the sequence.
    value: u64,
}

impl Luby {
    const START: Self = Self { run: 1, value: 1 };

    /// Moves on to the next number of the sequence.
    fn advance(&mut self) {
        let last_of_run = 1 << self.run.trailing_zeros();
        if self.value == last_of_run {
            self.run += 1;
            self.value = 1;
        } else {
            self.value *= 2;
        }
    }
}

/// An exponential moving average: each sample moves the mean `1 / window` of the way towards itself.
///
/// Until there are `window` samples, it is their plain mean, so that the starting value leaves no bias.
#[derive(Clone, Copy, Debug)]
struct MovingAverage {
    mean: f64,
    samples: u64,
    window: u64,
}

impl MovingAverage {
    fn over(window: u64) -> Self {
        Self { mean: 0.0, samples: 0, window }
    }

    fn add(&mut self, sample: f64) {
        self.samples += 1;
        self.mean += (sample - self.mean) / self.samples.min(self.window) as f64;
    }
}

#[cfg(test)]
mod tests {
    use super::Luby;

    #[test]
    fn reluctant_doubling_gives_the_luby_sequence() {
        let mut luby = Luby::START;
        for expected in [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1] {
            assert_eq!(luby.value, expected);
            luby.advance();
        }
    }
}
