//! Divisibilities as equations, which is how the prover in `divisibility.rs` holds them. This file reads their parts.
//!
//! A *link* is an equation `target = d_1 k_1 + ... + d_n k_n`, with *divisors* `d_i` and *cofactors* `k_i`. With one
//! part, it says that `d_1` divides the target. With two it is Bézout's identity, and says that whatever divides both
//! `d_1` and `d_2` divides the target. The prover for divisibility reasons only about the target and the divisors,
//! which are linear forms. The cofactors are there for the proof, which needs the equation.

use crate::nonlinear::prover::journal::{Deduction, Hint, Journal};
use crate::nonlinear::prover::{Link, LinkPart};
use crate::num::{Linear, Poly};
use crate::theory::Predicate;

/// `poly` as a form. It must be linear, as all but the cofactors are in the systems of that prover.
pub fn linear(poly: &Poly) -> Linear {
    poly.as_linear().expect("the system is linear")
}

pub fn divisors(link: &Link) -> impl Iterator<Item = &Poly> {
    link.parts.iter().map(|part| &part.divisor)
}

/// The divisor of a link that has just one.
pub fn sole_divisor(link: &Link) -> Option<&Poly> {
    match &link.parts[..] {
        [part] => Some(&part.divisor),
        _ => None,
    }
}

/// The part of a link that is known to have just one.
pub fn sole_part(link: &Link) -> &LinkPart {
    let [part] = &link.parts[..] else { unreachable!("the link is a divisibility") };
    part
}

/// Writes in the journal, the prover's log of deductions, that the equation of `link` follows from its reasons by
/// `hints`. The link that comes back has that entry for its reason.
pub fn record_link(link: Link, hints: Vec<Hint>, journal: &Journal) -> Link {
    let reasons = journal
        .conclude(link.reasons.clone(), || Deduction { claim: Predicate::Zero(link.equation()), hints });
    Link { reasons, ..link }
}

/// A link, with its target and its divisors as forms.
pub struct LinearLink<'a> {
    pub link: &'a Link,
    pub target: Linear,
    pub divisors: Vec<Linear>,
}

/// Each of `links`, with its target and its divisors as forms.
pub fn linear_links(links: &[Link]) -> Vec<LinearLink<'_>> {
    links
        .iter()
        .map(|link| LinearLink {
            link,
            target: linear(&link.target),
            divisors: divisors(link).map(linear).collect(),
        })
        .collect()
}
