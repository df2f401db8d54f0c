//! Guesses the axioms behind a lemma of the search. `certify/clauses.rs` hands them to the prover as hints.
//!
//! By itself, the prover brings in neither products of inequalities nor most axioms of arrays and datatypes, since
//! there is no end to their instances. But the search makes each such lemma from a few instances, and its terms show
//! which. A lemma with `select(store(a, i, e), j)` in it will need the axioms of that `store` at `j`. A guess that is
//! not needed costs little, and is not written.
//!
//! A *member* is a function of arrays or datatypes. `calculus/axiom.rs` lists their axioms, and says what `default`,
//! `diff`, `tag` and `rank` are.

use super::atoms::{Atom, Comparison};
use super::prover::Prover;
use crate::num::Poly;
use crate::proof::calculus::{Application, Axiom, Head, Number, ProofNode, ProofPoly, Prop, StepId, Store};
use crate::term::{Member, Sort, Uninterpreted};

impl Prover<'_> {
    /// The instances of `a >= 0 and b >= 0 => a b >= 0` for a lemma about one product, such as
    /// `x >= 2 and y >= 3 => (x - 2)(y - 3) >= 0`. The factors come from the lemma's premises, and from both sides of
    /// each of `splits`, the inequalities on which its proof goes by cases. All pairs and squares are taken.
    pub fn product_axioms(&mut self, lemma: &[Prop], splits: &[Prop]) -> Vec<StepId> {
        let non_negative_poly = |fact: Prop| match Atom::of(&self.steps.terms, fact) {
            Some(Atom { comparison: Comparison::NonNegative, poly, .. }) => Some(poly),
            _ => None,
        };
        let mut factors: Vec<ProofPoly> =
            lemma.iter().filter_map(|&literal| non_negative_poly(!literal)).collect();
        // The literal of the highest degree is the conclusion, which has the product in it.
        factors.sort_by_key(Poly::degree);
        factors.pop();
        factors.extend(splits.iter().flat_map(|&split| [split, !split]).filter_map(non_negative_poly));
        let mut axioms = Vec::new();
        for (place, a) in factors.iter().enumerate() {
            for b in &factors[..=place] {
                axioms.push(self.steps.product([a, b]));
            }
        }
        axioms
    }

    /// The axioms of arrays and datatypes that a lemma of those theories may be an instance of.
    pub fn member_axioms(&mut self, lemma: &[Prop]) -> Vec<StepId> {
        let mut guesses = Guesses::default();
        for literal in lemma {
            guesses.look_at_atom(&self.steps.terms, &self.steps.terms[literal.node()]);
        }
        // A lemma with `x = C(...)` in it may rest on the number of the constructor that `x` has.
        for Constructed { value, constructor } in std::mem::take(&mut guesses.constructed) {
            let terms = &mut self.steps.terms;
            let Sort::Other(owner) = terms.sort(value) else { continue };
            let tag =
                terms.apply(Head::Call(Uninterpreted::Member(Member::Tag, owner)), &[&Number::node(value)]);
            let tag = tag.as_node().expect("a tag is never simplified");
            guesses.want(tag, Axiom::TagNonNegative);
            guesses.want(tag, Axiom::TagBelowCount);
            guesses.want(tag, Axiom::TagGivesConstructor(constructor));
        }
        let mut steps = Vec::new();
        for Instance { node, axiom } in guesses.instances {
            steps.push(self.steps.define_anew(node, &axiom));
        }
        steps
    }
}

/// An axiom, and the node that it is to be stated of.
struct Instance {
    node: ProofNode,
    axiom: Axiom,
}

/// A value that the lemma compares with an application of `constructor`.
struct Constructed {
    value: ProofNode,
    constructor: u16,
}

/// What the terms of a lemma suggest.
#[derive(Default)]
struct Guesses {
    instances: Vec<Instance>,
    /// These values need the axioms of their tags. The tags may not be terms yet, so they are made afterwards.
    constructed: Vec<Constructed>,
}

/// The function of arrays or datatypes that `node` applies, if it applies one.
fn member_of(terms: &Store, node: ProofNode) -> Option<Member> {
    match terms.head(node) {
        Head::Call(Uninterpreted::Member(member, _)) => Some(member),
        _ => None,
    }
}

impl Guesses {
    fn want(&mut self, node: ProofNode, axiom: Axiom) {
        self.instances.push(Instance { node, axiom });
    }

    /// Makes the guesses for each term of `atom`.
    fn look_at_atom(&mut self, terms: &Store, atom: &Application) {
        for term in atom.children() {
            // The search may number constructors from another start. Its tag is then an `ite` over the proof's tag.
            if terms.head(term) == Head::Ite {
                for child in terms[term].children() {
                    self.look_at_term(terms, atom, child);
                }
            }
            self.look_at_term(terms, atom, term);
        }
    }

    /// Makes the guesses for `term`, which occurs in `atom`, if it applies a member.
    fn look_at_term(&mut self, terms: &Store, atom: &Application, term: ProofNode) {
        let Some(member) = member_of(terms, term) else { return };
        // In `select(a, i)`, the inner term is `a` and the index is `i`. Other members may lack either argument.
        let mut arguments = terms[term].arguments();
        let inner = arguments.next().and_then(Number::as_node);
        let index = arguments.next();
        // select(a, diff(a, b))
        if let Some(difference) = index.and_then(Number::as_node)
            && member_of(terms, difference) == Some(Member::Difference)
        {
            self.want(difference, Axiom::Extensionality);
        }
        // x = C(...)
        if let Member::Construct(constructor) = member {
            let others = atom.children().filter(|&other| other != term);
            self.constructed.extend(others.map(|value| Constructed { value, constructor }));
        }
        if let Some(inner) = inner {
            self.look_at_nesting(terms, member, inner, index);
        }
    }

    /// Guesses the axioms that say what `outer` gives, when its first argument `inner` builds an array or a value.
    fn look_at_nesting(&mut self, terms: &Store, outer: Member, inner: ProofNode, index: Option<&Number>) {
        let Some(builder) = member_of(terms, inner) else { return };
        match (outer, builder) {
            // select(store(...), j) and select(const(...), j)
            (Member::Select, Member::Store | Member::Constant) => {
                if builder == Member::Store {
                    self.want(inner, Axiom::ReadAtStoredIndex);
                }
                let index = index.expect("a read has an index");
                self.want(inner, Axiom::ReadAt(Box::new(index.clone())));
            }
            // default(store(...)) and default(const(...))
            (Member::Default, Member::Store | Member::Constant) => self.want(inner, Axiom::DefaultElement),
            // tag(C(...))
            (Member::Tag, Member::Construct(_)) => self.want(inner, Axiom::TagOfConstructor),
            // field(C(...)), for a field of C
            (Member::Field { constructor: owner, field }, Member::Construct(constructor))
                if owner == constructor =>
            {
                self.want(inner, Axiom::FieldOfConstructor(field));
            }
            // rank(C(...))
            (Member::Rank, Member::Construct(_)) => {
                let is_datatype =
                    |node: ProofNode| terms.symbols.sorts.as_datatype(terms.sort(node)).is_some();
                for (place, field) in terms[inner].arguments().enumerate() {
                    if field.as_node().is_some_and(is_datatype) {
                        self.want(inner, Axiom::FieldHasLowerRank(place));
                    }
                }
            }
            _ => {}
        }
    }
}
