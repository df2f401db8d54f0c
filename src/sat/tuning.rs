//! The tuning constants of the CDCL search.

// Decisions

pub const ACTIVITY_DECAY: f64 = 0.95;

// Deleting learned clauses

/// The conflicts before the first reduction, and how many more each later one waits.
pub const FIRST_REDUCTION: u64 = 2000;
pub const REDUCTION_GROWTH: u64 = 100;
/// Clauses up to this glue are kept for good.
pub const CORE_GLUE: u32 = 2;
/// Clauses up to this glue survive a round in which they were not used.
pub const MIDDLE_GLUE: u32 = 6;
/// The share of the idle clauses that a reduction deletes.
pub const DELETED_PERCENT: usize = 75;

// Restarts, in conflicts

pub const FIRST_MODE_LENGTH: u64 = 1000;
pub const LUBY_UNIT: u64 = 256;
/// The least distance between restarts in the focused mode.
pub const FOCUSED_GAP: u64 = 20;
/// The focused mode restarts when the mean glue over the short window passes this multiple of the long one's.
pub const GLUE_MARGIN: f64 = 1.1;
pub const GLUE_WINDOWS: [u64; 2] = [32, 8192];
