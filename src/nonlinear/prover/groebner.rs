//! Gröbner bases over the integers, by Buchberger's completion, as far as a budget allows.
//!
//! Coefficients cannot be divided, so besides its S-polynomial each pair has a G-polynomial, whose leading
//! coefficient is the gcd of theirs. An unfinished basis is still sound: what it reduces to zero is in the ideal.

use super::journal::{Hint, Journal};
use super::system::Row;
use crate::base::{Context, Reasons, Stop};
use crate::nonlinear::tuning::{COMPLETION_STEPS, DEGREE_SLACK, MAX_BASIS, MAX_TERMS};
use crate::num::{Int, Monomial, Poly};
use crate::theory::Predicate;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// With positive leading coefficients. One that a later row has made needless is `None`.
    rows: Vec<Option<Row>>,
    journal: Journal,
    /// The one generator that is no equation, if there is any. The members are then its multiples.
    modulus: Option<Poly>,
}

/// A member of the ideal. With a journal, it has the multiples of rows that it is the sum of.
#[derive(Clone, Debug, Default)]
pub struct Member {
    pub poly: Poly,
    reasons: Reasons,
    parts: Vec<(Reasons, Poly, Poly)>,
}

impl Member {
    pub fn minus(&self, other: &Self) -> Self {
        let negated =
            other.parts.iter().map(|(reasons, row, factor)| (reasons.clone(), row.clone(), -factor));
        let parts = self.parts.iter().cloned().chain(negated).collect();
        Self { poly: &self.poly - &other.poly, reasons: self.reasons.with(&other.reasons), parts }
    }

    fn positive(self) -> Self {
        if self.poly.is_negative() { Self::default().minus(&self) } else { self }
    }
}

fn lead(row: &Row) -> &(Monomial, Int) {
    &row.poly.terms()[row.poly.len() - 1]
}

impl Basis {
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().flatten()
    }

    pub fn new(journal: &Journal) -> Self {
        Self { journal: journal.clone(), ..Self::default() }
    }

    fn add_to(&self, member: &mut Member, factor: &Int, monomial: &Monomial, row: &Row) {
        member.poly.add_multiple(factor, monomial, &row.poly);
        member.reasons.add(&row.reasons);
        let part = || (row.reasons.clone(), row.poly.clone(), Poly::term(monomial.clone(), factor.clone()));
        member.parts.extend(self.journal.is_kept().then(part));
    }

    pub fn member(&self, row: &Row) -> Member {
        let mut member = Member::default();
        self.add_to(&mut member, &Int::ONE, &Monomial::default(), row);
        member
    }

    /// The row that says that `member` is zero, or a multiple of the modulus.
    pub fn conclude(&self, Member { poly, reasons, parts }: Member) -> Row {
        let claim = || {
            self.modulus.clone().map_or_else(
                || Predicate::Zero(poly.clone()),
                |modulus| Predicate::Divides([modulus, poly.clone()]),
            )
        };
        Row { reasons: self.journal.conclude(reasons, || (claim(), vec![Hint::Combination(parts)])), poly }
    }

    /// The normal form of `poly`, and the member that it differs from that by.
    pub fn normal_form(&self, poly: &Poly, cx: &Context) -> Result<(Poly, Member), Stop> {
        let start = Member { poly: poly.clone(), ..Member::default() };
        let reduced = self.reduce(start.clone(), cx)?;
        Ok((reduced.poly.clone(), start.minus(&reduced)))
    }

    fn reduce(&self, mut row: Member, cx: &Context) -> Result<Member, Stop> {
        // How many of the greatest terms are done.
        let mut done = 0;
        while done < row.poly.len() && row.poly.len() <= MAX_TERMS {
            let (monomial, a) = row.poly.terms()[row.poly.len() - 1 - done].clone();
            cx.tick(2 + self.rows.len() / 2)?;
            let reduces =
                |other: &&Row| lead(other).0.divides(&monomial) && (a.is_negative() || a >= lead(other).1);
            match self.rows().filter(reduces).min_by_key(|other| (&lead(other).1, other.poly.len())) {
                Some(other) => {
                    cx.tick(row.poly.len() + other.poly.cost())?;
                    self.add_to(
                        &mut row,
                        &-a.div_floor(&lead(other).1),
                        &monomial.without(&lead(other).0),
                        other,
                    );
                }
                None => done += 1,
            }
        }
        Ok(row)
    }

    /// Adds equations, and perhaps a modulus, and completes the basis until the budget runs out.
    pub fn extend(
        &mut self,
        mut generators: Vec<Row>,
        modulus: Option<&Poly>,
        cx: &Context,
    ) -> Result<(), Stop> {
        self.modulus = modulus.cloned();
        generators.extend(modulus.map(|modulus| Row::new(modulus.clone(), &Reasons::none())));
        let degree = generators.iter().chain(self.rows()).map(|row| row.poly.degree()).max().unwrap_or(0)
            + DEGREE_SLACK;
        cx.within(COMPLETION_STEPS, || {
            self.complete(generators.iter().map(|row| self.member(row)).collect(), degree, cx)
        })
        .map(drop)
    }

    fn complete(&mut self, mut pending: Vec<Member>, max_degree: usize, cx: &Context) -> Result<(), Stop> {
        let mut pairs: BinaryHeap<Reverse<(Monomial, usize, usize)>> = BinaryHeap::new();
        pending.sort_by_key(|row| Reverse((row.poly.degree(), row.poly.len())));
        while self.rows().count() < MAX_BASIS {
            let Some(next) = pending.pop() else {
                let Some(Reverse((lcm, i, j))) = pairs.pop() else { break };
                pending.extend(
                    self.rows[i]
                        .as_ref()
                        .zip(self.rows[j].as_ref())
                        .into_iter()
                        .flat_map(|(f, g)| self.critical(f, g, &lcm)),
                );
                continue;
            };
            let row = self.reduce(next.positive(), cx)?;
            if row.poly.is_zero() || row.poly.len() > MAX_TERMS {
                continue;
            }
            let (row, mut needless) = (self.conclude(row.positive()), Vec::new());
            let ((monomial, a), new) = (lead(&row), self.rows.len());
            for (i, slot) in self.rows.iter_mut().enumerate() {
                needless
                    .extend(slot.take_if(|old| monomial.divides(&lead(old).0) && a.divides(&lead(old).1)));
                let Some((other, b)) = slot.as_ref().map(lead) else { continue };
                let lcm = monomial.times(&other.without(monomial));
                let are_coprime =
                    lcm.degree() == monomial.degree() + other.degree() && (a.is_one() || b.is_one());
                pairs.extend((!are_coprime && lcm.degree() <= max_degree).then_some(Reverse((lcm, i, new))));
            }
            pending.extend(needless.iter().map(|old| self.member(old)));
            self.rows.push(Some(row));
        }
        Ok(())
    }

    /// The S-polynomial and the G-polynomial of two rows whose leading monomials have this `lcm`.
    fn critical(&self, f: &Row, g: &Row, lcm: &Monomial) -> Vec<Member> {
        let ((m, a), (n, b)) = (lead(f), lead(g));
        let (gcd, s, t) = a.bezout(b);
        let combine = |u: Int, v: Int| {
            let mut member = Member::default();
            self.add_to(&mut member, &u, &lcm.without(m), f);
            self.add_to(&mut member, &v, &lcm.without(n), g);
            member
        };
        let mut members = vec![combine(b.div_exact(&gcd), -a.div_exact(&gcd))];
        members.extend((gcd != *a && gcd != *b).then(|| combine(s, t)));
        members
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::grid;

    #[test]
    fn combinations_of_the_generators_reduce_to_zero_and_normal_forms_keep_their_values() {
        let (cx, mut members) = (Context::default(), 0);
        let total = property(300, |random| {
            let [f, g, s, t, other] = [(); 5].map(|()| Poly::random(random, 3));
            let (row, mut basis) = (|poly: &Poly| Row::new(poly.clone(), &Reasons::none()), Basis::default());
            basis.extend(vec![row(&f), row(&g)], None, &cx).unwrap();
            members += usize::from(basis.normal_form(&(&(&f * &s) + &(&g * &t)), &cx).unwrap().0.is_zero());
            let reduced = basis.normal_form(&other, &cx).unwrap().0;
            // What divides both generators divides all of their ideal.
            assert!(grid(3, -3, 3).all(|point| {
                f.eval(&point).gcd(&g.eval(&point)).divides(&(other.eval(&point) - reduced.eval(&point)))
            }));
        });
        assert!(members >= total * 95 / 100, "{members}");
    }
}
