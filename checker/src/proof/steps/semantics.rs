//! What the operators mean, for the tests. A seed chooses a value for everything that is left open.

use crate::term::node::{Head, Lit, Value};
use crate::term::polynomial::{NodeId, Poly};
use crate::term::sorts::Sort;
use crate::term::store::Store;
use num_integer::Integer;
use num_rational::Ratio;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Meaning {
    /// A truth value is 0 or 1.
    Number(Ratio<i128>),
    /// A default, and the elements that differ from it. With finitely many indices, the default is 0.
    Array(i128, BTreeMap<i128, i128>),
    /// A constructor and its fields.
    Data(usize, Vec<Meaning>),
}
use Meaning::*;

fn whole(number: impl Into<i128>) -> Meaning {
    Number(number.into().into())
}

impl Meaning {
    fn number(&self) -> Ratio<i128> {
        let Number(number) = self else { panic!("{self:?} is no number") };
        *number
    }

    fn integer(&self) -> i128 {
        assert!(self.number().is_integer());
        self.number().to_integer()
    }

    fn at(&self, index: i128) -> i128 {
        let Array(default, elements) = self else { panic!("{self:?} is no array") };
        *elements.get(&index).unwrap_or(default)
    }

    fn rank(&self) -> i128 {
        if let Data(_, fields) = self { 1 + fields.iter().map(Self::rank).sum::<i128>() } else { 0 }
    }
}

fn size(sort: Sort) -> Option<i128> {
    match sort {
        Sort::Bool => Some(2),
        Sort::BitVector(width) => Some(1 << width),
        _ => None,
    }
}

pub struct Model<'a> {
    pub store: &'a mut Store,
    pub seed: u64,
    /// The values of the variables of the enclosing quantifiers.
    pub bound: Vec<Vec<Meaning>>,
    /// Those of free variables that are not left to the seed.
    pub given: Vec<(NodeId, Meaning)>,
}

impl Model<'_> {
    fn any(&mut self, sort: Sort, key: impl Hash) -> Meaning {
        let mut hasher = DefaultHasher::new();
        (self.seed, key).hash(&mut hasher);
        let (key, pick) = (hasher.finish(), |bound: i128| i128::from(hasher.finish()) % bound);
        match sort {
            _ if let Some(size) = size(sort) => whole(pick(size)),
            Sort::Int => whole(pick(9) - 4),
            Sort::Real => Number(Ratio::new(pick(9) - 4, 2)),
            _ if let Ok([index, element]) = self.store.sorts.array(sort) => {
                let [default, other] = [0, 1].map(|part| self.any(element, (key, part)).integer());
                Self::array(index, default, BTreeMap::from([(pick(2), other)]))
            }
            _ => {
                let constructor = pick(2) as usize;
                let fields = self.store.sorts.fields(sort, constructor, &self.store.budget).unwrap();
                Data(
                    constructor,
                    fields.iter().zip(0..).map(|(&sort, place)| self.any(sort, (key, place))).collect(),
                )
            }
        }
    }

    fn array(index: Sort, default: i128, elements: BTreeMap<i128, i128>) -> Meaning {
        let (raw, default) =
            (Array(default, elements.clone()), if size(index).is_some() { 0 } else { default });
        let indices: Vec<i128> =
            size(index).map_or_else(|| elements.into_keys().collect(), |size| (0..size).collect());
        Array(
            default,
            indices.into_iter().map(|at| (at, raw.at(at))).filter(|pair| pair.1 != default).collect(),
        )
    }

    pub fn holds(&mut self, lit: Lit) -> bool {
        (self.node(lit.node()) == whole(1)) == lit.is_positive()
    }

    pub fn value(&mut self, value: &Value) -> Meaning {
        match value {
            Value::Formula(lit) => whole(self.holds(*lit)),
            Value::Number(poly) if let Some(node) = poly.as_node() => self.node(node),
            Value::Number(poly) => {
                let (mut sum, mut objects) = (Ratio::from(0), Vec::new());
                for (monomial, a) in poly.terms() {
                    let mut product =
                        Ratio::new(a.try_into().unwrap(), poly.denominator().try_into().unwrap());
                    for &factor in monomial {
                        match self.node(factor) {
                            Number(number) => product *= number,
                            object => objects.push(object),
                        }
                    }
                    sum += product;
                }
                // The difference of two objects is zero if they are the same.
                if objects.is_empty() { Number(sum) } else { whole(objects[0] != objects[1]) }
            }
        }
    }

    fn node(&mut self, id: NodeId) -> Meaning {
        let node = self.store.node(id).clone();
        match (&node.head, &node.arguments[..]) {
            _ if let Some(given) = self.given.iter().find(|given| given.0 == id) => given.1.clone(),
            (Head::Exists(_), _) => whole(self.witnesses(id).is_some()),
            (Head::Equal, [difference]) => whole(self.value(difference) == whole(0)),
            (head, arguments) => self.apply(head, arguments),
        }
    }

    /// Quantifiers are over finite sorts.
    fn witnesses(&mut self, quantifier: NodeId) -> Option<Vec<Meaning>> {
        let node = self.store.node(quantifier).clone();
        let Head::Exists(sorts) = &node.head else { panic!("{node:?} is no quantifier") };
        (0..1 << (2 * sorts.len())).find_map(|code: i128| {
            self.bound.push(
                sorts
                    .iter()
                    .zip(0..)
                    .map(|(&sort, place)| whole((code >> (2 * place)) % size(sort).unwrap()))
                    .collect(),
            );
            let holds = self.value(&node.arguments[0]) == whole(1);
            self.bound.pop().filter(|_| holds)
        })
    }

    /// The meaning of `head` on `terms`, as a proof writes it.
    pub fn apply(&mut self, head: &Head, terms: &[Value]) -> Meaning {
        let mut values: Vec<Meaning> = terms.iter().map(|term| self.value(term)).collect();
        match (head, &values[..]) {
            (Head::And, all) => return whole(all.iter().all(|value| *value == whole(1))),
            (Head::Ite, [condition, a, b]) => return if *condition == whole(1) { a } else { b }.clone(),
            (Head::NonNegative, [a]) => return whole(a.number() >= 0.into()),
            (Head::Equal, [a, b]) => return whole(a == b),
            (Head::Distinct, all) => {
                return whole((0..all.len()).all(|place| !all[..place].contains(&all[place])));
            }
            (&Head::Bound(depth, place, _), _) => {
                return self.bound[self.bound.len() - 1 - depth][place].clone();
            }
            (&Head::Witness(place), _) => {
                let found = self.witnesses(terms[0].formula().unwrap().node());
                return found.map_or(whole(0), |values| values[place].clone());
            }
            _ => {}
        }
        let polys: Vec<&Poly> = terms.iter().map(|term| term.number().unwrap()).collect();
        let (parameters, result) = self.store.signature(head, &polys).unwrap();
        for (value, &sort) in values.iter_mut().zip(parameters.iter()) {
            if size(sort).is_some_and(|size| !(0..size).contains(&value.integer())) {
                *value = self.any(sort, (head, value.clone()));
            }
        }
        let index = |model: &Self, sort: Sort| model.store.sorts.array(sort).unwrap()[0];
        match (head, &values[..]) {
            (Head::Alias, [a]) => a.clone(),
            (Head::Quotient, [a, b]) => whole(a.integer().checked_div_euclid(b.integer()).unwrap_or(0)),
            (Head::Remainder, [a, b]) => {
                whole(a.integer().checked_rem_euclid(b.integer()).unwrap_or(a.integer()))
            }
            (Head::Gcd, [a, b]) => whole(a.integer().gcd(&b.integer())),
            (&Head::GcdPart(part @ 0..4), [a, b]) => {
                let found = a.integer().extended_gcd(&b.integer());
                whole(if found.gcd == 0 {
                    1 - part as i128 % 2
                } else {
                    [a.integer() / found.gcd, b.integer() / found.gcd, found.x, found.y][part]
                })
            }
            (Head::RealDiv, [a, b]) if *b != whole(0) => Number(a.number() / b.number()),
            (Head::BitAnd(_), [a, b]) => whole(a.integer() & b.integer()),
            (Head::Select, [array, at]) => whole(array.at(at.integer())),
            (Head::Store, [Array(default, elements), at, element]) => {
                let elements = elements.clone().into_iter().chain([(at.integer(), element.integer())]);
                Self::array(index(self, result), *default, elements.collect())
            }
            (Head::Constant(_), [element]) => {
                Self::array(index(self, result), element.integer(), BTreeMap::new())
            }
            (Head::Difference, [a @ Array(_, first), b @ Array(_, second)]) => whole(
                first
                    .keys()
                    .chain(second.keys())
                    .copied()
                    .chain(0..99)
                    .find(|&at| a.at(at) != b.at(at))
                    .unwrap_or(0),
            ),
            (Head::Default, [Array(default, _)]) => whole(*default),
            (&Head::Construct(_, constructor), fields) => Data(constructor, fields.to_vec()),
            (&Head::Field(constructor, field), [Data(own, fields)]) if constructor == *own => {
                fields[field].clone()
            }
            (Head::Tag, [Data(constructor, _)]) => whole(*constructor as i128),
            (Head::Rank, [value]) => whole(value.rank()),
            _ => self.any(result, (head, &values)),
        }
    }
}
