//! Recognising Euclid's algorithm.

mod cut_points;
mod steps;

pub use cut_points::add_cut_points;
pub use steps::before_euclid_step;
