//! Solutions modulo a prime.

pub mod avoid;
pub mod solver;
#[cfg(test)]
mod tests;
