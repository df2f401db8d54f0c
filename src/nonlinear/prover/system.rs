//! The state of the polynomial prover: a conjunction of polynomial constraints over the integers, each with its
//! reasons. `search.rs` builds one and looks for a contradiction in it, and so do the provers of `proof/refute/`.
//!
//! The system stores `p = 0`, `p >= 0`, `p != 0`, and that `d` does not divide `p`, which is a *non-multiple*. All else
//! is spelled out with new variables, which are called *witnesses*:
//!
//! | constraint | becomes |
//! |---|---|
//! | `d` divides `m` | `m = d*k` |
//! | `d` does not divide `m`, and has the absolute value `n > 0` | `0 < m - d*q < n` |
//! | `h = gcd(f, g)` | `f = h*k`, `g = h*l`, `k*s + l*t = 1`, `h >= 0` |
//!
//! Some words that the whole prover uses:
//!
//! - A *factor* is a variable that occurs in a monomial of degree 2 or more.
//! - Two polynomials are *parallel* if they differ only in their constants.
//! - An inequality is *tightened* if its coefficients are coprime. Over the integers `2*x - 1 >= 0` is `x - 1 >= 0`.
//! - A *slab* is a pair of opposite inequalities, `0 <= p <= width`.
//! - A *supposition* is a claim that is assumed for the sake of a case.
//! - The *journal* lists the deductions if a proof is wanted, each with *hints* on how to prove it (`journal.rs`).

use super::journal::{Claim, Deduction, Hint, Journal, Supposition, Witness};
use super::polynomials::{Fact, as_polynomials};
use crate::base::{IdVec, Map, Reasons};
use crate::num::{Int, Poly, Var};
use crate::theory::{Predicate, TaggedPredicate};

/// A polynomial, and the reasons why it has some relation to zero. The list that holds the row says which relation.
#[derive(Clone, Debug)]
pub struct PolyRow {
    pub poly: Poly,
    pub reasons: Reasons,
}

impl PolyRow {
    pub fn new(poly: Poly, reasons: &Reasons) -> Self {
        Self { poly, reasons: reasons.clone() }
    }
}

/// The summand `divisor * cofactor` of a [`Link`].
#[derive(Clone, Debug)]
pub struct LinkPart {
    pub divisor: Poly,
    pub cofactor: Poly,
}

/// The equation `target = sum of divisor * cofactor`, kept in this shape so that it can be read as a divisibility.
///
/// `d | m` is the link `m = d*k`, with one part. Bézout's identity `h = f*s + g*t` has two parts. Only `proof::refute`
/// makes links.
#[derive(Clone, Debug)]
pub struct Link {
    pub target: Poly,
    pub parts: Vec<LinkPart>,
    /// The reasons why [`Link::equation`] is zero.
    pub reasons: Reasons,
}

impl Link {
    /// The polynomial `target - sum of divisor * cofactor`.
    pub fn equation(&self) -> Poly {
        self.parts.iter().fold(self.target.clone(), |rest, part| &rest - &(&part.divisor * &part.cofactor))
    }

    /// The divisors, the cofactors and the target.
    pub fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.parts.iter().flat_map(|part| [&part.divisor, &part.cofactor]).chain([&self.target])
    }
}

/// The constraint that `divisor` does not divide `row.poly`.
#[derive(Clone, Debug)]
pub struct NonMultiple {
    pub divisor: Poly,
    pub row: PolyRow,
}

/// The inequalities `0 <= row.poly <= width`.
pub struct Slab {
    /// The polynomial, and the reasons of both inequalities.
    pub row: PolyRow,
    /// A negative width is a contradiction.
    pub width: Int,
}

/// A new name for some value.
pub struct Alias {
    pub variable: Poly,
    /// The equation `variable - value = 0`.
    pub definition: PolyRow,
}

/// The constraints of one case of a search. A case starts as a clone of its parent, and shares its journal.
#[derive(Clone, Debug, Default)]
pub struct PolySystem {
    /// The variables are `0..vars`. One that has been substituted away keeps its number.
    pub vars: usize,
    /// Each row says `poly = 0`.
    pub equations: Vec<PolyRow>,
    /// Each row says `poly >= 0`.
    pub inequalities: Vec<PolyRow>,
    /// Each row says `poly != 0`.
    pub disequations: Vec<PolyRow>,
    pub non_multiples: Vec<NonMultiple>,
    /// The polynomials that the original constraints use as divisors. They assert nothing, and only guide the search.
    pub divisors: Vec<Poly>,
    /// Equations that substitution keeps up to date, and that the prover's deductions do not see.
    pub links: Vec<Link>,
    pub journal: Journal,
    /// How many suppositions are in force.
    pub depth: usize,
    /// No original constraint has a tag from this one on. Without a journal, suppositions get those tags.
    pub free_tag: usize,
}

// Adding constraints.
impl PolySystem {
    /// The system for `constraints` over `vars` variables. It keeps no journal. A non-multiple is spelled out at once
    /// only if its divisor is a constant other than zero. The others wait until the sign of their divisor is known.
    pub fn new(vars: usize, constraints: &[TaggedPredicate]) -> Self {
        let mut system = Self { vars, ..Self::default() };
        for TaggedPredicate { predicate, .. } in constraints {
            if let Predicate::Divides { divisor, .. }
            | Predicate::DoesNotDivide { divisor, .. }
            | Predicate::Gcd { result: divisor, .. } = predicate
            {
                system.divisors.push(divisor.into());
            }
        }
        for Fact { claim, reasons } in as_polynomials(constraints) {
            match claim {
                Predicate::DoesNotDivide { divisor, multiple: poly }
                    if divisor.degree() == 0 && !divisor.is_zero() =>
                {
                    let abs_divisor = divisor.clone().positive();
                    system.add_remainder(&divisor, &abs_divisor, &poly, &reasons);
                }
                Predicate::Gcd { result: gcd, left: f, right: g } => system.add_gcd(gcd, &f, &g, reasons),
                other => system.add(other, reasons),
            }
        }
        system
    }

    /// Adds `gcd = gcd(f, g)`, to a system with no journal, as
    ///
    /// ```text
    /// f = gcd*k,    g = gcd*l,    k*s + l*t = 1,    gcd >= 0.
    /// ```
    ///
    /// The cofactors `k` and `l` are coprime, or may be chosen so if `f` and `g` are both zero.
    fn add_gcd(&mut self, gcd: Poly, f: &Poly, g: &Poly, reasons: Reasons) {
        let k = self.add_multiple(&gcd, f, &reasons);
        let s = self.new_var(|| unreachable!("there is no journal"));
        let l = self.add_multiple(&gcd, g, &reasons);
        let t = self.new_var(|| unreachable!("there is no journal"));
        let combination = &(&k * &s) + &(&l * &t);
        self.equations.push(PolyRow::new(&combination - 1, &reasons));
        self.inequalities.push(PolyRow { poly: gcd, reasons });
    }

    /// Adds `claim`, which must not be a gcd or a product. With a journal, `reasons` must be those of an entry for this
    /// very claim.
    pub fn add(&mut self, claim: Claim, reasons: Reasons) {
        match claim {
            Predicate::NonNegative(poly) => self.inequalities.push(PolyRow { poly, reasons }),
            Predicate::Zero(poly) => self.equations.push(PolyRow { poly, reasons }),
            Predicate::NonZero(poly) => self.disequations.push(PolyRow { poly, reasons }),
            Predicate::Divides { divisor, multiple } => {
                self.add_multiple(&divisor, &multiple, &reasons);
            }
            Predicate::DoesNotDivide { divisor, multiple: poly } => {
                self.non_multiples.push(NonMultiple { divisor, row: PolyRow { poly, reasons } });
            }
            Predicate::Gcd { .. } | Predicate::Product { .. } => unreachable!("these have become equations"),
        }
    }

    /// Adds `multiple = divisor * k` for a new variable `k`, which it gives. `reasons` say why `divisor | multiple`.
    pub fn add_multiple(&mut self, divisor: &Poly, multiple: &Poly, reasons: &Reasons) -> Poly {
        let cofactor = self.quotient(multiple, divisor);
        let difference = multiple - &(divisor * &cofactor);
        let equation = self.derive(Predicate::Zero, difference, reasons.clone(), Vec::new);
        self.equations.push(equation);
        cofactor
    }

    /// Adds that `dividend` lies strictly between two multiples of `divisor`, whose absolute value `abs_divisor` must
    /// be positive:
    ///
    /// ```text
    /// 1 <= dividend - divisor*q <= abs_divisor - 1.
    /// ```
    ///
    /// Afterwards the quotient `q` is the last variable, and these two bounds are the last two inequalities.
    pub fn add_remainder(&mut self, divisor: &Poly, abs_divisor: &Poly, dividend: &Poly, reasons: &Reasons) {
        let quotient_var = self.next_var();
        let remainder = dividend - &(divisor * &self.quotient(dividend, divisor));
        for bound in [&remainder - 1, &(abs_divisor - &remainder) - 1] {
            let hints = || vec![Hint::Unfold(quotient_var)];
            let row = self.derive(Predicate::NonNegative, bound, reasons.clone(), hints);
            self.inequalities.push(row);
        }
    }

    /// Adds the inequality `row`, tightened, unless it is a true constant or a parallel inequality implies it. Tells
    /// whether it was added.
    pub fn learn(&mut self, row: PolyRow) -> bool {
        let poly = row.poly.tightened();
        if self.why_non_negative(&poly).is_some() {
            return false;
        }
        let tightened = self.derive(Predicate::NonNegative, poly, row.reasons, Vec::new);
        self.inequalities.push(tightened);
        true
    }
}

// New variables and new rows, of which the journal is told. None of these adds a constraint.
impl PolySystem {
    /// The variable that will be made next.
    pub(super) fn next_var(&self) -> Var {
        Var::new(self.vars)
    }

    /// A new variable. `witness` says what it stands for, and is called only if a journal is kept.
    pub fn new_var(&mut self, witness: impl FnOnce() -> Witness) -> Poly {
        let var = self.next_var();
        self.journal.define(var, witness);
        self.vars += 1;
        Poly::var(var)
    }

    /// A new variable that stands for `dividend div divisor`.
    pub fn quotient(&mut self, dividend: &Poly, divisor: &Poly) -> Poly {
        self.new_var(|| Witness::Quotient { dividend: dividend.clone(), divisor: divisor.clone() })
    }

    /// A new variable that stands for `value`.
    pub fn alias(&mut self, value: &Poly) -> Alias {
        let var = self.next_var();
        let variable = self.new_var(|| Witness::Alias(value.clone()));
        let hints = || vec![Hint::Unfold(var)];
        let definition = self.derive(Predicate::Zero, &variable - value, Reasons::none(), hints);
        Alias { variable, definition }
    }

    /// Makes the supposition of `claim`, inside those that are in force. The caller adds the claim, with its reasons.
    pub fn suppose(&self, claim: &Claim) -> Supposition {
        self.journal.suppose(claim, self.depth, self.free_tag)
    }

    /// The row for the claim `relation(poly)`, which follows from `reasons` in one proof step. `hints` is called only
    /// if a journal is kept. If the claim is a linear combination of its premises, pass `Vec::new`.
    pub fn derive(
        &self,
        relation: fn(Poly) -> Claim,
        poly: Poly,
        reasons: Reasons,
        hints: impl FnOnce() -> Vec<Hint>,
    ) -> PolyRow {
        let reasons =
            self.journal.conclude(reasons, || Deduction { claim: relation(poly.clone()), hints: hints() });
        PolyRow { poly, reasons }
    }

    /// The product of two inequalities: `f >= 0` and `g >= 0` imply `f*g >= 0`.
    pub fn times(&self, f: &PolyRow, g: &PolyRow) -> PolyRow {
        let hints = || vec![Hint::Product([f.poly.clone(), g.poly.clone()])];
        self.derive(Predicate::NonNegative, &f.poly * &g.poly, f.reasons.with(&g.reasons), hints)
    }
}

// Questions that are answered by looking at the constraints, with no search.
impl PolySystem {
    /// The rows of the equations, inequalities, disequations and non-multiples.
    pub fn rows(&self) -> impl Iterator<Item = &PolyRow> {
        let non_multiples = self.non_multiples.iter().map(|non_multiple| &non_multiple.row);
        self.equations.iter().chain(&self.inequalities).chain(&self.disequations).chain(non_multiples)
    }

    /// Roughly the steps that one pass over the rows takes.
    pub(super) fn cost(&self) -> usize {
        self.rows().map(|row| row.poly.cost()).sum()
    }

    /// For each variable, how often it occurs in the rows' monomials of degree 2 or more.
    pub(super) fn factor_counts(&self) -> IdVec<Var, usize> {
        let mut counts = IdVec::from(vec![0; self.vars]);
        for (monomial, _) in self.rows().flat_map(|row| row.poly.terms()) {
            if monomial.degree() > 1 {
                for &var in monomial.vars() {
                    counts[var] += 1;
                }
            }
        }
        counts
    }

    /// The variables that are factors, in increasing order.
    pub(super) fn factors(&self) -> Vec<Var> {
        let counts = self.factor_counts();
        counts.ids().filter(|&var| counts[var] > 0).collect()
    }

    /// The divisors that are not constant.
    pub(super) fn varying_divisors(&self) -> impl Iterator<Item = &Poly> {
        self.divisors.iter().filter(|divisor| divisor.degree() > 0)
    }

    /// The reasons why `poly >= 0`, if it is a constant that is not negative, or one parallel inequality implies it.
    /// `poly` should be tightened, since it is compared with inequalities that are.
    pub fn why_non_negative(&self, poly: &Poly) -> Option<Reasons> {
        if let Some(constant) = poly.as_constant() {
            return if constant.is_negative() { None } else { Some(Reasons::none()) };
        }
        let implies =
            |row: &&PolyRow| row.poly.varying() == poly.varying() && row.poly.constant() <= poly.constant();
        self.inequalities.iter().find(implies).map(|row| row.reasons.clone())
    }

    /// The reasons why `poly >= least`, if one inequality implies it.
    pub(super) fn why_at_least(&self, poly: &Poly, least: i64) -> Option<Reasons> {
        self.why_non_negative(&(poly - least).tightened())
    }

    /// The absolute value of `poly`, which is `poly` or `-poly`, if one inequality shows that to be at least 1. The row
    /// has the reasons of that inequality.
    pub fn positive_absolute_value(&self, poly: &Poly) -> Option<PolyRow> {
        for signed in [poly.clone(), -poly] {
            if let Some(reasons) = self.why_at_least(&signed, 1) {
                return Some(PolyRow { poly: signed, reasons });
            }
        }
        None
    }

    /// The reasons why `poly != 0`, if one inequality implies it or a disequation states it.
    pub(super) fn why_non_zero(&self, poly: &Poly) -> Option<Reasons> {
        if let Some(absolute_value) = self.positive_absolute_value(poly) {
            return Some(absolute_value.reasons);
        }
        self.disequations.iter().find(|row| row.poly == *poly).map(|row| row.reasons.clone())
    }

    /// The slabs among the inequalities. The polynomial of each has a positive leading coefficient.
    pub fn slabs(&self) -> Vec<Slab> {
        // The upper bounds `c - q >= 0`, by `q`. Of several for one `q` the last is taken, and tidying leaves only one.
        let mut upper_bounds: Map<Poly, &PolyRow> = Map::default();
        for upper in &self.inequalities {
            if upper.poly.is_negative() {
                upper_bounds.insert(-&upper.poly.homogeneous(), upper);
            }
        }
        let mut slabs = Vec::new();
        for lower in &self.inequalities {
            if let Some(upper) = upper_bounds.get(&lower.poly.homogeneous()) {
                let row = PolyRow { poly: lower.poly.clone(), reasons: lower.reasons.with(&upper.reasons) };
                let width = lower.poly.constant() + upper.poly.constant();
                slabs.push(Slab { row, width });
            }
        }
        slabs
    }

    /// A copy with only the constraints and links whose reasons are all among `reasons`.
    pub fn restricted(&self, reasons: &Reasons) -> Self {
        let mut kept = self.clone();
        for rows in [&mut kept.equations, &mut kept.inequalities, &mut kept.disequations] {
            rows.retain(|row| row.reasons.is_subset(reasons));
        }
        kept.non_multiples.retain(|non_multiple| non_multiple.row.reasons.is_subset(reasons));
        kept.links.retain(|link| link.reasons.is_subset(reasons));
        kept
    }
}
