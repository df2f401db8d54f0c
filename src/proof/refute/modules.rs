//! The forms that a divisor must divide, as the oracle's modules have them, with a journal entry for each.

use crate::base::{Context, Reasons, Stop};
use crate::nonlinear::prover::journal::{Hint, Journal};
use crate::nonlinear::prover::{Link, PolySystem};
use crate::num::{Int, Lattice, Linear, Poly};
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

/// The reasons for the claim that `divisor` divides `multiple`, which the links with the reasons `links` show.
pub fn derive(
    system: &PolySystem,
    [divisor, multiple]: [&Linear; 2],
    links: &Reasons,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let all = rules(&system.links);
    // The reasons of a lattice may leave out a link that only another order of insertion needs.
    for is_narrow in [true, false] {
        let rules: Vec<&Rule> =
            all.iter().filter(|rule| !is_narrow || rule.link.reasons.is_subset(links)).collect();
        if let Some((_, why)) = module(divisor, &rules, &system.journal, cx)?
            .least_multiple(multiple)
            .filter(|found| found.0.is_one())
        {
            return Ok(Some(system.journal.conclude(why, || {
                (Predicate::Divides([divisor.into(), multiple.into()]), vec![Hint::Lattice])
            })));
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
