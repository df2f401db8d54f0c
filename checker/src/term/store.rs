//! The store of nodes, and the constructors that keep terms in their normal form.
//!
//! A formula is a node or its negation. Any other term is a polynomial over nodes: a bit-vector is the number that it
//! spells, and an object is a node by itself. Where a function takes or gives a truth value, that is 0 or 1.
//! Each constructor gives a term with the meaning of its operator, and that is all that soundness needs of it.

use super::node::{Function, Head, Lit, Node, Value};
use super::polynomial::{NodeId, Poly, gcd};
use super::sorts::{Sort, Sorts};
use crate::Outcome;
use crate::limits::{Budget, MAX_NODES};
use dashu_int::IBig;
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Debug)]
struct Stored {
    node: Arc<Node>,
    sort: Sort,
    /// Whether it holds a `Variable`.
    is_open: bool,
}

#[derive(Debug)]
pub struct Store {
    nodes: Vec<Stored>,
    /// The input chooses these keys, so they get the standard hash, for which it cannot choose collisions.
    index: HashMap<Arc<Node>, NodeId>,
    pub functions: Vec<Function>,
    function_index: HashMap<Function, usize>,
    pub sorts: Sorts,
    pub budget: Budget,
}

impl Default for Store {
    fn default() -> Self {
        let truth = Arc::new(Node { head: Head::And, arguments: Vec::new() });
        Self {
            nodes: vec![Stored { node: truth.clone(), sort: Sort::Bool, is_open: false }],
            index: HashMap::from_iter([(truth, NodeId(0))]),
            functions: Vec::new(),
            function_index: HashMap::default(),
            sorts: Sorts::default(),
            budget: Budget::default(),
        }
    }
}

impl Store {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: NodeId) -> &Arc<Node> {
        &self.nodes[id.0 as usize].node
    }

    pub fn node_sort(&self, id: NodeId) -> Sort {
        self.nodes[id.0 as usize].sort
    }

    pub fn is_open(&self, id: NodeId) -> bool {
        self.nodes[id.0 as usize].is_open
    }

    /// A function is known by its name and its sorts.
    pub fn function(&mut self, function: Function) -> usize {
        *self.function_index.entry(function).or_insert_with_key(|function| {
            self.functions.push(function.clone());
            self.functions.len() - 1
        })
    }

    fn intern(&mut self, head: Head, arguments: Vec<Value>, sort: Sort) -> Outcome<NodeId> {
        let variables = if let Head::Exists(sorts) = &head { sorts.len() } else { 0 };
        let size = variables + arguments.iter().map(Value::size).sum::<usize>();
        let node = Node { head, arguments };
        self.budget.spend(384 + 24 * size)?;
        if let Some(&known) = self.index.get(&node) {
            return Ok(known);
        }
        if self.nodes.len() >= MAX_NODES {
            return Err("limit exceeded: too many terms".into());
        }
        self.budget.keep(12 + size)?;
        let is_open = node.arguments.iter().flat_map(Value::nodes).any(|child| self.is_open(child));
        let (id, node) = (NodeId(self.nodes.len() as u32), Arc::new(node));
        let is_open = is_open || matches!(node.head, Head::Variable(..));
        self.nodes.push(Stored { node: node.clone(), sort, is_open });
        self.index.insert(node, id);
        Ok(id)
    }

    pub fn formula(&mut self, head: Head, arguments: Vec<Value>) -> Outcome<Lit> {
        Ok(Lit(2 * self.intern(head, arguments, Sort::Bool)?.0))
    }

    pub fn fresh_variable(&mut self, sort: Sort) -> Outcome<NodeId> {
        self.intern(Head::Variable(self.len(), sort), Vec::new(), sort)
    }

    /// The sort of an object. Otherwise `Int` if the polynomial is sure to be an integer, and `Real` if not.
    pub fn sort(&self, poly: &Poly) -> Sort {
        match poly.as_node().map(|node| self.node_sort(node)) {
            Some(object @ Sort::Object(_)) => object,
            _ if poly.denominator().is_one()
                && poly.nodes().all(|node| !matches!(self.node_sort(node), Sort::Real | Sort::Object(_))) =>
            {
                Sort::Int
            }
            _ => Sort::Real,
        }
    }

    /// Checks that `poly` can stand for a value of `sort`, though perhaps one out of its range.
    pub fn expect(&self, poly: &Poly, sort: Sort) -> Outcome<()> {
        self.budget.spend(poly.size())?;
        let fits = match sort {
            Sort::Object(_) | Sort::Parameter(_) => self.sort(poly) == sort,
            Sort::Real => poly.nodes().all(|node| !matches!(self.node_sort(node), Sort::Object(_))),
            Sort::Bool | Sort::Int | Sort::BitVector(_) => self.sort(poly) == Sort::Int,
        };
        if fits { Ok(()) } else { Err("a term has the wrong sort".into()) }
    }

    /// The sort that several terms share.
    fn common_sort(&self, polys: &[&Poly]) -> Outcome<Sort> {
        let sort =
            polys.iter().map(|poly| self.sort(poly)).find(|&sort| sort != Sort::Int).unwrap_or(Sort::Int);
        polys.iter().try_for_each(|poly| self.expect(poly, sort)).map(|()| sort)
    }

    /// The sum of these multiples.
    pub fn sum(&self, parts: &[(i64, &Poly)]) -> Outcome<Poly> {
        let factors: Vec<Poly> = parts.iter().map(|part| Poly::number(part.0)).collect();
        let pairs: Vec<[&Poly; 2]> =
            factors.iter().zip(parts).map(|(factor, part)| [factor, part.1]).collect();
        Poly::sum_of_products(&pairs, &self.budget)
    }

    pub fn minus(&self, a: &Poly, b: &Poly) -> Outcome<Poly> {
        if b.terms().is_empty() { Ok(a.clone()) } else { self.sum(&[(1, a), (-1, b)]) }
    }

    pub fn negated(&self, a: &Poly) -> Outcome<Poly> {
        self.sum(&[(-1, a)])
    }

    pub fn times(&self, a: &Poly, b: &Poly) -> Outcome<Poly> {
        Poly::sum_of_products(&[[a, b]], &self.budget)
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Lit>) -> Outcome<Lit> {
        let mut operands: Vec<Lit> = operands.into_iter().filter(|&operand| operand != Lit::TRUE).collect();
        self.budget.spend(16 * operands.len())?;
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [only] | [only @ Lit::FALSE, ..] => Ok(only),
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(Lit::FALSE),
            _ => self.formula(Head::And, operands.into_iter().map(Value::Formula).collect()),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Lit>) -> Outcome<Lit> {
        Ok(!self.and(operands.into_iter().map(|operand| !operand))?)
    }

    pub fn choose_formula(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Outcome<Lit> {
        let [c, a, b] = if condition.is_positive() {
            [condition, then, otherwise]
        } else {
            [!condition, otherwise, then]
        };
        let (keep, [a, b]) = (a.is_positive(), [a, b].map(|branch| branch.signed(a.is_positive())));
        let positive = match [c, a, b] {
            _ if c == Lit::TRUE || a == b => a,
            [_, Lit::TRUE, Lit::FALSE] => c,
            // An equivalence has its two sides in order.
            _ if a == !b && a < c => self.formula(Head::Ite, [a, c, !c].map(Value::Formula).into())?,
            all => self.formula(Head::Ite, all.map(Value::Formula).into())?,
        };
        Ok(positive.signed(keep))
    }

    pub fn choose(&mut self, condition: Lit, then: &Poly, otherwise: &Poly) -> Outcome<Poly> {
        let (c, a, b) = if condition.is_positive() {
            (condition, then, otherwise)
        } else {
            (!condition, otherwise, then)
        };
        let (sort, one) = (self.common_sort(&[a, b])?, Poly::number(1));
        if c == Lit::TRUE || a == b {
            return Ok(a.clone());
        } else if let Node { head: Head::NonNegative, arguments } = &**self.node(c.node())
            && (a, b.terms()) == (&one, &[])
            && let Some(node) = self.sum(&[(1, arguments[0].number()?), (1, &one)])?.as_node()
            && self.node_sort(node) == Sort::Bool
        {
            return Ok(Poly::node(node));
        }
        let arguments = vec![Value::Formula(c), Value::Number(a.clone()), Value::Number(b.clone())];
        self.intern(Head::Ite, arguments, sort).map(Poly::node)
    }

    /// `poly >= 0`.
    pub fn non_negative(&mut self, poly: &Poly) -> Outcome<Lit> {
        self.expect(poly, Sort::Real)?;
        if let Some(constant) = poly.as_constant() {
            return Ok(Lit::TRUE.signed(*constant >= IBig::ZERO));
        }
        let stride = poly.stride(&self.budget)?;
        if poly.nodes().any(|node| self.node_sort(node) == Sort::Real) {
            let primitive =
                poly.numerators_over(&gcd(&stride, poly.constant(), &self.budget)?, &self.budget)?;
            return self.formula(Head::NonNegative, vec![Value::Number(primitive)]);
        }
        // Over the integers the constant can be rounded, and the negation is an inequality of the same kind.
        let tight = poly.numerators_over(&stride, &self.budget)?;
        let keep = !tight.leads_negative();
        let own = if keep { tight } else { self.minus(&Poly::number(-1), &tight)? };
        // A formula that was made a number is the same formula again.
        if let [(monomial, _)] = own.varying()
            && let ([node], Ok(-1)) = (&monomial[..], i8::try_from(own.constant()))
            && let Node { head: Head::Ite, arguments } = &**self.node(*node)
            && let [Some(Ok(then @ 0..=1)), Some(Ok(0..=1))] =
                [arguments[1].number()?, arguments[2].number()?]
                    .map(|branch| branch.as_integer().map(i8::try_from))
        {
            return Ok(arguments[0].formula()?.signed((then == 1) == keep));
        }
        Ok(self.formula(Head::NonNegative, vec![Value::Number(own)])?.signed(keep))
    }

    pub fn at_least(&mut self, a: &Poly, b: &Poly) -> Outcome<Lit> {
        self.common_sort(&[a, b, &Poly::number(0)])?;
        self.non_negative(&self.minus(a, b)?)
    }

    pub fn equal(&mut self, a: &Poly, b: &Poly) -> Outcome<Lit> {
        self.common_sort(&[a, b])?;
        self.zero(&self.minus(a, b)?)
    }

    /// `poly = 0`, where `poly` may be the difference of two objects.
    pub fn zero(&mut self, poly: &Poly) -> Outcome<Lit> {
        let stride = poly.stride(&self.budget)?;
        let content = gcd(&stride, poly.constant(), &self.budget)?;
        if stride.is_zero()
            || (content != stride && poly.nodes().all(|node| self.node_sort(node) != Sort::Real))
        {
            return Ok(Lit::TRUE.signed(content.is_zero()));
        }
        let primitive =
            poly.numerators_over(&if poly.leads_negative() { -content } else { content }, &self.budget)?;
        self.formula(Head::Equal, vec![Value::Number(primitive)])
    }

    /// That two terms of any sort are equal.
    pub fn same(&mut self, a: &Value, b: &Value) -> Outcome<Lit> {
        match (a, b) {
            (Value::Formula(a), Value::Formula(b)) => self.choose_formula(*a, *b, !*b),
            _ => self.equal(a.number()?, b.number()?),
        }
    }

    /// The normal form of an application whose value is no formula, and whose arguments are none.
    pub fn apply(&mut self, head: Head, arguments: &[&Poly]) -> Outcome<Poly> {
        self.budget.allocate(4)?;
        let (parameters, result) = self.signature(&head, arguments)?;
        if parameters.len() != arguments.len() {
            return Err("a function has the wrong number of arguments".into());
        }
        arguments
            .iter()
            .zip(parameters.iter())
            .try_for_each(|(argument, &sort)| self.expect(argument, sort))?;
        match self.compute(&head, arguments)? {
            Some(value) => Ok(value),
            None => {
                let arguments = arguments.iter().map(|&argument| Value::Number(argument.clone())).collect();
                self.intern(head, arguments, result).map(Poly::node)
            }
        }
    }

    /// The sorts of the arguments and of the result. Those of an array's or a datatype's function follow from its
    /// first argument.
    pub fn signature(&mut self, head: &Head, arguments: &[&Poly]) -> Outcome<(Arc<[Sort]>, Sort)> {
        let owner = arguments.first().map_or(Sort::Int, |first| self.sort(first));
        let (parameters, result) = match *head {
            Head::Call(function) => {
                return Ok((self.functions[function].parameters.clone(), self.functions[function].result));
            }
            Head::Bound(_, _, sort) | Head::Variable(_, sort) => (vec![], sort),
            Head::Alias | Head::DivByZero | Head::ModByZero => (vec![Sort::Int], Sort::Int),
            Head::Quotient | Head::Remainder | Head::Gcd | Head::GcdPart(_) => {
                (vec![Sort::Int; 2], Sort::Int)
            }
            Head::RealDiv => (vec![Sort::Real; 2], Sort::Real),
            Head::Floor => (vec![Sort::Real], Sort::Int),
            Head::BitAnd(width) => (vec![Sort::BitVector(width); 2], Sort::BitVector(width)),
            Head::Select | Head::Store | Head::Difference | Head::Default => {
                match (head, self.sorts.array(owner)?) {
                    (Head::Select, [index, element]) => (vec![owner, index], element),
                    (Head::Store, [index, element]) => (vec![owner, index, element], owner),
                    (Head::Difference, [index, _]) => (vec![owner, owner], index),
                    (_, [_, element]) => (vec![owner], element),
                }
            }
            Head::Constant(array) => (vec![self.sorts.array(array)?[1]], array),
            Head::Construct(datatype, constructor) => {
                (self.sorts.fields(datatype, constructor, &self.budget)?, datatype)
            }
            Head::Field(constructor, field) => {
                (vec![owner], self.sorts.field(owner, constructor, field, &self.budget)?)
            }
            Head::Tag | Head::Rank if !self.sorts.variants(owner).is_empty() => (vec![owner], Sort::Int),
            _ => return Err("the operator does not take these arguments".into()),
        };
        Ok((parameters.into(), result))
    }

    /// The value of an application, where a constant argument makes it a polynomial.
    fn compute(&mut self, head: &Head, arguments: &[&Poly]) -> Outcome<Option<Poly>> {
        let &[a, b] = arguments else { return Ok(None) };
        let Some(number) = b.as_constant() else { return Ok(None) };
        let (sign, size) = if *number < IBig::ZERO { (-1, -number) } else { (1, number.clone()) };
        Ok(Some(match head {
            Head::Quotient if size.is_zero() => Poly::number(0),
            Head::Quotient if gcd(&size, &a.stride(&self.budget)?, &self.budget)? == size => {
                self.sum(&[(sign, &a.numerators_over(&size, &self.budget)?)])?
            }
            Head::Quotient if sign < 0 => {
                let positive = self.apply(Head::Quotient, &[a, &Poly::number(size)])?;
                self.negated(&positive)?
            }
            Head::Remainder => {
                let quotient = self.apply(Head::Quotient, &[a, b])?;
                self.minus(a, &self.times(b, &quotient)?)?
            }
            Head::RealDiv if !size.is_zero() => {
                let inverse =
                    Poly::new(vec![(Default::default(), b.denominator() * sign)], size, &self.budget)?;
                self.times(a, &inverse)?
            }
            _ => return Ok(None),
        }))
    }

    /// The normal form of any application. That of a quantifier has `Bound` in its body.
    pub fn make(&mut self, head: Head, arguments: &[Value]) -> Outcome<Value> {
        let numbers = || arguments.iter().map(Value::number).collect::<Outcome<Vec<_>>>();
        Ok(Value::Formula(match (&head, arguments) {
            (Head::And, _) => self.and(arguments.iter().map(Value::formula).collect::<Outcome<Vec<_>>>()?)?,
            (Head::Ite, [c, Value::Formula(a), b]) => self.choose_formula(c.formula()?, *a, b.formula()?)?,
            (Head::Ite, [c, a, b]) => {
                return self.choose(c.formula()?, a.number()?, b.number()?).map(Value::Number);
            }
            (Head::NonNegative, [a]) => self.non_negative(a.number()?)?,
            (Head::Equal, [a, b]) => self.equal(a.number()?, b.number()?)?,
            (Head::Distinct, [a, b]) => !self.equal(a.number()?, b.number()?)?,
            (Head::Distinct, _) => {
                self.common_sort(&numbers()?)?;
                self.formula(head, arguments.to_vec())?
            }
            (Head::Exists(_), [Value::Formula(_)]) => self.formula(head, arguments.to_vec())?,
            (Head::Witness(position), [Value::Formula(formula)]) if formula.is_positive() => {
                let Head::Exists(sorts) = &self.node(formula.node()).head else {
                    return Err("expected a quantifier".into());
                };
                let sort = *sorts.get(*position).ok_or("the quantifier has no such variable")?;
                return self.intern(head, arguments.to_vec(), sort).map(Poly::node).map(Value::Number);
            }
            _ => return self.apply(head, &numbers()?).map(Value::Number),
        }))
    }
}
