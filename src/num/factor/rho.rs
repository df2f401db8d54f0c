//! Pollard's rho method with Brent's cycle finding, which finds the small prime factors of a long number `n`.
//! `split.rs` runs it a batch at a time.
//!
//! The *hare* iterates `x -> x*x + c` modulo `n`. Modulo a prime factor `p` of `n`, that sequence runs into a cycle
//! after about `sqrt(p)` iterations. The *tortoise* waits where the hare was when their count was last a power of two.
//! When the hare comes round to it modulo `p`, their difference shares the factor `p` with `n`. Differences are
//! multiplied up, so that one gcd serves a whole *batch* of iterations.

use crate::base::Context;
use crate::num::int::Int;
use crate::num::tuning::RHO_BATCH;
use num_bigint::BigInt;
use num_modular::{Montgomery, Reducer};
use num_traits::ToPrimitive;

/// The progress of the method on one number.
#[derive(Default)]
pub struct Rho {
    /// How often it has started afresh. The constant `c` is one more than this.
    restarts: u64,
    hare: Int,
    tortoise: Int,
    /// How many iterations the hare has taken since the last start.
    iterations: u64,
}

impl Rho {
    /// Runs one batch on the odd composite `n`. Gives a proper factor if the batch finds one.
    pub fn advance(&mut self, n: &Int, cx: &Context) -> Option<Int> {
        // Early batches are short, or one would catch all of several small factors at once.
        let batch = (self.iterations.next_power_of_two() / 32).clamp(1, RHO_BATCH);
        let product = match self.run_in_words(batch, n, cx) {
            Some(product) => product,
            None => self.run_in_long_numbers(batch, n, cx),
        };
        self.iterations += batch;
        if self.iterations.is_power_of_two() {
            self.tortoise = self.hare.clone();
        }
        cx.spend(16 * n.cost());
        let shared = product.gcd(n);
        if shared == *n {
            // All factors have shown at once, so another sequence is tried.
            *self = Self { restarts: self.restarts + 1, ..Self::default() };
            return None;
        }
        if shared.is_one() { None } else { Some(shared) }
    }

    /// Moves the hare by `batch` iterations, and gives the product of its distances from the tortoise, modulo `n`. If
    /// `n` does not fit 128 bits, it does nothing and gives `None`.
    fn run_in_words(&mut self, batch: u64, n: &Int, cx: &Context) -> Option<Int> {
        let n = n.big().to_u128()?;
        let mut hare = self.hare.big().to_u128()?;
        let tortoise = self.tortoise.big().to_u128()?;
        // Montgomery's multiplication needs no division. It leaves a power of two in each product, which changes no gcd
        // with the odd `n`.
        let modulo_n = Montgomery::<u128>::new(n);
        let constant = u128::from(self.restarts + 1);
        let mut product = 1;
        for _ in 0..batch {
            hare = modulo_n.add(&modulo_n.sqr(hare), &constant);
            product = modulo_n.mul(&product, &hare.abs_diff(tortoise));
        }
        cx.spend(2 * batch as usize);
        self.hare = BigInt::from(hare).into();
        Some(BigInt::from(product).into())
    }

    /// Moves the hare by `batch` iterations, and gives the product of its distances from the tortoise, modulo an `n` of
    /// any length.
    fn run_in_long_numbers(&mut self, batch: u64, n: &Int, cx: &Context) -> Int {
        let constant = Int::from(self.restarts + 1);
        let mut product = Int::ONE;
        for _ in 0..batch {
            cx.spend(4 * n.cost());
            self.hare = (&self.hare * &self.hare + &constant).modulo(n);
            product = (product * (&self.hare - &self.tortoise)).modulo(n);
        }
        product
    }
}
