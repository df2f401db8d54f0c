//! Making gcd-to-div triples 3-increasing (the paper's Algorithm 3): a divisor that must divide a constant has
//! finitely many values, and each gives a triple of its own.

use super::program::Triples;
use super::triple::RawTriple;
use crate::base::{Context, Counter, Stop};
use crate::divisibility::system::module::modules_of;
use crate::num::{Int, Linear};

/// A triple, perhaps with a divisor whose variables are being given values, and the constant that it
/// must divide.
type Job = (RawTriple, Option<(Linear, Int)>);

/// The 3-increasing triples of a program, one at a time.
#[derive(Debug)]
pub struct IncreasingTriples {
    source: Triples,
    jobs: Vec<Job>,
}

impl IncreasingTriples {
    pub fn new(source: Triples) -> Self {
        Self { source, jobs: Vec::new() }
    }

    /// The next one that comes only from triples that are `wanted`.
    pub fn next(
        &mut self,
        wanted: impl Fn(&RawTriple) -> Result<bool, Stop>,
        cx: &Context,
    ) -> Result<Option<RawTriple>, Stop> {
        loop {
            let (triple, enumerating) = match self.jobs.pop() {
                Some(job) => job,
                None => match self.source.next(cx)? {
                    Some(triple) => (triple, None),
                    None => return Ok(None),
                },
            };
            cx.tick(64)?;
            if let Some((divisor, constant)) = enumerating {
                // Coefficients are natural, so the divisor is at least its constant term.
                if let Some(var) = divisor.leading_var().filter(|_| divisor.constant <= constant) {
                    for value in [Linear::var(var) + &Int::ONE, Linear::default()] {
                        let (mut next, mut rest) = (triple.clone(), divisor.clone());
                        next.substitute(var, &value);
                        rest.substitute(var, &value);
                        self.jobs.push((next, Some((rest, constant.clone()))));
                    }
                } else if divisor.as_constant().is_some_and(|value| value.divides(&constant)) {
                    self.jobs.push((triple, None));
                }
                continue;
            }
            cx.count(Counter::Triples);
            if wanted(&triple)? {
                let modules = modules_of(&triple.system(), cx)?;
                match modules
                    .iter()
                    .find_map(|module| Some((module.divisor.clone(), module.multiples.constant()?.0.clone())))
                {
                    None => return Ok(Some(triple)),
                    bounded => self.jobs.push((triple, bounded)),
                }
            }
        }
    }
}
