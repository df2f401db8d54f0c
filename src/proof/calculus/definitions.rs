//! The checker's rules that say what an operator means: its axioms, and congruence.
//!
//! A prover calls [`Steps::define`] when it needs to know what a node is. For `t = ite(c, a, b)`, one axiom is the
//! clause `not c or t = a`. The text of the proof names only the node and the axiom's number, so the clause that is
//! built here must be the one that the checker builds.
//!
//! This file has the clauses for the connectives and for arithmetic, and `members.rs` has those for arrays, datatypes
//! and bit-vectors. In the formulas, `t` is the node that the axiom is about.

use super::application::{Application, Division, Head};
use super::axiom::Axiom;
use super::format::axiom_number;
use super::index::{ProofNode, Prop};
use super::members::mask_and_other;
use super::normal_form::GcdParts;
use super::number::{Number, ProofPoly};
use super::steps::{Argument, StepId, Steps};
use super::store::Store;
use crate::num::Poly;

impl Steps<'_> {
    /// The step that states `axiom` of `node`. Asking again gives the same step.
    pub fn define(&mut self, node: ProofNode, axiom: Axiom) -> StepId {
        let key = (node, axiom.clone());
        if let Some(&known) = self.axioms.get(&key) {
            return known;
        }
        let step = self.define_anew(node, &axiom);
        self.axioms.insert(key, step);
        step
    }

    /// A new step that states `axiom` of `node`, whether or not there is one already. It is not remembered for
    /// [`Self::define`].
    pub fn define_anew(&mut self, node: ProofNode, axiom: &Axiom) -> StepId {
        let application = self.terms.shared(node);
        let terms = &mut self.terms;
        let clause = match application.head {
            Head::And => and_clause(Prop::of(node), &application, axiom),
            Head::Ite => ite_clause(terms, node, &application, axiom),
            Head::Zero => antisymmetry_clause(terms, Prop::of(node), application.atom_poly()),
            Head::Distinct => distinct_clause(terms, Prop::of(node), &application, axiom),
            // t = p, for t = alias(p)
            Head::Alias => vec![terms.equal(&Number::node(node), application.only_argument())],
            Head::Quotient | Head::Remainder => division_clause(terms, &Poly::var(node), &application, axiom),
            Head::Gcd => vec![gcd_literal(terms, &Poly::var(node), application.integer_pair(), axiom)],
            Head::Call(function) => self.call_clause(function, &Number::node(node), &application, axiom),
            _ => unreachable!("no other node has an axiom"),
        };
        let number = axiom_number(axiom, application.operands.len());
        let mut arguments = vec![Argument::Node(node), Argument::Integer(number.into())];
        // Two axioms take a further term.
        match axiom {
            Axiom::ReadAt(index) => arguments.push(Argument::Number(Number::clone(index))),
            Axiom::Mask(side) => {
                let mask = mask_and_other(&application, *side).mask;
                arguments.push(Argument::Number(mask.clone()));
            }
            _ => {}
        }
        self.build(clause, "define", arguments)
    }

    /// Congruence, for two nodes with the same head:
    ///
    /// ```text
    /// a_0 = b_0 and ... and a_n = b_n  =>  f(a_0, ..., a_n) = f(b_0, ..., b_n)
    /// ```
    ///
    /// If the nodes are formulas, which only `distinct` can be here, the conclusion is that `first` implies `second`.
    pub fn congruence(&mut self, first: ProofNode, second: ProofNode) -> StepId {
        let left = self.terms.shared(first);
        let right = self.terms.shared(second);
        debug_assert_eq!(left.head, right.head);
        let mut clause = Vec::new();
        for (a, b) in left.arguments().zip(right.arguments()) {
            clause.push(!self.terms.equal(a, b));
        }
        if left.head == Head::Distinct {
            clause.extend([!Prop::of(first), Prop::of(second)]);
        } else {
            clause.push(self.terms.equal(&Number::node(first), &Number::node(second)));
        }
        self.build(clause, "congruence", [Argument::Node(first), Argument::Node(second)])
    }
}

/// The Tseitin clauses of `t = and(f_0, ..., f_n)`.
fn and_clause(t: Prop, and: &Application, axiom: &Axiom) -> Vec<Prop> {
    match *axiom {
        // t => f_i
        Axiom::AndImpliesConjunct(place) => vec![!t, and.operands[place].prop()],
        // f_0 and ... and f_n => t
        Axiom::ConjunctsImplyAnd => and.conjuncts().map(|conjunct| !conjunct).chain([t]).collect(),
        _ => unreachable!("this is no axiom of a conjunction"),
    }
}

/// The clauses of an `ite`. The guard of its first branch is the condition, and that of its second is the negation.
fn ite_clause(terms: &mut Store, node: ProofNode, application: &Application, axiom: &Axiom) -> Vec<Prop> {
    let ite = application.ite();
    match *axiom {
        // guard and t => branch
        Axiom::IteImpliesBranch(side) => vec![!ite.guard(side), !Prop::of(node), ite.branch(side).prop()],
        // guard and branch => t
        Axiom::BranchImpliesIte(side) => vec![!ite.guard(side), Prop::of(node), !ite.branch(side).prop()],
        // guard => t = branch
        Axiom::IteEqualsBranch(side) => {
            vec![!ite.guard(side), terms.equal(&Number::node(node), ite.branch(side).number())]
        }
        _ => unreachable!("this is no axiom of an ite"),
    }
}

/// `p >= 0 and -p >= 0 => p = 0`, where `equation` is the conclusion. It splits a disequation into `<` and `>`.
fn antisymmetry_clause(terms: &mut Store, equation: Prop, p: &ProofPoly) -> Vec<Prop> {
    vec![equation, !terms.non_negative(p), !terms.non_negative(&-p)]
}

/// The clauses of `t = distinct(a_0, ..., a_n)`.
fn distinct_clause(terms: &mut Store, t: Prop, distinct: &Application, axiom: &Axiom) -> Vec<Prop> {
    match *axiom {
        // a_1 = a_0 or a_2 = a_0 or a_2 = a_1 or ... or t
        Axiom::DistinctOrEqualPair => {
            let mut clause = Vec::new();
            for (place, later) in distinct.arguments().enumerate() {
                for earlier in distinct.arguments().take(place) {
                    clause.push(terms.equal(later, earlier));
                }
            }
            clause.push(t);
            clause
        }
        // t => a_later != a_earlier
        Axiom::PairDiffers { later, earlier } => {
            debug_assert!(earlier < later);
            vec![!t, !terms.equal(distinct.argument(later), distinct.argument(earlier))]
        }
        _ => unreachable!("this is no axiom of distinct"),
    }
}

/// The clauses of `t = quot(a, b)` and of `t = rem(a, b)`. The remainder `r` is `a - b t` for the former, and `t`
/// itself for the latter.
fn division_clause(terms: &mut Store, t: &ProofPoly, application: &Application, axiom: &Axiom) -> Vec<Prop> {
    let Division { dividend: a, divisor: b } = application.division();
    let is_quotient = application.head == Head::Quotient;
    let left_over = a - &(b * &terms.quotient(a, b));
    let r = if is_quotient { &left_over } else { t };
    match axiom {
        // b = 0 or r >= 0
        Axiom::RemainderNonNegative => vec![terms.zero(b), terms.non_negative(r)],
        // b <= 0 or r < b
        Axiom::RemainderBelowDivisor => vec![terms.non_negative(&-b), !terms.non_negative(&(r - b))],
        // b >= 0 or r < -b
        Axiom::RemainderBelowNegatedDivisor => vec![terms.non_negative(b), !terms.non_negative(&(r + b))],
        // quot(a, b) = -quot(a, -b), and rem(a, b) = rem(a, -b)
        Axiom::NegatedDivisor => {
            let twin = terms.apply_to(application.head, [a, &-b]);
            let difference = if is_quotient { t + &twin } else { t - &twin };
            vec![terms.zero(&difference)]
        }
        // b = 0 => quot(a, b) = 0
        Axiom::QuotientByZero if is_quotient => vec![!terms.zero(b), terms.zero(t)],
        // rem(a, b) = a - b quot(a, b)
        Axiom::RemainderValue if !is_quotient => vec![terms.zero(&(t - &left_over))],
        _ => unreachable!("this is no axiom of the division"),
    }
}

/// The unit clauses of `g = gcd(a, b)`. A common divisor whose cofactors are coprime is the greatest, up to its sign.
fn gcd_literal(terms: &mut Store, g: &ProofPoly, [a, b]: [&ProofPoly; 2], axiom: &Axiom) -> Prop {
    let GcdParts { u, v, s, t } = terms.gcd_parts([a, b]);
    match axiom {
        // g >= 0
        Axiom::GcdNonNegative => terms.non_negative(g),
        // a = g u
        Axiom::GcdDividesFirst => terms.zero(&(a - &(g * &u))),
        // b = g v
        Axiom::GcdDividesSecond => terms.zero(&(b - &(g * &v))),
        // u s + v t = 1
        Axiom::CofactorsCoprime => {
            let combination = &(&u * &s) + &(&v * &t);
            terms.zero(&(&combination - 1))
        }
        _ => unreachable!("this is no axiom of a gcd"),
    }
}
