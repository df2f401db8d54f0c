//! Turns the hints of a journal's entry into a plan for the prover for one clause. `replay.rs` calls this for each
//! entry.
//!
//! A *journal* is the log of a prover for integers. An *entry* of it says that a claim follows from a few earlier
//! entries, its *premises*. Mostly that is one linear sum, whose multipliers the prover finds. The entry's [`Hint`]s
//! name all else that it takes. From `x >= 0` and `y >= 0`, the claim `x y >= 0` has the hint `Product([x, y])`.
//!
//! Each hint adds to the [`Plan`]: a proof step for an axiom or a rule, a polynomial by which an equation must be
//! multiplied, or a formula to split on. In the formulas, `f | g` says that `g` is a multiple of `f`.

use super::variables::VariableTerms;
use crate::base::{Context, Map, Reasons, Stop};
use crate::nonlinear::prover::journal::{Hint, PremiseMultiple};
use crate::num::{Int, Linear, Poly, Var, combinations};
use crate::proof::calculus::{Axiom, Gap, Head, ProofPoly, Prop, Steps};
use crate::proof::prove::{Monomials, Multiple, Plan};
use crate::theory::Predicate;

/// What an entry claims, over the terms of the proof.
pub struct Statement {
    pub claim: Predicate<ProofPoly>,
    /// The claim as a formula. That of `f | g` is the equation `g = f quot(g, f)`.
    pub literal: Prop,
}

/// An earlier entry from which one follows.
pub struct Premise<'a> {
    /// The tag by which the reasons in a hint name it.
    pub tag: usize,
    pub statement: &'a Statement,
}

/// The summand `poly * factor`, where `poly` is what `premise` speaks of: the polynomial that it says is zero, or
/// the multiple in its divisibility, perhaps negated.
struct Summand<'a> {
    premise: &'a Statement,
    poly: ProofPoly,
    factor: ProofPoly,
}

/// Makes the plan for one entry.
pub struct Planner<'a, 'b> {
    pub steps: &'a mut Steps<'b>,
    pub variables: &'a VariableTerms<'a>,
    pub premises: &'a [Premise<'a>],
    pub conclusion: &'a Statement,
    pub plan: Plan,
    pub cx: &'a Context,
}

impl<'a> Planner<'a, '_> {
    /// The plan by which the conclusion follows from the premises.
    pub fn plan_for(mut self, hints: &[Hint]) -> Result<Plan, Stop> {
        for hint in hints {
            self.take_hint(hint)?;
        }
        if let Predicate::Zero(poly) = &self.conclusion.claim
            && self.conclusion.literal == Prop::FALSE
        {
            self.split_impossible_equation(poly);
        }
        Ok(self.plan)
    }

    /// An equation that no integers meet, such as `2 x = 1`, is the formula `false` and not an atom, so no sum can
    /// derive it. Instead the premises are refuted on each side of it, for `2 x >= 1` and for `2 x < 1`.
    fn split_impossible_equation(&mut self, poly: &ProofPoly) {
        self.plan.splits.push(self.steps.terms.non_negative(poly));
    }

    /// `poly`, which is over the journal's variables, as a term of the proof.
    fn term(&mut self, poly: &Poly) -> ProofPoly {
        self.variables.term(&mut self.steps.terms, poly)
    }

    fn terms<const N: usize>(&mut self, polys: [&Poly; N]) -> [ProofPoly; N] {
        polys.map(|poly| self.term(poly))
    }

    /// The premise that `reasons` name, if they name one.
    fn premise(&self, reasons: &Reasons) -> Option<&'a Statement> {
        self.premises.iter().find(|premise| reasons.contains(premise.tag)).map(|premise| premise.statement)
    }

    /// Adds to the plan what one hint asks for. A rule about a prime that has no certificate is left out.
    fn take_hint(&mut self, hint: &Hint) -> Result<(), Stop> {
        match hint {
            Hint::Unfold(var) => self.unfold(*var),
            Hint::Times { equation, factor } => {
                // With no reasons, the equation is the negation of the conclusion.
                let equation =
                    self.premise(equation).map_or(!self.conclusion.literal, |premise| premise.literal);
                let factor = self.term(factor);
                self.plan.multiples.push(Multiple { equation, factor });
            }
            Hint::Product(factors) => {
                let [a, b] = self.terms(factors.each_ref());
                self.plan.hints.push(self.steps.product([&a, &b]));
            }
            Hint::Factor(factors) => {
                let [a, b] = self.terms(factors.each_ref());
                self.plan.hints.push(self.steps.factor([&a, &b]));
            }
            Hint::Exact { divisor, multiple, cofactor } => {
                let [divisor, multiple, cofactor] = self.terms([divisor, multiple, cofactor]);
                self.exact(&divisor, &multiple, &cofactor);
            }
            Hint::Gap { divisor, cofactor, number, low, high } => {
                let [divisor, cofactor] = self.terms([divisor, cofactor]);
                self.plan.hints.extend(self.steps.gap(
                    &divisor,
                    &cofactor,
                    Gap { number, low, high },
                    self.cx,
                )?);
            }
            Hint::Coprime { poly, prime } => {
                let term = self.term(poly);
                self.plan.hints.extend(self.steps.coprime(&term, prime, self.cx)?);
            }
            Hint::Restated { old_divisor, old_poly, reasons, equation } => {
                self.restate_non_multiple(old_divisor, old_poly, reasons, equation)
            }
            Hint::Combination(parts) => self.given_combination(parts),
            Hint::Lattice => self.integer_combination()?,
            // The prover comes to its theory of integers by itself.
            Hint::Integral => {}
        }
        Ok(())
    }

    /// Adds the axioms that define `var`, which a prover has introduced as a name for a polynomial or for a quotient.
    fn unfold(&mut self, var: Var) {
        for node in self.variables.of_variable(var).vars() {
            let axioms: &[Axiom] = match self.steps.terms.head(node) {
                Head::Alias => &[Axiom::AliasValue],
                Head::Quotient => &Axiom::REMAINDER_BOUNDS,
                _ => &[],
            };
            for axiom in axioms {
                self.plan.hints.push(self.steps.define(node, axiom.clone()));
            }
        }
    }

    /// Adds `multiple = divisor * cofactor => divisor | multiple`.
    fn exact(&mut self, divisor: &ProofPoly, multiple: &ProofPoly, cofactor: &ProofPoly) {
        let equation = multiple - &(divisor * cofactor);
        if self.steps.terms.zero(&equation) == Prop::FALSE {
            self.split_impossible_equation(&equation);
        }
        self.plan.hints.push(self.steps.exact(divisor, multiple, cofactor));
    }

    /// Plans for the conclusion `not f' | g'`, which comes from the premise `not f | g` by substituting `equation = 0`.
    /// The `reasons` name the premise for the equation.
    ///
    /// Suppose `g' = f' k`. The polynomial `(g - f k) - (g' - f' k)` is a multiple of the equation. So `g = f k`, which
    /// contradicts the premise.
    fn restate_non_multiple(&mut self, f: &Poly, g: &Poly, reasons: &Reasons, equation: &Poly) {
        let [f, g] = self.terms([f, g]);
        let equation = self.term(equation);
        let Predicate::DoesNotDivide { divisor: new_f, multiple: new_g } = &self.conclusion.claim else {
            unreachable!("the claim is a non-multiple")
        };
        let k = self.steps.terms.quotient(new_g, new_f);
        if let Some(premise) = self.premise(reasons)
            && !equation.is_zero()
        {
            let change = &(&g - new_g) - &(&(&f - new_f) * &k);
            let (factor, _) = change.div_rem(&equation);
            self.plan.multiples.push(Multiple { equation: premise.literal, factor });
        }
        self.exact(&f, &g, &k);
    }

    /// Plans for a conclusion that is a sum whose summands the journal lists.
    fn given_combination(&mut self, parts: &[PremiseMultiple]) {
        let mut summands = Vec::new();
        for PremiseMultiple { premise, poly, factor } in parts {
            if let Some(premise) = self.premise(premise) {
                summands.push(Summand { premise, poly: self.term(poly), factor: self.term(factor) });
            }
        }
        self.combine(summands);
    }

    /// Plans for the conclusion `f | g`, where `g` is an integer combination of `f` and of the multiples in the
    /// premises. This finds the integers. If there are none, the plan gets no summand, and the proof is likely to fail.
    fn integer_combination(&mut self) -> Result<(), Stop> {
        let Predicate::Divides { divisor: f, multiple: g } = &self.conclusion.claim else {
            unreachable!("the claim is a divisibility")
        };
        let mut monomials = Monomials::<Var>::default();
        let mut members = Vec::new();
        let mut generators: Vec<Linear> = Vec::new();
        for premise in self.premises {
            if let Predicate::Divides { multiple, .. } = &premise.statement.claim {
                members.push((premise.statement, multiple));
                generators.push(monomials.linearise(multiple));
            }
        }
        generators.push(monomials.linearise(f));
        let factors =
            combinations(&generators, &[monomials.linearise(g)], self.cx)?.remove(0).unwrap_or_default();
        let mut summands = Vec::new();
        for ((premise, multiple), factor) in members.into_iter().zip(factors) {
            summands.push(Summand { premise, poly: multiple.clone(), factor: Poly::number(factor) });
        }
        self.combine(summands);
        Ok(())
    }

    /// Plans for a conclusion whose polynomial is the sum of `summands`, by multiplying the premises' equations.
    ///
    /// If the conclusion is `f | g`, the sum may differ from `g` by a multiple of `f`. A premise `f | h` is the
    /// equation `h = f q`, for its quotient `q`. So the sum also gives a cofactor `k` with `g = f k`.
    fn combine(&mut self, summands: Vec<Summand>) {
        let claim = &self.conclusion.claim;
        // The polynomial by which the equation of each premise is to be multiplied.
        let mut factors: Map<Prop, ProofPoly> = Map::default();
        // What the summands leave of the conclusion's polynomial, which for `f | g` is `g`.
        let mut left_over = claim.forms().last().cloned().unwrap_or_default();
        let mut cofactor = Poly::default();
        for Summand { premise, poly, factor } in summands {
            left_over = &left_over - &(&poly * &factor);
            let equation = match (&premise.claim, claim.forms().next()) {
                (Predicate::Divides { divisor, multiple }, Some(f)) => {
                    // The premise may have the multiple or the divisor with the other sign.
                    let quotient = self.steps.terms.quotient(multiple, divisor);
                    let keeps_sign = (poly == *multiple) == (divisor == f);
                    let q = if keeps_sign { quotient } else { -&quotient };
                    cofactor = &cofactor + &(&q * &factor);
                    &poly - &(f * &q)
                }
                _ => poly,
            };
            // A premise that the normal form has made `true` or `false` is no equation, and cannot be multiplied.
            if !equation.is_zero() && premise.literal.node() != Prop::TRUE.node() {
                let total = factors.entry(premise.literal).or_default();
                *total = &*total + &(&factor * &scale_of_atom(&equation));
            }
        }
        for (equation, factor) in factors {
            if !factor.is_zero() {
                self.plan.multiples.push(Multiple { equation, factor });
            }
        }
        if let Predicate::Divides { divisor: f, multiple: g } = claim {
            if !f.is_zero() {
                let (rest_of_cofactor, _) = left_over.div_rem(f);
                cofactor = &cofactor + &rest_of_cofactor;
            }
            self.exact(f, g, &cofactor);
        }
    }
}

/// The number `c` with `equation = c p`, where `p = 0` is the atom for `equation = 0`. The normal form of an atom
/// divides out the common factor, and makes the leading coefficient positive.
fn scale_of_atom(equation: &ProofPoly) -> Int {
    let content = equation.stride().gcd(&equation.constant());
    if equation.is_negative() { -content } else { content }
}
