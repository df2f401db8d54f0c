//! The entry point of the provers for integers, and their turns. The prover for one clause comes here as a last resort,
//! with the literals that are true on its trail, the *facts*.
//!
//! First the atoms are taken as linear constraints, with a variable for each monomial. If those have an integer
//! solution, the contradiction must lie in what gcds, remainders and products mean. Three methods know of that. None is
//! best on all problems and any may run for very long, so they take turns, with budgets that grow.
//!
//! Two of them log their deductions in a *journal*, from which the proof steps are made afterwards.

use super::builder::{Encoding, SystemBuilder};
use super::divisibility::refute_divisibilities;
use super::finite::refute_finite;
use super::integers::refute_integers;
use super::turn::Turn;
use crate::base::{Context, Reasons, Stop};
use crate::lia::{Constraint, solve_conjunction};
use crate::nonlinear::prover::refute_polynomials;
use crate::num::Var;
use crate::proof::calculus::{Application, Head, ProofNode, ProofPoly, Prop, StepId, Store};
use crate::proof::prove::{Atom, Comparison, Monomials, Prover, TrueLiterals};
use crate::proof::tuning::{FIRST_TURN, TURN_GROWTH, VALUES_SHARE};
use std::rc::Rc;

/// One of the provers that take turns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Linear constraints with divisibilities. Of a product, it knows only that the factors divide it.
    Divisibilities,
    /// The solver's prover for polynomial constraints.
    Polynomials,
    /// Trying all values.
    Values,
}

/// A proof step whose clause denies some of the true literals. Only the atoms over integers among them are used. Gives
/// `None` if no refutation is found within the budget, which does not show that there is none.
pub fn refute_conjunction(prover: &mut Prover, literals: TrueLiterals) -> Result<Option<StepId>, Stop> {
    let TrueLiterals { facts, terms, budget } = literals;
    let store = &prover.steps.terms;
    let atoms: Vec<Atom> = facts
        .iter()
        .filter_map(|&fact| Atom::of(store, fact))
        .filter(|atom| !store.is_real(&atom.poly) && !store.is_object(&atom.poly))
        .collect();
    match linear_conflict(&atoms, budget, prover.cx)? {
        Some(conflict) => prove_linear_conflict(prover, &conflict),
        None => Problem::new(store, atoms, terms).take_turns(prover, budget),
    }
}

/// Some equations and inequalities among `atoms` that have no integer solution, with a variable for each monomial. This
/// asks the solver's own procedure, which is quick but keeps no journal. Gives `None` if they have a solution, or if
/// the budget runs out.
fn linear_conflict<'a>(atoms: &'a [Atom], budget: u64, cx: &Context) -> Result<Option<Vec<&'a Atom>>, Stop> {
    let mut monomials = Monomials::<Var>::default();
    let mut inequalities = Vec::new();
    let mut equations = Vec::new();
    for (place, atom) in atoms.iter().enumerate() {
        let constraints = match atom.comparison {
            Comparison::NonZero => continue,
            Comparison::Zero => &mut equations,
            Comparison::NonNegative | Comparison::Positive => &mut inequalities,
        };
        constraints.push(Constraint::new(monomials.linearise(&atom.poly), &Reasons::single(place)));
    }
    match cx.within(budget, || solve_conjunction(monomials.count(), inequalities, equations, cx))? {
        Some(Err(conflict)) => Ok(Some(conflict.iter().map(|place| &atoms[place]).collect())),
        Some(Ok(_solution)) => Ok(None),
        None => Ok(None),
    }
}

/// Refutes a linear conflict again, with a journal. It is known to be one, so this has no budget of its own.
fn prove_linear_conflict(prover: &mut Prover, conflict: &[&Atom]) -> Result<Option<StepId>, Stop> {
    let cx = prover.cx;
    let mut builder = SystemBuilder::new(Encoding::Linear);
    for atom in conflict {
        builder.add_atom(atom);
    }
    match builder.refute(prover, u64::MAX, |system| refute_integers(system, cx))? {
        Turn::Refuted(step) => Ok(Some(step)),
        Turn::GaveUp | Turn::Unfinished => Ok(None),
    }
}

/// A gcd or a remainder by a variable, whose meaning the methods are to know.
struct DefinedTerm {
    node: ProofNode,
    application: Rc<Application>,
}

/// What the methods are to refute.
struct Problem {
    atoms: Vec<Atom>,
    defined: Vec<DefinedTerm>,
    /// Whether there is a product, or a quotient by a variable.
    has_products: bool,
}

impl Problem {
    /// The problem of `atoms`, in which the gcds and remainders among `terms` are to have their meaning.
    fn new(store: &Store, atoms: Vec<Atom>, terms: &[ProofNode]) -> Self {
        let defined = terms
            .iter()
            .filter(|&&node| matches!(store.head(node), Head::Gcd | Head::Remainder))
            .map(|&node| DefinedTerm { node, application: store.shared(node) })
            .collect();
        let problem = Self { atoms, defined, has_products: false };
        let has_products = problem
            .polys()
            .any(|poly| poly.degree() > 1 || poly.vars().any(|node| store[node].is_quotient_by_variable()));
        Self { has_products, ..problem }
    }

    /// The polynomials of the atoms, and the operands of the gcds and remainders.
    fn polys(&self) -> impl Iterator<Item = &ProofPoly> {
        let operands = self.defined.iter().flat_map(|term| term.application.integer_pair());
        self.atoms.iter().map(|atom| &atom.poly).chain(operands)
    }

    /// The methods that are worth a turn, the most promising first.
    fn methods(&self) -> Vec<Method> {
        if self.has_products {
            vec![Method::Polynomials, Method::Divisibilities, Method::Values]
        } else if !self.defined.is_empty() {
            vec![Method::Divisibilities, Method::Values, Method::Polynomials]
        } else {
            // The atoms are linear, so all that is left to do is to split disequations.
            vec![Method::Divisibilities]
        }
    }

    /// Gives the methods rounds of turns, until one succeeds, all have given up, or a round ends past the budget.
    fn take_turns(&self, prover: &mut Prover, budget: u64) -> Result<Option<StepId>, Stop> {
        let mut methods = self.methods();
        if prover.is_enumerating {
            methods.retain(|&method| method != Method::Values);
        }
        let start = prover.cx.steps();
        let mut turn_budget = FIRST_TURN;
        while !methods.is_empty() && prover.cx.steps() - start < budget {
            for method in methods.clone() {
                // A method that has no rival need not be interrupted.
                let limit = if methods.len() == 1 { budget } else { turn_budget.min(budget) };
                match self.take_turn(prover, method, limit)? {
                    Turn::Refuted(step) => return Ok(Some(step)),
                    Turn::GaveUp => methods.retain(|&other| other != method),
                    Turn::Unfinished => {}
                }
            }
            turn_budget = turn_budget.saturating_mul(TURN_GROWTH);
        }
        Ok(None)
    }

    /// Runs one method from scratch.
    fn take_turn(&self, prover: &mut Prover, method: Method, limit: u64) -> Result<Turn, Stop> {
        let cx = prover.cx;
        match method {
            Method::Values => {
                let facts: Vec<Prop> = self.atoms.iter().map(|atom| atom.literal).collect();
                refute_finite(prover, &facts, limit.saturating_mul(VALUES_SHARE))
            }
            Method::Divisibilities => {
                let mut builder = self.build(prover, Encoding::Linear);
                builder.add_factors(self.polys());
                builder.refute(prover, limit, |system| refute_divisibilities(system, cx))
            }
            Method::Polynomials => {
                let mut builder = self.build(prover, Encoding::Polynomial);
                builder.turn_links_into_equations();
                // Without products this method is the least likely to succeed, so it stays one round behind.
                let limit = if self.has_products { limit } else { limit / TURN_GROWTH };
                builder.refute(prover, limit, |system| refute_polynomials(system, cx))
            }
        }
    }

    /// The system of the atoms, with the meaning of each gcd and remainder.
    fn build(&self, prover: &mut Prover, encoding: Encoding) -> SystemBuilder {
        let mut builder = SystemBuilder::new(encoding);
        for atom in &self.atoms {
            builder.add_atom(atom);
        }
        for DefinedTerm { node, application } in &self.defined {
            if application.head == Head::Gcd {
                builder.add_gcd(&mut prover.steps, *node);
            } else {
                let mentions = self.polys().filter(|poly| poly.mentions(*node)).count();
                builder.add_remainder(&mut prover.steps, *node, mentions);
            }
        }
        builder
    }
}
