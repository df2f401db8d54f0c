//! Which axioms a tableau gets for a formula that has become true, and for a term that such a formula holds.

use super::linear::{Relation, constraint};
use super::tableau::Prover;
use crate::num::{Poly, Var};
use crate::proof::calculus::steps::StepId;
use crate::proof::calculus::terms::{Head, Number, Prop};
use crate::proof::tuning::FEW_OPERANDS;
use crate::term::{Foreign, Member, Sort, Uninterpreted};

impl Prover<'_> {
    /// The axioms that the truth of `formula` brings in. Of a long `distinct`, those are the pairs that `goal` may be about.
    pub(super) fn formula_axioms(&mut self, formula: Prop, goal: &[Prop]) -> Vec<StepId> {
        let node = self.steps.terms.node(formula.node()).clone();
        let count = node.operands.len();
        let numbers: Vec<usize> = match (node.head, formula.is_positive()) {
            (Head::And, true) => (0..count).collect(),
            (Head::And, false) => vec![count],
            (Head::Ite, holds) => {
                if holds {
                    vec![0, 1]
                } else {
                    vec![2, 3]
                }
            }
            (Head::Distinct, false) => vec![0],
            (Head::Distinct, true) => {
                let is_wanted = |&place: &usize| {
                    let holds = |literal: &Prop| {
                        node.poly(place).vars().all(|own| {
                            self.steps.terms.node(literal.node()).children().any(|child| child == own)
                        })
                    };
                    count <= FEW_OPERANDS
                        || goal.iter().filter(|literal| literal.node() != formula.node()).any(holds)
                };
                let places: Vec<usize> = (0..count).filter(is_wanted).collect();
                let pairs = places
                    .iter()
                    .enumerate()
                    .flat_map(|(i, later)| places[..i].iter().map(move |earlier| [*later, *earlier]));
                pairs
                    .filter(|pair| {
                        pair.iter().any(|&place| node.poly(place).degree() > 0)
                            || node.poly(pair[0]) == node.poly(pair[1])
                    })
                    .map(|[later, earlier]| later * count + earlier)
                    .collect()
            }
            _ => Vec::new(),
        };
        numbers.into_iter().map(|number| self.steps.define(formula.node(), number)).collect()
    }

    /// The axioms of a term that are linear. The provers for divisibility take the others.
    pub(super) fn term_axioms(&mut self, id: Var, decides: bool) -> Vec<StepId> {
        let node = self.steps.terms.node(id).clone();
        let mut axioms = self.steps.range(id);
        let invariants =
            self.invariants.get(&id).filter(|_| self.oldest_unproved.is_none_or(|oldest| id < oldest));
        axioms.extend(invariants.into_iter().flatten());
        let numbers: &[usize] = match node.head {
            Head::Ite | Head::Call(Uninterpreted::Member(Member::Tag, _)) => &[0, 1],
            Head::Alias | Head::Gcd => &[0],
            Head::Quotient if node.poly(1).degree() == 0 => &[0, 1],
            Head::Quotient if decides => &[4],
            Head::Remainder if decides && invariants.is_none() => &[0, 1, 2],
            Head::Call(Uninterpreted::Foreign(Foreign::BitAnd, _)) => {
                for place in
                    (0..2).filter(|&place| node.poly(place).degree() == 0 && !node.poly(place).is_negative())
                {
                    axioms.push(self.steps.define_with(id, place + 1, Some(node.operands[place].number())));
                }
                &[0]
            }
            _ => &[],
        };
        axioms.extend(numbers.iter().map(|&number| self.steps.define(id, number)));
        axioms
    }

    /// The term that comes with `id`: the remainder of a quotient by a variable.
    pub(super) fn companion(&mut self, id: Var) -> Option<Var> {
        let node = Some(self.steps.terms.node(id).clone())
            .filter(|node| node.head == Head::Quotient && node.poly(1).degree() > 0)?;
        Number::from(self.steps.terms.apply_to(Head::Remainder, [node.poly(0), node.poly(1)])).as_node()
    }

    /// Axioms that only serve congruence: a truth value is 0 or 1, and a divisor's sign hardly matters.
    pub(super) fn congruence_axioms(&mut self, id: Var) -> Vec<StepId> {
        match self.steps.terms.head(id) {
            _ if self.steps.terms.sort(id) == Sort::Bool => {
                let values = [0, 1].map(|value| self.steps.terms.zero(&(&Poly::var(id) - value)).node());
                [self.steps.range(id), values.map(|equation| self.steps.define(equation, 0)).into()].concat()
            }
            Head::Quotient | Head::Remainder
                if self.steps.terms.node(id).poly(1).degree() > 0 && self.mirrored.insert(id) =>
            {
                let axiom = self.steps.define(id, 3);
                let twins: Vec<Var> = self.steps[axiom]
                    .clause
                    .iter()
                    .flat_map(|equation| self.steps.terms.node(equation.node()).children())
                    .collect();
                self.mirrored.extend(twins);
                vec![axiom]
            }
            _ => Vec::new(),
        }
    }

    /// The products of the premises of a lemma about one product, and of the two sides of each split.
    pub fn product_axioms(&mut self, lemma: &[Prop], splits: &[Prop]) -> Vec<StepId> {
        let inequality = |fact: Prop| {
            constraint(&self.steps.terms, fact)
                .filter(|found| found.0 == Relation::NonNegative)
                .map(|found| found.1)
        };
        let mut factors: Vec<Poly> = lemma.iter().filter_map(|&literal| inequality(!literal)).collect();
        factors.sort_by_key(Poly::degree);
        factors.pop();
        factors.extend(splits.iter().flat_map(|&split| [split, !split]).filter_map(inequality));
        let pairs = factors.iter().enumerate().flat_map(|(i, a)| factors[..=i].iter().map(move |b| [a, b]));
        pairs.map(|pair| self.steps.product(pair)).collect()
    }

    /// The axioms of arrays and datatypes that a lemma of those theories may be an instance of.
    pub fn member_axioms(&mut self, lemma: &[Prop]) -> Vec<StepId> {
        let (terms, sorts) = (&self.steps.terms, &self.steps.terms.symbols.sorts);
        let member = |node: Var| {
            if let Head::Call(Uninterpreted::Member(member, _)) = terms.head(node) {
                Some(member)
            } else {
                None
            }
        };
        let (mut wanted, mut shapes) = (Vec::new(), Vec::new());
        for atom in lemma.iter().map(|literal| terms.node(literal.node())) {
            // A rotated tag is below an `ite`.
            let below =
                |node: Var| terms.node(node).children().filter(move |_| terms.head(node) == Head::Ite);
            for (id, own) in atom
                .children()
                .flat_map(|node| below(node).chain([node]))
                .filter_map(|node| Some((node, member(node)?)))
            {
                let (node, [inner, index]) = (
                    terms.node(id),
                    [0, 1].map(|place| {
                        terms.node(id).operands.get(place).and_then(|operand| operand.number().as_node())
                    }),
                );
                wanted.extend(
                    index
                        .filter(|&index| member(index) == Some(Member::Difference))
                        .map(|index| (index, 0, None)),
                );
                if let Member::Construct(constructor) = own {
                    shapes.extend(
                        atom.children().filter(|&other| other != id).map(|other| (other, constructor)),
                    );
                }
                let Some((inner, made)) = inner.and_then(|inner| Some((inner, member(inner)?))) else {
                    continue;
                };
                let fields = &terms.node(inner).operands;
                match (own, made) {
                    (Member::Select, Member::Store | Member::Constant) => {
                        wanted.extend((made == Member::Store).then_some((inner, 0, None)));
                        wanted.push((inner, 1, Some(node.operands[1].number().clone())));
                    }
                    (Member::Default, Member::Store | Member::Constant) => wanted.push((inner, 2, None)),
                    (Member::Tag, Member::Construct(_)) => wanted.push((inner, 0, None)),
                    (Member::Field(wanted_by, field), Member::Construct(made_by)) if wanted_by == made_by => {
                        wanted.push((inner, 1 + usize::from(field), None))
                    }
                    (Member::Rank, Member::Construct(_)) => {
                        let is_datatype = |&place: &usize| {
                            fields[place]
                                .number()
                                .as_node()
                                .is_some_and(|field| sorts.as_datatype(terms.sort(field)).is_some())
                        };
                        wanted.extend(
                            (0..fields.len())
                                .filter(is_datatype)
                                .map(|place| (inner, 1 + fields.len() + place, None)),
                        );
                    }
                    _ => {}
                }
            }
        }
        for (subject, constructor) in shapes {
            let Sort::Other(owner) = self.steps.terms.sort(subject) else { continue };
            let tag = self
                .steps
                .terms
                .apply(Head::Call(Uninterpreted::Member(Member::Tag, owner)), &[&Number::node(subject)]);
            wanted.extend(
                tag.as_node()
                    .into_iter()
                    .flat_map(|tag| [0, 1, 2 + usize::from(constructor)].map(|number| (tag, number, None))),
            );
        }
        wanted
            .into_iter()
            .map(|(node, number, extra)| self.steps.define_with(node, number, extra.as_ref()))
            .collect()
    }
}
