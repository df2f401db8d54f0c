//! The state of one search: the graph, its encoding, and the scopes.
//!
//! An assertion goes through three stages. It is *translated* into the graph at once. It is then *pending*, until a
//! check or a `push` has all pending assertions *preprocessed* together. What is left of them is *encoded* as clauses.
//!
//! Preprocessing uses the assertions of a scope to define constants and to simplify terms, so what is encoded in a
//! scope may be false outside it. Closing a scope therefore takes back everything since it opened, lemmas and
//! learned clauses included.
//!
//! The queries drive a search: they call [`Search::assert`] for each assertion, [`Search::assume`] for the formulas
//! that are to hold for one query, and then [`Search::solve`]. Two results of preprocessing are kept here: the *solved*
//! constants, which definitions replace, and the *dropped* equations, which the search never sees unless a later
//! formula mentions their constants (see `preprocess/pipeline.rs`).

use super::encoder::Encoder;
use crate::base::{Context, Stop};
use crate::equality::FixedFunctions;
use crate::euclid::before_euclid_step;
use crate::graph::record::{Origin, PassId};
use crate::graph::{Expr, Form, Formula, Graph, Refusal, Rewriter, RewriterMark};
use crate::preprocess::{DroppedEquations, Preprocessor, Resolver, SolvedConstants};
use crate::proof::{Conclusion, Evidence};
use crate::sat::{Label, Lit, Sat, SatMark};
use crate::solver::outcome::Error;
use crate::solver::theories::Theories;
use crate::term::{Model, Term, Terms};
use crate::theory::{ClauseOrigin, Encoding, EncodingMap, EncodingMark, Root};
use crate::translate::Translator;
use smallvec::{SmallVec, smallvec};

/// The state of each part when a scope opened. The theories keep their own.
#[derive(Debug)]
struct Scope {
    rewriter: RewriterMark,
    translator: usize,
    solved: usize,
    dropped: usize,
    map: EncodingMark,
    sat: SatMark,
    roots: usize,
    clause_origins: usize,
}

/// Formulas that are encoded, and can be assumed in a query.
pub struct Assumed {
    pub formulas: Vec<Formula>,
    /// The pass that has put the definitions into them, for a proof.
    pub pass: PassId,
}

/// All that lasts from one query to the next: the graph, the clauses, what has been learned, and the theories.
#[derive(Debug)]
pub struct Search {
    pub(super) rewriter: Rewriter,
    pub(super) translator: Translator,
    pub(super) solved: SolvedConstants,
    pub(super) dropped: DroppedEquations,
    /// Which nodes are encoded, and the literal of each formula that is.
    pub(super) map: EncodingMap,
    pub(super) sat: Sat,
    pub(super) theories: Theories,
    /// The encoded assertions, and the lemmas that count as assertions, each as a disjunction. The final checks start
    /// from these to find the atoms that an assignment relies on.
    pub(super) roots: Vec<Root>,
    /// The assertions of the innermost scope that are not yet encoded.
    pending: Vec<Formula>,
    /// Why each labelled clause holds, if a proof is wanted. A clause's label is its position here.
    clause_origins: Vec<ClauseOrigin>,
    /// The last refutation, if a proof is wanted.
    conclusion: Option<Conclusion>,
    /// The values that the last check was looking at when it gave up, until someone takes them.
    pub candidate: Option<Model>,
    scopes: Vec<Scope>,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            rewriter: Rewriter::new(before_euclid_step),
            translator: Translator::default(),
            solved: SolvedConstants::default(),
            dropped: DroppedEquations::default(),
            map: EncodingMap::default(),
            sat: Sat::default(),
            theories: Theories::default(),
            roots: Vec::new(),
            pending: Vec::new(),
            clause_origins: Vec::new(),
            conclusion: None,
            candidate: None,
            scopes: Vec::new(),
        }
    }
}

// Making one, and looking at it.
impl Search {
    /// A new search that keeps all that a proof needs.
    pub fn recording() -> Self {
        let mut search = Self::default();
        search.rewriter.record.keep();
        search.map.keep_sources();
        search.sat.start_tracing();
        search
    }

    /// A new search in which the declared constants and functions are those of `model`.
    pub(super) fn within_model(model: &Model) -> Self {
        let mut search = Self { translator: Translator::with_values_of(model.clone()), ..Self::default() };
        search.theories.fixed_functions = FixedFunctions::new(model.clone());
        search
    }

    pub fn is_recording(&self) -> bool {
        self.rewriter.record.is_kept()
    }

    pub fn graph(&self) -> &Graph {
        &self.rewriter.graph
    }

    pub fn theories(&self) -> &Theories {
        &self.theories
    }

    /// The theories, to configure them before a query.
    pub fn theories_mut(&mut self) -> &mut Theories {
        &mut self.theories
    }

    pub fn sat(&self) -> &Sat {
        &self.sat
    }

    /// The literal of a formula that is encoded.
    pub fn lit(&self, formula: Formula) -> Lit {
        self.map.lit(formula)
    }

    /// The literal of `formula`, if it is encoded.
    pub fn find_lit(&self, formula: Formula) -> Option<Lit> {
        self.map.is_encoded(formula.node()).then(|| self.lit(formula))
    }
}

/// Expressions in which the solved constants have been replaced.
struct Resolved {
    exprs: Vec<Expr>,
    /// The pass that replaced them, for a proof.
    pass: PassId,
}

// Assertions and assumptions.
impl Search {
    /// What `term` is in the graph. Its definitions must have been expanded.
    pub fn translate(&mut self, term: Term, terms: &Terms, cx: &Context) -> Result<Expr, Error> {
        self.rewriter.use_tactics(cx.tactics);
        let first = self.graph().next_id();
        for theory in self.theories.all_mut() {
            theory.input_begins(first);
        }
        self.translator.translate(term, terms, &mut self.rewriter, cx).map_err(|refusal| match refusal {
            Refusal::TooLarge(what) => Error::TooLarge(what),
            Refusal::Stopped(stop) => stop.into(),
        })
    }

    /// Adds an assertion to the innermost scope.
    pub fn assert(&mut self, term: Term, terms: &Terms, cx: &Context) -> Result<(), Error> {
        let formula = self.translate(term, terms, cx)?.formula();
        self.rewriter.record.add_fact(formula, Origin::Asserted(term));
        self.pending.push(formula);
        Ok(())
    }

    /// The formula `form >= 0`.
    pub fn non_negative(&mut self, form: Form) -> Formula {
        self.rewriter.non_negative(form)
    }

    /// A substitution that replaces the solved constants by their definitions.
    pub fn resolver(&mut self) -> Resolver<'_> {
        Resolver::new(&mut self.rewriter, &mut self.solved, &self.map)
    }

    pub(super) fn encoder<'a>(&'a mut self, cx: &'a Context) -> Encoder<'a> {
        let encoding = Encoding { graph: &self.rewriter.graph, map: &mut self.map, sat: &mut self.sat, cx };
        Encoder { encoding, theories: &mut self.theories }
    }

    /// Undoes all decisions, and preprocesses and encodes the pending assertions. If it is stopped, the next call
    /// carries on.
    fn flush(&mut self, cx: &Context) -> Result<(), Stop> {
        self.sat.backtrack(0);
        for theory in self.theories.all_mut() {
            theory.recover(cx)?;
        }
        if !self.pending.is_empty() {
            let Self { rewriter, solved, dropped, map, pending, .. } = self;
            *pending = Preprocessor { rewriter, solved, dropped, map }.preprocess(pending, cx)?;
            // Each conjunct leaves the list only once it is encoded, and the list is emptied from its end.
            self.pending.reverse();
            while let Some(&conjunct) = self.pending.last() {
                let options = match self.graph().as_disjunction(conjunct) {
                    Some(options) => options.collect(),
                    None => smallvec![conjunct],
                };
                let label = self.label(ClauseOrigin::Fact(conjunct));
                self.add_root(Root { guard: Lit::TRUE, options }, label, cx)?;
                self.pending.pop();
            }
        }
        self.rewriter.report_tactics(cx);
        self.encoder(cx).finish()
    }

    /// Keeps `origin`, and gives the label by which the Boolean search's record of its clauses is to refer to it. If no
    /// proof is wanted, there is no label.
    pub(super) fn label(&mut self, origin: ClauseOrigin) -> Label {
        if !self.is_recording() {
            return None;
        }
        self.clause_origins.push(origin);
        Some(self.clause_origins.len() as u32 - 1)
    }

    /// Adds the clause `guard => one of the options`. It also becomes a root: while the guard is true, the final checks
    /// hold the theories to one of the options.
    pub(super) fn add_root(&mut self, root: Root, label: Label, cx: &Context) -> Result<(), Stop> {
        let mut clause: SmallVec<[Lit; 8]> = smallvec![!root.guard];
        let mut encoder = self.encoder(cx);
        for &option in &root.options {
            clause.push(encoder.literal(option)?);
        }
        self.sat.label_next(label);
        self.sat.add_clause(&clause);
        self.roots.push(root);
        Ok(())
    }

    /// Encodes all assertions, and then replaces the solved constants in `exprs`.
    fn resolve_after_assertions(&mut self, exprs: &[Expr], cx: &Context) -> Result<Resolved, Stop> {
        loop {
            self.flush(cx)?;
            let mut resolver = self.resolver();
            let pass = resolver.pass();
            let resolved: Vec<Expr> =
                exprs.iter().map(|expr| resolver.expr(expr, cx)).collect::<Result<_, _>>()?;
            // If the results mention a constant that only a dropped equation constrains, that equation is asserted
            // again. It may define more constants, so the loop starts over.
            let needed =
                self.dropped.needed_by(resolved.iter().flat_map(Expr::nodes), self.graph(), &self.map, cx)?;
            if needed.is_empty() {
                return Ok(Resolved { exprs: resolved, pass });
            }
            for combination in needed {
                self.dropped.restore(&combination);
                self.pending.push(combination.equation);
            }
        }
    }

    /// Encodes an integer term after all assertions, and gives what it has become.
    pub fn encode_form(&mut self, form: Form, cx: &Context) -> Result<Form, Stop> {
        let mut resolved = self.resolve_after_assertions(&[Expr::Int(form)], cx)?.exprs;
        let form = resolved.remove(0).into_form();
        for term in form.vars() {
            self.encoder(cx).introduce(term)?;
        }
        Ok(form)
    }

    /// Encodes `formulas` after all assertions, and gives what they have become, for a query to assume. Nothing is made
    /// true here. Every query starts with this, since it also undoes the decisions of the last one.
    pub fn assume(&mut self, formulas: &[Formula], cx: &Context) -> Result<Assumed, Stop> {
        let exprs: Vec<Expr> = formulas.iter().copied().map(Expr::Bool).collect();
        let Resolved { exprs: resolved, pass } = self.resolve_after_assertions(&exprs, cx)?;
        let formulas: Vec<Formula> = resolved.iter().map(Expr::formula).collect();
        let mut encoder = self.encoder(cx);
        for &formula in &formulas {
            encoder.literal(formula)?;
        }
        encoder.finish()?;
        Ok(Assumed { formulas, pass })
    }

    /// How many Boolean variables propagation alone gives a value under `assumptions`, unless it refutes them.
    pub fn probe(&mut self, assumptions: &[Lit], cx: &Context) -> Result<Option<usize>, Stop> {
        self.sat.probe(assumptions, &mut self.theories.propagators(), cx)
    }
}

// Proofs.
impl Search {
    /// Takes note that the last query has refuted the user's `assumptions`, which [`Self::assume`] resolved in `pass`.
    pub fn note_refutation(&mut self, assumptions: &[Term], pass: PassId) {
        let clause = self.sat.trace().and_then(|trace| trace.conclusion);
        self.conclusion = clause.map(|clause| Conclusion { clause, assumptions: assumptions.to_vec(), pass });
    }

    /// All that a proof of the last refutation is made from, if this search has kept it.
    pub fn evidence<'a>(&'a self, terms: &'a Terms) -> Option<Evidence<'a>> {
        Some(Evidence {
            terms,
            translator: &self.translator,
            graph: &self.rewriter.graph,
            record: &self.rewriter.record,
            solved: &self.solved,
            map: &self.map,
            arithmetic: &self.theories.arithmetic,
            trace: self.sat.trace()?,
            clause_origins: &self.clause_origins,
            conclusion: self.conclusion.as_ref()?,
        })
    }
}

// Scopes.
impl Search {
    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Opens a scope. The pending assertions belong to the outer scope, so they are encoded first. If that is stopped,
    /// no scope is opened.
    pub fn push(&mut self, cx: &Context) -> Result<(), Stop> {
        self.flush(cx)?;
        self.scopes.push(Scope {
            rewriter: self.rewriter.mark(),
            translator: self.translator.mark(),
            solved: self.solved.len(),
            dropped: self.dropped.mark(),
            map: self.map.mark(),
            sat: self.sat.push(&mut self.theories.propagators()),
            roots: self.roots.len(),
            clause_origins: self.clause_origins.len(),
        });
        for theory in self.theories.all_mut() {
            theory.push();
        }
        Ok(())
    }

    /// Closes the innermost scope, and takes each part back to its state when that opened. The nodes go last, since the
    /// other parts refer to them.
    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.pending.clear();
        self.conclusion = None;
        self.sat.pop(scope.sat, &mut self.theories.propagators());
        for theory in self.theories.all_mut() {
            theory.pop(scope.sat.vars());
        }
        self.roots.truncate(scope.roots);
        self.clause_origins.truncate(scope.clause_origins);
        self.map.truncate(scope.map, &self.rewriter.graph);
        self.dropped.truncate(scope.dropped);
        self.solved.truncate(scope.solved);
        self.translator.truncate(scope.translator);
        self.rewriter.truncate(scope.rewriter);
    }
}
