//! Choosing a formula that splits a hard check in two, for cube and conquer.
//!
//! The candidates are the script's own formulas that the search has lately had most conflicts on, halves of the ranges of
//! its constants, and their residues. Each is tried both ways with propagation alone, and the one that settles most on
//! both sides wins. Any formula and its negation cover all cases, so the choice affects only speed.

use super::check::assumed_formulas;
use super::problem::Problem;
use crate::base::{Context, Map, Stop};
use crate::num::Int;
use crate::sat::Lit;
use crate::solver::options::Engine;
use crate::solver::outcome::Error;
use crate::solver::search::Search;
use crate::solver::tuning::{MAX_SPLIT_SIZE, SPLIT_CANDIDATES, SPLIT_MODULI};
use crate::term::{Kind, Op, Sort, Term, Terms};
use std::collections::BTreeMap;

struct Lookahead<'a> {
    search: &'a mut Search,
    terms: &'a mut Terms,
    /// The assumptions.
    cube: Vec<Lit>,
    cx: &'a Context,
}

/// The parts of `roots` that are short when written out, and are under no quantifier. Each has how often it is used.
fn short_terms(roots: Vec<Term>, terms: &Terms, cx: &Context) -> Result<Vec<(Term, usize)>, Stop> {
    let (mut uses, mut stack, mut sizes) = (BTreeMap::<Term, usize>::new(), roots, Map::default());
    while let Some(term) = stack.pop() {
        cx.tick(4)?;
        if *uses.entry(term).and_modify(|count| *count += 1).or_insert(1) == 1
            && !matches!(terms.kind(term), Kind::Quantified(_))
        {
            stack.extend(terms.arguments(term));
        }
    }
    let is_short = |&(term, _): &(Term, usize)| {
        let is_plain =
            matches!(terms.kind(term), Kind::Bool(_) | Kind::Number(_) | Kind::Op(_) | Kind::Call(_));
        let size = terms.arguments(term).iter().try_fold(1, |sum, argument| Some(sum + sizes.get(argument)?));
        size.filter(|&size| is_plain && size <= MAX_SPLIT_SIZE).map(|size| sizes.insert(term, size)).is_some()
    };
    Ok(uses.into_iter().filter(is_short).collect())
}

/// A formula that propagation leaves open under `assumptions`, if one is found. The search has just given up on them.
pub fn choose_split(
    search: &mut Search,
    terms: &mut Terms,
    [assertions, assumptions]: [Vec<Term>; 2],
    cx: &Context,
) -> Result<Option<Term>, Error> {
    let problem =
        Problem { terms, assertions: &assertions, assumptions: &assumptions, engine: Engine::Default };
    let formulas = assumed_formulas(search, problem, &[], cx).map_err(Error::Stopped)?;
    let assumed = search.assume(&formulas, cx)?.formulas;
    let cube = assumed.into_iter().map(|formula| search.lit(formula)).collect();
    let parts = short_terms([assertions, assumptions].concat(), terms, cx)?;
    // The candidates are encoded in a scope of their own, so that they leave nothing behind.
    search.push(cx)?;
    let found = Lookahead { search, terms, cube, cx }.choose(&parts);
    search.pop();
    found
}

impl Lookahead<'_> {
    fn choose(&mut self, parts: &[(Term, usize)]) -> Result<Option<Term>, Error> {
        let (mut atoms, mut constants) = (Vec::new(), Vec::new());
        for &(term, uses) in parts {
            match (self.terms.sort(term), self.terms.kind(term)) {
                (Sort::Bool, _) => {
                    let formula = self.search.translate(term, self.terms, self.cx)?.formula();
                    let formula = self.search.resolver().formula(formula, self.cx)?;
                    atoms.extend(self.search.find_lit(formula).map(|lit| (term, lit)));
                }
                (Sort::Int, Kind::Call(_)) => {
                    let form = self.search.translate(term, self.terms, self.cx)?.into_form();
                    constants.push((term, uses, self.search.encode_form(form, self.cx)?));
                }
                _ => {}
            }
        }
        let Some(settled) = self.probe(None)? else { return Ok(None) };
        let (sat, arithmetic) = (self.search.sat(), &self.search.theories().arithmetic);
        atoms.retain(|atom| sat.trail().value(atom.1).is_none());
        atoms.sort_by(|a, b| {
            sat.activity(b.1.var()).total_cmp(&sat.activity(a.1.var())).then(a.1.var().cmp(&b.1.var()))
        });
        atoms.dedup_by_key(|atom| atom.1.var());
        let mut ranges: Vec<_> = constants
            .iter()
            .map(|(term, uses, form)| {
                (arithmetic.range(form).map(|range| [range.least, range.greatest]), *uses, *term)
            })
            .collect();
        ranges.retain(|range| range.0.as_ref().is_none_or(|[low, high]| low < high));
        ranges.sort_by_key(|(range, uses, _)| {
            std::cmp::Reverse((range.as_ref().map(|[low, high]| (high - low).bits()), *uses))
        });

        let (mut candidates, mut residues): (Vec<Term>, Vec<Term>) = Default::default();
        for (range, _, constant) in ranges.into_iter().take(SPLIT_CANDIDATES / 4) {
            match range {
                Some([low, high]) => {
                    candidates.push(self.compare(Op::Le, constant, (low + high).div_floor(&Int::from(2)))?)
                }
                None => {
                    for modulus in SPLIT_MODULI {
                        let divisor = self.terms.number(modulus.into());
                        let residue = self.terms.apply(Op::Mod, &[constant, divisor])?;
                        residues.push(self.compare(Op::Lt, residue, (modulus / 2).into())?);
                    }
                }
            }
        }
        candidates.extend(atoms.iter().take(SPLIT_CANDIDATES).map(|atom| atom.0));
        match self.best(&candidates, settled)? {
            None => residues
                .into_iter()
                .find_map(|residue| self.best(&[residue], settled).transpose())
                .transpose(),
            found => Ok(found),
        }
    }

    fn compare(&mut self, op: Op, term: Term, number: Int) -> Result<Term, Error> {
        let number = self.terms.number(number);
        Ok(self.terms.apply(op, &[term, number])?)
    }

    /// The first of those with the greatest product of what its two sides settle, beyond the cube's count.
    fn best(&mut self, candidates: &[Term], settled: usize) -> Result<Option<Term>, Error> {
        let mut best = (0, None);
        for &candidate in candidates {
            let formula = self.search.translate(candidate, self.terms, self.cx)?.formula();
            let formula = self.search.assume(&[formula, !formula], self.cx)?.formulas[0];
            let lit = self.search.lit(formula);
            if let (Some(a), Some(b)) = (self.probe(Some(lit))?, self.probe(Some(!lit))?) {
                let score = (1 + a.saturating_sub(settled)).saturating_mul(1 + b.saturating_sub(settled));
                best = if score > best.0 { (score, Some(candidate)) } else { best };
            }
        }
        Ok(best.1)
    }

    fn probe(&mut self, extra: Option<Lit>) -> Result<Option<usize>, Stop> {
        self.search.probe(&[&self.cube[..], extra.as_slice()].concat(), self.cx)
    }
}
