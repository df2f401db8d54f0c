//! The term of a proof that each variable of a journal stands for. A *journal* is the log of a prover for integers,
//! whose *entries* are over the prover's own variables. `replay.rs` needs them as terms, to make proof steps of the
//! entries.
//!
//! The first variables are monomials of the proof. The later ones are *witnesses*, which the prover has introduced for
//! a quotient, for one of Bézout's coefficients, or as an *alias*, a name for a polynomial. They are not Skolem
//! constants.
//!
//! Each branch of a search numbers its own witnesses, so variable 5 may be `quot(x, 2)` in one case and `quot(y, 3)` in
//! the next. The witnesses form a tree, in which each has the one before it on its branch for a parent. An entry names
//! its *scope*, the newest witness on its branch.

use crate::base::{IdVec, Map};
use crate::nonlinear::prover::journal::{Pages, ScopedWitness, Witness};
use crate::num::{Int, Monomial, Poly, Var};
use crate::proof::calculus::{GcdPart, Head, Number, ProofNode, ProofPoly, Store};

/// The meanings of a journal's variables, in one scope at a time.
pub struct VariableTerms<'a> {
    pages: &'a Pages,
    /// The term of each variable in the current scope.
    by_variable: IdVec<Var, ProofPoly>,
    /// The current scope, as a place among the journal's witnesses.
    scope: Option<usize>,
    /// The terms of the witnesses that have been met, by their places.
    by_witness: Map<usize, ProofPoly>,
}

impl<'a> VariableTerms<'a> {
    /// Starts in the scope that has no witness, where the variables are `monomials`.
    pub fn new(pages: &'a Pages, monomials: &IdVec<Var, Monomial<ProofNode>>) -> Self {
        let by_variable = monomials.iter().map(|monomial| Poly::term(monomial.clone(), Int::ONE)).collect();
        Self { pages, by_variable, scope: None, by_witness: Map::default() }
    }

    /// The term of `var` in the current scope.
    pub fn of_variable(&self, var: Var) -> &ProofPoly {
        &self.by_variable[var]
    }

    /// The term of a polynomial over the variables of the current scope.
    pub fn term(&self, terms: &mut Store, poly: &Poly) -> ProofPoly {
        terms.compose(poly, |var| Number::from(self.by_variable[var].clone())).poly
    }

    /// Gives the variables the terms that they have in `scope`.
    pub fn enter(&mut self, terms: &mut Store, scope: Option<usize>) {
        for place in self.witnesses_to_add(scope).into_iter().rev() {
            let ScopedWitness { witness, var, .. } = &self.pages.witnesses[place];
            if !self.by_witness.contains_key(&place) {
                let term = self.witness_term(terms, witness);
                self.by_witness.insert(place, term);
            }
            // The variables from this one on belonged to another branch.
            self.by_variable.truncate(var.index());
            self.by_variable.grow_to(var.index(), Poly::default);
            self.by_variable.push(self.by_witness[&place].clone());
        }
        self.scope = scope;
    }

    /// The witnesses that `scope` has and the current scope lacks, newest first. This climbs the tree from both until
    /// they meet. A parent is older than its child, so it is always the newer of the two that must climb.
    fn witnesses_to_add(&self, scope: Option<usize>) -> Vec<usize> {
        let parent = |place: usize| self.pages.witnesses[place].parent;
        let mut missing = Vec::new();
        let mut wanted = scope;
        let mut current = self.scope;
        while wanted != current {
            match wanted {
                Some(place) if wanted > current => {
                    missing.push(place);
                    wanted = parent(place);
                }
                _ => current = current.and_then(parent),
            }
        }
        missing
    }

    /// The term for `witness`, whose polynomials are over the variables of the current scope.
    fn witness_term(&self, terms: &mut Store, witness: &Witness) -> ProofPoly {
        let (head, [a, b]) = match witness {
            Witness::Alias(value) => {
                let value = Number::from(self.term(terms, value));
                return terms.apply(Head::Alias, &[&value]).poly;
            }
            Witness::Quotient { dividend, divisor } => (Head::Quotient, [dividend, divisor]),
            Witness::BezoutFirst { f, g } => (Head::GcdPart(GcdPart::FirstCoefficient), [f, g]),
            Witness::BezoutSecond { f, g } => (Head::GcdPart(GcdPart::SecondCoefficient), [f, g]),
        };
        let a = self.term(terms, a);
        let b = self.term(terms, b);
        terms.apply_to(head, [&a, &b])
    }
}
