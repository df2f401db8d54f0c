//! The *module* of a divisor `f`: forms that `f` must divide, as far as the links show. The prover in `divisibility.rs`
//! finds its conflicts and its splits among them.
//!
//! A *link* is an equation `target = d_1 k_1 + ... + d_n k_n`, with the *divisors* `d_i`, and `f | g` is the link
//! `g = f k`. A *lattice* is a set of forms that has all their sums and differences. The module is the least lattice
//! that has `f`, and that has `c * target` for a link whenever it has `c * d` for each divisor `d` of that link. From
//! `x | y` and `2 y | z`, the module of `x` gets `y`, so it has `2 y`, and so it gets `z`.
//!
//! The solver's own procedure for divisibility computes such modules too. Here each *member* can also get an entry in
//! the *journal*, the log from which the proof is made. That is costly, so a module is first computed with no journal,
//! and the reasons of its members are then just the links behind them. Only for a member that is needed is it computed
//! again, with the journal.

use super::links::{LinearLink, linear_links, record_link, sole_divisor};
use crate::base::{Context, Justified, Reasons, Stop};
use crate::nonlinear::prover::journal::{Claim, Deduction, Hint, Journal, PremiseMultiple};
use crate::nonlinear::prover::{Link, LinkPart, PolySystem};
use crate::num::{Int, Lattice, LeastConstant, Linear, Poly, combinations, scope};
use crate::proof::tuning::SMALL_PRIME;
use crate::theory::Predicate;

/// A divisor with its module, computed with no journal.
pub struct Module {
    pub divisor: Linear,
    pub lattice: Lattice,
}

impl Module {
    pub fn of(divisor: Linear, links: &[&LinearLink], cx: &Context) -> Result<Self, Stop> {
        let lattice = Multiples { divisor: &divisor, journal: &Journal::default(), cx }.lattice(links)?;
        Ok(Self { divisor, lattice })
    }

    /// The reasons of the links by which the divisor divides `form`, if the module shows that it does.
    pub fn links_for(&self, form: &Linear, cx: &Context) -> Result<Option<Reasons>, Stop> {
        Multiples { divisor: &self.divisor, journal: &Journal::default(), cx }
            .why_divides(&self.lattice, form)
    }
}

/// Writes in the journal why `divisor` divides `multiple`, and gives the reasons for that claim. `needed` are the
/// reasons of the links that a [`Module`] has named for it. Gives `None` if not even all the system's links show it.
pub fn derive_divisibility(
    system: &PolySystem,
    divisor: &Linear,
    multiple: &Linear,
    needed: &Reasons,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let multiples = Multiples { divisor, journal: &system.journal, cx };
    let all = linear_links(&system.links);
    let named: Vec<&LinearLink> = all.iter().filter(|link| link.link.reasons.is_subset(needed)).collect();
    if let Some(reasons) = multiples.why_divides(&multiples.lattice(&named)?, multiple)? {
        return Ok(Some(reasons));
    }
    // A lattice depends on the order in which its members come, so the named links alone may not give the member again.
    // Then all the links are used.
    multiples.why_divides(&multiples.lattice(&Vec::from_iter(&all))?, multiple)
}

/// The link `multiple = divisor * k`. Unless the system has it already, it is derived by [`derive_divisibility`], and
/// added with a new variable for `k`. Gives `None` if that fails.
pub fn derive_link(
    system: &mut PolySystem,
    divisor: &Linear,
    multiple: &Linear,
    needed: &Reasons,
    cx: &Context,
) -> Result<Option<Link>, Stop> {
    let target = Poly::from(multiple);
    let divisor_poly = Poly::from(divisor);
    let is_wanted = |link: &&Link| link.target == target && sole_divisor(link) == Some(&divisor_poly);
    if let Some(known) = system.links.iter().find(is_wanted) {
        return Ok(Some(known.clone()));
    }
    let Some(reasons) = derive_divisibility(system, divisor, multiple, needed, cx)? else { return Ok(None) };
    let cofactor = system.quotient(&target, &divisor_poly);
    let link = Link { target, parts: vec![LinkPart { divisor: divisor_poly, cofactor }], reasons };
    let link = record_link(link, Vec::new(), &system.journal);
    system.links.push(link.clone());
    Ok(Some(link))
}

/// A form that the divisor divides, and why.
#[derive(Default)]
struct Member {
    form: Linear,
    reasons: Reasons,
}

/// A factor that can be cancelled from a member, since `unit` is a member that is 1 modulo it.
struct Cancellation {
    modulus: Int,
    unit: Member,
}

/// Reasons about the multiples of one divisor, and writes each conclusion in the journal, if that is kept.
struct Multiples<'a> {
    divisor: &'a Linear,
    journal: &'a Journal,
    cx: &'a Context,
}

impl Multiples<'_> {
    /// The claim that the divisor divides `form`.
    fn claim(&self, form: &Linear) -> Claim {
        Predicate::Divides { divisor: self.divisor.into(), multiple: form.into() }
    }

    /// Records that the divisor divides `form`, which is an integer combination of the members with these `reasons`.
    fn record_member(&self, form: &Linear, reasons: Reasons) -> Reasons {
        self.journal.conclude(reasons, || Deduction { claim: self.claim(form), hints: vec![Hint::Lattice] })
    }

    /// Records that the divisor divides `form`, which is the sum of `parts`. Each of those is a member times a
    /// factor, which may be a polynomial.
    fn record_sum(&self, form: &Linear, parts: Vec<PremiseMultiple>) -> Reasons {
        let reasons = Reasons::union(parts.iter().map(|part| &part.premise));
        self.journal.conclude(reasons, || Deduction {
            claim: self.claim(form),
            hints: vec![Hint::Combination(parts)],
        })
    }

    /// The module of the divisor, as a fixed point.
    fn lattice(&self, links: &[&LinearLink]) -> Result<Lattice, Stop> {
        let mut lattice = Lattice::of([self.divisor], self.cx)?;
        // For each link, the `c` with which it has given `c * target`, or 0 if it has not. With 1 it has no more to
        // give.
        let mut applied = vec![Int::ZERO; links.len()];
        loop {
            let mut has_grown = false;
            for (link, factor) in links.iter().zip(&mut applied) {
                if !factor.is_one() {
                    has_grown |= self.apply_link(&mut lattice, link, factor)?;
                }
            }
            if has_grown {
                continue;
            }
            // Two further rules add members that no link gives, but that may let one apply.
            has_grown = self.add_multiples_of_constant(&mut lattice, links)?;
            for (link, factor) in links.iter().zip(&applied) {
                if !factor.is_one() {
                    has_grown |= self.cancel_coprime_factors(&mut lattice, &link.divisors)?;
                }
            }
            if !has_grown {
                return Ok(lattice);
            }
        }
    }

    /// Finds the least `c` for which the lattice has `c * d` for all divisors `d` of the link, and adds `c * target`.
    /// `applied` is the `c` with which the link was last applied, or 0. Tells whether there is a `c` that differs from
    /// it.
    fn apply_link(&self, lattice: &mut Lattice, link: &LinearLink, applied: &mut Int) -> Result<bool, Stop> {
        let LinearLink { link, target, divisors } = link;
        self.cx.tick(2 * divisors.first().expect("a link has a part").cost())?;
        let least_multiples: Option<Vec<Justified<Int>>> =
            divisors.iter().map(|divisor| lattice.least_multiple(divisor)).collect();
        let Some(least_multiples) = least_multiples else { return Ok(false) };
        let factor = least_multiples.iter().fold(Int::ONE, |lcm, least| lcm.lcm(&least.value));
        if factor == *applied {
            return Ok(false);
        }
        // c target = (c d_1) k_1 + ... + (c d_n) k_n + c (the link's equation)
        let mut reasons = link.reasons.clone();
        let mut parts = Vec::new();
        for ((divisor, least), part) in divisors.iter().zip(least_multiples).zip(&link.parts) {
            let member = divisor * &factor;
            let why = self.record_member(&member, least.reasons);
            reasons.add(&why);
            if self.journal.is_kept() {
                parts.push(PremiseMultiple {
                    premise: why,
                    poly: Poly::from(&member),
                    factor: part.cofactor.clone(),
                });
            }
        }
        let multiple = target * &factor;
        let reasons = self.journal.conclude(reasons, || {
            parts.push(PremiseMultiple {
                premise: link.reasons.clone(),
                poly: link.equation(),
                factor: Poly::number(factor.clone()),
            });
            Deduction { claim: self.claim(&multiple), hints: vec![Hint::Combination(parts)] }
        });
        lattice.insert(multiple, reasons, self.cx)?;
        *applied = factor;
        Ok(true)
    }

    /// `f | c => f | c x`. If the lattice has a constant `c`, this adds `c x` for each variable `x` whose coefficient
    /// in some target is a multiple of `c`. Tells whether any is new.
    fn add_multiples_of_constant(&self, lattice: &mut Lattice, links: &[&LinearLink]) -> Result<bool, Stop> {
        let mut has_grown = false;
        for (var, coefficient) in links.iter().flat_map(|link| link.target.terms()) {
            let Some(LeastConstant { value: constant, reasons: why }) = lattice.constant() else { continue };
            if constant.is_unit() || !constant.divides(coefficient) {
                continue;
            }
            let multiple = &Linear::var(*var) * constant;
            if lattice.least_multiple(&multiple).is_some_and(|least| least.value.is_one()) {
                continue;
            }
            let number = Linear::number(constant.clone());
            let why = self.record_member(&number, why.clone());
            let reasons = self.record_sum(
                &multiple,
                vec![PremiseMultiple { premise: why, poly: Poly::from(&number), factor: Poly::var(*var) }],
            );
            lattice.insert(multiple, reasons, self.cx)?;
            has_grown = true;
        }
        Ok(has_grown)
    }

    /// Adds each of `forms` of which the lattice has only a proper multiple, if the factor is coprime to the divisor.
    /// Tells whether there was any.
    fn cancel_coprime_factors(&self, lattice: &mut Lattice, forms: &[Linear]) -> Result<bool, Stop> {
        let mut has_grown = false;
        for form in forms {
            if lattice.least_multiple(form).is_some_and(|least| !least.value.is_one())
                && let Some(reasons) = self.why_divides(lattice, form)?
            {
                lattice.insert(form.clone(), reasons, self.cx)?;
                has_grown = true;
            }
        }
        Ok(has_grown)
    }

    /// Why the divisor divides `form`, if its `lattice` shows that it does.
    ///
    /// It is enough that the lattice has a multiple of `form` by a factor that is coprime to the divisor. A number `p`
    /// is coprime to it if some member `u` is 1 modulo `p`, say `u = 1 - p c`. Then `p` can be cancelled from a member
    /// `p g`, since `g = (p g) c + u g`.
    fn why_divides(&self, lattice: &Lattice, form: &Linear) -> Result<Option<Reasons>, Stop> {
        let Some(Justified { value: mut factor, reasons: why }) = lattice.least_multiple(form) else {
            return Ok(None);
        };
        // Find each such `u` before anything is recorded. An odd form is 1 modulo 2, but not modulo 4, so small primes
        // are cancelled one at a time.
        let mut cancellations = Vec::new();
        let mut rest = factor.clone();
        while !rest.is_one() {
            let small_prime = (2..=SMALL_PRIME).map(Int::from).find(|prime| prime.divides(&rest));
            let modulus = small_prime.unwrap_or_else(|| rest.clone());
            let Some(unit) = unit_modulo(lattice, &modulus, self.cx)? else { return Ok(None) };
            rest = rest.div_exact(&modulus);
            cancellations.push(Cancellation { modulus, unit });
        }
        let mut reasons = self.record_member(&(form * &factor), why);
        for Cancellation { modulus, unit } in cancellations {
            let before = form * &factor;
            factor = factor.div_exact(&modulus);
            let after = form * &factor;
            let c = -(unit.form.clone() - 1).div_exact(&modulus);
            let why_unit = self.record_member(&unit.form, unit.reasons);
            let parts = vec![
                PremiseMultiple { premise: reasons, poly: Poly::from(&before), factor: Poly::from(&c) },
                PremiseMultiple {
                    premise: why_unit,
                    poly: Poly::from(&unit.form),
                    factor: Poly::from(&after),
                },
            ];
            reasons = self.record_sum(&after, parts);
        }
        Ok(Some(reasons))
    }
}

/// A member of `lattice` that is the form 1 modulo `modulus`, coefficient by coefficient, if there is one.
fn unit_modulo(lattice: &Lattice, modulus: &Int, cx: &Context) -> Result<Option<Member>, Stop> {
    // Write 1 as a combination of the basis, and of the multiples of the modulus.
    let mut generators: Vec<Linear> = lattice.basis().map(|member| member.value.clone()).collect();
    for var in scope(&generators) {
        generators.push(&Linear::var(var) * modulus);
    }
    generators.push(Linear::number(modulus.clone()));
    let Some(factors) = combinations(&generators, &[Linear::number(1)], cx)?.remove(0) else {
        return Ok(None);
    };
    // The summands from the basis add up to the member, since all the others are 0 modulo the modulus.
    let mut unit = Member::default();
    for (factor, Justified { value: form, reasons }) in factors.iter().zip(lattice.basis()) {
        let factor = factor.modulo(modulus);
        if !factor.is_zero() {
            unit.form.add_scaled(&factor, form);
            unit.reasons.add(reasons);
        }
    }
    Ok(Some(unit))
}
