//! The incremental state of one search: the graph, its encoding, and the scopes.
//!
//! Preprocessing uses the assertions of a scope to define constants and to simplify terms, so what is encoded in a
//! scope may be false outside it. Closing a scope therefore takes back everything since it opened, lemmas and
//! learned clauses included.

use crate::base::{Context, Map, Stop};
use crate::graph::build::Graph;
use crate::graph::node::{Expr, Formula, NodeId, Shape};
use crate::graph::record::Claim;
use crate::num::Linear;
use crate::preprocess::bezout::Dropped;
use crate::preprocess::definitions::Preprocessor;
use crate::preprocess::substitute::{Solved, Substitution};
use crate::sat::{Label, Lit, SatMark};
use crate::solver::encode::encoder::Encoder;
use crate::solver::encode::images::Images;
use crate::solver::encode::kernel::Kernel;
use crate::solver::encode::relevance::Root;
use crate::solver::outcome::Error;
use crate::term::{Model, Term, Terms};
use crate::translate::Translator;
use smallvec::{SmallVec, smallvec};

#[derive(Debug)]
struct Scope {
    sat: SatMark,
    images: usize,
    translations: usize,
    definitions: usize,
    dropped: usize,
    nodes: usize,
    roots: usize,
    record: Option<[usize; 3]>,
}

#[derive(Debug, Default)]
pub struct Core {
    pub graph: Graph,
    pub images: Images,
    pub kernel: Kernel,
    pub definitions: Solved,
    pub dropped: Dropped,
    pub roots: Vec<Root>,
    pub translator: Translator,
    /// What the last check that gave up was looking at, until someone takes it.
    pub candidate: Option<Model>,
    /// Assertions of the innermost scope that are not yet encoded. They are simplified together.
    pending: Vec<Formula>,
    scopes: Vec<Scope>,
}

impl Core {
    /// Keeps all that a proof needs. The search must be new.
    pub fn start_recording(&mut self) {
        self.graph.record = Some(Box::default());
        self.images.keeps_sources = true;
        self.kernel.sat.start_tracing();
    }

    pub fn translate(&mut self, term: Term, terms: &Terms, cx: &Context) -> Result<Expr, Error> {
        self.graph.tactics = cx.tactics;
        self.begin_generation(0);
        self.translator.translate(term, terms, &mut self.graph, cx)
    }

    /// The nodes that are made from now on are of this generation of instances.
    pub fn begin_generation(&mut self, generation: u32) {
        self.kernel.quantifiers.set_generation(NodeId::new(self.graph.len()), generation);
    }

    pub fn assert(&mut self, formula: Formula) {
        self.pending.push(formula);
    }

    pub fn encoder<'a>(&'a mut self, cx: &'a Context) -> Encoder<'a> {
        Encoder { graph: &self.graph, images: &mut self.images, kernel: &mut self.kernel, cx }
    }

    pub fn substitution(&mut self) -> Substitution<'_> {
        Substitution::new(&mut self.graph, &mut self.definitions, &self.images, Map::default())
    }

    /// `formula` over the constants that have no definition.
    pub fn resolve(&mut self, formula: Formula, cx: &Context) -> Result<Formula, Stop> {
        Ok(self.substitution().apply(&Expr::Bool(formula), cx)?.formula())
    }

    /// Undoes all decisions, and encodes the pending assertions. If it is stopped, the next call carries on.
    fn flush(&mut self, cx: &Context) -> Result<(), Stop> {
        self.kernel.sat.backtrack(0);
        self.kernel.arithmetic.recover(cx)?;
        if !self.pending.is_empty() {
            let Self { graph, definitions, images, dropped, .. } = self;
            self.pending =
                Preprocessor { graph, definitions, images, dropped }.preprocess(&self.pending, cx)?;
            self.pending.reverse();
            while let Some(&conjunct) = self.pending.last() {
                let node = &self.graph[conjunct.node()];
                let is_disjunction = node.shape == Shape::And && !conjunct.is_positive();
                let options = if is_disjunction {
                    node.formulas.iter().map(|&operand| !operand).collect()
                } else {
                    smallvec![conjunct]
                };
                let label = self.graph.note(|record| record.add_claim(Claim::Root(conjunct))).flatten();
                self.add_root(Root { guard: Lit::TRUE, options }, label, cx)?;
                self.pending.pop();
            }
        }
        self.graph.report_tactics(cx);
        self.encoder(cx).finish()
    }

    /// In a debug build, panics if the search has seen a constant that has a definition. The search would take
    /// that constant to be free, and the model would give it another value than the search.
    pub fn check_definitions(&self) {
        debug_assert!(self.definitions.order.iter().all(|&constant| !self.images.has_seen(constant)));
    }

    pub fn add_root(&mut self, root: Root, label: Label, cx: &Context) -> Result<(), Stop> {
        let (mut encoder, mut clause) = (self.encoder(cx), SmallVec::<[Lit; 8]>::from_slice(&[!root.guard]));
        for &option in &root.options {
            clause.push(encoder.implying(option)?);
        }
        encoder.kernel.sat.label_next(label);
        encoder.clause(&clause);
        self.roots.push(root);
        Ok(())
    }

    /// Encodes all assertions, and gives `exprs` over the constants that have no definition.
    fn settle(&mut self, exprs: &[Expr], cx: &Context) -> Result<Vec<Expr>, Stop> {
        loop {
            self.flush(cx)?;
            let mut substitution = self.substitution();
            let resolved =
                exprs.iter().map(|expr| substitution.apply(expr, cx)).collect::<Result<Vec<_>, _>>()?;
            let needed = self.dropped.needed_by(
                resolved.iter().flat_map(Expr::nodes),
                &self.graph,
                &self.images,
                cx,
            )?;
            if needed.is_empty() {
                return Ok(resolved);
            }
            self.pending.extend(needed.iter().map(|combination| self.dropped.restore(combination)));
        }
    }

    /// Encodes an integer term after all assertions, and gives what it has become.
    pub fn encode_form(&mut self, form: Linear, cx: &Context) -> Result<Linear, Stop> {
        let form = self.settle(&[Expr::Int(form)], cx)?.remove(0).into_form();
        form.vars().try_for_each(|node| self.encoder(cx).introduce(node))?;
        Ok(form)
    }

    /// Encodes `formulas` as assumptions, after all assertions, and gives what they have become.
    pub fn assume(&mut self, formulas: &[Formula], cx: &Context) -> Result<Vec<Formula>, Stop> {
        let exprs: Vec<Expr> = formulas.iter().copied().map(Expr::Bool).collect();
        let resolved: Vec<Formula> = self.settle(&exprs, cx)?.iter().map(Expr::formula).collect();
        let mut encoder = self.encoder(cx);
        resolved.iter().try_for_each(|&formula| encoder.implying(formula).map(drop))?;
        encoder.finish()?;
        Ok(resolved)
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn push(&mut self, cx: &Context) -> Result<(), Stop> {
        self.flush(cx)?;
        let (sat, mut theories) = self.kernel.propagating();
        self.scopes.push(Scope {
            sat: sat.push(&mut theories),
            images: self.images.mark(),
            translations: self.translator.mark(),
            definitions: self.definitions.order.len(),
            dropped: self.dropped.mark(),
            nodes: self.graph.len(),
            roots: self.roots.len(),
            record: self.graph.note(|record| record.mark()),
        });
        self.kernel.split().1.iter_mut().for_each(|theory| theory.push());
        Ok(())
    }

    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.pending.clear();
        let (sat, mut theories) = self.kernel.propagating();
        sat.pop(scope.sat, &mut theories);
        self.kernel.split().1.iter_mut().for_each(|theory| theory.pop(scope.sat.vars()));
        self.images.truncate(scope.images, &self.graph, &mut self.kernel.arithmetic);
        self.translator.truncate(scope.translations);
        self.definitions.truncate(scope.definitions);
        self.dropped.truncate(scope.dropped);
        self.graph.truncate(scope.nodes);
        self.roots.truncate(scope.roots);
        scope.record.inspect(|&mark| _ = self.graph.note(|record| record.truncate(mark)));
    }
}
