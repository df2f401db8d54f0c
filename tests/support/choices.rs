//! Property tests that shrink. proptest draws a tape of numbers, and generators read their choices from
//! it. A shorter tape with smaller numbers makes a simpler case, so no generator needs a shrinker.

use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::RefCell;

const TAPE_LENGTH: usize = 600;

pub struct Choices {
    tape: Vec<u32>,
    next: usize,
}

impl Choices {
    /// Past its end the tape is read again, scrambled, so that a loop that redraws comes to an end.
    pub fn word(&mut self) -> u32 {
        let (lap, place) = (self.next / self.tape.len(), self.next % self.tape.len());
        self.next += 1;
        let scrambled = (self.tape[place] ^ self.next as u32).wrapping_mul(0x9e37_79b9).rotate_left(15);
        if lap == 0 { self.tape[place] } else { scrambled.wrapping_mul(0x85eb_ca6b) }
    }

    /// Choices that a number stands for, so that a case can make the same thing twice.
    #[allow(dead_code, reason = "this file serves several test programs")]
    pub fn seeded(seed: u64) -> Self {
        Self { tape: vec![(seed as u32).wrapping_mul(0x2545_f491)], next: 1 }
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.word()) * bound as u64) >> 32) as usize
    }

    /// A number in `low..=high`, which shrinks towards zero.
    pub fn range(&mut self, low: i64, high: i64) -> i64 {
        let size = high - low + 1;
        low + (0.clamp(low, high) - low + self.below(size as usize) as i64) % size
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

fn setting(name: &str) -> Option<u32> {
    std::env::var(name).ok().map(|text| text.parse().unwrap())
}

/// Whether costly tests run all their cases, as they do in the optimised build of `.ci/run`.
pub fn is_thorough() -> bool {
    std::env::var_os("BEZOUT_THOROUGH").is_some()
}

/// The number of cases for a test that is too slow to run all its `cases` in a build that is not optimised.
pub fn costly(cases: u32) -> u32 {
    if is_thorough() { cases } else { cases / 10 }
}

/// Runs `test` on `cases` seeded cases, or on `BEZOUT_CASES` if that is set, and gives their number.
#[track_caller]
pub fn property(cases: u32, test: impl FnMut(&mut Choices)) -> usize {
    let cases = setting("BEZOUT_CASES").unwrap_or(cases);
    let seed = u64::from(setting("BEZOUT_SEED").unwrap_or(0)) << 32 | u64::from(cases);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        // A fault may make each case slow. This bounds only the shrinking of a case that has failed, in milliseconds.
        max_shrink_time: 30_000,
        ..Config::default()
    };
    let test = RefCell::new(test);
    let outcome =
        TestRunner::new(config).run(&proptest::collection::vec(any::<u32>(), TAPE_LENGTH), |tape| {
            test.borrow_mut()(&mut Choices { tape, next: 0 });
            Ok(())
        });
    match outcome {
        Err(proptest::test_runner::TestError::Fail(message, _)) => panic!("after shrinking: {message}"),
        other => other.map(|()| cases as usize).unwrap(),
    }
}
