//! From the terms of a proof to a *system*, the `PolySystem` on which a prover for integers works, and back to a proof
//! step. `conjunction.rs` builds one for each turn of a prover.
//!
//! This is the border between the nodes of a proof and the variables of a system. The prover logs its deductions in the
//! system's *journal*, and `replay.rs` turns those that matter into proof steps. Each constraint that goes in is a
//! *given* of the journal, and the builder remembers why it holds.
//!
//! Gcds and remainders go in as *links*: equations `target = divisor * cofactor + ...`, which are kept in that shape so
//! that they can be read as divisibilities.

use super::links::{record_link, sole_divisor};
use super::replay::{Given, replay};
use super::turn::Turn;
use crate::base::{Reasons, Set, Stop};
use crate::nonlinear::prover::journal::{Claim, Deduction, Hint, Journal};
use crate::nonlinear::prover::{Link, LinkPart, PolySystem};
use crate::num::{Int, Monomial, Poly, Var};
use crate::proof::calculus::{Axiom, Division, GcdParts, ProofNode, ProofPoly, Steps};
use crate::proof::prove::{Atom, Comparison, Monomials, Prover};
use crate::theory::Predicate;
use std::collections::BTreeSet;

/// What the variables of a system stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// Each is a monomial, so every polynomial becomes linear.
    Linear,
    /// Each is a node, so products stay products.
    Polynomial,
}

/// The summand `divisor * cofactor` of a link.
struct Part<'a> {
    divisor: &'a ProofPoly,
    cofactor: &'a ProofPoly,
}

/// A system in the making.
pub struct SystemBuilder {
    encoding: Encoding,
    variables: Monomials<Var>,
    system: PolySystem,
    /// Why each given of the journal holds, by its number there.
    givens: Vec<Given>,
}

impl SystemBuilder {
    pub fn new(encoding: Encoding) -> Self {
        let system = PolySystem { journal: Journal::new(), ..PolySystem::default() };
        Self { encoding, variables: Monomials::default(), system, givens: Vec::new() }
    }

    /// `poly` over the variables of the system.
    fn encode(&mut self, poly: &ProofPoly) -> Poly {
        match self.encoding {
            Encoding::Linear => Poly::from(&self.variables.linearise(poly)),
            Encoding::Polynomial => poly.rename(|node| self.variables.variable(&Monomial::of([node]))),
        }
    }

    /// Writes `claim` in the journal as a given, and returns the reasons that stand for it.
    fn give(&mut self, claim: Claim, given: Given) -> Reasons {
        let number = self.givens.len();
        self.givens.push(given);
        self.system.journal.give(claim, number)
    }

    /// Adds a true atom over integers.
    pub fn add_atom(&mut self, atom: &Atom) {
        let poly = self.encode(&atom.poly);
        let claim = match atom.comparison {
            Comparison::Zero => Predicate::Zero(poly),
            Comparison::NonZero => Predicate::NonZero(poly),
            Comparison::NonNegative | Comparison::Positive => Predicate::NonNegative(poly),
        };
        let reasons = self.give(claim.clone(), Given::Hypothesis(atom.literal));
        self.system.add(claim, reasons);
    }

    /// The link that says that `target` is the sum of `parts`. It is written in the journal, but is not yet added to
    /// the system.
    fn link(&mut self, target: &ProofPoly, parts: &[Part], given: Given) -> Link {
        let mut link = Link { target: self.encode(target), parts: Vec::new(), reasons: Reasons::none() };
        for Part { divisor, cofactor } in parts {
            link.parts.push(LinkPart { divisor: self.encode(divisor), cofactor: self.encode(cofactor) });
        }
        link.reasons = self.give(Predicate::Zero(link.equation()), given);
        link
    }

    /// Adds the meaning of `g = gcd(a, b)`: the links `a = g u` and `b = g v`, and one that makes `g` the greatest such
    /// divisor. That is `1 = u s + v t` in a polynomial system. A linear system reasons about what divides `a` and `b`,
    /// so it gets Bézout's identity `g = a s + b t`.
    pub fn add_gcd(&mut self, steps: &mut Steps, gcd: ProofNode) {
        let application = steps.terms.shared(gcd);
        let [a, b] = application.integer_pair();
        let g = &Poly::var(gcd);
        let GcdParts { u, v, s, t } = &steps.terms.gcd_parts([a, b]);
        let mut by_axiom = |axiom: Axiom| Given::Axiom(steps.define(gcd, axiom));
        let first = self.link(a, &[Part { divisor: g, cofactor: u }], by_axiom(Axiom::GcdDividesFirst));
        let second = self.link(b, &[Part { divisor: g, cofactor: v }], by_axiom(Axiom::GcdDividesSecond));
        let combination = [Part { divisor: u, cofactor: s }, Part { divisor: v, cofactor: t }];
        let coprime = self.link(&Poly::number(1), &combination, by_axiom(Axiom::CofactorsCoprime));
        let [g, s, t] = [g, s, t].map(|poly| self.encode(poly));
        self.system.divisors.push(g.clone());
        let greatest = match self.encoding {
            Encoding::Polynomial => coprime,
            Encoding::Linear => {
                // g - a s - b t = g (1 - u s - v t) - s (a - g u) - t (b - g v)
                let hints = vec![
                    Hint::Times { equation: coprime.reasons.clone(), factor: g.clone() },
                    Hint::Times { equation: first.reasons.clone(), factor: s.clone() },
                    Hint::Times { equation: second.reasons.clone(), factor: t.clone() },
                ];
                let identity = Link {
                    target: g,
                    parts: vec![
                        LinkPart { divisor: first.target.clone(), cofactor: s },
                        LinkPart { divisor: second.target.clone(), cofactor: t },
                    ],
                    reasons: Reasons::union([&coprime.reasons, &first.reasons, &second.reasons]),
                };
                record_link(identity, hints, &self.system.journal)
            }
        };
        self.system.links.extend([first, second, greatest]);
    }

    /// Adds the meaning of `r = rem(a, b)`, which is the link `a - r = b quot(a, b)`. If an atom that has been added is
    /// `r != 0` or `r >= 1`, this also adds that `b` does not divide `a`.
    ///
    /// `mentions` counts the polynomials that have `r` in them. If that atom is the only one, then "`b` does not divide
    /// `a`" says it all, so the link and the disequation are left out.
    pub fn add_remainder(&mut self, steps: &mut Steps, remainder: ProofNode, mentions: usize) {
        let application = steps.terms.shared(remainder);
        let Division { dividend, divisor } = application.division();
        let quotient = steps.terms.quotient(dividend, divisor);
        let axiom = steps.define(remainder, Axiom::RemainderValue);
        let parts = [Part { divisor, cofactor: &quotient }];
        let link = self.link(&(dividend - &Poly::var(remainder)), &parts, Given::Axiom(axiom));
        let r = self.encode(&Poly::var(remainder));
        let divisor = sole_divisor(&link).expect("the link has one part").clone();
        self.system.divisors.push(divisor.clone());
        let Some(non_zero) = self.why_non_zero(&r) else {
            self.system.links.push(link);
            return;
        };
        let claim = Predicate::DoesNotDivide { divisor, multiple: &link.target + &r };
        let reasons = self
            .system
            .journal
            .conclude(non_zero.with(&link.reasons), || Deduction { claim: claim.clone(), hints: Vec::new() });
        self.system.add(claim, reasons);
        if mentions > 1 {
            self.system.links.push(link);
        } else {
            self.system.disequations.retain(|row| row.poly != r);
        }
    }

    /// The reasons of a constraint that is just `poly != 0` or `poly >= 1`, if there is one.
    fn why_non_zero(&self, poly: &Poly) -> Option<Reasons> {
        let less_one = poly - 1;
        let disequation = self.system.disequations.iter().find(|row| row.poly == *poly);
        let row = disequation.or_else(|| self.system.inequalities.iter().find(|row| row.poly == less_one))?;
        Some(row.reasons.clone())
    }

    /// Adds what a linear system can know of the products in `polys`: each factor divides them. For `x y + x z + 1`,
    /// the monomials give that `x` and `y` divide `x y`, and that `x` and `z` divide `x z`. The whole gives that `x`
    /// and `y + z` divide `x y + x z`.
    pub fn add_factors<'a>(&mut self, polys: impl Iterator<Item = &'a ProofPoly>) {
        let mut seen = Set::default();
        for poly in polys.filter(|poly| poly.degree() > 1) {
            let products: Vec<&Monomial<ProofNode>> = poly
                .terms()
                .iter()
                .map(|(monomial, _)| monomial)
                .filter(|monomial| monomial.degree() > 1)
                .collect();
            let factors: BTreeSet<ProofNode> =
                products.iter().flat_map(|product| product.vars()).copied().collect();
            let monomials = products.iter().map(|&product| Poly::term(product.clone(), Int::ONE));
            for whole in monomials.chain([poly.clone()]) {
                for &node in &factors {
                    let cofactor = whole.collect(&Monomial::of([node])).cofactor;
                    if cofactor.degree() > 0 {
                        let factor = Poly::var(node);
                        self.add_factorisation(&cofactor, &factor, &mut seen);
                        self.add_factorisation(&factor, &cofactor, &mut seen);
                    }
                }
            }
        }
    }

    /// Adds the link by which `divisor` divides `divisor * cofactor`, unless that pair is among those `seen`.
    fn add_factorisation(
        &mut self,
        divisor: &ProofPoly,
        cofactor: &ProofPoly,
        seen: &mut Set<[ProofPoly; 2]>,
    ) {
        if seen.insert([divisor.clone(), cofactor.clone()]) {
            let link = self.link(&(divisor * cofactor), &[Part { divisor, cofactor }], Given::Identity);
            self.system.links.push(link);
        }
    }

    /// Makes each link an ordinary equation, for the prover for polynomials, which does not look at links.
    pub fn turn_links_into_equations(&mut self) {
        for link in std::mem::take(&mut self.system.links) {
            self.system.add(Predicate::Zero(link.equation()), link.reasons);
        }
    }

    /// Runs `search` on the system, and turns the refutation that it finds into proof steps. Only the search is held to
    /// `budget`. The turn gives up if the search does, or if one of its deductions cannot be proved.
    pub fn refute(
        mut self,
        prover: &mut Prover,
        budget: u64,
        search: impl FnOnce(PolySystem) -> Result<Option<Reasons>, Stop>,
    ) -> Result<Turn, Stop> {
        self.system.vars = self.variables.count();
        let journal = self.system.journal.clone();
        let Some(outcome) = prover.cx.within(budget, || search(self.system))? else {
            return Ok(Turn::Unfinished);
        };
        let Some(conflict) = outcome else { return Ok(Turn::GaveUp) };
        let step = replay(prover, &journal.close(&conflict), self.variables.by_variable(), &self.givens)?;
        Ok(Turn::finished(step))
    }
}
