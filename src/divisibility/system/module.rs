//! Divisibility modules: the lattice of forms that a given form must divide.
//!
//! `M_f` is the least lattice that holds `f`, and holds `b*h` whenever it holds `b*g` and `g | h`.
//! A gcd needs no auxiliary variable here: what divides two forms divides their gcd.

use super::facts::{Fact, System};
use crate::base::{Context, Reasons, Stop};
use crate::divisibility::tuning::MAX_BOUNDED_RANK;
use crate::num::{Int, Lattice, Linear};

#[derive(Clone, Debug)]
pub struct Module {
    /// A primitive, non-constant form.
    pub divisor: Linear,
    pub multiples: Lattice,
}

/// The divisibility module of `divisor`.
pub fn module_of(system: &System, divisor: &Linear, cx: &Context) -> Result<Lattice, Stop> {
    module_until(system, divisor, |_| false, cx)
}

fn module_until(
    system: &System,
    divisor: &Linear,
    enough: impl Fn(&Lattice) -> bool,
    cx: &Context,
) -> Result<Lattice, Stop> {
    let mut lattice = Lattice::of([divisor], cx)?;
    // For each rule, the factor that it was last applied with.
    let mut applied = vec![Int::ZERO; system.divisibilities.len() + 3 * system.gcds.len()];
    let mut growing = true;
    while std::mem::take(&mut growing) {
        cx.tick(applied.len())?;
        let plain = system.all_divisibilities().map(|(f, g, reasons)| (f, None, g, reasons));
        let joint = system.gcds.iter().map(|Fact { forms: [h, f, g], reasons }| (f, Some(g), h, reasons));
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
pub fn modules_of(system: &System, cx: &Context) -> Result<Vec<Module>, Stop> {
    let divisors = system.all_divisibilities().map(|divisibility| divisibility.0);
    let mut divisors: Vec<Linear> = divisors.filter(|f| !f.is_constant()).map(Linear::primitive).collect();
    divisors.sort_unstable();
    divisors.dedup();
    let enough = |lattice: &Lattice| lattice.rank() > MAX_BOUNDED_RANK && lattice.constant().is_some();
    divisors
        .into_iter()
        .map(|divisor| Ok(Module { multiples: module_until(system, &divisor, enough, cx)?, divisor }))
        .collect()
}

/// Adds a basis of each module as divisibilities, which gives the paper's elimination property.
pub fn close_under_elimination(system: &mut System, cx: &Context) -> Result<(), Stop> {
    for Module { divisor, multiples } in modules_of(system, cx)? {
        let fact =
            |(multiple, reasons): &(Linear, Reasons)| Fact::new([divisor.clone(), multiple.clone()], reasons);
        system.divisibilities.extend(multiples.basis().map(fact));
    }
    Ok(())
}
