//! The passes of preprocessing, in order. The search runs them on the new assertions, just before it encodes those.
//!
//! Most passes have a file of their own in this folder. Two things outlast a run:
//!
//! - *Definitions*. From `x = y + 1`, a pass *proposes* `x := y + 1`. If that is adopted, `x` is *solved*, and to
//!   *resolve* a formula is to replace the solved constants in it (see `definitions`).
//! - *Dropped equations*, such as `a = d*u` where nothing else mentions `u`. The constant `u` is the equation's
//!   *witness* (see `dropped`).

use super::congruences::merge_congruences;
use super::definitions::{Proposals, Resolver, SolvedConstants};
use super::domain_bounds::add_domain_bounds;
use super::dropped::DroppedEquations;
use super::recover_gcd::recover_gcds;
use super::recover_ite::propose_ites;
use super::signs::apply_signs;
use super::skolemise::skolemise_conjuncts;
use super::solve_equations::propose_solutions;
use super::tuning::MAX_ROUNDS;
use super::two_values::propose_bits;
use crate::base::{Context, Stop, Tactic};
use crate::euclid::add_cut_points;
use crate::graph::{Expr, Formula, Rewriter};
use crate::theory::EncodingMap;

/// The parts of a search that preprocessing reads and changes.
pub struct Preprocessor<'a> {
    pub rewriter: &'a mut Rewriter,
    pub solved: &'a mut SolvedConstants,
    pub dropped: &'a mut DroppedEquations,
    /// Tells what the search has seen, which must stay as it is.
    pub map: &'a EncodingMap,
}

impl Preprocessor<'_> {
    /// Runs all passes on `assertions`, and gives the conjuncts to encode in their place. Together with the definitions
    /// and the dropped equations, these have the same models, apart from the constants that the passes make up.
    pub fn preprocess(&mut self, assertions: &[Formula], cx: &Context) -> Result<Vec<Formula>, Stop> {
        let mut conjuncts = self.resolve(assertions, Proposals::default(), cx)?;
        skolemise_conjuncts(&mut conjuncts, self.rewriter, cx)?;

        // An equation that was dropped because nothing else mentioned its witnesses comes back if something now does.
        let roots = conjuncts.iter().map(|conjunct| conjunct.node());
        let restored = self.dropped.needed_by(roots, &self.rewriter.graph, self.map, cx)?;
        let equations: Vec<Formula> = restored.iter().map(|combination| combination.equation).collect();
        conjuncts.extend(self.resolve(&equations, Proposals::default(), cx)?);

        // These two passes do not look below quantifiers, so they could not tell what is said or used there.
        let is_quantifier_free = !self.rewriter.graph.has_quantifiers();
        if is_quantifier_free && self.rewriter.graph.seen().variable_moduli && cx.uses(Tactic::Signs) {
            apply_signs(&mut conjuncts, self.rewriter, self.map, cx)?;
        }
        let mut newly_dropped = Vec::new();
        if is_quantifier_free && self.rewriter.graph.seen().products && cx.uses(Tactic::RecoverGcd) {
            newly_dropped = recover_gcds(&mut conjuncts, self.rewriter, self.map, self.dropped, cx)?;
        }
        if cx.uses(Tactic::DomainBounds) {
            add_domain_bounds(&mut conjuncts, self.rewriter, cx);
        }
        for _ in 0..MAX_ROUNDS {
            if !self.define_constants(&mut conjuncts, cx)? {
                break;
            }
        }
        // In an unrolled loop, this adds atoms that compare the gcds of successive iterations (see
        // `euclid/cut_points.rs`).
        if self.rewriter.graph.seen().gcds && cx.uses(Tactic::CutPoints) {
            add_cut_points(&mut conjuncts, self.rewriter, self.map, cx)?;
        }
        if cx.uses(Tactic::MergeCongruences) {
            merge_congruences(&mut conjuncts, self.rewriter, cx)?;
        }

        // The dropped equations change only now, since a preprocessing that is stopped starts again from the
        // assertions.
        for combination in &restored {
            self.dropped.restore(combination);
        }
        for combination in newly_dropped {
            self.dropped.insert(combination);
        }
        Ok(conjuncts)
    }

    /// One round of proposing definitions and putting them in. Tells whether any was adopted.
    fn define_constants(&mut self, conjuncts: &mut Vec<Formula>, cx: &Context) -> Result<bool, Stop> {
        let mut proposals = Proposals::default();
        if cx.uses(Tactic::ZeroOne) {
            propose_bits(conjuncts, &mut proposals, self.rewriter, self.map);
        }
        if cx.uses(Tactic::SolveEquations) {
            propose_solutions(conjuncts, &mut proposals, &self.rewriter.graph, self.map, cx)?;
        }
        if cx.uses(Tactic::RecoverIte) {
            propose_ites(conjuncts, &mut proposals, self.rewriter, self.map, cx);
        }
        let solved_before = self.solved.len();
        if !proposals.is_empty() {
            *conjuncts = self.resolve(conjuncts, proposals, cx)?;
        }
        if self.rewriter.graph.has_quantifiers() {
            conjuncts.push(self.mention_definitions_since(solved_before));
        }
        // This counter takes in all adopted definitions, whichever pass proposed them.
        cx.add(Tactic::SolveEquations.counter(), (self.solved.len() - solved_before) as u64);
        Ok(self.solved.len() > solved_before)
    }

    /// A true formula that mentions the terms of the definitions after the first `solved_before`. If `x := f(a)` is
    /// adopted and nothing else uses `x`, then `f(a)` would vanish from the assertions, although the pattern of a
    /// quantifier may need to match it.
    fn mention_definitions_since(&mut self, solved_before: usize) -> Formula {
        let mut forms = Vec::new();
        for definition in self.solved.definitions_since(solved_before) {
            match definition {
                Expr::Int(form) => forms.push(form.clone()),
                Expr::Bool(formula) => forms.extend_from_slice(self.rewriter.graph.forms_of(formula.node())),
            }
        }
        self.rewriter.mention(forms)
    }

    /// The conjuncts of `facts`, with the definitions put in. Those of the `proposals` that are short and make no
    /// circle become definitions too.
    fn resolve(
        &mut self,
        facts: &[Formula],
        proposals: Proposals,
        cx: &Context,
    ) -> Result<Vec<Formula>, Stop> {
        let mut resolver = Resolver::with_proposals(self.rewriter, self.solved, self.map, proposals);
        let pass = resolver.pass();
        let mut images = Vec::with_capacity(facts.len());
        for &fact in facts {
            images.push(resolver.formula(fact, cx)?);
        }
        Ok(self.rewriter.rewritten_facts(facts, &images, pass))
    }
}
