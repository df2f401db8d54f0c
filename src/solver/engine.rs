//! The incremental state of one search: the graph, its encoding, and the scopes.

use super::Error;
use super::encode::Encoder;
use super::graph::{Expr, Formula, Graph, Shape};
use super::substitute::{Definitions, Substitution};
use super::translate::Translator;
use crate::base::{Context, Map, Stop};
use crate::lia::ArithmeticMark;
use crate::sat::{Lit, SatMark};
use crate::term::{Term, Terms};
use smallvec::SmallVec;

/// An asserted disjunction, which holds while its guard does.
#[derive(Debug)]
pub struct Root {
    pub guard: Lit,
    pub options: SmallVec<[Formula; 4]>,
}

#[derive(Debug)]
struct Scope {
    /// Assumed in every check. It is made when the scope gets its first assertion.
    guard: Option<Lit>,
    sat: SatMark,
    arithmetic: ArithmeticMark,
    encodings: usize,
    translations: usize,
    definitions: usize,
    nodes: usize,
    roots: usize,
}

#[derive(Debug, Default)]
pub struct Core {
    pub graph: Graph,
    pub encoder: Encoder,
    pub definitions: Definitions,
    pub roots: Vec<Root>,
    translator: Translator,
    /// Assertions of the innermost scope that are not yet encoded. They are simplified together.
    pending: Vec<Formula>,
    scopes: Vec<Scope>,
}

impl Core {
    pub fn translate(&mut self, term: Term, terms: &Terms, cx: &Context) -> Result<Expr, Error> {
        self.graph.tactics = cx.tactics;
        self.translator.translate(term, terms, &mut self.graph, cx)
    }

    pub fn assert(&mut self, formula: Formula) {
        self.pending.push(formula);
    }

    /// Encodes the pending assertions. If it is stopped, the next call carries on.
    pub fn flush(&mut self, cx: &Context) -> Result<(), Stop> {
        self.encoder.arithmetic.recover(cx)?;
        if !self.pending.is_empty() {
            self.restart();
            self.pending = self.preprocess(&self.pending.clone(), cx)?;
            self.pending.reverse();
            let guard = self.guard();
            while let Some(&conjunct) = self.pending.last() {
                self.add_root(guard, conjunct, cx)?;
                self.pending.pop();
            }
        }
        self.graph.report_tactics(cx);
        self.encoder.finish(&self.graph, cx)
    }

    /// Undoes all decisions.
    pub fn restart(&mut self) {
        self.encoder.sat.backtrack(0, &mut self.encoder.arithmetic);
    }

    fn guard(&mut self) -> Lit {
        let fresh = || self.encoder.sat.new_var().lit(true);
        self.scopes.last_mut().map_or(Lit::TRUE, |scope| *scope.guard.get_or_insert_with(fresh))
    }

    /// The literals that switch the open scopes on.
    pub fn guards(&self) -> impl Iterator<Item = Lit> + '_ {
        self.scopes.iter().filter_map(|scope| scope.guard)
    }

    fn add_root(&mut self, guard: Lit, formula: Formula, cx: &Context) -> Result<(), Stop> {
        let node = &self.graph[formula.node()];
        let is_disjunction = node.shape == Shape::And && !formula.is_positive();
        let options: SmallVec<_> = if is_disjunction {
            node.formulas.iter().map(|&operand| !operand).collect()
        } else {
            [formula].into_iter().collect()
        };
        let mut clause: SmallVec<[Lit; 8]> = SmallVec::from_slice(&[!guard]);
        for &option in &options {
            clause.push(self.encoder.implying(option, &self.graph, cx)?);
        }
        self.encoder.clause(&clause);
        self.roots.push(Root { guard, options });
        Ok(())
    }

    /// `expr` in terms of the constants that have no definition.
    pub fn resolve(&mut self, expr: &Expr, cx: &Context) -> Result<Expr, Stop> {
        Substitution::new(&mut self.graph, &mut self.definitions, &self.encoder, Map::default())
            .apply(expr, cx)
    }

    /// Encodes `formulas` as assumptions, after all assertions. Each comes with the literal to assume.
    pub fn assume(&mut self, formulas: &[Formula], cx: &Context) -> Result<Vec<(Formula, Lit)>, Stop> {
        self.restart();
        self.flush(cx)?;
        let mut substitution =
            Substitution::new(&mut self.graph, &mut self.definitions, &self.encoder, Map::default());
        let resolved =
            formulas.iter().map(|&formula| Ok(substitution.apply(&Expr::Bool(formula), cx)?.formula()));
        let resolved = resolved.collect::<Result<Vec<_>, Stop>>()?;
        let assumed = resolved
            .into_iter()
            .map(|formula| Ok((formula, self.encoder.implying(formula, &self.graph, cx)?)));
        let assumed = assumed.collect::<Result<Vec<_>, Stop>>()?;
        self.encoder.finish(&self.graph, cx)?;
        Ok(assumed)
    }

    pub fn push(&mut self, cx: &Context) -> Result<(), Stop> {
        self.flush(cx)?;
        let Encoder { sat, arithmetic, .. } = &mut self.encoder;
        let (sat, arithmetic) = (sat.push(arithmetic), arithmetic.mark());
        self.scopes.push(Scope {
            guard: None,
            sat,
            arithmetic,
            encodings: self.encoder.mark(),
            translations: self.translator.mark(),
            definitions: self.definitions.order.len(),
            nodes: self.graph.len(),
            roots: self.roots.len(),
        });
        Ok(())
    }

    pub fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else { return };
        self.pending.clear();
        self.encoder.sat.pop(scope.sat, &mut self.encoder.arithmetic);
        self.encoder.arithmetic.pop(scope.arithmetic, scope.sat.vars);
        self.encoder.truncate(scope.encodings, &self.graph);
        self.translator.truncate(scope.translations);
        self.definitions.truncate(scope.definitions);
        self.graph.truncate(scope.nodes);
        self.roots.truncate(scope.roots);
    }
}
