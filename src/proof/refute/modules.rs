//! The forms that a divisor must divide, as the oracle's modules have them, with a journal entry for each.

use crate::base::{Context, Reasons, Stop};
use crate::nonlinear::prover::journal::{Hint, Journal};
use crate::nonlinear::prover::{Link, PolySystem};
use crate::num::{Int, Lattice, Linear, Poly, combinations, scope};
use crate::sat::Predicate;

/// A link of a linear system, with its polynomials as forms.
pub struct Rule<'a> {
    pub link: &'a Link,
    pub target: Linear,
    pub divisors: Vec<Linear>,
}

pub fn linear(poly: &Poly) -> Linear {
    poly.as_linear().expect("the system is linear")
}

pub fn rules(links: &[Link]) -> Vec<Rule<'_>> {
    links
        .iter()
        .map(|link| Rule {
            link,
            target: linear(&link.target),
            divisors: link.parts.iter().map(|part| linear(&part[0])).collect(),
        })
        .collect()
}

/// The least lattice that holds `divisor`, and holds a multiple of a link's target if it holds that of its divisors.
/// Without a journal, the reasons of a member are those of the links behind it.
pub fn module(divisor: &Linear, rules: &[&Rule], journal: &Journal, cx: &Context) -> Result<Lattice, Stop> {
    let (mut lattice, mut applied, mut is_growing) =
        (Lattice::of([divisor], cx)?, vec![Int::ZERO; rules.len()], true);
    let divides = |multiple: &Linear| Predicate::Divides([divisor.into(), multiple.into()]);
    while std::mem::take(&mut is_growing) {
        for (Rule { link, target, divisors }, applied) in
            rules.iter().copied().zip(&mut applied).filter(|pair| !pair.1.is_one())
        {
            cx.tick(2 * divisors[0].cost())?;
            let Some(found) =
                divisors.iter().map(|own| lattice.least_multiple(own)).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let factor = found.iter().fold(Int::ONE, |lcm, found| lcm.lcm(&found.0));
            if factor == *applied {
                continue;
            }
            let (mut reasons, mut parts) = (link.reasons.clone(), Vec::new());
            for ((own, (_, why)), [_, cofactor]) in divisors.iter().zip(found).zip(&link.parts) {
                let why = journal.conclude(why, || (divides(&(own * &factor)), vec![Hint::Lattice]));
                reasons.add(&why);
                parts.extend(journal.is_kept().then(|| (why, (&(own * &factor)).into(), cofactor.clone())));
            }
            let multiple = target * &factor;
            let step = || {
                parts.push((link.reasons.clone(), link.equation(), Poly::number(factor.clone())));
                (divides(&multiple), vec![Hint::Combination(parts)])
            };
            lattice.insert(multiple.clone(), journal.conclude(reasons, step), cx)?;
            (*applied, is_growing) = (factor, true);
        }
    }
    Ok(lattice)
}

/// A member of `lattice` that is 1 modulo `factor`, which shows that `factor` is coprime to what divides all members.
fn unit_modulo(lattice: &Lattice, factor: &Int, cx: &Context) -> Result<Option<(Linear, Reasons)>, Stop> {
    let mut generators: Vec<Linear> = lattice.basis().map(|row| row.0.clone()).collect();
    generators.extend(
        scope(&generators).into_iter().map(Linear::var).chain([Linear::number(1)]).map(|form| &form * factor),
    );
    Ok(combinations(&generators, &[Linear::number(1)], cx)?.remove(0).map(|factors| {
        let used =
            factors.iter().map(|a| a.modulo(factor)).zip(lattice.basis()).filter(|pair| !pair.0.is_zero());
        used.fold(Default::default(), |(sum, reasons): (Linear, Reasons), (a, row)| {
            (sum.combine(&Int::ONE, &a, &row.0), reasons.with(&row.1))
        })
    }))
}

/// Why what divides all members of `lattice` divides `form`, if it does. A factor that is coprime to it can be cancelled.
pub fn holds(lattice: &Lattice, form: &Linear, cx: &Context) -> Result<Option<Reasons>, Stop> {
    Ok(match lattice.least_multiple(form) {
        Some((factor, reasons)) if !factor.is_one() => {
            unit_modulo(lattice, &factor, cx)?.map(|unit| unit.1.with(&reasons))
        }
        found => found.map(|found| found.1),
    })
}

/// The reasons for the claim that `divisor` divides `multiple`, which the links with the reasons `links` show.
pub fn derive(
    system: &PolySystem,
    [divisor, multiple]: [&Linear; 2],
    links: &Reasons,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let (all, divides) =
        (rules(&system.links), |multiple: &Linear| Predicate::Divides([divisor.into(), multiple.into()]));
    let member =
        |form: &Linear, why: Reasons| system.journal.conclude(why, || (divides(form), vec![Hint::Lattice]));
    // The reasons of a lattice may leave out a link that only another order of insertion needs.
    for is_narrow in [true, false] {
        let rules: Vec<&Rule> =
            all.iter().filter(|rule| !is_narrow || rule.link.reasons.is_subset(links)).collect();
        let lattice = module(divisor, &rules, &system.journal, cx)?;
        let Some((factor, why)) = lattice.least_multiple(multiple) else { continue };
        let scaled = multiple * &factor;
        let first = member(&scaled, why);
        if factor.is_one() {
            return Ok(Some(first));
        } else if let Some((unit, why)) = unit_modulo(&lattice, &factor, cx)? {
            let (second, rest) = (member(&unit, why), -(unit.clone() - 1).div_exact(&factor));
            let parts = vec![
                (first.clone(), (&scaled).into(), (&rest).into()),
                (second.clone(), (&unit).into(), multiple.into()),
            ];
            return Ok(Some(
                system
                    .journal
                    .conclude(first.with(&second), || (divides(multiple), vec![Hint::Combination(parts)])),
            ));
        }
    }
    Ok(None)
}

/// Likewise as a link, which is new unless the system has it.
pub fn adopt(
    system: &mut PolySystem,
    pair: [&Linear; 2],
    links: &Reasons,
    cx: &Context,
) -> Result<Option<Link>, Stop> {
    let [divisor, target] = pair.map(Poly::from);
    if let Some(link) = system
        .links
        .iter()
        .find(|link| link.target == target && matches!(&link.parts[..], [[own, _]] if *own == divisor))
    {
        return Ok(Some(link.clone()));
    }
    let Some(reasons) = derive(system, pair, links, cx)? else { return Ok(None) };
    let cofactor = system.quotient(&target, &divisor);
    let link = Link { target, parts: vec![[divisor, cofactor]], reasons };
    let link = Link {
        reasons: system
            .journal
            .conclude(link.reasons.clone(), || (Predicate::Zero(link.equation()), Vec::new())),
        ..link
    };
    system.links.push(link.clone());
    Ok(Some(link))
}
