//! Pollard's rho method with Brent's cycle finding, in machine words up to 128 bits.
use crate::base::Context;
use crate::num::int::Int;
use crate::num::tuning::RHO_BATCH;
use num_bigint::BigInt;
use num_modular::{Montgomery, Reducer};
use num_traits::ToPrimitive;

#[derive(Default)]
pub struct Rho {
    /// The map is `x * x + increment + 1`.
    increment: u64,
    hare: Int,
    tortoise: Int,
    steps: u64,
}

impl Rho {
    /// Takes a batch of steps on an odd composite, which may find a proper factor.
    pub fn advance(&mut self, n: &Int, cx: &Context) -> Option<Int> {
        // Early batches are short, or one would catch all of several small factors at once.
        let batch = (self.steps.next_power_of_two() / 32).clamp(1, RHO_BATCH);
        let product = match [n, &self.hare, &self.tortoise].map(|number| number.big().to_u128()) {
            // The factor that Montgomery's form leaves in each product changes no gcd.
            [Some(n), Some(mut hare), Some(tortoise)] => {
                let (ring, mut product) = (Montgomery::<u128>::new(n), 1);
                for _ in 0..batch {
                    hare = ring.add(&ring.sqr(hare), &u128::from(self.increment + 1));
                    product = ring.mul(&product, &hare.abs_diff(tortoise));
                }
                cx.spend(2 * batch as usize);
                self.hare = BigInt::from(hare).into();
                Int::from(BigInt::from(product))
            }
            _ => (0..batch).fold(Int::ONE, |product, _| {
                cx.spend(4 * n.cost());
                self.hare = (&self.hare * &self.hare + &Int::from(self.increment + 1)).modulo(n);
                (product * (&self.hare - &self.tortoise)).modulo(n)
            }),
        };
        self.steps += batch;
        if self.steps.is_power_of_two() {
            self.tortoise = self.hare.clone();
        }
        cx.spend(16 * n.cost());
        let shared = product.gcd(n);
        if shared == *n {
            *self = Self { increment: self.increment + 1, ..Self::default() };
        }
        Some(shared).filter(|shared| !shared.is_one() && shared != n)
    }
}
