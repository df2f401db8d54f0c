//! Gröbner bases over the integers, by Buchberger's completion, as far as a budget allows. `ideals.rs` uses them to
//! find the equations and divisibilities that follow from polynomial equations.
//!
//! The *ideal* of some polynomials, its *generators*, is the set of all sums of their multiples by polynomials. Where
//! the generators are zero, so is each *member* of the ideal. A *basis* is a list of members, its *rows*, that tests
//! for membership by *reduction*. Each row is read as a rule that rewrites its greatest summand, the *leading term*,
//! into the smaller ones: `x*y - 1` rewrites `x*y*z` into `z`. What is left when no rule applies is a *normal form*.
//!
//! The generators alone may leave a member stuck. Neither `f = x*y - 1` nor `g = x*z - 1` reduces `z - y`, although
//! that is `y*g - z*f`. It came about by cancelling the two leading terms at their least common multiple, `x*y*z`, and
//! is called the *S-polynomial* of the *critical pair* `f`, `g`. *Completion* adds S-polynomials to the basis until all
//! of them reduce to zero.
//!
//! Integer coefficients cannot be divided, so a pair also has a *G-polynomial*, whose leading coefficient is the gcd of
//! theirs. That of `2*x` and `3*y` is `x*y`.
//!
//! An unfinished basis is still sound: what it reduces to zero is in the ideal.

use super::journal::{Deduction, Hint, Journal, PremiseMultiple};
use super::system::PolyRow;
use super::tuning::{COMPLETION_STEPS, DEGREE_SLACK, MAX_BASIS, MAX_TERMS};
use crate::base::{Context, IdVec, Reasons, Stop, handle};
use crate::num::{Bezout, Int, Monomial, Poly};
use crate::theory::Predicate;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

handle! {
    /// A row of a basis.
    RowId
}

/// A basis of the ideal of some equations, and perhaps of one further polynomial, the *modulus*.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// Each row has a positive leading coefficient. One that a later row has made redundant is `None`.
    rows: IdVec<RowId, Option<PolyRow>>,
    /// The list of deductions that is kept if a proof is wanted (`journal.rs`).
    journal: Journal,
    /// With a modulus, the members of the ideal are known to be multiples of it. Without one, they are zero.
    modulus: Option<Poly>,
}

/// A member of the ideal, and how it was made.
#[derive(Clone, Debug, Default)]
pub struct Member {
    pub poly: Poly,
    /// The reasons of the rows that it was made from.
    reasons: Reasons,
    /// The multiples of rows that it is the sum of. They are recorded only if a journal is kept.
    summands: Vec<Summand>,
}

/// The polynomial `factor * row.poly`.
#[derive(Clone, Debug)]
struct Summand {
    row: PolyRow,
    factor: Poly,
}

/// A polynomial, written as `normal_form + member`.
pub struct Reduction {
    pub normal_form: Poly,
    pub member: Member,
}

/// Two rows whose S-polynomial and G-polynomial are still to be reduced. Pairs are ordered by `lcm` first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CriticalPair {
    /// The least common multiple of their leading monomials.
    lcm: Monomial,
    older: RowId,
    newer: RowId,
}

/// The work that a completion has left.
struct Agenda {
    /// Members that are to be reduced and to become rows, the next one last.
    members: Vec<Member>,
    /// The critical pairs, of which the least is next.
    pairs: BinaryHeap<Reverse<CriticalPair>>,
    /// No pair of a higher degree than this is put on the agenda.
    max_degree: usize,
}

impl Member {
    /// The difference of two members, which is a member too.
    pub fn minus(&self, other: &Self) -> Self {
        let mut summands = self.summands.clone();
        for Summand { row, factor } in &other.summands {
            summands.push(Summand { row: row.clone(), factor: -factor });
        }
        Self { poly: &self.poly - &other.poly, reasons: self.reasons.with(&other.reasons), summands }
    }

    /// This member or its negation, whichever has a positive leading coefficient.
    fn positive(self) -> Self {
        if self.poly.is_negative() { Self::default().minus(&self) } else { self }
    }
}

/// The greatest term of a polynomial.
struct LeadingTerm<'a> {
    monomial: &'a Monomial,
    coefficient: &'a Int,
}

impl<'a> LeadingTerm<'a> {
    fn of(row: &'a PolyRow) -> Self {
        let (monomial, coefficient) = row.poly.terms().last().expect("no row of a basis is zero");
        Self { monomial, coefficient }
    }

    fn divides(&self, other: &LeadingTerm) -> bool {
        self.monomial.divides(other.monomial) && self.coefficient.divides(other.coefficient)
    }

    /// Whether a row with this leading term can reduce the term `coefficient * monomial`. Reducing leaves the remainder
    /// of the two coefficients, so it changes nothing if `coefficient` is such a remainder already.
    fn reduces(&self, monomial: &Monomial, coefficient: &Int) -> bool {
        self.monomial.divides(monomial) && (coefficient.is_negative() || coefficient >= self.coefficient)
    }
}

// Members and reduction.
impl Basis {
    /// The basis of the ideal that holds only zero.
    pub fn new(journal: &Journal) -> Self {
        Self { journal: journal.clone(), ..Self::default() }
    }

    pub fn rows(&self) -> impl Iterator<Item = &PolyRow> {
        self.rows.iter().flatten()
    }

    /// A row or a generator, as a member.
    pub fn member(&self, row: &PolyRow) -> Member {
        let mut member = Member::default();
        self.add_multiple(&mut member, &Int::ONE, &Monomial::default(), row);
        member
    }

    /// `member += coefficient * monomial * row`.
    fn add_multiple(&self, member: &mut Member, coefficient: &Int, monomial: &Monomial, row: &PolyRow) {
        member.poly.add_multiple(coefficient, monomial, &row.poly);
        member.reasons.add(&row.reasons);
        if self.journal.is_kept() {
            let factor = Poly::term(monomial.clone(), coefficient.clone());
            member.summands.push(Summand { row: row.clone(), factor });
        }
    }

    /// The row which says that the member is a multiple of the modulus, or that it is zero if there is no modulus. If a
    /// journal is kept, this writes that deduction down.
    pub fn conclude(&self, Member { poly, reasons, summands }: Member) -> PolyRow {
        let entry = || {
            let claim = match &self.modulus {
                Some(modulus) => Predicate::Divides { divisor: modulus.clone(), multiple: poly.clone() },
                None => Predicate::Zero(poly.clone()),
            };
            let parts = summands.into_iter().map(|Summand { row, factor }| PremiseMultiple {
                premise: row.reasons,
                poly: row.poly,
                factor,
            });
            Deduction { claim, hints: vec![Hint::Combination(parts.collect())] }
        };
        let reasons = self.journal.conclude(reasons, entry);
        PolyRow { poly, reasons }
    }

    /// Splits `poly` into its normal form and a member. If it has or gets more than [`MAX_TERMS`] terms, it is only
    /// partly reduced.
    pub fn reduce(&self, poly: &Poly, cx: &Context) -> Result<Reduction, Stop> {
        // `poly` need not be a member. It is carried as one to record the multiples of rows that are added to it.
        let start = Member { poly: poly.clone(), ..Member::default() };
        let reduced = self.reduce_member(start.clone(), cx)?;
        let member = start.minus(&reduced);
        Ok(Reduction { normal_form: reduced.poly, member })
    }

    /// Subtracts multiples of rows from `member`, until no row reduces any of its terms or it has grown too long.
    fn reduce_member(&self, mut member: Member, cx: &Context) -> Result<Member, Stop> {
        // Reducing a term changes no greater term, so one pass from the greatest to the least is enough.
        let mut finished_terms = 0;
        while finished_terms < member.poly.len() && member.poly.len() <= MAX_TERMS {
            let (monomial, coefficient) = member.poly.terms()[member.poly.len() - 1 - finished_terms].clone();
            cx.tick(2 + self.rows.len() / 2)?;
            // The row with the least leading coefficient leaves the remainder in the narrowest range.
            let reducers = self.rows().filter(|row| LeadingTerm::of(row).reduces(&monomial, &coefficient));
            let Some(reducer) = reducers.min_by_key(|row| (LeadingTerm::of(row).coefficient, row.poly.len()))
            else {
                finished_terms += 1;
                continue;
            };
            cx.tick(member.poly.len() + reducer.poly.cost())?;
            let lead = LeadingTerm::of(reducer);
            let quotient = coefficient.div_floor(lead.coefficient);
            self.add_multiple(&mut member, &-quotient, &monomial.without(lead.monomial), reducer);
        }
        Ok(member)
    }
}

// Completion.
impl Basis {
    /// Adds `equations` and perhaps a `modulus` to the generators, and completes the basis as far as the budget allows.
    /// The basis must not have a modulus yet.
    pub fn extend(
        &mut self,
        equations: Vec<PolyRow>,
        modulus: Option<&Poly>,
        cx: &Context,
    ) -> Result<(), Stop> {
        debug_assert!(self.modulus.is_none());
        self.modulus = modulus.cloned();
        let mut generators = equations;
        if let Some(modulus) = modulus {
            generators.push(PolyRow { poly: modulus.clone(), reasons: Reasons::none() });
        }
        let degree = generators.iter().chain(self.rows()).map(|row| row.poly.degree()).max().unwrap_or(0);

        // The simplest generators go first, so that they can reduce the others.
        let mut members: Vec<Member> = generators.iter().map(|row| self.member(row)).collect();
        members.sort_by_key(|member| Reverse((member.poly.degree(), member.poly.len())));
        let agenda = Agenda { members, pairs: BinaryHeap::new(), max_degree: degree + DEGREE_SLACK };
        // If the budget runs out, the rows so far stay. A generator may then be missing, which only makes the ideal
        // smaller.
        cx.within(COMPLETION_STEPS, || self.complete(agenda, cx))?;
        Ok(())
    }

    /// Buchberger's algorithm. It ends when the agenda is empty, or when the basis has [`MAX_BASIS`] rows. A member of
    /// more than [`MAX_TERMS`] terms is dropped.
    fn complete(&mut self, mut agenda: Agenda, cx: &Context) -> Result<(), Stop> {
        while self.rows().count() < MAX_BASIS {
            if let Some(member) = agenda.members.pop() {
                // A member that does not reduce to zero shows a gap in the basis, and its normal form fills that.
                let reduced = self.reduce_member(member.positive(), cx)?;
                if !reduced.poly.is_zero() && reduced.poly.len() <= MAX_TERMS {
                    let row = self.conclude(reduced.positive());
                    self.insert(row, &mut agenda);
                }
            } else if let Some(Reverse(pair)) = agenda.pairs.pop() {
                self.expand(&pair, &mut agenda);
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Adds a reduced `row` to the basis. It puts its critical pairs on the agenda, except those that bring nothing new
    /// or are of too high a degree.
    fn insert(&mut self, row: PolyRow, agenda: &mut Agenda) {
        let lead = LeadingTerm::of(&row);
        let newer = self.rows.next_id();
        for older in self.rows.ids() {
            // A row whose leading term the new row cancels leaves the basis, and is reduced like any other member.
            if let Some(redundant) = self.rows[older].take_if(|old| lead.divides(&LeadingTerm::of(old))) {
                agenda.members.push(self.member(&redundant));
            }
            let Some(old) = &self.rows[older] else { continue };
            let old_lead = LeadingTerm::of(old);
            let lcm = lead.monomial.times(&old_lead.monomial.without(lead.monomial));
            // Buchberger's first criterion: a pair whose leading terms are coprime brings nothing new. One coefficient
            // must be 1, or else the pair may have a G-polynomial.
            let are_coprime = lcm.degree() == lead.monomial.degree() + old_lead.monomial.degree()
                && (lead.coefficient.is_one() || old_lead.coefficient.is_one());
            if !are_coprime && lcm.degree() <= agenda.max_degree {
                agenda.pairs.push(Reverse(CriticalPair { lcm, older, newer }));
            }
        }
        self.rows.push(Some(row));
    }

    /// Puts the S-polynomial and the G-polynomial of `pair` on the agenda, if both of its rows are still in the basis.
    ///
    /// Multiply the two rows by monomials, to get `F = a*lcm + ...` and `G = b*lcm + ...`. With
    /// `d = gcd(a, b) = s*a + t*b`,
    ///
    /// ```text
    /// the S-polynomial is  (b/d)*F - (a/d)*G,   in which lcm cancels;
    /// the G-polynomial is  s*F + t*G,           whose leading term is d*lcm.
    /// ```
    fn expand(&self, pair: &CriticalPair, agenda: &mut Agenda) {
        let (Some(f), Some(g)) = (&self.rows[pair.older], &self.rows[pair.newer]) else { return };
        let LeadingTerm { monomial: f_monomial, coefficient: a } = LeadingTerm::of(f);
        let LeadingTerm { monomial: g_monomial, coefficient: b } = LeadingTerm::of(g);
        let combine = |f_factor: Int, g_factor: Int| {
            let mut member = Member::default();
            self.add_multiple(&mut member, &f_factor, &pair.lcm.without(f_monomial), f);
            self.add_multiple(&mut member, &g_factor, &pair.lcm.without(g_monomial), g);
            member
        };
        let Bezout { gcd, s, t } = a.bezout(b);
        agenda.members.push(combine(b.div_exact(&gcd), -a.div_exact(&gcd)));
        // If one coefficient divides the other, then `F` or `G` has that leading term already.
        if gcd != *a && gcd != *b {
            agenda.members.push(combine(s, t));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::grid;

    #[test]
    fn combinations_of_the_generators_reduce_to_zero_and_normal_forms_keep_their_values() {
        let cx = Context::default();
        let mut recognised = 0;
        let total = property(300, |random| {
            let [f, g, s, t, other] = [(); 5].map(|()| Poly::random(random, 3));
            let row = |poly: &Poly| PolyRow::new(poly.clone(), &Reasons::none());
            let mut basis = Basis::default();
            basis.extend(vec![row(&f), row(&g)], None, &cx).unwrap();

            let combination = &(&f * &s) + &(&g * &t);
            if basis.reduce(&combination, &cx).unwrap().normal_form.is_zero() {
                recognised += 1;
            }
            // What divides both generators divides all of their ideal.
            let reduced = basis.reduce(&other, &cx).unwrap().normal_form;
            for point in grid(3, -3, 3) {
                let common = f.eval(&point).gcd(&g.eval(&point));
                assert!(common.divides(&(other.eval(&point) - reduced.eval(&point))));
            }
        });
        assert!(recognised >= total * 95 / 100, "{recognised}");
    }
}
