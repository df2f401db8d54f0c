//! The simplex: it finds a rational point within bounds that come and go, or says which of the bounds conflict.
//!
//! The algorithm is narrated in `check.rs`, which has an example and defines *slack*, *tableau*, *row* and *basic*.
//! `lia/on_simplex.rs` uses it for the Boolean search, and `lia/polyhedron.rs` for other procedures. In reading order:
//!
//! | file | what it holds |
//! |---|---|
//! | `column.rs`, `side.rs`, `fraction.rs` | a variable, its lower and upper side, and its value |
//! | `bounds.rs` | the bounds that stand, and taking them back |
//! | `tableau.rs`, `occurrences.rs` | the equations, by row and by column |
//! | `pivot.rs` | solving a row for another of its variables |
//! | `state.rs`, `suspects.rs` | the [`Simplex`], and its list of the variables that may break a bound |
//! | `check.rs` | the algorithm of Dutertre and de Moura |
//! | `implied.rs` | the bounds that a row implies |
//! | `optimise.rs` | how far one variable can go |
//! | `lazy_rows.rs` | doing without the rows of slacks whose bounds hold |
//! | `crash.rs` | repairing many rows at once, with no pivot |
//! | `spread.rs` | moving the point so that fewer forms are equal |
//! | `invariants.rs` | what debug builds check |

mod bounds;
mod check;
mod column;
pub mod crash;
mod fraction;
pub mod implied;
pub mod invariants;
mod lazy_rows;
mod occurrences;
pub mod optimise;
mod pivot;
mod side;
pub mod spread;
mod state;
mod suspects;
mod tableau;

pub use bounds::Tag;
pub use column::Column;
pub use fraction::Fraction;
pub use occurrences::Cell;
pub use side::Side;
pub use state::Simplex;
pub use tableau::Row;
