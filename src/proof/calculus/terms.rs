//! The terms of a proof. Two that are one node here are one for the checker too, though it may identify more.
//!
//! The normal form is close to the graph's, so that most of what the solver does to a term needs no step at all.

use crate::base::{Map, handle};
use crate::num::{Int, Poly, Var};
use crate::proof::tuning::{MAX_EXPANDED_DEGREE, MAX_EXPANSION};
use crate::term::{Foreign, Function, MAX_NUMBER_BITS, Sort, Terms, Uninterpreted};
use std::rc::Rc;

handle! {
    /// A formula of a proof: a node or its negation.
    Prop
}

impl Prop {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(node: Var) -> Self {
        Self::new(2 * node.index())
    }

    pub fn node(self) -> Var {
        Var::new(self.index() / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This formula if `keep`, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl std::ops::Not for Prop {
    type Output = Self;
    fn not(self) -> Self {
        self.signed(false)
    }
}

/// Any term but a formula: a polynomial over nodes, in lowest terms. Only a real has a denominator other than 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub poly: Poly,
    pub denominator: Int,
}

impl From<Poly> for Number {
    fn from(poly: Poly) -> Self {
        Self { poly, denominator: Int::ONE }
    }
}

impl Number {
    pub fn of(value: impl Into<Int>) -> Self {
        Poly::number(value).into()
    }

    pub fn node(node: Var) -> Self {
        Poly::var(node).into()
    }

    /// `poly` over a number that is not zero.
    pub fn fraction(poly: Poly, denominator: &Int) -> Self {
        if denominator.is_one() {
            return poly.into();
        }
        let common = poly.stride().gcd(&poly.constant()).gcd(denominator)
            * if denominator.is_negative() { -1 } else { 1 };
        Self { poly: poly.map(|a| a.div_exact(&common)), denominator: denominator.div_exact(&common) }
    }

    /// The sum of these multiples.
    pub fn sum<'a>(parts: impl IntoIterator<Item = (Int, &'a Self)> + Clone) -> Self {
        let denominator = parts.clone().into_iter().fold(Int::ONE, |lcm, part| lcm.lcm(&part.1.denominator));
        let mut terms = Vec::new();
        for (factor, part) in parts {
            let factor = factor * denominator.div_exact(&part.denominator);
            terms.extend(part.poly.terms().iter().map(|(monomial, a)| (monomial.clone(), a * &factor)));
        }
        Self::fraction(Poly::new(terms), &denominator)
    }

    pub fn plus(&self, factor: i64, other: &Self) -> Self {
        Self::sum([(Int::ONE, self), (factor.into(), other)])
    }

    pub fn negated(&self) -> Self {
        Self { poly: -&self.poly, denominator: self.denominator.clone() }
    }

    pub fn as_node(&self) -> Option<Var> {
        match self.poly.terms() {
            [(monomial, a)] if a.is_one() && monomial.degree() == 1 && self.denominator.is_one() => {
                Some(monomial.vars()[0])
            }
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Prop(Prop),
    Number(Number),
}

impl Operand {
    pub fn prop(&self) -> Prop {
        let Self::Prop(prop) = self else { unreachable!("the term store checks sorts") };
        *prop
    }

    pub fn number(&self) -> &Number {
        let Self::Number(number) = self else { unreachable!("the term store checks sorts") };
        number
    }

    pub fn nodes(&self) -> impl Iterator<Item = Var> + '_ {
        let (prop, number) = match self {
            Self::Prop(prop) => (Some(prop.node()), None),
            Self::Number(number) => (None, Some(number)),
        };
        prop.into_iter().chain(number.into_iter().flat_map(|number| number.poly.vars()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    And,
    Ite,
    NonNegative,
    Zero,
    Distinct,
    /// The operands are the variables, and then the body.
    Exists,
    Variable(Function),
    Witness(usize),
    Alias,
    Quotient,
    Remainder,
    Gcd,
    /// The two cofactors, and then Bézout's two coefficients.
    GcdPart(usize),
    Call(Uninterpreted),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub head: Head,
    pub operands: Vec<Operand>,
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = Var> + '_ {
        self.operands.iter().flat_map(Operand::nodes)
    }

    /// An operand that is an integer, or the subject of an atom.
    pub fn poly(&self, place: usize) -> &Poly {
        &self.operands[place].number().poly
    }
}

struct Record {
    node: Rc<Node>,
    /// That of a function's result, a variable or an object. Any other node counts as an integer.
    sort: Sort,
    is_real: bool,
    free: Vec<Var>,
}

pub struct Store<'a> {
    records: Vec<Record>,
    index: Map<Rc<Node>, Var>,
    /// The script's symbols.
    pub symbols: &'a Terms,
    /// Whether a product was too large to expand. The terms then mean nothing.
    pub is_overgrown: bool,
}

impl<'a> Store<'a> {
    pub fn new(symbols: &'a Terms) -> Self {
        let mut store = Self { records: Vec::new(), index: Map::default(), symbols, is_overgrown: false };
        store.intern(Head::And, Vec::new());
        store
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn node(&self, id: Var) -> &Rc<Node> {
        &self.records[id.index()].node
    }

    pub fn head(&self, id: Var) -> Head {
        self.node(id).head
    }

    pub fn sort(&self, id: Var) -> Sort {
        self.records[id.index()].sort
    }

    pub fn is_real(&self, poly: &Poly) -> bool {
        poly.vars().any(|node| self.records[node.index()].is_real)
    }

    /// Whether `id` is a term whose values are integers.
    pub fn is_integer(&self, id: Var) -> bool {
        let own = Poly::var(id);
        !self.is_real(&own)
            && !self.is_object(&own)
            && !matches!(self.head(id), Head::Exists | Head::Distinct)
    }

    pub fn is_object(&self, poly: &Poly) -> bool {
        poly.vars().next().is_some_and(|node| self.symbols.sorts.is_object(self.sort(node)))
    }

    fn intern(&mut self, head: Head, operands: Vec<Operand>) -> Var {
        let node = Node { head, operands };
        if let Some(&known) = self.index.get(&node) {
            return known;
        }
        let (id, sorts) = (Var::new(self.len()), &self.symbols.sorts);
        let sort = match (head, &node.operands[..]) {
            (Head::Variable(function) | Head::Call(Uninterpreted::Declared(function)), _) => {
                self.symbols.declaration(function).result
            }
            (Head::Call(Uninterpreted::Member(member, owner)), _) => {
                member.signature(Sort::Other(owner), sorts).expect("the sort has the function").1
            }
            (Head::Call(Uninterpreted::Foreign(_, sort)), _) => sort,
            (Head::Witness(place), [quantifier]) => {
                self.sort(self.variables(quantifier.prop().node())[place])
            }
            (Head::Ite, [_, Operand::Number(then), _]) if self.is_object(&then.poly) => {
                then.as_node().map_or(Sort::Int, |node| self.sort(node))
            }
            _ => Sort::Int,
        };
        let is_real = |operand: &Operand| matches!(operand, Operand::Number(number) if !number.denominator.is_one() || self.is_real(&number.poly));
        let is_real = sorts.is_real(sort) || (head == Head::Ite && node.operands.iter().any(is_real));
        let mut free: Vec<Var> =
            node.children().flat_map(|child| &self.records[child.index()].free).copied().collect();
        free.extend(matches!(head, Head::Variable(_)).then_some(id));
        free.sort_unstable();
        free.dedup();
        free.retain(|&variable| {
            head != Head::Exists || !node.operands.contains(&Operand::Number(Number::node(variable)))
        });
        let node = Rc::new(node);
        self.index.insert(node.clone(), id);
        self.records.push(Record { node, sort, is_real, free });
        id
    }

    /// The variables of a quantifier.
    pub fn variables(&self, quantifier: Var) -> Vec<Var> {
        self.node(quantifier).operands.iter().rev().skip(1).rev().flat_map(Operand::nodes).collect()
    }

    pub fn body(&self, quantifier: Var) -> Prop {
        self.node(quantifier).operands.last().expect("a quantifier has a body").prop()
    }

    pub fn times(&mut self, a: &Number, b: &Number) -> Number {
        let (p, q) = (&a.poly, &b.poly);
        self.is_overgrown |= p.len() * q.len() > MAX_EXPANSION
            || p.degree() + q.degree() > MAX_EXPANDED_DEGREE
            || p.bits() + q.bits() > 2 * MAX_NUMBER_BITS;
        if self.is_overgrown {
            Number::of(0)
        } else {
            Number::fraction(p * q, &(&a.denominator * &b.denominator))
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Prop>) -> Prop {
        let mut operands: Vec<Prop> = operands.into_iter().filter(|&operand| operand != Prop::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [only] | [only @ Prop::FALSE, ..] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Prop::FALSE,
            _ => Prop::of(self.intern(Head::And, operands.into_iter().map(Operand::Prop).collect())),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Prop>) -> Prop {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn choose_prop(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> Prop {
        let [c, a, b] = if condition.is_positive() {
            [condition, then, otherwise]
        } else {
            [!condition, otherwise, then]
        };
        let parts = match [c, a.signed(a.is_positive()), b.signed(a.is_positive())] {
            _ if c == Prop::TRUE || a == b => return a,
            [_, Prop::TRUE, Prop::FALSE] => return c.signed(a.is_positive()),
            [_, first, second] if first == !second && first < c => [first, c, !c],
            parts => parts,
        };
        Prop::of(self.intern(Head::Ite, parts.map(Operand::Prop).into())).signed(a.is_positive())
    }

    pub fn choose(&mut self, condition: Prop, then: &Number, otherwise: &Number) -> Number {
        let (c, a, b) = if condition.is_positive() {
            (condition, then, otherwise)
        } else {
            (!condition, otherwise, then)
        };
        if c == Prop::TRUE || a == b {
            return a.clone();
        } else if self.head(c.node()) == Head::NonNegative
            && b.poly.is_zero()
            && *a == Number::of(1)
            && let truth = self.node(c.node()).operands[0].number().plus(1, a)
            && truth.as_node().is_some_and(|node| self.sort(node) == Sort::Bool)
        {
            return truth;
        }
        Number::node(self.intern(
            Head::Ite,
            vec![Operand::Prop(c), Operand::Number(a.clone()), Operand::Number(b.clone())],
        ))
    }

    fn atom(&mut self, head: Head, poly: Poly) -> Prop {
        Prop::of(self.intern(head, vec![Operand::Number(poly.into())]))
    }

    /// `poly >= 0`.
    pub fn non_negative(&mut self, poly: &Poly) -> Prop {
        if poly.degree() == 0 {
            return Prop::TRUE.signed(!poly.is_negative());
        } else if self.is_real(poly) {
            let primitive = poly.primitive();
            return self.atom(Head::NonNegative, if poly.is_negative() { -&primitive } else { primitive });
        }
        let tight = poly.clone().tightened();
        if tight.is_negative() {
            !self.atom(Head::NonNegative, &-&tight - 1)
        } else {
            self.atom(Head::NonNegative, tight)
        }
    }

    pub fn zero(&mut self, poly: &Poly) -> Prop {
        if poly.degree() == 0 || (!poly.stride().divides(&poly.constant()) && !self.is_real(poly)) {
            return Prop::TRUE.signed(poly.is_zero());
        }
        self.atom(Head::Zero, poly.primitive())
    }

    pub fn at_least(&mut self, a: &Number, b: &Number) -> Prop {
        self.non_negative(&a.plus(-1, b).poly)
    }

    pub fn equal(&mut self, a: &Number, b: &Number) -> Prop {
        self.zero(&a.plus(-1, b).poly)
    }

    /// An application whose operands and value are no formulas.
    pub fn apply(&mut self, head: Head, operands: &[&Number]) -> Number {
        if let [a, b] = operands
            && let Some(constant) = b.poly.as_constant()
        {
            let (size, sign) = (constant.abs(), Int::from(if constant.is_negative() { -1 } else { 1 }));
            match head {
                Head::Quotient if size.is_zero() => return Number::of(0),
                Head::Quotient if size.divides(&a.poly.stride()) => {
                    return a.poly.map(|n| n.div_floor(&size) * &sign).into();
                }
                Head::Quotient if constant.is_negative() => {
                    return self.apply(head, &[a, &Number::of(size)]).negated();
                }
                Head::Remainder => {
                    return Number::sum([(Int::ONE, *a), (-constant, &self.apply(Head::Quotient, operands))]);
                }
                Head::Call(Uninterpreted::Foreign(Foreign::RealDiv, _)) if !size.is_zero() => {
                    return Number::fraction(&a.poly * &b.denominator, &(&a.denominator * &constant));
                }
                _ => {}
            }
        }
        Number::node(
            self.intern(head, operands.iter().map(|&operand| Operand::Number(operand.clone())).collect()),
        )
    }

    /// Likewise over integers.
    pub fn apply_to(&mut self, head: Head, polys: [&Poly; 2]) -> Poly {
        self.apply(head, &polys.map(|poly| Number::from(poly.clone())).each_ref()).poly
    }

    /// The normal form of any application.
    pub fn make(&mut self, head: Head, operands: Vec<Operand>) -> Operand {
        Operand::Prop(match (head, &operands[..]) {
            (Head::And, all) => self.and(all.iter().map(Operand::prop)),
            (Head::Ite, [c, Operand::Prop(a), b]) => self.choose_prop(c.prop(), *a, b.prop()),
            (Head::Ite, [c, a, b]) => return Operand::Number(self.choose(c.prop(), a.number(), b.number())),
            (Head::NonNegative, [a]) => self.non_negative(&a.number().poly),
            (Head::Zero, [a]) => self.zero(&a.number().poly),
            (Head::Distinct, [a, b]) => !self.equal(a.number(), b.number()),
            (Head::Distinct | Head::Exists, _) => Prop::of(self.intern(head, operands)),
            (Head::Witness(_), _) => return Operand::Number(Number::node(self.intern(head, operands))),
            (_, all) => {
                return Operand::Number(
                    self.apply(head, &all.iter().map(Operand::number).collect::<Vec<_>>()),
                );
            }
        })
    }

    /// `root` with values for some variables. `images` has those, and keeps what is worked out for a further call.
    pub fn substitute(&mut self, root: &Operand, images: &mut Map<Var, Operand>) -> Operand {
        let mut stack: Vec<(Var, bool)> = root.nodes().map(|node| (node, false)).collect();
        while let Some((id, is_ready)) = stack.pop() {
            if images.contains_key(&id)
                || !self.records[id.index()].free.iter().any(|variable| images.contains_key(variable))
            {
                continue;
            }
            let node = self.node(id).clone();
            if is_ready {
                let kept = if node.head == Head::Exists { node.operands.len() - 1 } else { 0 };
                let operands = node
                    .operands
                    .iter()
                    .enumerate()
                    .map(|(i, operand)| if i < kept { operand.clone() } else { self.image(operand, images) })
                    .collect();
                images.insert(id, self.make(node.head, operands));
            } else {
                stack.push((id, true));
                stack.extend(node.children().map(|child| (child, false)));
            }
        }
        self.image(root, images)
    }

    /// `operand` over the `images` of its nodes.
    pub fn image(&mut self, operand: &Operand, images: &Map<Var, Operand>) -> Operand {
        match operand {
            _ if !operand.nodes().any(|node| images.contains_key(&node)) => operand.clone(),
            Operand::Prop(prop) => Operand::Prop(images[&prop.node()].prop().signed(prop.is_positive())),
            Operand::Number(number) => {
                let sum = self.compose(&number.poly, |node| {
                    images.get(&node).map_or_else(|| Number::node(node), |image| image.number().clone())
                });
                Operand::Number(Number::fraction(sum.poly, &(sum.denominator * &number.denominator)))
            }
        }
    }

    /// `poly` with a term for each of its variables.
    pub fn compose(&mut self, poly: &Poly, value: impl Fn(Var) -> Number) -> Number {
        let mut products = Vec::with_capacity(poly.len());
        for (monomial, _) in poly.terms() {
            products.push(
                monomial
                    .vars()
                    .iter()
                    .map(|&var| value(var))
                    .reduce(|product, next| self.times(&product, &next))
                    .unwrap_or_else(|| Number::of(1)),
            );
        }
        Number::sum(poly.terms().iter().map(|term| term.1.clone()).zip(&products))
    }
}
