//! Divisibility modules: the lattice of forms that a given form must divide.
//!
//! `M_f` is the least lattice that holds `f`, and holds `b*h` whenever it holds `b*g` and `g | h`.
//! A gcd needs no auxiliary variable here: what divides two forms divides their gcd.

use super::{Fact, System};
use crate::base::{Context, Reasons, Stop};
use crate::num::{Int, Lattice, Linear};

const MAX_BOUNDED_RANK: usize = 10;

#[derive(Clone, Debug)]
pub struct Module {
    /// A primitive, non-constant form.
    pub divisor: Linear,
    pub multiples: Lattice,
}

impl System {
    /// The divisibility module of `divisor`.
    pub(super) fn module(&self, divisor: &Linear, cx: &Context) -> Result<Lattice, Stop> {
        self.module_until(divisor, |_| false, cx)
    }

    fn module_until(
        &self,
        divisor: &Linear,
        enough: impl Fn(&Lattice) -> bool,
        cx: &Context,
    ) -> Result<Lattice, Stop> {
        let mut lattice = Lattice::of([divisor], cx)?;
        // For each rule, the factor that it was last applied with.
        let mut applied = vec![Int::ZERO; self.divisibilities.len() + 3 * self.gcds.len()];
        let mut growing = true;
        while std::mem::take(&mut growing) {
            cx.tick(applied.len())?;
            let plain = self.all_divisibilities().map(|(f, g, reasons)| (f, None, g, reasons));
            let joint = self.gcds.iter().map(|Fact { forms: [h, f, g], reasons }| (f, Some(g), h, reasons));
            for ((first, second, multiple, reasons), applied) in plain.chain(joint).zip(&mut applied) {
                if applied.is_one() {
                    continue;
                }
                let Some((mut factor, mut why)) = lattice.least_multiple(first) else { continue };
                if let Some(second) = second {
                    let Some((other, also)) = lattice.least_multiple(second) else { continue };
                    factor = factor.lcm(&other);
                    why.add(&also);
                }
                cx.tick(4 * first.cost())?;
                if factor != *applied {
                    lattice.insert(multiple * &factor, why.with(reasons), cx)?;
                    *applied = factor;
                    growing = true;
                    if enough(&lattice) {
                        return Ok(lattice);
                    }
                }
            }
        }
        Ok(lattice)
    }

    /// The module of the primitive part of each non-constant divisor. One that holds a constant may be
    /// cut short: its divisor is blocked for good, and it would swallow every congruence.
    pub(super) fn modules(&self, cx: &Context) -> Result<Vec<Module>, Stop> {
        let divisors = self.all_divisibilities().map(|divisibility| divisibility.0);
        let mut divisors: Vec<Linear> =
            divisors.filter(|f| !f.is_constant()).map(Linear::primitive).collect();
        divisors.sort_unstable();
        divisors.dedup();
        let enough = |lattice: &Lattice| lattice.rank() > MAX_BOUNDED_RANK && lattice.constant().is_some();
        divisors
            .into_iter()
            .map(|divisor| Ok(Module { multiples: self.module_until(&divisor, enough, cx)?, divisor }))
            .collect()
    }

    /// Adds a basis of each module as divisibilities, which gives the paper's elimination property.
    pub(super) fn close_under_elimination(&mut self, cx: &Context) -> Result<(), Stop> {
        for Module { divisor, multiples } in self.modules(cx)? {
            let fact = |(multiple, reasons): &(Linear, Reasons)| {
                Fact::new([divisor.clone(), multiple.clone()], reasons)
            };
            self.divisibilities.extend(multiples.basis().map(fact));
        }
        Ok(())
    }
}
