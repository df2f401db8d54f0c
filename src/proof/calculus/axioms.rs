//! The checker's axioms, each with the clause that the checker will build for it.

use super::steps::{Argument, StepId, Steps};
use super::terms::{Head, Number, Operand, Prop};
use crate::base::{Context, Map, Stop};
use crate::num::{Int, Poly, Var, certificate, factor};
use crate::term::{Foreign, Member, Sort, Uninterpreted};

/// The checker finds by itself that a number of at most so many bits is prime.
const SMALL_PRIME_BITS: u64 = 32;
/// In the table of axioms, the numbers of the two bounds of a sort.
const RANGE: [usize; 2] = [usize::MAX - 1, usize::MAX];

fn argument(poly: &Poly) -> Argument {
    Argument::Number(poly.clone().into())
}

fn pairs(values: &[(Var, Number)]) -> Argument {
    Argument::List(
        values
            .iter()
            .flat_map(|(variable, value)| [Argument::Node(*variable), Argument::Number(value.clone())])
            .collect(),
    )
}

impl Steps<'_> {
    pub fn assume(&mut self, formula: Prop) -> StepId {
        self.build([formula], "assume", [Argument::Prop(formula)])
    }

    /// That `number` is at least 0, and at most the greatest value of `sort`, if that has one.
    fn within(&mut self, number: &Number, sort: Sort) -> Vec<Prop> {
        let Some(greatest) = self.terms.symbols.sorts.greatest(sort) else { return Vec::new() };
        vec![self.terms.non_negative(&number.poly), self.terms.at_least(&Number::of(greatest), number)]
    }

    fn misfit(&mut self, number: &Number, sort: Sort) -> Vec<Prop> {
        let is_of_sort = number.as_node().is_some_and(|node| self.terms.sort(node) == sort);
        self.within(number, sort).into_iter().filter(|_| !is_of_sort).map(|bound| !bound).collect()
    }

    /// The bounds of a node of `Bool` or of bit-vectors.
    pub fn range(&mut self, node: Var) -> Vec<StepId> {
        let bounds = self.within(&Number::node(node), self.terms.sort(node)).into_iter().enumerate();
        let state = |(side, bound): (usize, Prop)| {
            let known = self.axioms.get(&(node, RANGE[side])).copied();
            let step = known.unwrap_or_else(|| {
                self.build([bound], "range", [Argument::Node(node), Argument::Integer(side.into())])
            });
            *self.axioms.entry((node, RANGE[side])).or_insert(step)
        };
        bounds.map(state).collect()
    }

    /// The defining axiom of `node` that has this number.
    pub fn define(&mut self, node: Var, number: usize) -> StepId {
        let step =
            self.axioms.get(&(node, number)).copied().unwrap_or_else(|| self.define_with(node, number, None));
        *self.axioms.entry((node, number)).or_insert(step)
    }

    /// Likewise for one that takes a further term.
    pub fn define_with(&mut self, id: Var, number: usize, extra: Option<&Number>) -> StepId {
        let (node, terms) = (self.terms.node(id).clone(), &mut self.terms);
        let (holds, own, count) = (Prop::of(id), &Number::node(id), node.operands.len());
        let clause = match (node.head, &node.operands[..]) {
            (Head::And, all) if number < count => vec![!holds, all[number].prop()],
            (Head::And, all) => all.iter().map(|operand| !operand.prop()).chain([holds]).collect(),
            (Head::Ite, [condition, branches @ ..]) => match &branches[number % 2] {
                Operand::Prop(branch) => vec![
                    condition.prop().signed(number % 2 == 1),
                    holds.signed(number >= 2),
                    branch.signed(number < 2),
                ],
                Operand::Number(branch) => {
                    vec![condition.prop().signed(number == 1), terms.equal(own, branch)]
                }
            },
            (Head::Zero, _) => {
                vec![holds, !terms.non_negative(node.poly(0)), !terms.non_negative(&-node.poly(0))]
            }
            (Head::Distinct, all) if number == 0 => {
                let pairs = all.iter().enumerate().flat_map(|(i, a)| all[..i].iter().map(move |b| (a, b)));
                pairs.map(|(a, b)| terms.equal(a.number(), b.number())).chain([holds]).collect()
            }
            (Head::Distinct, all) => {
                vec![!holds, !terms.equal(all[number / count].number(), all[number % count].number())]
            }
            (Head::Alias, [value]) => vec![terms.equal(own, value.number())],
            (Head::Quotient | Head::Remainder | Head::Gcd, _) => {
                self.define_arithmetic(node.head, [node.poly(0), node.poly(1)], &own.poly, number)
            }
            (Head::Call(function), all) => self.define_call(
                function,
                &all.iter().map(Operand::number).collect::<Vec<_>>(),
                own,
                number,
                extra,
            ),
            _ => unreachable!("no other node has an axiom"),
        };
        let arguments = [Argument::Node(id), Argument::Integer(number.into())]
            .into_iter()
            .chain(extra.cloned().map(Argument::Number));
        self.build(clause, "define", arguments.collect::<Vec<_>>())
    }

    fn define_arithmetic(&mut self, head: Head, [a, b]: [&Poly; 2], own: &Poly, number: usize) -> Vec<Prop> {
        let terms = &mut self.terms;
        if head == Head::Gcd {
            let [u, v, s, t] = [0, 1, 2, 3].map(|part| terms.apply_to(Head::GcdPart(part), [a, b]));
            return vec![match number {
                0 => terms.non_negative(own),
                1 => terms.zero(&(a - &(own * &u))),
                2 => terms.zero(&(b - &(own * &v))),
                _ => terms.zero(&(&(&(&u * &s) + &(&v * &t)) - 1)),
            }];
        }
        let rest = a - &(b * &terms.apply_to(Head::Quotient, [a, b]));
        let remainder = if head == Head::Quotient { &rest } else { own };
        match (number, head) {
            (0, _) => vec![terms.zero(b), terms.non_negative(remainder)],
            (1, _) => vec![terms.non_negative(&-b), !terms.non_negative(&(remainder - b))],
            (2, _) => vec![terms.non_negative(b), !terms.non_negative(&(remainder + b))],
            (3, _) => {
                let mirrored = terms.apply_to(head, [a, &-b]);
                vec![terms.zero(&if head == Head::Quotient { own + &mirrored } else { own - &mirrored })]
            }
            (_, Head::Quotient) => vec![!terms.zero(b), terms.zero(own)],
            _ => vec![terms.zero(&(own - &rest))],
        }
    }

    fn define_call(
        &mut self,
        function: Uninterpreted,
        operands: &[&Number],
        own: &Number,
        number: usize,
        extra: Option<&Number>,
    ) -> Vec<Prop> {
        let (mut clause, parameters) = match function {
            Uninterpreted::Member(member, owner) => {
                let parameters = member
                    .signature(Sort::Other(owner), &self.terms.symbols.sorts)
                    .expect("the sort has the function")
                    .0;
                (self.define_member(member, Sort::Other(owner), operands, own, number, extra), parameters)
            }
            Uninterpreted::Foreign(Foreign::BitAnd, sort) => {
                (self.define_mask([operands[0], operands[1]], own, number), vec![sort; 2])
            }
            _ => unreachable!("no other function has an axiom"),
        };
        operands.iter().zip(parameters).for_each(|(operand, sort)| clause.extend(self.misfit(operand, sort)));
        clause
    }

    fn member(&mut self, member: Member, owner: Sort, operands: &[&Number]) -> Number {
        let Sort::Other(id) = owner else { unreachable!("only other sorts have members") };
        self.terms.apply(Head::Call(Uninterpreted::Member(member, id)), operands)
    }

    fn define_member(
        &mut self,
        member: Member,
        owner: Sort,
        operands: &[&Number],
        own: &Number,
        number: usize,
        extra: Option<&Number>,
    ) -> Vec<Prop> {
        let (mut clause, sorts) = (Vec::new(), &self.terms.symbols.sorts);
        let (left, right) = match (member, operands, number, extra) {
            (Member::Store, [_, index, element], 0, _) => {
                (self.member(Member::Select, owner, &[own, index]), (*element).clone())
            }
            (Member::Store | Member::Constant, [source, rest @ ..], _, _) => {
                clause.extend(
                    extra
                        .zip(sorts.as_array(owner))
                        .into_iter()
                        .flat_map(|(at, [index, _])| self.misfit(at, index)),
                );
                clause.extend(extra.zip(rest.first()).map(|(at, index)| self.terms.equal(index, at)));
                let mut read = |array: &Number| match extra {
                    Some(at) => self.member(Member::Select, owner, &[array, at]),
                    None => self.member(Member::Default, owner, &[array]),
                };
                (read(own), if rest.is_empty() { (*source).clone() } else { read(source) })
            }
            (Member::Difference, [a, b], ..) => {
                let [left, right] = [a, b].map(|array| self.member(Member::Select, owner, &[array, own]));
                return vec![self.terms.equal(a, b), !self.terms.equal(&left, &right)];
            }
            (Member::Construct(constructor), _, 0, _) => {
                (self.member(Member::Tag, owner, &[own]), Number::of(u32::from(constructor)))
            }
            (Member::Construct(constructor), ..) if number <= operands.len() => (
                self.member(Member::Field(constructor, number as u16 - 1), owner, &[own]),
                operands[number - 1].clone(),
            ),
            (Member::Construct(_), ..) => {
                let field = operands[number - operands.len() - 1];
                let inner = self.member(
                    Member::Rank,
                    field.as_node().map_or(owner, |node| self.terms.sort(node)),
                    &[field],
                );
                let outer = self.member(Member::Rank, owner, &[own]);
                return vec![!self.terms.at_least(&inner, &outer)];
            }
            (_, _, 0, _) => return vec![self.terms.non_negative(&own.poly)],
            (_, _, 1, _) => {
                return vec![!self.terms.at_least(
                    own,
                    &Number::of(sorts.as_datatype(owner).map_or(0, |datatype| datatype.fields.len())),
                )];
            }
            _ => {
                let (constructor, count) = (
                    number as u16 - 2,
                    sorts.as_datatype(owner).map_or(0, |datatype| datatype.fields[number - 2].len()),
                );
                let fields: Vec<Number> = (0..count as u16)
                    .map(|field| self.member(Member::Field(constructor, field), owner, operands))
                    .collect();
                clause.push(!self.terms.equal(own, &Number::of(number - 2)));
                (
                    operands[0].clone(),
                    self.member(Member::Construct(constructor), owner, &fields.iter().collect::<Vec<_>>()),
                )
            }
        };
        clause.push(self.terms.equal(&left, &right));
        clause
    }

    /// For the numbers 1 and 2, the operand at that place is a constant.
    fn define_mask(&mut self, operands: [&Number; 2], own: &Number, number: usize) -> Vec<Prop> {
        if number == 0 {
            return vec![!self.terms.equal(operands[0], operands[1]), self.terms.equal(own, operands[0])];
        }
        let (mask, mut sum) = (operands[number - 1].poly.constant().big().into_owned(), Number::of(0));
        for edge in (1..=mask.bits()).filter(|&edge| mask.bit(edge) != mask.bit(edge - 1)) {
            let low = self
                .terms
                .apply(Head::Remainder, &[operands[2 - number], &Number::of(Int::from(2).pow(edge as u32))]);
            sum = sum.plus(if mask.bit(edge) { -1 } else { 1 }, &low);
        }
        vec![self.terms.equal(own, &sum)]
    }

    /// Two nodes with one head are equal if their operands are. Of two formulas, the first implies the second.
    pub fn congruence(&mut self, pair: [Var; 2]) -> StepId {
        let [a, b] = pair.map(|node| self.terms.node(node).clone());
        let mut clause: Vec<Prop> = a
            .operands
            .iter()
            .zip(&b.operands)
            .map(|(a, b)| !self.terms.equal(a.number(), b.number()))
            .collect();
        match a.head {
            Head::Distinct => clause.extend([!Prop::of(pair[0]), Prop::of(pair[1])]),
            _ => clause.push(self.terms.equal(&Number::node(pair[0]), &Number::node(pair[1]))),
        }
        self.build(clause, "congruence", pair.map(Argument::Node))
    }

    /// `clause` for these values of variables.
    fn substituted(&mut self, clause: &[Prop], values: &[(Var, Number)]) -> Vec<Prop> {
        let mut images: Map<Var, Operand> =
            values.iter().map(|(variable, value)| (*variable, Operand::Number(value.clone()))).collect();
        let mut result: Vec<Prop> = clause
            .iter()
            .map(|&prop| self.terms.substitute(&Operand::Prop(prop), &mut images).prop())
            .collect();
        values
            .iter()
            .for_each(|(variable, value)| result.extend(self.misfit(value, self.terms.sort(*variable))));
        result
    }

    pub fn substitute(&mut self, step: StepId, values: &[(Var, Number)]) -> StepId {
        let clause = self.substituted(&self[step].clause.clone(), values);
        self.build(clause, "substitute", [Argument::Step(step), pairs(values)])
    }

    /// Where the variables have these values, `formula` implies its instance for them.
    pub fn replace(&mut self, formula: Prop, values: &[(Var, Number)]) -> StepId {
        let image = self.substituted(&[formula], values)[0];
        let clause: Vec<Prop> = values
            .iter()
            .map(|(variable, value)| !self.terms.equal(&Number::node(*variable), value))
            .collect();
        self.build(
            clause.into_iter().chain([!formula, image]),
            "replace",
            [Argument::Prop(formula), pairs(values)],
        )
    }

    /// The body of a quantifier, for these values, implies it.
    pub fn instance(&mut self, quantifier: Var, values: Vec<Number>) -> StepId {
        let assigned: Vec<(Var, Number)> =
            self.terms.variables(quantifier).into_iter().zip(values.iter().cloned()).collect();
        let clause = self.substituted(&[!self.terms.body(quantifier)], &assigned);
        let arguments =
            [Argument::Node(quantifier)].into_iter().chain(values.into_iter().map(Argument::Number));
        self.build(
            clause.into_iter().chain([Prop::of(quantifier)]),
            "instance",
            arguments.collect::<Vec<_>>(),
        )
    }

    /// The instance for the variables themselves, if `formula` is a quantifier.
    pub fn introduce(&mut self, formula: Prop) -> Option<StepId> {
        let quantifier = Some(formula.node()).filter(|&node| self.terms.head(node) == Head::Exists)?;
        Some(
            self.instance(
                quantifier,
                self.terms.variables(quantifier).into_iter().map(Number::node).collect(),
            ),
        )
    }

    pub fn witnesses(&mut self, quantifier: Var) -> Vec<(Var, Number)> {
        let variables = self.terms.variables(quantifier);
        let witness = |(place, variable)| {
            (
                variable,
                self.terms
                    .make(Head::Witness(place), vec![Operand::Prop(Prop::of(quantifier))])
                    .number()
                    .clone(),
            )
        };
        variables.into_iter().enumerate().map(witness).collect()
    }

    /// A quantifier implies its body for its witnesses.
    pub fn skolem(&mut self, quantifier: Var) -> StepId {
        let witnesses = self.witnesses(quantifier);
        let body = self.substituted(&[self.terms.body(quantifier)], &witnesses)[0];
        self.build([!Prop::of(quantifier), body], "skolem", [Argument::Node(quantifier)])
    }

    /// From a step by which the body of a quantifier implies one of `rest`, that the quantifier does. None of those may
    /// have one of its variables free. Only the checker needs the body for the witnesses, so it is not built.
    pub fn generalise(&mut self, step: StepId, quantifier: Var, rest: &[Prop]) -> StepId {
        let witnesses = pairs(&self.witnesses(quantifier));
        let hints = [
            self.build([], "skolem", [Argument::Node(quantifier)]),
            self.build([], "substitute", [Argument::Step(step), witnesses]),
        ];
        self.propagate(rest.iter().copied().chain([!Prop::of(quantifier)]), hints)
    }

    pub fn product(&mut self, [a, b]: [&Poly; 2]) -> StepId {
        let clause =
            [!self.terms.non_negative(a), !self.terms.non_negative(b), self.terms.non_negative(&(a * b))];
        self.build(clause, "product", [a, b].map(argument))
    }

    pub fn factor(&mut self, [a, b]: [&Poly; 2]) -> StepId {
        let clause = [!self.terms.zero(&(a * b)), self.terms.zero(a), self.terms.zero(b)];
        self.build(clause, "factor", [a, b].map(argument))
    }

    /// That `multiple` is `divisor` times their quotient.
    pub fn divides(&mut self, divisor: &Poly, multiple: &Poly) -> Prop {
        let quotient = self.terms.apply_to(Head::Quotient, [multiple, divisor]);
        self.terms.zero(&(multiple - &(divisor * &quotient)))
    }

    pub fn exact(&mut self, [divisor, multiple, cofactor]: [&Poly; 3]) -> StepId {
        let clause = [!self.terms.zero(&(multiple - &(divisor * cofactor))), self.divides(divisor, multiple)];
        self.build(clause, "exact", [divisor, multiple, cofactor].map(argument))
    }

    /// The steps that must come before the checker takes `primes` for primes, or `None` if one has no certificate.
    fn certify(&mut self, primes: &[Int], cx: &Context) -> Result<Option<Vec<Argument>>, Stop> {
        let is_large = |prime: &&Int| prime.bits() > SMALL_PRIME_BITS;
        let (mut pending, mut found): (Vec<Int>, _) =
            (primes.iter().filter(is_large).cloned().collect(), std::collections::BTreeMap::new());
        while let Some(prime) = pending.pop() {
            if !self.primes.contains_key(&prime) && !found.contains_key(&prime) {
                let Some(witnesses) = certificate(&prime, cx)? else { return Ok(None) };
                pending.extend(witnesses.iter().map(|pair| &pair[0]).filter(is_large).cloned());
                found.insert(prime, witnesses);
            }
        }
        for (prime, witnesses) in found {
            let earlier =
                witnesses.iter().filter_map(|pair| self.primes.get(&pair[0])).copied().map(Argument::After);
            let own = [
                Argument::Integer(prime.clone()),
                Argument::List(witnesses.iter().flatten().cloned().map(Argument::Integer).collect()),
            ];
            let step = self.build([Prop::TRUE], "prime", own.into_iter().chain(earlier).collect::<Vec<_>>());
            self.primes.insert(prime, step);
        }
        Ok(Some(
            primes.iter().filter_map(|prime| self.primes.get(prime)).copied().map(Argument::After).collect(),
        ))
    }

    /// The first of two factors of a positive `number` is outside a range that holds none of its divisors.
    pub fn gap(
        &mut self,
        [divisor, cofactor]: [&Poly; 2],
        number: &Int,
        [low, high]: [&Int; 2],
        cx: &Context,
    ) -> Result<Option<StepId>, Stop> {
        let primes = factor(number, cx)?;
        let Some(mut arguments) = self.certify(&primes, cx)? else { return Ok(None) };
        let [whole, least, greatest] = [number, low, high].map(|value| Poly::number(value.clone()));
        let clause = [
            !self.terms.zero(&(&(divisor * cofactor) - &whole)),
            !self.terms.non_negative(&(divisor - &least)),
            !self.terms.non_negative(&(&greatest - divisor)),
        ];
        arguments.extend([divisor, cofactor, &least, &greatest].map(argument));
        arguments.push(Argument::List(primes.into_iter().map(Argument::Integer).collect()));
        Ok(Some(self.build(clause, "gap", arguments)))
    }

    /// A prime divides `term`, or else has an inverse modulo it.
    pub fn coprime(&mut self, term: &Poly, prime: &Int, cx: &Context) -> Result<Option<StepId>, Stop> {
        let Some(mut arguments) = self.certify(std::slice::from_ref(prime), cx)? else { return Ok(None) };
        let prime = &Poly::number(prime.clone());
        let [s, t] = [2, 3].map(|part| self.terms.apply_to(Head::GcdPart(part), [term, prime]));
        let clause = [self.divides(prime, term), self.terms.zero(&(&(&(term * &s) + &(prime * &t)) - 1))];
        arguments.extend([term, prime].map(argument));
        Ok(Some(self.build(clause, "coprime", arguments)))
    }
}
