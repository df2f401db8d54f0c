//! How each deduction of a prover came about, for a proof.
//!
//! The provers carry `Reasons` with every row. Without a journal, those are the assumptions that it rests on. With one,
//! they are the *entries* that it follows from in one step, and each new row gets an entry of its own. An entry says
//! only what is needed to find that step again: the multipliers of a sum are worked out if a proof uses it.

use crate::base::{Reasons, handle};
use crate::num::{Int, Poly, Var};
use crate::theory::Predicate;
use std::cell::RefCell;
use std::rc::Rc;

handle! {
    /// An entry of a journal. Each follows from earlier ones.
    EntryId
}

pub type Claim = Predicate<Poly>;

/// What a variable that a prover has introduced stands for.
#[derive(Clone, Debug)]
pub enum Witness {
    Alias(Poly),
    /// Of the first polynomial by the second.
    Quotient([Poly; 2]),
    /// One of the coefficients in Bézout's identity for a pair.
    Bezout(u8, [Poly; 2]),
}

/// What a step needs besides sums of its premises.
#[derive(Clone, Debug)]
pub enum Hint {
    /// The definition of a variable.
    Unfold(Var),
    /// The equation with these reasons, times a polynomial. With no reasons, it is the negation of the claim.
    Times(Reasons, Poly),
    /// If both are not negative, neither is their product.
    Product([Poly; 2]),
    /// Their product is zero only if one is.
    Factor([Poly; 2]),
    /// The first divides the second, if that is its product with the third.
    Exact([Poly; 3]),
    /// The first of two factors of this number is outside this range.
    Gap([Poly; 2], Int, [Int; 2]),
    /// This prime divides the polynomial, or is coprime to it.
    Coprime(Poly, Int),
    /// A non-multiple was this pair before the equation with these reasons and this polynomial was substituted.
    Restated([Poly; 2], Reasons, Poly),
    /// The claim's polynomial is this sum of multiples of rows, apart from a multiple of its divisor.
    Combination(Vec<(Reasons, Poly, Poly)>),
    /// Likewise, with integers that are still to be found.
    Lattice,
    /// The premises have no integer solution, with each monomial as a variable.
    Integral,
}

#[derive(Debug)]
pub enum Derivation {
    /// It is the caller's constraint with this number.
    Given(usize),
    Supposed,
    /// It is the negation of the first entry, which led to the second, a contradiction.
    Discharged([EntryId; 2]),
    /// The premises by their tags, and the hints.
    Follows(Vec<(usize, EntryId)>, Vec<Hint>),
}

#[derive(Debug)]
pub struct Entry {
    pub claim: Claim,
    pub derivation: Derivation,
    /// The newest witness in scope. Each branch of a search numbers its own variables.
    pub scope: Option<usize>,
    /// The suppositions that it rests on, by depth.
    depends: Reasons,
}

#[derive(Debug, Default)]
pub struct Pages {
    pub entries: Vec<Entry>,
    /// Each with its variable, and the witness before it in scope.
    pub witnesses: Vec<(Witness, Var, Option<usize>)>,
    /// By tag.
    live: Vec<EntryId>,
    scope: Option<usize>,
}

/// Copies of a journal are the same journal. The default is none at all.
#[derive(Clone, Debug, Default)]
pub struct Journal(Option<Rc<RefCell<Pages>>>);

/// A claim that is supposed for a while.
pub struct Supposition {
    pub reasons: Reasons,
    tag: usize,
    depth: usize,
}

pub fn falsehood() -> Claim {
    Predicate::NonNegative(Poly::number(-1))
}

pub fn negation(claim: &Claim) -> Claim {
    match claim.clone() {
        Predicate::NonNegative(poly) => Predicate::NonNegative(&-&poly - 1),
        Predicate::Zero(poly) => Predicate::NonZero(poly),
        Predicate::NonZero(poly) => Predicate::Zero(poly),
        Predicate::Divides(pair) => Predicate::DoesNotDivide(pair),
        Predicate::DoesNotDivide(pair) => Predicate::Divides(pair),
        Predicate::Gcd(_) | Predicate::Product(_) => unreachable!("these are never supposed"),
    }
}

impl Pages {
    fn write(&mut self, claim: Claim, derivation: Derivation, depends: Reasons) -> EntryId {
        self.entries.push(Entry { claim, derivation, scope: self.scope, depends });
        EntryId::new(self.entries.len() - 1)
    }

    fn follow(&mut self, claim: Claim, reasons: &Reasons, hints: Vec<Hint>) -> EntryId {
        let premises: Vec<(usize, EntryId)> = reasons.iter().map(|tag| (tag, self.live[tag])).collect();
        let depends = Reasons::union(premises.iter().map(|premise| &self.entries[premise.1.index()].depends));
        self.write(claim, Derivation::Follows(premises, hints), depends)
    }

    fn tag(&mut self, entry: EntryId) -> Reasons {
        self.live.push(entry);
        Reasons::single(self.live.len() - 1)
    }
}

impl Journal {
    pub fn new() -> Self {
        Self(Some(Rc::default()))
    }

    pub fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    fn with<T>(&self, work: impl FnOnce(&mut Pages) -> T) -> Option<T> {
        self.0.as_ref().map(|pages| work(&mut pages.borrow_mut()))
    }

    pub fn give(&self, claim: Claim, number: usize) -> Reasons {
        let tag = |pages: &mut Pages| {
            let entry = pages.write(claim, Derivation::Given(number), Reasons::none());
            pages.tag(entry)
        };
        self.with(tag).unwrap_or_else(|| Reasons::single(number))
    }

    /// Gives the next variable of the branch at hand its meaning.
    pub fn define(&self, var: Var, witness: impl FnOnce() -> Witness) {
        self.with(|pages| {
            let earlier = std::iter::successors(pages.scope, |&newer| pages.witnesses[newer].2)
                .find(|&place| pages.witnesses[place].1 < var);
            pages.witnesses.push((witness(), var, earlier));
            pages.scope = Some(pages.witnesses.len() - 1);
        });
    }

    /// The reasons for a claim that follows from `reasons` by these hints.
    pub fn conclude(&self, reasons: Reasons, step: impl FnOnce() -> (Claim, Vec<Hint>)) -> Reasons {
        let tag = |pages: &mut Pages| {
            let (claim, hints) = step();
            let entry = pages.follow(claim, &reasons, hints);
            pages.tag(entry)
        };
        self.with(tag).unwrap_or(reasons)
    }

    /// Supposes a claim below `depth` others. Without a journal, it gets the tag that is that far past `free_tag`.
    pub fn suppose(&self, claim: &Claim, depth: usize, free_tag: usize) -> Supposition {
        let tag = self.with(|pages| {
            let entry = pages.write(claim.clone(), Derivation::Supposed, Reasons::single(depth));
            pages.live.push(entry);
            pages.live.len() - 1
        });
        let tag = tag.unwrap_or(free_tag + depth);
        Supposition { reasons: Reasons::single(tag), tag, depth }
    }

    /// Ends a supposition that has led nowhere. No reason that was made since may be used again.
    pub fn withdraw(&self, supposition: Supposition) {
        self.with(|pages| pages.live.truncate(supposition.tag));
    }

    /// Likewise for one that has led to a conflict. Gives the reasons for its negation, or else for a conflict in which
    /// it has no part.
    pub fn discharge(
        &self,
        Supposition { tag, depth, .. }: Supposition,
        mut conflict: Reasons,
    ) -> Result<Reasons, Reasons> {
        let discharged = self.with(|pages| {
            let (supposed, end) = (pages.live[tag], pages.follow(falsehood(), &conflict, Vec::new()));
            pages.live.truncate(tag);
            let mut depends = pages.entries[end.index()].depends.clone();
            if !depends.remove(depth) {
                return Err(pages.tag(end));
            }
            let claim = negation(&pages.entries[supposed.index()].claim);
            let entry = pages.write(claim, Derivation::Discharged([supposed, end]), depends);
            Ok(pages.tag(entry))
        });
        discharged.unwrap_or_else(|| if conflict.remove(tag) { Ok(conflict) } else { Err(conflict) })
    }

    /// All that was written, with the contradiction of `conflict` as its last entry.
    pub fn close(&self, conflict: &Reasons) -> Pages {
        let close = |pages: &mut Pages| {
            pages.follow(falsehood(), conflict, Vec::new());
            std::mem::take(pages)
        };
        self.with(close).expect("only a journal that is kept is closed")
    }
}
