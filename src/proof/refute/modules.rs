//! The forms that a divisor must divide, as the oracle's modules have them, with a journal entry for each.

use crate::base::{Context, Reasons, Stop};
use crate::nonlinear::prover::journal::{Hint, Journal};
use crate::nonlinear::prover::{Link, PolySystem};
use crate::num::{Int, Lattice, Linear, Poly, combinations, scope};
use crate::proof::tuning::FEW_RESIDUES;
use crate::theory::Predicate;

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
                let why = member(divisor, &(own * &factor), why, journal);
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
        if !is_growing {
            let open =
                rules.iter().zip(&applied).filter(|pair| !pair.1.is_one()).flat_map(|pair| &pair.0.divisors);
            is_growing = saturate(&mut lattice, divisor, rules, &open.collect::<Vec<_>>(), journal, cx)?;
        }
    }
    Ok(lattice)
}

/// Adds what no link gives, but one may need: a constant member times a variable, or one of the `open` forms without a
/// factor that is coprime to `divisor`. Tells whether there was any.
fn saturate(
    lattice: &mut Lattice,
    divisor: &Linear,
    rules: &[&Rule],
    open: &[&Linear],
    journal: &Journal,
    cx: &Context,
) -> Result<bool, Stop> {
    let mut has_grown = false;
    for (var, a) in rules.iter().flat_map(|rule| rule.target.terms()) {
        let Some((constant, why)) = lattice.constant().filter(|found| found.0.divides(a)) else { continue };
        let (number, multiple) = (Linear::number(constant.clone()), &Linear::var(*var) * constant);
        if !number.constant.is_unit()
            && !lattice.least_multiple(&multiple).is_some_and(|found| found.0.is_one())
        {
            let parts =
                vec![(member(divisor, &number, why.clone(), journal), (&number).into(), Poly::var(*var))];
            lattice.insert(multiple.clone(), combination(divisor, &multiple, parts, journal), cx)?;
            has_grown = true;
        }
    }
    for &form in open {
        if lattice.least_multiple(form).is_some_and(|found| !found.0.is_one())
            && let Some(reasons) = conclude(lattice, [divisor, form], journal, cx)?
        {
            lattice.insert(form.clone(), reasons, cx)?;
            has_grown = true;
        }
    }
    Ok(has_grown)
}

/// That `divisor` divides `form`, which is an integer combination of the members with these `reasons`.
fn member(divisor: &Linear, form: &Linear, reasons: Reasons, journal: &Journal) -> Reasons {
    journal.conclude(reasons, || (Predicate::Divides([divisor.into(), form.into()]), vec![Hint::Lattice]))
}

/// Likewise for a sum of members, each with its reasons and a polynomial for a factor.
fn combination(
    divisor: &Linear,
    form: &Linear,
    parts: Vec<(Reasons, Poly, Poly)>,
    journal: &Journal,
) -> Reasons {
    let reasons = Reasons::union(parts.iter().map(|part| &part.0));
    journal.conclude(reasons, || {
        (Predicate::Divides([divisor.into(), form.into()]), vec![Hint::Combination(parts)])
    })
}

/// Why `divisor`, whose module is `lattice`, divides `form`, if it does. A factor that is coprime to it is cancelled.
fn conclude(
    lattice: &Lattice,
    [divisor, form]: [&Linear; 2],
    journal: &Journal,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let Some((mut factor, why)) = lattice.least_multiple(form) else { return Ok(None) };
    let (mut units, mut rest) = (Vec::new(), factor.clone());
    while !rest.is_one() {
        // An odd form is 1 modulo 2, but not modulo 4. So small primes are cancelled one at a time.
        let part = (2..=FEW_RESIDUES)
            .map(Int::from)
            .find(|prime| prime.divides(&rest))
            .unwrap_or_else(|| rest.clone());
        let Some(unit) = unit_modulo(lattice, &part, cx)? else { return Ok(None) };
        rest = rest.div_exact(&part);
        units.push((part, unit));
    }
    let mut reasons = member(divisor, &(form * &factor), why, journal);
    for (part, (unit, why)) in units {
        let (scaled, cofactor) = (form * &factor, -(unit.clone() - 1).div_exact(&part));
        factor = factor.div_exact(&part);
        let parts = vec![
            (reasons, (&scaled).into(), (&cofactor).into()),
            (member(divisor, &unit, why, journal), (&unit).into(), (&(form * &factor)).into()),
        ];
        reasons = combination(divisor, &(form * &factor), parts, journal);
    }
    Ok(Some(reasons))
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

/// The links by which what divides all members of `lattice` divides `form`, if it does.
pub fn holds(lattice: &Lattice, form: &Linear, cx: &Context) -> Result<Option<Reasons>, Stop> {
    conclude(lattice, [form, form], &Journal::default(), cx)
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
        let lattice = module(divisor, &rules, &system.journal, cx)?;
        if let Some(reasons) = conclude(&lattice, [divisor, multiple], &system.journal, cx)? {
            return Ok(Some(reasons));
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
