//! The clauses of the axioms of arrays, datatypes and bit-vectors.
//!
//! A *member* is a function that belongs to one array sort or one datatype, its *owner*: `select`, `store`, a
//! constructor, a field, and so on. `axiom.rs` names the axioms, and says what `default`, `diff`, `tag` and `rank` are.
//! `definitions.rs` calls this file when an axiom is stated of a call. In the formulas, `t` is the node that the axiom
//! is about.

use super::application::{Application, Head};
use super::axiom::{Axiom, MaskSide};
use super::index::Prop;
use super::number::Number;
use super::steps::Steps;
use super::store::Store;
use crate::num::Int;
use crate::term::{Foreign, Member, Sort, Uninterpreted};

impl Steps<'_> {
    /// The clause of `axiom` for `t`, which is the application `call` of `function`.
    pub(super) fn call_clause(
        &mut self,
        function: Uninterpreted,
        t: &Number,
        call: &Application,
        axiom: &Axiom,
    ) -> Vec<Prop> {
        let (mut clause, parameters) = match function {
            Uninterpreted::Member(member, owner) => {
                let owner = Sort::Other(owner);
                let signature = member.signature(owner, &self.terms.symbols.sorts);
                let parameters = signature.expect("the sort has the function").parameters;
                (self.member_clause(member, owner, t, call, axiom), parameters)
            }
            Uninterpreted::Foreign(Foreign::BitAnd, sort) => {
                (bit_and_clause(&mut self.terms, t, call, axiom), vec![sort; 2])
            }
            _ => unreachable!("no other function has an axiom"),
        };
        // Any integer can stand where a truth value or a bit-vector belongs. The axiom holds only if each argument is
        // within its sort, so the clause gets literals which say that one is not.
        for (argument, sort) in call.arguments().zip(parameters) {
            clause.extend(self.out_of_range(argument, sort));
        }
        clause
    }

    /// The clause of `axiom` for `t`, which is the application `call` of a `member` of the sort `owner`.
    fn member_clause(
        &mut self,
        member: Member,
        owner: Sort,
        t: &Number,
        call: &Application,
        axiom: &Axiom,
    ) -> Vec<Prop> {
        let arguments: Vec<&Number> = call.arguments().collect();
        let mut clause = Vec::new();
        // An index that the axiom is given must be within its sort, too.
        if let Axiom::ReadAt(index) = axiom {
            let index_sort = self.terms.symbols.sorts.as_array(owner).expect("only an array is read").index;
            clause = self.out_of_range(index, index_sort);
        }
        let mut members = Members { terms: &mut self.terms, owner };
        clause.extend(match (member, &arguments[..]) {
            (Member::Store, [array, index, element]) => members.store_clause(t, array, index, element, axiom),
            (Member::Constant, [element]) => vec![members.constant_array_literal(t, element, axiom)],
            (Member::Difference, [a, b]) => members.extensionality_clause(t, a, b),
            (Member::Construct(constructor), fields) => {
                vec![members.constructor_literal(t, constructor, fields, axiom)]
            }
            (Member::Tag, [value]) => members.tag_clause(t, value, axiom),
            _ => unreachable!("no other member has an axiom"),
        });
        clause
    }
}

/// Builds terms and clauses from the members of one sort.
struct Members<'a, 'b> {
    terms: &'a mut Store<'b>,
    owner: Sort,
}

impl Members<'_, '_> {
    fn apply(&mut self, member: Member, arguments: &[&Number]) -> Number {
        let Sort::Other(owner) = self.owner else { unreachable!("only other sorts have members") };
        self.terms.apply(Head::Call(Uninterpreted::Member(member, owner)), arguments)
    }

    fn select(&mut self, array: &Number, index: &Number) -> Number {
        self.apply(Member::Select, &[array, index])
    }

    /// The clauses of `t = store(a, i, e)`.
    fn store_clause(&mut self, t: &Number, a: &Number, i: &Number, e: &Number, axiom: &Axiom) -> Vec<Prop> {
        match axiom {
            // select(t, i) = e
            Axiom::ReadAtStoredIndex => {
                let read = self.select(t, i);
                vec![self.terms.equal(&read, e)]
            }
            // i = j or select(t, j) = select(a, j)
            Axiom::ReadAt(j) => {
                let is_stored_index = self.terms.equal(i, j);
                let after = self.select(t, j);
                let before = self.select(a, j);
                vec![is_stored_index, self.terms.equal(&after, &before)]
            }
            // default(t) = default(a)
            Axiom::DefaultElement => {
                let after = self.apply(Member::Default, &[t]);
                let before = self.apply(Member::Default, &[a]);
                vec![self.terms.equal(&after, &before)]
            }
            _ => unreachable!("this is no axiom of a store"),
        }
    }

    /// The unit clauses of `t = const(e)`.
    fn constant_array_literal(&mut self, t: &Number, e: &Number, axiom: &Axiom) -> Prop {
        let element = match axiom {
            // select(t, j) = e
            Axiom::ReadAt(j) => self.select(t, j),
            // default(t) = e
            Axiom::DefaultElement => self.apply(Member::Default, &[t]),
            _ => unreachable!("this is no axiom of a constant array"),
        };
        self.terms.equal(&element, e)
    }

    /// `a = b or select(a, t) != select(b, t)`, for `t = diff(a, b)`.
    fn extensionality_clause(&mut self, t: &Number, a: &Number, b: &Number) -> Vec<Prop> {
        let in_a = self.select(a, t);
        let in_b = self.select(b, t);
        vec![self.terms.equal(a, b), !self.terms.equal(&in_a, &in_b)]
    }

    /// The unit clauses of `t = C(a_0, ..., a_n)`, where `C` has the number `constructor` and the `a_i` are `fields`.
    fn constructor_literal(
        &mut self,
        t: &Number,
        constructor: u16,
        fields: &[&Number],
        axiom: &Axiom,
    ) -> Prop {
        match *axiom {
            // tag(t) = constructor
            Axiom::TagOfConstructor => {
                let tag = self.apply(Member::Tag, &[t]);
                self.terms.equal(&tag, &Number::of(u32::from(constructor)))
            }
            // field_i(t) = a_i
            Axiom::FieldOfConstructor(i) => {
                let selected = self.apply(Member::Field { constructor, field: i }, &[t]);
                self.terms.equal(&selected, fields[usize::from(i)])
            }
            // rank(a_i) < rank(t), where the field may be of another datatype
            Axiom::FieldHasLowerRank(i) => {
                let field_sort = fields[i].as_node().map_or(self.owner, |node| self.terms.sort(node));
                let inner =
                    Members { terms: self.terms, owner: field_sort }.apply(Member::Rank, &[fields[i]]);
                let outer = self.apply(Member::Rank, &[t]);
                !self.terms.at_least(&inner, &outer)
            }
            _ => unreachable!("this is no axiom of a constructor"),
        }
    }

    /// The clauses of `t = tag(x)`.
    fn tag_clause(&mut self, t: &Number, x: &Number, axiom: &Axiom) -> Vec<Prop> {
        let datatype = self.terms.symbols.sorts.as_datatype(self.owner);
        match *axiom {
            // t >= 0
            Axiom::TagNonNegative => vec![self.terms.non_negative(&t.poly)],
            // t < the number of constructors
            Axiom::TagBelowCount => {
                let count = datatype.map_or(0, |datatype| datatype.fields.len());
                vec![!self.terms.at_least(t, &Number::of(count))]
            }
            // t = constructor => x = C(field_0(x), ..., field_n(x))
            Axiom::TagGivesConstructor(constructor) => {
                let count = datatype.map_or(0, |datatype| datatype.fields[usize::from(constructor)].len());
                let mut fields = Vec::new();
                for field in 0..count as u16 {
                    fields.push(self.apply(Member::Field { constructor, field }, &[x]));
                }
                let has_tag = self.terms.equal(t, &Number::of(u32::from(constructor)));
                let rebuilt = self.apply(Member::Construct(constructor), &Vec::from_iter(&fields));
                vec![!has_tag, self.terms.equal(x, &rebuilt)]
            }
            _ => unreachable!("this is no axiom of a tag"),
        }
    }
}

/// The operands of a `bit-and`, of which one is taken as the mask.
pub(super) struct MaskedOperands<'a> {
    pub mask: &'a Number,
    pub other: &'a Number,
}

/// The operands of a `bit-and`: the mask is the one on `side`.
pub(super) fn mask_and_other(bit_and: &Application, side: MaskSide) -> MaskedOperands<'_> {
    let [first, second] = bit_and.two_arguments();
    match side {
        MaskSide::First => MaskedOperands { mask: first, other: second },
        MaskSide::Second => MaskedOperands { mask: second, other: first },
    }
}

/// The clauses of `t = bit-and(a, b)`.
fn bit_and_clause(terms: &mut Store, t: &Number, bit_and: &Application, axiom: &Axiom) -> Vec<Prop> {
    match *axiom {
        // a = b => t = a
        Axiom::BitAndOfEquals => {
            let [a, b] = bit_and.two_arguments();
            vec![!terms.equal(a, b), terms.equal(t, a)]
        }
        // t = the bits of the other operand that the mask keeps
        Axiom::Mask(side) => {
            let MaskedOperands { mask, other } = mask_and_other(bit_and, side);
            let kept = masked(terms, other, &mask.poly.constant());
            vec![terms.equal(t, &kept)]
        }
        _ => unreachable!("this is no axiom of bit-and"),
    }
}

/// The bits of `x` that `mask` has set, as arithmetic. A run of ones from the bit `low` up to below the bit `high`
/// keeps `rem(x, 2^high) - rem(x, 2^low)`. So the mask `0b0110` gives `rem(x, 8) - rem(x, 2)`.
fn masked(terms: &mut Store, x: &Number, mask: &Int) -> Number {
    let mask = mask.big();
    let mut sum = Number::of(0);
    // Each edge is where a run starts or ends. A run that starts at bit 0 needs no summand, since `rem(x, 1)` is 0.
    for edge in 1..=mask.bits() {
        if mask.bit(edge) == mask.bit(edge - 1) {
            continue;
        }
        let low_bits = terms.apply(Head::Remainder, &[x, &Number::of(Int::from(2).pow(edge as u32))]);
        let starts_run = mask.bit(edge);
        sum = sum.plus(if starts_run { -1 } else { 1 }, &low_bits);
    }
    sum
}
