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

/// A copy shares the numbers of its original, so it costs nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly {
    /// In order, with no zero coefficient.
    terms: Arc<[(Monomial, IBig)]>,
    /// Above 1, and coprime to the coefficients together.
    denominator: Option<Arc<IBig>>,
    /// Its factors and the words of its numbers. That is about the cells that it takes.
    size: usize,
}

static ZERO: IBig = IBig::ZERO;
static ONE: IBig = IBig::ONE;

pub fn words(number: &IBig) -> usize {
    1 + number.as_sign_words().1.len()
}

/// The work of a product or a quotient of two numbers, by the schoolbook method.
pub fn product_work(a: &IBig, b: &IBig) -> usize {
    words(a).saturating_mul(words(b))
}

pub fn gcd(a: &IBig, b: &IBig, budget: &Budget) -> Outcome<IBig> {
    if a.is_one() || b.is_one() {
        return Ok(IBig::ONE);
    }
    // Each word of the smaller number takes a pass over the larger, and a gcd of single words.
    budget.spend(product_work(a, b).saturating_mul(2).saturating_add(128 * words(a).min(words(b))))?;
    Ok(if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() })
}

impl Poly {
    /// The sum of `terms` over a positive `denominator`. The caller has accounted for their memory.
    pub fn new(mut terms: Vec<(Monomial, IBig)>, mut denominator: IBig, budget: &Budget) -> Outcome<Self> {
        budget.spend(384 + terms.len() * (96 + 24 * terms.len().max(1).ilog2() as usize))?;
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 += &next.1;
            }
            is_like
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        let is_too_large = |n: &IBig| words(n) > 9 && n.unsigned_abs().bit_len() > MAX_NUMBER_BITS;
        if is_too_large(&denominator) || terms.iter().any(|(_, coefficient)| is_too_large(coefficient)) {
            return Err(format!("limit exceeded: a number has more than {MAX_NUMBER_BITS} bits"));
        }
        if !denominator.is_one() {
            let mut common = denominator.clone();
            for (_, coefficient) in &terms {
                common = gcd(&common, coefficient, budget)?;
            }
            for number in terms.iter_mut().map(|(_, coefficient)| coefficient).chain([&mut denominator]) {
                budget.spend(product_work(number, &common))?;
                *number /= &common;
            }
        }
        Ok(Self::from_normal(terms.into(), denominator))
    }

    fn from_normal(terms: Arc<[(Monomial, IBig)]>, denominator: IBig) -> Self {
        let mut size = words(&denominator);
        for (monomial, coefficient) in terms.iter() {
            size += monomial.len() + words(coefficient);
        }
        Self { terms, denominator: (!denominator.is_one()).then(|| Arc::new(denominator)), size }
    }

    pub fn number(value: impl Into<IBig>) -> Self {
        let term = Some((Monomial::new(), value.into())).filter(|(_, value)| !value.is_zero());
        Self::from_normal(term.into_iter().collect(), IBig::ONE)
    }

    pub fn node(node: NodeId) -> Self {
        Self::from_normal(Arc::new([(smallvec![node], IBig::ONE)]), IBig::ONE)
    }

    pub fn terms(&self) -> &[(Monomial, IBig)] {
        &self.terms
    }

    pub fn denominator(&self) -> &IBig {
        self.denominator.as_deref().unwrap_or(&ONE)
    }

    /// Its nodes, perhaps more than once.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.terms.iter().flat_map(|term| term.0.iter().copied())
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// The terms other than the constant.
    pub fn varying(&self) -> &[(Monomial, IBig)] {
        &self.terms[usize::from(self.terms.first().is_some_and(|term| term.0.is_empty()))..]
    }

    /// The numerator of the constant term. It is lent, since a copy would be work that no budget counts.
    pub fn constant(&self) -> &IBig {
        self.terms.first().filter(|term| term.0.is_empty()).map_or(&ZERO, |term| &term.1)
    }

    /// The numerator, if it is a constant.
    pub fn as_constant(&self) -> Option<&IBig> {
        self.varying().is_empty().then(|| self.constant())
    }

    pub fn as_integer(&self) -> Option<&IBig> {
        self.as_constant().filter(|_| self.denominator.is_none())
    }

    pub fn as_node(&self) -> Option<NodeId> {
        match &self.terms[..] {
            [(monomial, a)] if monomial.len() == 1 && a.is_one() && self.denominator.is_none() => {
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
        budget.spend(self.size)?;
        let mut common = IBig::ZERO;
        for (_, coefficient) in self.varying() {
            common = gcd(&common, coefficient, budget)?;
        }
        Ok(common)
    }

    /// The numerators over a non-zero `divisor`, of which only the constant may need rounding. That is downwards,
    /// if the divisor is positive.
    pub fn numerators_over(&self, divisor: &IBig, budget: &Budget) -> Outcome<Self> {
        if divisor.is_one() {
            return Ok(Self::from_normal(self.terms.clone(), IBig::ONE));
        }
        budget.allocate(self.size)?;
        budget.spend(self.size().saturating_mul(words(divisor)))?;
        let terms = self.terms.iter().map(|(monomial, a)| (monomial.clone(), a.div_euclid(divisor)));
        Self::new(terms.collect(), IBig::ONE, budget)
    }

    /// The sum of the products of these pairs.
    pub fn sum_of_products(pairs: &[[&Self; 2]], budget: &Budget) -> Outcome<Self> {
        let mut denominator = IBig::ONE;
        for [p, q] in pairs.iter().filter(|pair| pair.iter().any(|poly| poly.denominator.is_some())) {
            budget.spend(product_work(p.denominator(), q.denominator()))?;
            let own = p.denominator() * q.denominator();
            let common = gcd(&own, &denominator, budget)?;
            budget.spend(product_work(&own, &denominator).saturating_mul(2))?;
            denominator *= own / common;
        }
        budget.allocate(2 + words(&denominator))?;
        let mut terms = Vec::new();
        for [p, q] in pairs {
            // A term of the product is as large as one of `p`, one of `q` and the scale together.
            let from_p = p.size.saturating_add(p.terms.len().saturating_mul(words(&denominator) - 2));
            budget.spend(from_p.saturating_mul(q.size))?;
            budget.spend((p.size + q.size).saturating_mul(words(&denominator)))?;
            budget.allocate(from_p.saturating_mul(q.terms.len()))?;
            budget.allocate(q.size.saturating_mul(p.terms.len()))?;
            let scale = &denominator / (p.denominator() * q.denominator());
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
