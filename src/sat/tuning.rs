//! The tuning constants of the CDCL search. They steer its heuristics, and no value of them makes an answer wrong.
//!
//! Each group names the file that explains its heuristic. The *glue* of a learned clause is the number of decision
//! levels among its literals, and less is better (`cdcl/glue.rs`).

// Decisions (`cdcl/vsids.rs`)

/// Each conflict multiplies the weight of all earlier ones by this, so that decisions follow the recent conflicts.
pub const ACTIVITY_DECAY: f64 = 0.95;

// Deleting learned clauses (`cdcl/reduce.rs`). A reduction is one round of deleting. A clause is idle if no conflict
// has used it lately.

/// The number of conflicts before the first reduction.
pub const FIRST_REDUCTION: u64 = 2000;
/// Each reduction waits this many conflicts longer than the last, so that a long search keeps more clauses.
pub const REDUCTION_GROWTH: u64 = 100;
/// A clause of at most this glue is never deleted for being idle, since such clauses tend to be the most useful.
pub const PERMANENT_GLUE: u32 = 2;
/// A clause of at most this glue survives two reductions after a use. A clause of more glue survives one.
pub const MIDDLE_GLUE: u32 = 6;
/// The percentage of the idle clauses that a reduction deletes. The best of them get another chance.
pub const DELETED_PERCENT: usize = 75;

// Restarts (`cdcl/restart.rs`). The search alternates between a focused mode, which restarts often, and a stable one.

/// The number of conflicts that each mode lasts at first, before the other gets its turn.
pub const FIRST_MODE_LENGTH: u64 = 1000;
/// The stable mode restarts after this many conflicts, times the current number of the Luby sequence 1, 1, 2, 1, 1, 2,
/// 4, ...
pub const LUBY_UNIT: u64 = 256;
/// The least number of conflicts between two restarts in the focused mode, so that each run gets somewhere.
pub const FOCUSED_GAP: u64 = 20;
/// The focused mode restarts when `recent glue > GLUE_MARGIN * usual glue`. The margin lets small swings pass.
pub const GLUE_MARGIN: f64 = 1.1;
/// The recent glue is an average over about this many conflicts: few, so that it reacts quickly.
pub const RECENT_GLUE_WINDOW: u64 = 32;
/// The usual glue is an average over about this many conflicts: many, so that it is a steady yardstick.
pub const USUAL_GLUE_WINDOW: u64 = 8192;

// The step budget (`cdcl/watches.rs`, `cdcl/learn.rs`)

/// Unit propagation counts this many visits to clauses as one step, since most visits read just one literal.
pub const WATCHES_PER_STEP: usize = 2;
/// A conflict counts as `STEPS_PER_CONFLICT + STEPS_PER_LEARNED_LITERAL * length` steps, for the length of the learned
/// clause. This estimate spares the analysis from counting its own work.
pub const STEPS_PER_CONFLICT: usize = 20;
/// The steps that each literal of a learned clause adds to the cost of its conflict.
pub const STEPS_PER_LEARNED_LITERAL: usize = 4;
