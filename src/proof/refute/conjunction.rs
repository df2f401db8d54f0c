//! From true atoms to the systems that the provers for integers take, and their turns.

use super::Turn;
use super::divisibility::refute_divisibilities;
use super::finite::refute_finite;
use super::integers::refute_integers;
use super::replay::{Given, replay};
use crate::base::{Reasons, Set, Stop};
use crate::lia::{Constraint, solve_conjunction};
use crate::nonlinear::prover::journal::{Claim, Hint, Journal};
use crate::nonlinear::prover::{Link, PolySystem, refute_polynomials};
use crate::num::{Monomial, Poly, Var};
use crate::proof::calculus::steps::StepId;
use crate::proof::calculus::terms::{Head, Prop};
use crate::proof::prove::linear::{Columns, Relation, constraint};
use crate::proof::prove::tableau::Prover;
use crate::proof::tuning::{FIRST_TURN, TURN_GROWTH, VALUES_SHARE};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// A system in the making, over variables of its own.
struct Builder {
    /// Whether each monomial is a variable, and not each node.
    is_linear: bool,
    columns: Columns,
    system: PolySystem,
    givens: Vec<Given>,
}

impl Builder {
    fn new(is_linear: bool) -> Self {
        Self {
            is_linear,
            columns: Columns::default(),
            system: PolySystem { journal: Journal::new(), ..PolySystem::default() },
            givens: Vec::new(),
        }
    }

    fn own(&mut self, poly: &Poly) -> Poly {
        if self.is_linear {
            return (&self.columns.form(poly)).into();
        }
        let mut own = |monomial: &Monomial| {
            Monomial::of(
                monomial.vars().iter().filter_map(|&node| self.columns.form(&Poly::var(node)).as_var()),
            )
        };
        Poly::new(poly.terms().iter().map(|(monomial, a)| (own(monomial), a.clone())).collect())
    }

    fn give(&mut self, claim: Claim, given: Given) -> Reasons {
        self.givens.push(given);
        self.system.journal.give(claim, self.givens.len() - 1)
    }

    fn suppose(&mut self, atom: Prop, relation: Relation, poly: &Poly) {
        let relation = match relation {
            Relation::Zero => Predicate::Zero,
            Relation::NonZero => Predicate::NonZero,
            Relation::NonNegative | Relation::Positive => Predicate::NonNegative,
        };
        let claim = relation(self.own(poly));
        let reasons = self.give(claim.clone(), Given::Hypothesis(atom));
        self.system.add(claim, reasons);
    }

    /// The link that this axiom states, or that is an identity.
    fn link(&mut self, target: &Poly, parts: &[[&Poly; 2]], axiom: Option<StepId>) -> Link {
        let link = Link {
            target: self.own(target),
            parts: parts.iter().map(|part| part.map(|poly| self.own(poly))).collect(),
            reasons: Reasons::none(),
        };
        Link { reasons: self.give(Predicate::Zero(link.equation()), Given::Axiom(axiom)), ..link }
    }

    fn add_gcd(&mut self, prover: &mut Prover, id: Var) {
        let (node, own) = (prover.steps.terms.node(id).clone(), &Poly::var(id));
        let [u, v, s, t] = [0, 1, 2, 3]
            .map(|part| prover.steps.terms.apply_to(Head::GcdPart(part), [node.poly(0), node.poly(1)]));
        let [first, second] = [(1, &u), (2, &v)].map(|(number, cofactor)| {
            self.link(node.poly(number - 1), &[[own, cofactor]], Some(prover.steps.define(id, number)))
        });
        let unit = self.link(&Poly::number(1), &[[&u, &s], [&v, &t]], Some(prover.steps.define(id, 3)));
        let identity = if self.is_linear {
            let [h, s, t] = [own, &s, &t].map(|poly| self.own(poly));
            let hints = [(&unit, &h), (&first, &s), (&second, &t)]
                .map(|(link, factor)| Hint::Times(link.reasons.clone(), factor.clone()));
            let link = Link {
                target: h,
                parts: vec![[first.target.clone(), s], [second.target.clone(), t]],
                reasons: Reasons::union([&unit, &first, &second].map(|link| &link.reasons)),
            };
            Link {
                reasons: self
                    .system
                    .journal
                    .conclude(link.reasons.clone(), || (Predicate::Zero(link.equation()), hints.into())),
                ..link
            }
        } else {
            unit
        };
        self.system.divisors.push(first.parts[0][0].clone());
        self.system.links.extend([first, second, identity]);
    }

    /// A remainder that is only said not to be zero makes a non-multiple.
    fn add_remainder(&mut self, prover: &mut Prover, id: Var, is_used: bool) {
        let (node, own) = (prover.steps.terms.node(id).clone(), Poly::var(id));
        let quotient = prover.steps.terms.apply_to(Head::Quotient, [node.poly(0), node.poly(1)]);
        let link =
            self.link(&(node.poly(0) - &own), &[[node.poly(1), &quotient]], Some(prover.steps.define(id, 4)));
        let (own, divisor) = (self.own(&own), link.parts[0][0].clone());
        let is_non_zero = |poly: &Poly| *poly == &own - 1 || *poly == own;
        let denial = self.system.disequations.iter().find(|row| row.poly == own).or(self
            .system
            .inequalities
            .iter()
            .find(|row| row.poly != own && is_non_zero(&row.poly)));
        let denial = denial.map(|row| row.reasons.with(&link.reasons));
        self.system.divisors.push(divisor.clone());
        if let Some(reasons) = &denial {
            let claim = Predicate::DoesNotDivide([divisor, &link.target + &own]);
            let reasons = self.system.journal.conclude(reasons.clone(), || (claim.clone(), Vec::new()));
            self.system.add(claim, reasons);
        }
        if is_used || denial.is_none() {
            self.system.links.push(link);
        } else {
            self.system.disequations.retain(|row| row.poly != own);
        }
    }

    /// What a linear system can know of products: each factor divides them.
    fn add_factors(&mut self, polys: &[&Poly]) {
        let mut seen = Set::default();
        for poly in polys.iter().filter(|poly| poly.degree() > 1) {
            let products =
                Poly::new(poly.terms().iter().filter(|term| term.0.degree() > 1).cloned().collect());
            let monomials = products.terms().iter().map(|term| Poly::term(term.0.clone(), 1.into()));
            for whole in monomials.chain([(*poly).clone()]) {
                for node in products.vars().collect::<BTreeSet<Var>>() {
                    let (cofactor, factor) = (whole.collect(&Monomial::of([node])).0, Poly::var(node));
                    for pair in [[&cofactor, &factor], [&factor, &cofactor]]
                        .into_iter()
                        .filter(|_| cofactor.degree() > 0)
                    {
                        if seen.insert(pair.map(Poly::clone)) {
                            let link = self.link(&(pair[0] * pair[1]), &[pair], None);
                            self.system.links.push(link);
                        }
                    }
                }
            }
        }
    }

    /// Runs `search` on the system, and replays its refutation.
    fn refute(
        mut self,
        prover: &mut Prover,
        budget: u64,
        search: impl FnOnce(PolySystem) -> Result<Option<Reasons>, Stop>,
    ) -> Result<Turn, Stop> {
        self.system.vars = self.columns.monomials.len();
        let journal = self.system.journal.clone();
        Ok(match prover.cx.within(budget, || search(self.system))? {
            None => Turn::Unfinished,
            Some(None) => Turn::Ended(None),
            Some(Some(conflict)) => {
                Turn::Ended(replay(prover, journal.close(&conflict), &self.columns.monomials, &self.givens)?)
            }
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Divisibilities,
    Polynomials,
    Values,
}

/// A step that denies some of the true `facts`. The gcds and remainders among `terms` have their meanings.
pub fn refute_conjunction(
    prover: &mut Prover,
    facts: &[Prop],
    terms: &[Var],
    budget: u64,
) -> Result<Option<StepId>, Stop> {
    let (store, cx) = (&prover.steps.terms, prover.cx);
    let is_integral = |found: &(Relation, Poly)| !store.is_real(&found.1) && !store.is_object(&found.1);
    let atoms: Vec<(Prop, (Relation, Poly))> =
        facts.iter().filter_map(|&fact| Some((fact, constraint(store, fact).filter(is_integral)?))).collect();
    let (mut columns, mut rows) = (Columns::default(), [Vec::new(), Vec::new()]);
    for (number, (_, (relation, poly))) in
        atoms.iter().enumerate().filter(|atom| atom.1.1.0 != Relation::NonZero)
    {
        rows[usize::from(*relation == Relation::Zero)]
            .push(Constraint::new(columns.form(poly), &Reasons::single(number)));
    }
    let [inequalities, equations] = rows;
    if let Some(Err(conflict)) =
        cx.within(budget, || solve_conjunction(columns.monomials.len(), inequalities, equations, cx))?
    {
        let mut builder = Builder::new(true);
        conflict
            .iter()
            .map(|number| &atoms[number])
            .for_each(|(atom, (relation, poly))| builder.suppose(*atom, *relation, poly));
        let Turn::Ended(step) = builder.refute(prover, u64::MAX, |system| refute_integers(system, cx))?
        else {
            return Ok(None);
        };
        return Ok(step);
    }
    let divisions: Vec<Var> = terms
        .iter()
        .copied()
        .filter(|&term| matches!(store.head(term), Head::Gcd | Head::Remainder))
        .collect();
    let nodes: Vec<_> = divisions.iter().map(|&term| store.node(term).clone()).collect();
    let polys: Vec<&Poly> = atoms
        .iter()
        .map(|atom| &atom.1.1)
        .chain(nodes.iter().flat_map(|node| [node.poly(0), node.poly(1)]))
        .collect();
    let has_products = polys.iter().any(|poly| {
        poly.degree() > 1
            || poly
                .vars()
                .any(|node| store.head(node) == Head::Quotient && store.node(node).poly(1).degree() > 0)
    });
    let mut methods = match (has_products, divisions.is_empty()) {
        (true, _) => vec![Method::Polynomials, Method::Divisibilities, Method::Values],
        (false, false) => vec![Method::Divisibilities, Method::Values, Method::Polynomials],
        (false, true) => vec![Method::Divisibilities],
    };
    methods.retain(|&method| method != Method::Values || !prover.is_enumerating);
    let (start, mut turn) = (cx.steps(), FIRST_TURN);
    while !methods.is_empty() && cx.steps() - start < budget {
        for method in methods.clone() {
            let limit = if methods.len() == 1 { budget } else { turn.min(budget) };
            let mut builder = Builder::new(method == Method::Divisibilities);
            if method != Method::Values {
                atoms.iter().for_each(|(atom, (relation, poly))| builder.suppose(*atom, *relation, poly));
                for &term in &divisions {
                    match prover.steps.terms.head(term) {
                        Head::Gcd => builder.add_gcd(prover, term),
                        _ => builder.add_remainder(
                            prover,
                            term,
                            polys.iter().filter(|poly| poly.mentions(term)).count() > 1,
                        ),
                    }
                }
            }
            let outcome = match method {
                Method::Values => refute_finite(
                    prover,
                    &atoms.iter().map(|atom| atom.0).collect::<Vec<_>>(),
                    limit.saturating_mul(VALUES_SHARE),
                )?,
                Method::Divisibilities => {
                    builder.add_factors(&polys);
                    builder.refute(prover, limit, |system| refute_divisibilities(system, cx))?
                }
                Method::Polynomials => {
                    for link in std::mem::take(&mut builder.system.links) {
                        builder.system.add(Predicate::Zero(link.equation()), link.reasons);
                    }
                    builder.refute(
                        prover,
                        if has_products { limit } else { limit / TURN_GROWTH },
                        |system| refute_polynomials(system, cx),
                    )?
                }
            };
            match outcome {
                Turn::Ended(Some(step)) => return Ok(Some(step)),
                Turn::Ended(None) => methods.retain(|&other| other != method),
                Turn::Unfinished => {}
            }
        }
        turn = turn.saturating_mul(TURN_GROWTH);
    }
    Ok(None)
}
