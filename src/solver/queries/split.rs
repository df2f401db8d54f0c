//! Choosing a formula that splits a hard check in two. A script asks for one after `unknown`, to spread the problem
//! over several solvers, which is called *cube and conquer*.
//!
//! The *cube* is the conjunction of the check's assumptions. A *split* `f` makes two checks of it, `cube and f` and
//! `cube and not f`, which can be run apart. Together they cover all cases, so the choice of `f` affects only speed.
//!
//! The choice is by *lookahead*: each proposal is tried both ways with propagation alone, and the one that assigns most
//! variables on both sides wins. There are three kinds of proposal:
//!
//! - a *halving*, such as `x <= 50` for a constant with the range `0 <= x <= 100`;
//! - a formula of the script that the search has lately had many conflicts on;
//! - as a last resort, a *residue*, such as `x mod 5 < 2` for a constant with no finite range.

use super::check::assumed_formulas;
use super::problem::UnfoldedFormulas;
use crate::base::{Context, Map, Stop};
use crate::graph::Form;
use crate::lia::Interval;
use crate::num::Int;
use crate::sat::Lit;
use crate::solver::options::Engine;
use crate::solver::outcome::Error;
use crate::solver::search::Search;
use crate::solver::tuning::{MAX_SPLIT_CONSTANTS, MAX_SPLIT_FORMULAS, MAX_SPLIT_SIZE, SPLIT_MODULI};
use crate::term::{Kind, Op, Sort, Term, Terms};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A split for the check that `search` has just given up on. It is `None` if propagation refutes the cube, or refutes a
/// side of each proposal that is tried.
pub fn choose_split(
    search: &mut Search,
    terms: &mut Terms,
    formulas: UnfoldedFormulas,
    cx: &Context,
) -> Result<Option<Term>, Error> {
    let problem = formulas.as_problem(terms, Engine::Default);
    let assumptions = assumed_formulas(search, problem, &[], cx).map_err(Error::Stopped)?;
    let assumed = search.assume(&assumptions, cx)?.formulas;
    let cube = assumed.into_iter().map(|formula| search.lit(formula)).collect();
    let subterms = short_subterms(formulas.all(), terms, cx)?;
    // The proposals are encoded in a scope of their own, so that they leave nothing behind.
    search.push(cx)?;
    let split = Lookahead { search, terms, cube, cx }.choose(&subterms);
    search.pop();
    split
}

/// A part of the problem, with the number of places in which it is an argument, an assertion or an assumption.
struct Subterm {
    term: Term,
    uses: usize,
}

/// The parts of `roots` that are under no quantifier, have none in them, and are short when written out. A split is
/// given to the user as text, in which nothing is shared.
fn short_subterms(roots: Vec<Term>, terms: &Terms, cx: &Context) -> Result<Vec<Subterm>, Stop> {
    let mut use_counts: BTreeMap<Term, usize> = BTreeMap::new();
    let mut stack = roots;
    while let Some(term) = stack.pop() {
        cx.tick(4)?;
        let uses = use_counts.entry(term).or_default();
        *uses += 1;
        if *uses == 1 && !matches!(terms.kind(term), Kind::Quantified(_)) {
            stack.extend(terms.arguments(term));
        }
    }

    // A term is made after its arguments, so they come before it in the map. Only short terms get a size.
    let mut sizes: Map<Term, usize> = Map::default();
    let mut subterms = Vec::new();
    for (term, uses) in use_counts {
        let is_plain =
            matches!(terms.kind(term), Kind::Bool(_) | Kind::Number(_) | Kind::Op(_) | Kind::Call(_));
        let size_of_arguments: Option<usize> =
            terms.arguments(term).iter().map(|argument| sizes.get(argument)).sum();
        let Some(size_of_arguments) = size_of_arguments else { continue };
        let size = 1 + size_of_arguments;
        if is_plain && size <= MAX_SPLIT_SIZE {
            sizes.insert(term, size);
            subterms.push(Subterm { term, uses });
        }
    }
    Ok(subterms)
}

/// A formula of the script that has a literal in the search.
struct EncodedFormula {
    term: Term,
    lit: Lit,
}

/// An integer constant of the script, with what it has become in the search. A call of a declared function counts as
/// one.
struct EncodedConstant {
    term: Term,
    uses: usize,
    form: Form,
}

/// The subterms from which a split can be made.
#[derive(Default)]
struct Material {
    formulas: Vec<EncodedFormula>,
    constants: Vec<EncodedConstant>,
}

/// A constant that the cube does not fix, with its range under the cube if that is finite.
struct OpenConstant {
    term: Term,
    uses: usize,
    range: Option<Interval>,
}

/// A search in which formulas are tried under the cube, with propagation alone.
struct Lookahead<'a> {
    search: &'a mut Search,
    terms: &'a mut Terms,
    /// The literals of the assumptions.
    cube: Vec<Lit>,
    cx: &'a Context,
}

impl Lookahead<'_> {
    /// The best split that can be made from `subterms`.
    fn choose(&mut self, subterms: &[Subterm]) -> Result<Option<Term>, Error> {
        let material = self.encode(subterms)?;

        // Propagate the cube, and see what it leaves open. A cube that propagation refutes needs no split.
        let Some(baseline) = self.search.probe(&self.cube, self.cx)? else { return Ok(None) };
        let formulas = self.open_formulas_by_activity(material.formulas);
        let constants = self.open_constants_by_width(&material.constants);

        let mut proposals = Vec::new();
        let mut residues = Vec::new();
        for constant in constants.into_iter().take(MAX_SPLIT_CONSTANTS) {
            match constant.range {
                Some(range) => proposals.push(self.halving(constant.term, range)?),
                None => {
                    for modulus in SPLIT_MODULI {
                        residues.push(self.residue(constant.term, modulus)?);
                    }
                }
            }
        }
        proposals.extend(formulas.iter().take(MAX_SPLIT_FORMULAS).map(|formula| formula.term));
        if let Some(best) = self.best_of(&proposals, baseline)? {
            return Ok(Some(best));
        }

        // Residues are not compared with each other: the first one that is open on both sides will do.
        for residue in residues {
            if self.score(residue, baseline)?.is_some() {
                return Ok(Some(residue));
            }
        }
        Ok(None)
    }

    /// Finds the literals of the formulas among `subterms` that have one, and encodes the integer constants.
    fn encode(&mut self, subterms: &[Subterm]) -> Result<Material, Error> {
        let mut material = Material::default();
        for &Subterm { term, uses } in subterms {
            match (self.terms.sort(term), self.terms.kind(term)) {
                (Sort::Bool, _) => {
                    let formula = self.search.translate(term, self.terms, self.cx)?.formula();
                    let formula = self.search.resolver().formula(formula, self.cx)?;
                    if let Some(lit) = self.search.find_lit(formula) {
                        material.formulas.push(EncodedFormula { term, lit });
                    }
                }
                (Sort::Int, Kind::Call(_)) => {
                    let form = self.search.translate(term, self.terms, self.cx)?.into_form();
                    let form = self.search.encode_form(form, self.cx)?;
                    material.constants.push(EncodedConstant { term, uses, form });
                }
                _ => {}
            }
        }
        Ok(material)
    }

    /// The formulas that have no truth value yet, one for each Boolean variable, and the most active first. A
    /// variable's activity measures how often it has been in conflicts lately.
    fn open_formulas_by_activity(&self, mut formulas: Vec<EncodedFormula>) -> Vec<EncodedFormula> {
        let sat = self.search.sat();
        formulas.retain(|formula| sat.trail().value(formula.lit).is_none());
        formulas.sort_by(|a, b| {
            let more_active_first = sat.activity(b.lit.var()).total_cmp(&sat.activity(a.lit.var()));
            more_active_first.then(a.lit.var().cmp(&b.lit.var()))
        });
        formulas.dedup_by_key(|formula| formula.lit.var());
        formulas
    }

    /// The constants that can still have several values. Those whose range has most bits come first, and those with no
    /// finite range last. Among equals, the most used comes first.
    fn open_constants_by_width(&self, constants: &[EncodedConstant]) -> Vec<OpenConstant> {
        let mut open = Vec::new();
        for constant in constants {
            let range = self.search.theories().arithmetic.range(&constant.form);
            if range.as_ref().is_none_or(|range| range.least < range.greatest) {
                open.push(OpenConstant { term: constant.term, uses: constant.uses, range });
            }
        }
        open.sort_by_key(|constant| {
            let bits = constant.range.as_ref().map(|range| (&range.greatest - &range.least).bits());
            Reverse((bits, constant.uses))
        });
        open
    }

    /// The formula `constant <= (least + greatest) div 2`.
    fn halving(&mut self, constant: Term, range: Interval) -> Result<Term, Error> {
        let middle = (range.least + range.greatest).div_floor(&Int::from(2));
        let middle = self.terms.number(middle);
        Ok(self.terms.apply(Op::Le, &[constant, middle])?)
    }

    /// The formula `constant mod modulus < modulus div 2`.
    fn residue(&mut self, constant: Term, modulus: i64) -> Result<Term, Error> {
        let divisor = self.terms.number(modulus.into());
        let remainder = self.terms.apply(Op::Mod, &[constant, divisor])?;
        let half = self.terms.number((modulus / 2).into());
        Ok(self.terms.apply(Op::Lt, &[remainder, half])?)
    }

    /// The first of the proposals with the greatest score, if any has a score.
    fn best_of(&mut self, proposals: &[Term], baseline: usize) -> Result<Option<Term>, Error> {
        let mut best = None;
        let mut best_score = 0;
        for &proposal in proposals {
            if let Some(score) = self.score(proposal, baseline)?
                && score > best_score
            {
                best = Some(proposal);
                best_score = score;
            }
        }
        Ok(best)
    }

    /// The score `(1 + a) * (1 + b)`, where `a` and `b` count the variables that the two sides of `proposal` assign
    /// beyond the `baseline` of the cube alone. A product favours a split that makes both sides easier over a lopsided
    /// one. If propagation refutes a side, the proposal splits nothing and has no score.
    fn score(&mut self, proposal: Term, baseline: usize) -> Result<Option<usize>, Error> {
        let formula = self.search.translate(proposal, self.terms, self.cx)?.formula();
        // This assumes nothing yet. It encodes the formula with both signs, so that propagation works on either side.
        let formula = self.search.assume(&[formula, !formula], self.cx)?.formulas[0];
        let lit = self.search.lit(formula);
        let if_true = self.count_assigned_under(lit)?;
        let if_false = self.count_assigned_under(!lit)?;
        let (Some(if_true), Some(if_false)) = (if_true, if_false) else { return Ok(None) };
        let gain = |assigned: usize| 1 + assigned.saturating_sub(baseline);
        Ok(Some(gain(if_true).saturating_mul(gain(if_false))))
    }

    /// How many Boolean variables propagation assigns under the cube and `lit`, unless it refutes them.
    fn count_assigned_under(&mut self, lit: Lit) -> Result<Option<usize>, Stop> {
        let mut assumptions = self.cube.clone();
        assumptions.push(lit);
        self.search.probe(&assumptions, self.cx)
    }
}
