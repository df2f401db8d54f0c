//! Divisibility modules: all the forms that a given form must divide.
//!
//! If `f` divides two forms, it divides their sum and their difference. So the forms that `f` is known to
//! divide make a *lattice*: a set that is closed under integer combinations. The *module* `M(f)` is the least
//! lattice that holds `f` and is closed under two rules, for every positive integer `b`:
//!
//! ```text
//! b*g in M(f)                   and   g | h           give   b*h in M(f)
//! b*g in M(f),  b*k in M(f)     and   h = gcd(g, k)   give   b*h in M(f)
//! ```
//!
//! The first rule is transitivity. The second says that a common divisor divides the gcd, and saves the
//! auxiliary variable with which the paper spells a gcd. Neither depends on signs, and both hold where forms
//! are zero.
//!
//! For example, take `x | 2y`, `y | z` and `x | 2z + 3`. The module of `x` holds `2y`, so it holds `2z` by
//! the first rule, and so it holds `(2z + 3) - 2z = 3`. Hence `x` is one of the four divisors of 3.
//!
//! The oracle computes the modules of a system before it looks for an order of the variables (`peel.rs`), and
//! `tactics/compare.rs` draws conclusions from them. A lattice is kept as a *triangular* basis: no two of its
//! forms have the same *leading*, or greatest, variable. Its *rank* is the number of those forms. "The paper"
//! is "Integer Programming with GCD Constraints".

use super::facts::{DivisibilityFact, System};
use crate::base::{Context, Justified, Reasons, Stop};
use crate::divisibility::tuning::MAX_BOUNDED_RANK;
use crate::num::{Int, Lattice, Linear};

/// A divisor with its module.
#[derive(Clone, Debug)]
pub struct Module {
    /// A form that is not constant, and is *primitive*: its numbers have no common factor.
    pub divisor: Linear,
    pub multiples: Lattice,
}

impl Module {
    /// Whether each form of the module is a multiple of the divisor, or holds a variable greater than all of
    /// the divisor's. A system is *increasing* if this is so for all of its divisors.
    pub fn is_increasing(&self) -> bool {
        // The forms of the basis have distinct leading variables, and one of them stands for the divisor
        // itself.
        let lead = self.divisor.leading_var();
        self.multiples.basis().filter(|member| member.value.leading_var() <= lead).count() == 1
    }
}

/// One instance of the two rules: whatever divides `b` times the premises divides `b` times the conclusion.
struct ClosureRule<'a> {
    premise: &'a Linear,
    /// Only the rule for a gcd has a second premise.
    second_premise: Option<&'a Linear>,
    conclusion: &'a Linear,
    reasons: &'a Reasons,
}

impl ClosureRule<'_> {
    /// The least positive `b` for which `lattice` holds `b` times each premise, and the reasons why it does.
    /// It is `None` if there is no such `b`, so that the rule does not apply yet.
    fn least_factor(&self, lattice: &Lattice) -> Option<Justified<Int>> {
        let Justified { value: mut factor, mut reasons } = lattice.least_multiple(self.premise)?;
        if let Some(second) = self.second_premise {
            let of_second = lattice.least_multiple(second)?;
            factor = factor.lcm(&of_second.value);
            reasons.add(&of_second.reasons);
        }
        Some(Justified { value: factor, reasons })
    }
}

/// One rule for each divisibility, and three for each gcd: it divides either argument, and their common
/// divisors divide it.
fn closure_rules(system: &System) -> impl Iterator<Item = ClosureRule<'_>> {
    let transitivity = system.all_divisibilities().map(|fact| ClosureRule {
        premise: fact.divisor,
        second_premise: None,
        conclusion: fact.multiple,
        reasons: fact.reasons,
    });
    let common_divisor = system.gcds.iter().map(|gcd| ClosureRule {
        premise: &gcd.left,
        second_premise: Some(&gcd.right),
        conclusion: &gcd.result,
        reasons: &gcd.reasons,
    });
    transitivity.chain(common_divisor)
}

/// Grows the module of `divisor` until no rule adds anything, or until it `is_enough`.
///
/// The lattice only grows, so the least factor of a rule can only shrink to one of its own divisors. Each
/// rule therefore applies finitely often.
fn grow_module(
    system: &System,
    divisor: &Linear,
    is_enough: impl Fn(&Lattice) -> bool,
    cx: &Context,
) -> Result<Lattice, Stop> {
    let mut lattice = Lattice::of([divisor], cx)?;
    let rule_count = system.divisibilities.len() + 3 * system.gcds.len();
    // For each rule, the factor with which it was last applied, or 0 if it never was.
    let mut last_factors = vec![Int::ZERO; rule_count];
    loop {
        cx.tick(rule_count)?;
        let mut has_grown = false;
        for (rule, last_factor) in closure_rules(system).zip(&mut last_factors) {
            // With the factor 1, a rule has given all that it can.
            if last_factor.is_one() {
                continue;
            }
            let Some(Justified { value: factor, reasons }) = rule.least_factor(&lattice) else { continue };
            cx.tick(4 * rule.premise.cost())?;
            if factor == *last_factor {
                continue;
            }
            lattice.insert(rule.conclusion * &factor, reasons.with(rule.reasons), cx)?;
            *last_factor = factor;
            has_grown = true;
            if is_enough(&lattice) {
                return Ok(lattice);
            }
        }
        if !has_grown {
            return Ok(lattice);
        }
    }
}

/// The whole module of `divisor`.
pub fn module_of(system: &System, divisor: &Linear, cx: &Context) -> Result<Lattice, Stop> {
    grow_module(system, divisor, |_| false, cx)
}

/// The module of the primitive part of each divisor that is not constant.
///
/// A module that holds a constant is left incomplete once its rank passes [`MAX_BOUNDED_RANK`]. The constant
/// already shows that the system is increasing in no order. And some multiple of every number is then in the
/// module, so the first rule would go on to apply to every fact with a constant divisor.
pub fn modules_of(system: &System, cx: &Context) -> Result<Vec<Module>, Stop> {
    let all_divisors = system.all_divisibilities().map(|fact| fact.divisor);
    let mut divisors: Vec<Linear> =
        all_divisors.filter(|f| !f.is_constant()).map(Linear::primitive).collect();
    divisors.sort_unstable();
    divisors.dedup();
    let is_enough = |lattice: &Lattice| lattice.rank() > MAX_BOUNDED_RANK && lattice.constant().is_some();
    let mut modules = Vec::new();
    for divisor in divisors {
        let multiples = grow_module(system, &divisor, is_enough, cx)?;
        modules.push(Module { divisor, multiples });
    }
    Ok(modules)
}

/// States a basis of each module as divisibilities, for the paper's *elimination property*.
///
/// The basis is triangular. So whatever a divisor must divide among the first `k` variables then follows from
/// facts on those variables alone, and can be respected before the later ones have values.
pub fn close_under_elimination(system: &mut System, cx: &Context) -> Result<(), Stop> {
    for Module { divisor, multiples } in modules_of(system, cx)? {
        for Justified { value: multiple, reasons } in multiples.basis() {
            system.divisibilities.push(DivisibilityFact::new(divisor.clone(), multiple.clone(), reasons));
        }
    }
    Ok(())
}
