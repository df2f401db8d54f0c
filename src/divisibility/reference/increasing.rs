//! Making gcd-to-div triples 3-increasing, as in Algorithm 3 of the paper "Integer Programming with GCD
//! Constraints".
//!
//! A *triple* is a system of divisibilities `f | g` over natural variables of three kinds, `z`, `y` and `w`,
//! into which `program.rs` has rewritten some gcd constraints. A system is *increasing* in an order of its
//! variables if each divisor constrains only later ones, and `engine.rs` can then decide it one prime at a
//! time. The *module* of a divisor is the set of all the forms that it is forced to divide
//! (`system/module.rs`).
//!
//! A [triple](super::triple) is *3-increasing* if it is increasing in every order that has the `z` first,
//! then the `y`, and then the `w`. The paper shows that this can fail in only one way: the module of some
//! divisor holds a constant. Such a divisor is *bounded*. Its coefficients are natural, so its variables have
//! finitely many values, and each choice of them gives a triple with fewer variables.
//!
//! For example, `gcd(y + 1, y + 7) >= 2` gives `z + 2 | y + 1` and `z + 2 | y + 7`. So `z + 2` divides 6, and
//! the triple is replaced by three others, in which `z` is 0, 1 and 4.

use super::program::Triples;
use super::triple::RawTriple;
use crate::base::{Context, Counter, Stop};
use crate::divisibility::system::module::modules_of;
use crate::num::{Int, Linear};

/// A divisor that must divide a positive constant.
#[derive(Debug)]
struct BoundedDivisor {
    divisor: Linear,
    constant: Int,
}

/// An entry on the stack of the search.
#[derive(Debug)]
enum Job {
    /// The triple has not been looked at yet.
    Examine(RawTriple),
    /// The variables of this divisor of the triple are being given values.
    Enumerate(RawTriple, BoundedDivisor),
}

/// The 3-increasing triples of a program, one at a time.
#[derive(Debug)]
pub struct IncreasingTriples {
    source: Triples,
    /// The stack of a depth-first search below one triple of the source.
    jobs: Vec<Job>,
}

impl IncreasingTriples {
    pub fn new(source: Triples) -> Self {
        Self { source, jobs: Vec::new() }
    }

    /// The next 3-increasing triple that `is_wanted`, or `None` once there is no other. A triple that is not wanted
    /// is dropped with all that would come of it.
    pub fn next(
        &mut self,
        is_wanted: impl Fn(&RawTriple) -> Result<bool, Stop>,
        cx: &Context,
    ) -> Result<Option<RawTriple>, Stop> {
        while let Some(job) = self.next_job(cx)? {
            cx.tick(64)?;
            match job {
                Job::Enumerate(triple, bounded) => self.enumerate(triple, bounded),
                Job::Examine(triple) => {
                    cx.count(Counter::Triples);
                    if !is_wanted(&triple)? {
                        continue;
                    }
                    match bounded_divisor(&triple, cx)? {
                        Some(bounded) => self.jobs.push(Job::Enumerate(triple, bounded)),
                        None => return Ok(Some(triple)),
                    }
                }
            }
        }
        Ok(None)
    }

    fn next_job(&mut self, cx: &Context) -> Result<Option<Job>, Stop> {
        match self.jobs.pop() {
            Some(job) => Ok(Some(job)),
            None => Ok(self.source.next(cx)?.map(Job::Examine)),
        }
    }

    /// Splits on whether the greatest variable of a bounded divisor is zero. Once the divisor has no variable
    /// left, the triple is kept only if the divisor does divide the constant.
    fn enumerate(&mut self, triple: RawTriple, BoundedDivisor { divisor, constant }: BoundedDivisor) {
        let Some(var) = divisor.leading_var() else {
            if divisor.constant.divides(&constant) {
                self.jobs.push(Job::Examine(triple));
            }
            return;
        };
        // The divisor is at least its constant term, since its coefficients and variables are natural.
        if divisor.constant > constant {
            return;
        }
        // A natural number is the successor of another, or it is zero. Zero is on top of the stack, and so
        // goes first.
        for value in [Linear::var(var) + &Int::ONE, Linear::default()] {
            let mut triple = triple.clone();
            let mut divisor = divisor.clone();
            triple.substitute(var, &value);
            divisor.substitute(var, &value);
            self.jobs.push(Job::Enumerate(triple, BoundedDivisor { divisor, constant: constant.clone() }));
        }
    }
}

/// The first divisor whose module holds a constant. If there is none, the triple is 3-increasing.
fn bounded_divisor(triple: &RawTriple, cx: &Context) -> Result<Option<BoundedDivisor>, Stop> {
    for module in modules_of(&triple.system(), cx)? {
        if let Some(constant) = module.multiples.constant() {
            return Ok(Some(BoundedDivisor { divisor: module.divisor, constant: constant.value.clone() }));
        }
    }
    Ok(None)
}
