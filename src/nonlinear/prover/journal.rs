//! The *journal*: how each deduction about polynomial constraints came about. During the search none is kept. When a
//! proof is wanted, `proof/refute/` runs the provers with a journal, and turns its entries into proof steps.
//!
//! Every constraint of a prover carries `Reasons`, which is a set of numbers called *tags*. What a tag stands for
//! depends on whether a journal is kept:
//!
//! - Without a journal, a tag is one of the caller's assumptions. A new constraint gets the union of the reasons of its
//!   premises, so a conflict names the assumptions that it rests on.
//! - With a journal, a tag is an *entry*: a claim, and how it was derived. A new constraint gets an entry that names
//!   its premises, and its reasons are the tag of that entry alone. So a conflict leads back through a whole
//!   derivation.
//!
//! The provers are written once for both. For example, from `x >= 0` and `y >= 0` with the tags 0 and 1,
//!
//! ```text
//! journal.conclude({0, 1}, || Deduction { claim: x*y >= 0, hints: [Hint::Product([x, y])] })
//! ```
//!
//! gives `{0, 1}` back if no journal is kept. Otherwise it writes a third entry and gives `{2}`.
//!
//! An entry says only what is needed to find its proof again: its premises, and *hints* for whatever is not a linear
//! combination of them. The coefficients of that combination are worked out later, and only if the proof uses the
//! entry.

use crate::base::{OrConflict, Reasons, handle};
use crate::num::{Int, Poly, Var};
use crate::theory::Predicate;
use std::cell::{RefCell, RefMut};
use std::rc::Rc;

handle! {
    /// An entry of a journal. Each follows from earlier ones.
    EntryId
}

/// A statement about polynomials. No entry claims a `Gcd` or a `Product`, which are spelled out as equations.
pub type Claim = Predicate<Poly>;

/// What a variable that a prover has introduced stands for.
#[derive(Clone, Debug)]
pub enum Witness {
    /// `Alias(value)` is another name for `value`.
    Alias(Poly),
    /// The variable is `dividend div divisor`.
    Quotient { dividend: Poly, divisor: Poly },
    /// The variable is `s` in Bézout's identity `s*f + t*g = gcd(f, g)`.
    BezoutFirst { f: Poly, g: Poly },
    /// The variable is `t` in that identity.
    BezoutSecond { f: Poly, g: Poly },
}

/// The summand `poly * factor` of a [`Hint::Combination`].
#[derive(Clone, Debug)]
pub struct PremiseMultiple {
    /// The reasons that name the premise which speaks of `poly`.
    pub premise: Reasons,
    pub poly: Poly,
    pub factor: Poly,
}

/// What the proof of an entry needs besides linear combinations of its premises.
#[derive(Clone, Debug)]
pub enum Hint {
    /// `Unfold(var)`: the proof uses the definition of the [`Witness`] that `var` stands for.
    Unfold(Var),
    /// `p = 0` implies `p*factor = 0`, where `p = 0` is the premise that `equation` names. If that names none, `p = 0`
    /// is the negation of the claim.
    Times { equation: Reasons, factor: Poly },
    /// `Product([p, q])`: `p >= 0` and `q >= 0` imply `p*q >= 0`.
    Product([Poly; 2]),
    /// `Factor([p, q])`: `p*q = 0` implies `p = 0` or `q = 0`.
    Factor([Poly; 2]),
    /// `multiple = divisor*cofactor` implies `divisor | multiple`.
    Exact { divisor: Poly, multiple: Poly, cofactor: Poly },
    /// `divisor*cofactor = number` implies `divisor < low` or `divisor > high`, since the positive `number` has no
    /// divisor from `low` to `high`.
    Gap { divisor: Poly, cofactor: Poly, number: Int, low: Int, high: Int },
    /// `prime` divides `poly`, or else `s*poly + t*prime = 1` for their Bézout coefficients `s` and `t`.
    Coprime { poly: Poly, prime: Int },
    /// The claim is what a substitution has made of the premise that `old_divisor` does not divide `old_poly`. The
    /// substitution used `equation = 0`, which has these `reasons`.
    Restated { old_divisor: Poly, old_poly: Poly, reasons: Reasons, equation: Poly },
    /// The claim is `p = 0` or `d | p`, and `p` is the sum of these parts, apart from a multiple of `d`.
    Combination(Vec<PremiseMultiple>),
    /// The claim is `d | p`, and `p` is a combination of `d` and of the multiples in the premises. The factors are
    /// integers, which are still to be found.
    Lattice,
    /// The premises have no integer solution, even if each monomial is taken as a variable of its own.
    Integral,
}

/// One deduction, as the journal needs to be told of it.
pub struct Deduction {
    pub claim: Claim,
    pub hints: Vec<Hint>,
}

/// A premise, with the tag that it had when it was used. The hints name premises by their tags.
#[derive(Debug)]
pub struct TaggedEntry {
    pub tag: usize,
    pub entry: EntryId,
}

/// Why the claim of an entry holds.
#[derive(Debug)]
pub enum Derivation {
    /// The claim is the caller's constraint with this number.
    Given(usize),
    /// The claim is supposed for the sake of a case.
    Supposed,
    /// The claim is the negation of the entry `supposed`, which has led to the entry `contradiction`.
    Discharged { supposed: EntryId, contradiction: EntryId },
    /// The claim follows from the premises, by the hints.
    Follows { premises: Vec<TaggedEntry>, hints: Vec<Hint> },
}

/// One claim of a journal.
#[derive(Debug)]
pub struct Entry {
    pub claim: Claim,
    pub derivation: Derivation,
    /// The newest witness in scope, as a place in [`Pages::witnesses`]. It says what the variables of the claim mean.
    pub scope: Option<usize>,
    /// The suppositions that the claim rests on, each named by its depth. This is a set of depths, and not of tags.
    supposed_depths: Reasons,
}

/// A variable with its meaning, as a node in the tree of [`Pages::witnesses`].
#[derive(Debug)]
pub struct ScopedWitness {
    pub witness: Witness,
    pub var: Var,
    /// The place of the witness before it in scope.
    pub parent: Option<usize>,
}

/// The contents of a journal.
#[derive(Debug, Default)]
pub struct Pages {
    /// The entries, by [`EntryId`].
    pub entries: Vec<Entry>,
    /// The witnesses, oldest first.
    ///
    /// Each branch of a search numbers its own variables, so one variable may have several meanings. The witnesses
    /// form a tree, and the path from one of them to the root is a *scope*, in which each variable has one meaning.
    pub witnesses: Vec<ScopedWitness>,
    /// The entry of each tag. The tags of a case are used again when it has ended, which keeps the bit sets short.
    entry_of_tag: Vec<EntryId>,
    /// The newest witness in scope at present.
    scope: Option<usize>,
}

/// A handle on a journal: its clones write to the same pages. The default is that no journal is kept.
#[derive(Clone, Debug, Default)]
pub struct Journal(Option<Rc<RefCell<Pages>>>);

/// A claim that is supposed until [`Journal::withdraw`] or [`Journal::discharge`] ends it.
pub struct Supposition {
    /// The reasons that the claim has meanwhile, which are its tag alone.
    pub reasons: Reasons,
    tag: usize,
    /// How many other suppositions were in force when it was made.
    depth: usize,
}

/// The claim `-1 >= 0`, which stands for a contradiction.
pub fn falsehood() -> Claim {
    Predicate::NonNegative(Poly::number(-1))
}

/// The claim that holds at exactly the integer points where `claim` does not.
pub fn negation(claim: &Claim) -> Claim {
    match claim.clone() {
        Predicate::NonNegative(poly) => Predicate::NonNegative(&-&poly - 1),
        Predicate::Zero(poly) => Predicate::NonZero(poly),
        Predicate::NonZero(poly) => Predicate::Zero(poly),
        Predicate::Divides { divisor, multiple } => Predicate::DoesNotDivide { divisor, multiple },
        Predicate::DoesNotDivide { divisor, multiple } => Predicate::Divides { divisor, multiple },
        Predicate::Gcd { .. } | Predicate::Product { .. } => unreachable!("these are never supposed"),
    }
}

impl Pages {
    /// Appends an entry, in the present scope.
    fn write(&mut self, claim: Claim, derivation: Derivation, supposed_depths: Reasons) -> EntryId {
        self.entries.push(Entry { claim, derivation, scope: self.scope, supposed_depths });
        EntryId::new(self.entries.len() - 1)
    }

    /// Writes that `claim` follows from the entries of `reasons`. It rests on every supposition that they rest on.
    fn write_consequence(&mut self, claim: Claim, reasons: &Reasons, hints: Vec<Hint>) -> EntryId {
        let mut premises = Vec::new();
        let mut supposed_depths = Reasons::none();
        for tag in reasons.iter() {
            let premise = self.entry_of_tag[tag];
            premises.push(TaggedEntry { tag, entry: premise });
            supposed_depths.add(&self.entries[premise.index()].supposed_depths);
        }
        self.write(claim, Derivation::Follows { premises, hints }, supposed_depths)
    }

    /// Gives `entry` the next free tag.
    fn new_tag(&mut self, entry: EntryId) -> usize {
        self.entry_of_tag.push(entry);
        self.entry_of_tag.len() - 1
    }

    /// The newest witness in scope whose variable is below `var`. The newer ones belong to a branch that has ended,
    /// since the number `var` is free again.
    fn scope_below(&self, var: Var) -> Option<usize> {
        let mut scope = self.scope;
        while let Some(place) = scope {
            let witness = &self.witnesses[place];
            if witness.var < var {
                break;
            }
            scope = witness.parent;
        }
        scope
    }
}

impl Journal {
    /// An empty journal that is kept.
    pub fn new() -> Self {
        Self(Some(Rc::default()))
    }

    pub fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    /// The pages to write on, if the journal is kept.
    fn pages(&self) -> Option<RefMut<'_, Pages>> {
        self.0.as_ref().map(|pages| pages.borrow_mut())
    }

    /// The reasons for `claim`, which is the caller's constraint with this `number`. Without a journal, the number is
    /// its tag.
    pub fn give(&self, claim: Claim, number: usize) -> Reasons {
        let Some(mut pages) = self.pages() else { return Reasons::single(number) };
        let entry = pages.write(claim, Derivation::Given(number), Reasons::none());
        Reasons::single(pages.new_tag(entry))
    }

    /// Gives `var`, which is the next variable of the branch at hand, its meaning. `witness` is called only if the
    /// journal is kept.
    pub fn define(&self, var: Var, witness: impl FnOnce() -> Witness) {
        let Some(mut pages) = self.pages() else { return };
        let parent = pages.scope_below(var);
        pages.witnesses.push(ScopedWitness { witness: witness(), var, parent });
        pages.scope = Some(pages.witnesses.len() - 1);
    }

    /// The reasons for a claim that follows from `reasons` in one deduction. `describe` gives the claim and the hints.
    /// It is called only if the journal is kept, and must not use the journal itself.
    pub fn conclude(&self, reasons: Reasons, describe: impl FnOnce() -> Deduction) -> Reasons {
        let Some(mut pages) = self.pages() else { return reasons };
        let Deduction { claim, hints } = describe();
        let entry = pages.write_consequence(claim, &reasons, hints);
        Reasons::single(pages.new_tag(entry))
    }

    /// Supposes `claim`, while `depth` other suppositions are in force. Without a journal its tag is
    /// `free_tag + depth`, so the caller must use no tag from `free_tag` on.
    pub fn suppose(&self, claim: &Claim, depth: usize, free_tag: usize) -> Supposition {
        let tag = match self.pages() {
            Some(mut pages) => {
                let entry = pages.write(claim.clone(), Derivation::Supposed, Reasons::single(depth));
                pages.new_tag(entry)
            }
            None => free_tag + depth,
        };
        Supposition { reasons: Reasons::single(tag), tag, depth }
    }

    /// Ends a supposition that has led nowhere. No reason that was made since it began may be used again.
    pub fn withdraw(&self, supposition: Supposition) {
        if let Some(mut pages) = self.pages() {
            pages.entry_of_tag.truncate(supposition.tag);
        }
    }

    /// Ends a supposition that has led to `conflict`, and gives the reasons for its negation. No other reason that was
    /// made since it began may be used again.
    ///
    /// If the conflict does not rest on the supposition, it is a conflict outside the case too, and comes back as that.
    pub fn discharge(&self, supposition: Supposition, mut conflict: Reasons) -> OrConflict<Reasons> {
        let Some(mut pages) = self.pages() else {
            let rests_on_supposition = conflict.remove(supposition.tag);
            return if rests_on_supposition { Ok(conflict) } else { Err(conflict) };
        };
        let supposed = pages.entry_of_tag[supposition.tag];
        let end = pages.write_consequence(falsehood(), &conflict, Vec::new());
        pages.entry_of_tag.truncate(supposition.tag);

        let mut supposed_depths = pages.entries[end.index()].supposed_depths.clone();
        let rests_on_supposition = supposed_depths.remove(supposition.depth);
        if !rests_on_supposition {
            return Err(Reasons::single(pages.new_tag(end)));
        }
        let claim = negation(&pages.entries[supposed.index()].claim);
        let entry =
            pages.write(claim, Derivation::Discharged { supposed, contradiction: end }, supposed_depths);
        Ok(Reasons::single(pages.new_tag(entry)))
    }

    /// Takes out all that was written, with the contradiction of `conflict` as its last entry.
    pub fn close(&self, conflict: &Reasons) -> Pages {
        let mut pages = self.pages().expect("only a journal that is kept is closed");
        pages.write_consequence(falsehood(), conflict, Vec::new());
        std::mem::take(&mut *pages)
    }
}
