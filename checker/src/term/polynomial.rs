//! Polynomials over nodes, with rational coefficients. Equal polynomials have the same representation.

use crate::Outcome;
use crate::limits::{Budget, MAX_NUMBER_BITS};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, Gcd, UnsignedAbs};
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

/// Factors in order, with repetitions. The empty one is 1.
pub type Monomial = SmallVec<[NodeId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly {
    /// In order, with no zero coefficient.
    terms: Arc<[(Monomial, IBig)]>,
    /// Positive, and coprime to the coefficients together.
    denominator: IBig,
}

pub fn words(number: &IBig) -> usize {
    1 + number.as_sign_words().1.len()
}

pub fn gcd(a: &IBig, b: &IBig) -> IBig {
    if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() }
}

impl Poly {
    /// The sum of `terms` over a positive `denominator`.
    pub fn new(mut terms: Vec<(Monomial, IBig)>, mut denominator: IBig, budget: &Budget) -> Outcome<Self> {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 += &next.1;
            }
            is_like
        });
        terms.retain(|term| !term.1.is_zero());
        if terms
            .iter()
            .map(|term| &term.1)
            .chain([&denominator])
            .any(|n| words(n) > 9 && n.unsigned_abs().bit_len() > MAX_NUMBER_BITS)
        {
            return Err(format!("limit exceeded: a number has more than {MAX_NUMBER_BITS} bits"));
        } else if !denominator.is_one() {
            budget.spend(
                terms.iter().map(|term| words(&term.1)).sum::<usize>().saturating_mul(words(&denominator)),
            )?;
            let common = terms.iter().fold(denominator.clone(), |common, term| gcd(&common, &term.1));
            terms.iter_mut().for_each(|term| term.1 /= &common);
            denominator /= common;
        }
        Ok(Self { terms: terms.into(), denominator })
    }

    pub fn number(value: impl Into<IBig>) -> Self {
        let terms = Some((Monomial::new(), value.into())).filter(|term| !term.1.is_zero());
        Self { terms: terms.into_iter().collect(), denominator: IBig::ONE }
    }

    pub fn node(node: NodeId) -> Self {
        Self { terms: Arc::new([(smallvec![node], IBig::ONE)]), denominator: IBig::ONE }
    }

    pub fn terms(&self) -> &[(Monomial, IBig)] {
        &self.terms
    }

    pub fn denominator(&self) -> &IBig {
        &self.denominator
    }

    /// Its nodes, perhaps more than once.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.terms.iter().flat_map(|term| term.0.iter().copied())
    }

    pub fn size(&self) -> usize {
        self.terms.iter().map(|term| term.0.len() + words(&term.1)).sum::<usize>() + words(&self.denominator)
    }

    /// The terms other than the constant.
    pub fn varying(&self) -> &[(Monomial, IBig)] {
        &self.terms[usize::from(self.terms.first().is_some_and(|term| term.0.is_empty()))..]
    }

    /// The numerator of the constant term.
    pub fn constant(&self) -> IBig {
        self.terms.first().filter(|term| term.0.is_empty()).map_or(IBig::ZERO, |term| term.1.clone())
    }

    /// The numerator, if it is a constant.
    pub fn as_constant(&self) -> Option<IBig> {
        self.varying().is_empty().then(|| self.constant())
    }

    pub fn as_integer(&self) -> Option<IBig> {
        self.as_constant().filter(|_| self.denominator.is_one())
    }

    pub fn as_node(&self) -> Option<NodeId> {
        match &self.terms[..] {
            [(monomial, a)] if monomial.len() == 1 && a.is_one() && self.denominator.is_one() => {
                Some(monomial[0])
            }
            _ => None,
        }
    }

    pub fn leads_negative(&self) -> bool {
        self.terms.last().is_some_and(|term| term.1 < IBig::ZERO)
    }

    /// The gcd of the numerators of the varying terms.
    pub fn stride(&self, budget: &Budget) -> Outcome<IBig> {
        self.varying().iter().try_fold(IBig::ZERO, |common, term| {
            budget.spend(words(&common) * words(&term.1))?;
            Ok(if common.is_one() { common } else { gcd(&common, &term.1) })
        })
    }

    /// The numerators over a non-zero `divisor`, of which only the constant may need rounding. That is downwards,
    /// if the divisor is positive.
    pub fn numerators_over(&self, divisor: &IBig, budget: &Budget) -> Outcome<Self> {
        if divisor.is_one() {
            return Ok(Self { terms: self.terms.clone(), denominator: IBig::ONE });
        }
        budget.spend(self.size().saturating_mul(words(divisor)))?;
        let terms = self.terms.iter().map(|(monomial, a)| (monomial.clone(), a.div_euclid(divisor)));
        Self::new(terms.collect(), IBig::ONE, budget)
    }

    /// The sum of the products of these pairs.
    pub fn sum_of_products(pairs: &[[&Self; 2]], budget: &Budget) -> Outcome<Self> {
        let (mut terms, mut denominator) = (Vec::new(), IBig::ONE);
        for [p, q] in pairs.iter().filter(|pair| pair.iter().any(|poly| !poly.denominator.is_one())) {
            budget.spend(words(&denominator).saturating_mul(p.size() * q.size()))?;
            let own = &p.denominator * &q.denominator;
            denominator *= &own / gcd(&own, &denominator);
        }
        for [p, q] in pairs {
            budget.spend(
                p.size()
                    .saturating_mul(q.size())
                    .saturating_mul(words(&denominator))
                    .saturating_add(p.terms.len().saturating_mul(64 * q.terms.len())),
            )?;
            let scale = &denominator / (&p.denominator * &q.denominator);
            for (m, a) in p.terms() {
                let a = a * &scale;
                for (n, b) in q.terms() {
                    let mut monomial = Monomial::from_slice(n);
                    monomial.extend_from_slice(m);
                    monomial.sort_unstable();
                    terms.push((monomial, &a * b));
                }
            }
        }
        Self::new(terms, denominator, budget)
    }
}
