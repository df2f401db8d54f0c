//! The prover's deductions, and its case splits. It gives up at the first case that it can neither refute nor split.

use super::cofactors::{bound_factors, cofactors, multipliers, probe};
use super::cone::Cone;
use super::ideals::search_ideals;
use super::residues::refute_by_residues;
use super::system::{PolySystem, Row};
use crate::base::{Context, Failure, Outcome, Reasons, SearchTree, Stop, Tactic, Visit, backjump, settle};
use crate::nonlinear::tuning::{FEW_VALUES, MAX_DEDUCTION_ROUNDS, MAX_FACTORS, MAX_SPLIT_DEPTH};
use crate::num::{Int, Linear, Poly, Var, scope};
use crate::sat::Predicate;
use std::cmp::Reverse;
use std::mem::take;

/// One way for a split to go.
enum Case {
    NonNegative(Poly),
    Zero(Poly),
    /// The divisor of the last non-multiple has this sign.
    Divisor(i64),
}

/// Why the search ends early.
enum Halt {
    Open,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

struct Cases<'a> {
    system: PolySystem,
    depth: usize,
    free_tag: usize,
    cx: &'a Context,
}

/// The reasons of some of `constraints` that have no solution. The tags from `free_tag` on are unused.
pub fn refute(
    constraints: &[(Predicate, Reasons)],
    free_tag: usize,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let used = scope(constraints.iter().flat_map(|constraint| constraint.0.forms()));
    let rename = |form: &Linear| form.rename(|var| Var::new(used.partition_point(|&other| other < var)));
    let constraints: Vec<_> =
        constraints.iter().map(|(predicate, reasons)| (predicate.map(rename), reasons.clone())).collect();
    match backjump(&mut Cases { system: PolySystem::new(used.len(), &constraints), depth: 0, free_tag, cx }) {
        Ok(outcome) => Ok(outcome.err()),
        Err(Halt::Open) => Ok(None),
        Err(Halt::Stop(stop)) => Err(stop),
    }
}

fn credit<T>(tactic: Tactic, outcome: Outcome<T>, cx: &Context) -> Outcome<T> {
    if matches!(outcome, Err(Failure::Unsat(_))) {
        cx.fired(tactic);
    }
    outcome
}

fn by_sign(poly: &Poly) -> Vec<Case> {
    vec![Case::Zero(poly.clone()), Case::NonNegative(&-poly - 1), Case::NonNegative(poly - 1)]
}

/// Deduces what it can, and then gives the cases of a split, the first one last.
fn deduce(system: &mut PolySystem, cx: &Context) -> Outcome<Vec<Case>> {
    // What the algebra has seen already.
    let mut seen: Option<(Vec<Poly>, usize)> = None;
    for round in 1.. {
        system.normalise(cx)?;
        log::trace!("{system:?}");
        let state = (system.equations.iter().map(|row| row.poly.clone()).collect(), system.slabs().len());
        let is_last = round >= MAX_DEDUCTION_ROUNDS;
        if seen.replace(state.clone()) != Some(state) {
            if cx.uses(Tactic::Residues) {
                credit(Tactic::Residues, refute_by_residues(system, cx), cx)?;
            }
            if cx.uses(Tactic::Ideals)
                && round <= MAX_DEDUCTION_ROUNDS / 2
                && credit(Tactic::Ideals, search_ideals(system, cx), cx)?
            {
                cx.fired(Tactic::Ideals);
                system.normalise(cx)?;
            }
        }
        let mut cone = Cone::new(system, cx)?;
        let mut is_new = bound_factors(system, &mut cone)?;
        if !system.non_multiples.is_empty() {
            return Ok([0, -1, 1].map(Case::Divisor).into());
        }
        let multipliers = multipliers(system);
        let mut candidates = Vec::new();
        if cx.uses(Tactic::InequalityProducts) {
            candidates = cofactors(system, &multipliers, cx)?;
            let mut factors = system.inequalities.clone();
            factors.extend(multipliers.iter().filter(|pair| pair.0.degree() > 1).map(|pair| pair.1.clone()));
            factors.sort_by_key(|row| (row.poly.degree(), row.poly.len()));
            factors.truncate(MAX_FACTORS);
            cone.solve()?;
            if probe(system, &mut cone, &candidates, &multipliers, cx)? {
                cx.fired(Tactic::InequalityProducts);
                is_new = true;
            }
            // What is learned often gives an equation, which spares the costly part.
            if !is_last && system.slabs().iter().any(|slab| !slab.1.is_positive()) {
                continue;
            }
            cone.solve()?;
            credit(Tactic::InequalityProducts, cone.saturate(system, &factors), cx)?;
            is_new |= probe(system, &mut cone, &candidates, &multipliers, cx)?;
            cone.solve()?;
            is_new |= bound_factors(system, &mut cone)?;
        }
        if is_last || !is_new {
            cone.solve()?;
            return Ok(choose_split(system, &cone, &candidates));
        }
    }
    unreachable!("the last round returns")
}

fn choose_split(system: &PolySystem, cone: &Cone, candidates: &[(Poly, usize)]) -> Vec<Case> {
    if let Some(row) =
        system.disequations.iter().min_by_key(|row| (Reverse(row.poly.len()), row.poly.degree()))
    {
        return by_sign(&row.poly);
    }
    let counts = system.factor_counts();
    let mut factors: Vec<Var> = (0..system.vars).filter(|&var| counts[var] > 0).map(Var::new).collect();
    factors.sort_by_key(|var| Reverse(counts[var.index()]));
    let at_least = |poly: &Poly, least: i64| system.why_non_negative(&(poly - least).tightened()).is_some();
    let lacks_sign =
        |poly: &Poly, least: i64| poly.degree() > 0 && !at_least(poly, least) && !at_least(&-poly, least);
    if let Some(divisor) = system.divisors.iter().find(|divisor| lacks_sign(divisor, 1)) {
        return by_sign(divisor);
    }
    let slabs = system.slabs();
    let narrow = slabs.iter().filter(|(row, width)| {
        *width < Int::from(FEW_VALUES) && row.poly.vars().any(|var| counts[var.index()] > 0)
    });
    if let Some((row, _)) = narrow.min_by_key(|(row, width)| (width, row.poly.len())) {
        return by_sign(&row.poly);
    }
    if let Some(var) = factors.iter().map(|&var| Poly::var(var)).find(|var| lacks_sign(var, 0)) {
        return by_sign(&var);
    }
    let halves = |poly: Poly| vec![Case::NonNegative(&-&poly - 1), Case::NonNegative(poly)];
    if let Some((var, floor)) =
        (0..system.vars).map(Var::new).find_map(|var| Some((var, cone.fractional(var)?)))
    {
        return halves(&Poly::var(var) - &Poly::number(floor + 1));
    }
    let is_open = |poly: &&Poly| poly.degree() == 1 && !at_least(poly, 0) && !at_least(&-*poly, 1);
    if let Some(var) = factors.iter().map(|&var| Poly::var(var)).find(|var| lacks_sign(var, 1)) {
        return by_sign(&var);
    }
    candidates
        .iter()
        .map(|candidate| &candidate.0)
        .find(is_open)
        .map_or_else(Vec::new, |cofactor| halves(cofactor.clone()))
}

impl SearchTree for Cases<'_> {
    type Choice = (PolySystem, Vec<Case>);
    type Error = Halt;

    fn visit(&mut self) -> Result<Visit<Self::Choice>, Halt> {
        match settle(deduce(&mut self.system, self.cx))? {
            Err(conflict) => Ok(Visit::Refuted(conflict)),
            Ok(cases) if cases.is_empty() || self.depth == MAX_SPLIT_DEPTH => Err(Halt::Open),
            Ok(cases) => Ok(Visit::Branch((take(&mut self.system), cases), Reasons::none())),
        }
    }

    fn advance(&mut self, (system, cases): &mut Self::Choice, depth: usize) -> Result<bool, Halt> {
        let Some(case) = cases.pop() else { return Ok(false) };
        (self.system, self.depth) = (system.clone(), depth);
        let (system, reasons) = (&mut self.system, Reasons::single(self.free_tag + depth));
        match case {
            Case::NonNegative(poly) => system.inequalities.push(Row { poly, reasons }),
            Case::Zero(poly) => system.equations.push(Row { poly, reasons }),
            Case::Divisor(sign) => {
                let (divisor, row) =
                    system.non_multiples.pop().expect("the split is on the last non-multiple");
                let both = row.reasons.with(&reasons);
                if sign == 0 {
                    system.equations.push(Row { poly: divisor, reasons });
                    system.disequations.push(Row { poly: row.poly, reasons: both });
                } else {
                    let size = &divisor * &Int::from(sign);
                    system.add_remainder(&size, &row.poly, &both);
                    system.inequalities.push(Row { poly: &size - 1, reasons });
                }
            }
        }
        Ok(true)
    }

    fn retract(&mut self, _: &Self::Choice, depth: usize, conflict: &mut Reasons) -> bool {
        conflict.remove(self.free_tag + depth)
    }
}
