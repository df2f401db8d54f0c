//! When to restart. The search alternates between a focused mode, which restarts as soon as the
//! learned clauses get worse than usual, and a stable mode, which follows the Luby sequence.

use crate::sat::tuning::{FIRST_MODE_LENGTH, FOCUSED_GAP, GLUE_MARGIN, GLUE_WINDOWS, LUBY_UNIT};

#[derive(Clone, Debug)]
pub struct Restarts {
    pub stable: bool,
    since_restart: u64,
    since_switch: u64,
    mode_length: u64,
    /// Knuth's reluctant doubling pair. The second number runs through the Luby sequence.
    luby: (u64, u64),
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
}

impl Default for Restarts {
    fn default() -> Self {
        Self {
            stable: false,
            since_restart: 0,
            since_switch: 0,
            mode_length: FIRST_MODE_LENGTH,
            luby: (1, 1),
            recent_glue: 0.0,
            usual_glue: 0.0,
            conflicts: 0,
        }
    }
}

impl Restarts {
    pub fn record(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since_restart += 1;
        self.since_switch += 1;
        for (average, window) in [&mut self.recent_glue, &mut self.usual_glue].into_iter().zip(GLUE_WINDOWS) {
            *average += (f64::from(glue) - *average) / self.conflicts.min(window) as f64;
        }
    }

    /// Whether to restart now.
    pub fn due(&mut self) -> bool {
        if self.since_switch >= self.mode_length {
            self.mode_length += if self.stable { self.mode_length / 2 } else { 0 };
            (self.stable, self.since_switch) = (!self.stable, 0);
        } else if self.stable && self.since_restart >= LUBY_UNIT * self.luby.1 {
            let (u, v) = self.luby;
            self.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        } else if self.stable
            || self.since_restart < FOCUSED_GAP
            || self.recent_glue <= GLUE_MARGIN * self.usual_glue
        {
            return false;
        }
        self.since_restart = 0;
        true
    }
}
