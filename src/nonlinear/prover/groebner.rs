//! Gröbner bases over the integers, by Buchberger's completion, as far as a budget allows.
//!
//! Coefficients cannot be divided, so besides its S-polynomial each pair has a G-polynomial, whose leading
//! coefficient is the gcd of theirs. An unfinished basis is still sound: what it reduces to zero is in the ideal.

use super::system::Row;
use crate::base::{Context, Stop};
use crate::nonlinear::tuning::{COMPLETION_STEPS, DEGREE_SLACK, MAX_BASIS, MAX_TERMS};
use crate::num::{Int, Monomial, Poly};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// With positive leading coefficients. One that a later row has made needless is `None`.
    rows: Vec<Option<Row>>,
}

fn lead(row: &Row) -> &(Monomial, Int) {
    &row.poly.terms()[row.poly.len() - 1]
}

impl Basis {
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().flatten()
    }

    /// The normal form of `row`, with the reasons of the basis rows that were used.
    pub fn reduce(&self, mut row: Row, cx: &Context) -> Result<Row, Stop> {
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
                    row.poly.add_multiple(
                        &-a.div_floor(&lead(other).1),
                        &monomial.without(&lead(other).0),
                        &other.poly,
                    );
                    row.reasons.add(&other.reasons);
                }
                None => done += 1,
            }
        }
        Ok(row)
    }

    /// Adds `generators`, and completes the basis until the budget runs out.
    pub fn extend(&mut self, generators: Vec<Row>, cx: &Context) -> Result<(), Stop> {
        let degree = generators.iter().chain(self.rows()).map(|row| row.poly.degree()).max().unwrap_or(0)
            + DEGREE_SLACK;
        cx.within(COMPLETION_STEPS, || self.complete(generators, degree, cx)).map(drop)
    }

    fn complete(&mut self, mut pending: Vec<Row>, max_degree: usize, cx: &Context) -> Result<(), Stop> {
        let mut pairs: BinaryHeap<Reverse<(Monomial, usize, usize)>> = BinaryHeap::new();
        pending.sort_by_key(|row| Reverse((row.poly.degree(), row.poly.len())));
        while self.rows().count() < MAX_BASIS {
            let Some(Row { poly, reasons }) = pending.pop() else {
                let Some(Reverse((lcm, i, j))) = pairs.pop() else { break };
                pending.extend(
                    self.rows[i]
                        .as_ref()
                        .zip(self.rows[j].as_ref())
                        .into_iter()
                        .flat_map(|(f, g)| critical(f, g, &lcm)),
                );
                continue;
            };
            let mut row = self.reduce(Row { poly: poly.positive(), reasons }, cx)?;
            if row.poly.is_zero() || row.poly.len() > MAX_TERMS {
                continue;
            }
            row.poly = row.poly.positive();
            let ((monomial, a), new) = (lead(&row), self.rows.len());
            for (i, slot) in self.rows.iter_mut().enumerate() {
                pending.extend(slot.take_if(|old| monomial.divides(&lead(old).0) && a.divides(&lead(old).1)));
                let Some((other, b)) = slot.as_ref().map(lead) else { continue };
                let lcm = monomial.times(&other.without(monomial));
                let are_coprime =
                    lcm.degree() == monomial.degree() + other.degree() && (a.is_one() || b.is_one());
                pairs.extend((!are_coprime && lcm.degree() <= max_degree).then_some(Reverse((lcm, i, new))));
            }
            self.rows.push(Some(row));
        }
        Ok(())
    }
}

/// The S-polynomial and the G-polynomial of two rows whose leading monomials have this `lcm`.
fn critical(f: &Row, g: &Row, lcm: &Monomial) -> Vec<Row> {
    let ((m, a), (n, b)) = (lead(f), lead(g));
    let (gcd, s, t) = a.bezout(b);
    let combine = |u: Int, v: Int| {
        let mut poly = Poly::default();
        poly.add_multiple(&u, &lcm.without(m), &f.poly);
        poly.add_multiple(&v, &lcm.without(n), &g.poly);
        Row { poly, reasons: f.reasons.with(&g.reasons) }
    };
    let mut rows = vec![combine(b.div_exact(&gcd), -a.div_exact(&gcd))];
    rows.extend((gcd != *a && gcd != *b).then(|| combine(s, t)));
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Reasons, property};
    use crate::num::grid;

    #[test]
    fn combinations_of_the_generators_reduce_to_zero_and_normal_forms_keep_their_values() {
        let (cx, mut members) = (Context::default(), 0);
        let total = property(300, |random| {
            let [f, g, s, t, other] = [(); 5].map(|()| Poly::random(random, 3));
            let (row, mut basis) = (|poly: &Poly| Row::new(poly.clone(), &Reasons::none()), Basis::default());
            basis.extend(vec![row(&f), row(&g)], &cx).unwrap();
            members +=
                usize::from(basis.reduce(row(&(&(&f * &s) + &(&g * &t))), &cx).unwrap().poly.is_zero());
            let reduced = basis.reduce(row(&other), &cx).unwrap().poly;
            // What divides both generators divides all of their ideal.
            assert!(grid(3, -3, 3).all(|point| {
                f.eval(&point).gcd(&g.eval(&point)).divides(&(other.eval(&point) - reduced.eval(&point)))
            }));
        });
        assert!(members >= total * 95 / 100, "{members}");
    }
}
