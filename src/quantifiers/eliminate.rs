//! Eliminating the quantifiers with which people spell divisibility, and those over small ranges.
//!
//! `exists` goes through `or`. Of a conjunction, each rule below removes a variable or two, and what no rule
//! removes keeps its quantifier. The result is equivalent, so it serves in either polarity.
//!
//! | the conjuncts that mention the variables | become |
//! |---|---|
//! | `t = d*q + r`, `0 <= r < abs(d)`, and more | the rest, with `div t d` for `q` and `mod t d` for `r` |
//! | `k = t`, and more | the rest, with `t` for `k` |
//! | `t = p*k + q*l + ...` | `gcd(p, q, ...)` divides `t` |
//! | `t = p*k`, and bounds on `k` | `p` divides `t`, with those bounds times `p` on `t` |
//! | `c*k = t`, and more | `c` divides `t`, and the rest with `div t c` for `k` |
//! | `low <= k <= high`, and more | the rest, for each value in turn |
//! | any, if the variables are all of enumerations | the rest, for each constructor in turn |
//!
//! A rule that would give a bit-vector a value that might be outside its range does not apply. Over the reals, no
//! rule speaks of divisibility.

use super::instantiate::{Binding, substitute_recorded};
use crate::base::{Context, Map, Stop};
use crate::graph::build::Graph;
use crate::graph::monomials::collect_factor;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::graph::operators::{divide, modulo};
use crate::graph::record::{End, Job, Solution};
use crate::graph::rewriting::Rewriting;
use crate::graph::sorts::fits_sort;
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_OBJECT_CASES, MAX_QUANTIFIER_CASES};
use crate::term::{Member, Sort, Uninterpreted};

/// That `body` holds for some values of `variables`.
pub fn exists(graph: &mut Graph, variables: &[NodeId], body: Formula, cx: &Context) -> Result<Formula, Stop> {
    let is_plain = |&variable: &NodeId| {
        let sort = graph.sort_of(variable);
        sort == Sort::Int || graph.sorts.enumerated(sort).is_some()
    };
    let mut branches = if variables.iter().all(is_plain) { MAX_QUANTIFIER_CASES } else { MAX_OBJECT_CASES };
    let mut options = Vec::new();
    let mut jobs = vec![(body, 0)];
    graph.note(|record| {
        (record.jobs, record.rests, record.solution) = (vec![Job::new(body, None)], Vec::new(), None)
    });
    let mut count = 1;
    while let Some((formula, job)) = jobs.pop() {
        let (mut open, mut closed): (Vec<_>, Vec<_>) =
            graph.conjuncts(&[formula]).into_iter().partition(|conjunct| {
                variables.iter().any(|&variable| graph.mentions(conjunct.node(), variable))
            });
        cx.tick(8 * (1 + variables.len()) * (open.len() + closed.len()))?;
        let mut step = Step { graph, variables, conjuncts: &mut open, cx };
        let cases = match step.simplify()? {
            Some(simpler) => Some(vec![simpler]),
            None => step.split(branches)?.inspect(|cases| branches -= cases.len()),
        };
        if let Some(cases) = cases {
            let context = graph.and(closed);
            let cases: Vec<Formula> = cases.into_iter().map(|case| graph.and([context, case])).collect();
            graph.note(|record| record.add_cases(job, &cases));
            jobs.extend(cases.iter().copied().zip(count..));
            count += cases.len();
        } else {
            // Nested quantifiers become one, since a pattern may need the variables of both.
            let (mut variables, mut merged) = (variables.to_vec(), None);
            if let Some(place) = find_mergeable(graph, &variables, &open, cx)? {
                let nested = open[place];
                variables.extend(graph.bound_variables(nested.node()));
                open[place] = graph[nested.node()].formulas[0];
                merged = Some(nested);
            }
            let rest = graph.and(open);
            let quantified = graph.quantifier(variables, rest);
            graph.note(|record| {
                record.rests.clear();
                record.jobs[job].end = Some(End { quantified, closed: closed.clone(), nested: merged });
            });
            closed.push(quantified);
            options.push(graph.and(closed));
        }
    }
    Ok(graph.or(options))
}

/// The place of an existential among `conjuncts` whose variables can join the `outer` ones:
///
/// `exists x. (A and exists y. B)` is `exists x, y. (A and B)`, if nothing else binds `y` or has it free.
///
/// A second use of the same macro does bind `y`. Once merged, a substitution for `x` and `y` would enter that copy
/// for the sake of `x`, and capture its `y`.
fn find_mergeable(
    graph: &Graph,
    outer: &[NodeId],
    conjuncts: &[Formula],
    cx: &Context,
) -> Result<Option<usize>, Stop> {
    let is_existential =
        |conjunct: &Formula| conjunct.is_positive() && graph[conjunct.node()].shape == Shape::Exists;
    if !conjuncts.iter().any(is_existential) {
        return Ok(None);
    }
    // How many binders and free occurrences each variable has, among the nodes that a substitution may enter.
    let mut claims: Map<NodeId, usize> = outer.iter().map(|&variable| (variable, 1)).collect();
    let is_open = |graph: &Graph, node| graph.is_quantified(node) && !graph.free_variables(node).is_empty();
    let mut parents: Map<NodeId, usize> = Map::default();
    for node in Rewriting::below(conjuncts.iter().map(|conjunct| conjunct.node()), graph, is_open, cx)? {
        for variable in graph.bound_variables(node) {
            *claims.entry(variable).or_default() += 1;
        }
        for child in graph[node].children() {
            *parents.entry(child).or_default() += 1;
        }
    }
    for conjunct in conjuncts {
        *parents.entry(conjunct.node()).or_default() += 1;
        for &variable in graph.free_variables(conjunct.node()) {
            *claims.entry(variable).or_default() += 1;
        }
    }
    Ok(conjuncts.iter().position(|conjunct| {
        is_existential(conjunct)
            && parents[&conjunct.node()] == 1
            && graph.bound_variables(conjunct.node()).all(|variable| claims[&variable] == 1)
    }))
}

/// Whether one of the variables is below an uninterpreted function, or one of arrays or datatypes.
pub fn has_open_call(
    graph: &Graph,
    variables: &[NodeId],
    formulas: &[Formula],
    cx: &Context,
) -> Result<bool, Stop> {
    let is_open = |graph: &Graph, node| variables.iter().any(|&variable| graph.mentions(node, variable));
    let open = Rewriting::below(formulas.iter().map(|formula| formula.node()), graph, is_open, cx)?;
    Ok(open.into_iter().any(|node| {
        matches!(graph[node].shape, Shape::Call(Uninterpreted::Declared(_) | Uninterpreted::Member(..)))
    }))
}

struct Step<'a> {
    graph: &'a mut Graph,
    variables: &'a [NodeId],
    /// Those that mention some variable.
    conjuncts: &'a mut Vec<Formula>,
    cx: &'a Context,
}

impl Step<'_> {
    fn is_free_of(&self, form: &Linear, variable: NodeId) -> bool {
        form.vars().all(|node| !self.graph.mentions(node, variable))
    }

    /// Whether a variable ranges over the reals, where `p*k = t` has a solution for every number `p` but 0.
    fn is_real(&self, variable: NodeId) -> bool {
        self.graph.sorts.is_real(self.graph.sort_of(variable))
    }

    /// `(p, t)` such that `form = p * variable - t`, where neither mentions it.
    fn isolate(&mut self, form: &Linear, variable: NodeId) -> Option<(Linear, Linear)> {
        let (cofactor, rest) = collect_factor(self.graph, form, variable);
        (!cofactor.is_zero() && self.is_free_of(&cofactor, variable) && self.is_free_of(&rest, variable))
            .then(|| (cofactor, -rest))
    }

    /// Whether each value is sure to be of its variable's sort.
    fn fits(&self, values: &[Binding]) -> bool {
        values
            .iter()
            .all(|binding| fits_sort(self.graph, &binding.value, self.graph.sort_of(binding.variable)))
    }

    /// The conjuncts other than `used`, with these values.
    fn rest_with(&mut self, used: &[Formula], values: &[Binding]) -> Result<Formula, Stop> {
        let rest = self.graph.and(self.conjuncts.iter().copied().filter(|conjunct| !used.contains(conjunct)));
        let image = substitute_recorded(self.graph, rest, values, self.cx)?.formula(rest);
        self.graph.note(|record| {
            let pass = record.last_pass();
            record.rests.extend((!values.is_empty()).then_some((rest, pass)))
        });
        Ok(image)
    }

    /// The conjunction with a variable fewer, if a rule applies.
    fn simplify(&mut self) -> Result<Option<Formula>, Stop> {
        let is_equation =
            |conjunct: &Formula| conjunct.is_positive() && self.graph[conjunct.node()].shape == Shape::Zero;
        let mut solutions = Vec::new();
        for equation in self.conjuncts.iter().copied().filter(is_equation).collect::<Vec<_>>() {
            let form = self.graph[equation.node()].forms[0].clone();
            for &variable in self.variables {
                self.cx.tick(4 * form.len())?;
                solutions.extend(self.isolate(&form, variable).map(|(p, t)| (equation, variable, p, t)));
            }
        }
        type Rule<'a> = fn(&mut Step<'a>, Formula, NodeId, &Linear, &Linear) -> Result<Option<Formula>, Stop>;
        for rule in [Self::division as Rule, Self::one_point, Self::witnesses, Self::scaled_point] {
            for (equation, variable, p, t) in &solutions {
                self.cx.tick(4 * self.conjuncts.len())?;
                if let Some(simpler) = rule(self, *equation, *variable, p, t)? {
                    return Ok(Some(simpler));
                }
            }
        }
        Ok(None)
    }

    fn division(
        &mut self,
        equation: Formula,
        quotient: NodeId,
        d: &Linear,
        t: &Linear,
    ) -> Result<Option<Formula>, Stop> {
        for &remainder in self.variables {
            let Some(sign) = t.coefficient(remainder).filter(|a| a.is_unit()) else { continue };
            // The equation as `dividend = d * quotient + remainder`.
            let (d, dividend) = (d * &-sign, t * &-sign + &Linear::var(remainder));
            if !self.is_free_of(&d, remainder) || !self.is_free_of(&dividend, remainder) {
                continue;
            }
            let non_negative = self.graph.non_negative(Linear::var(remainder));
            for size in [d.clone(), -&d, self.graph.abs(d.clone())] {
                let below = self.graph.non_negative(size.clone() - &Linear::var(remainder) - 1);
                if self.conjuncts.contains(&non_negative) && self.conjuncts.contains(&below) {
                    let values = [
                        Binding {
                            variable: quotient,
                            value: divide(self.graph, dividend.clone(), d.clone()),
                        },
                        Binding { variable: remainder, value: modulo(self.graph, dividend, d) },
                    ];
                    if !self.fits(&values) {
                        return Ok(None);
                    }
                    let parts = [
                        self.graph.non_negative(size - 1),
                        self.rest_with(&[equation, non_negative, below], &values)?,
                    ];
                    return Ok(Some(self.graph.and(parts)));
                }
            }
        }
        Ok(None)
    }

    fn one_point(
        &mut self,
        equation: Formula,
        variable: NodeId,
        p: &Linear,
        t: &Linear,
    ) -> Result<Option<Formula>, Stop> {
        let Some(sign) = p.as_constant().filter(|p| p.is_unit()) else { return Ok(None) };
        let values = [Binding { variable, value: t * sign }];
        if !self.fits(&values) {
            return Ok(None);
        }
        self.rest_with(&[equation], &values).map(Some)
    }

    fn scaled_point(
        &mut self,
        equation: Formula,
        variable: NodeId,
        p: &Linear,
        t: &Linear,
    ) -> Result<Option<Formula>, Stop> {
        if !p.is_constant() {
            return Ok(None);
        }
        let values = [Binding { variable, value: divide(self.graph, t.clone(), p.clone()) }];
        if !self.fits(&values) {
            return Ok(None);
        }
        let is_solvable =
            if self.is_real(variable) { Formula::TRUE } else { self.graph.divides(p.clone(), t.clone()) };
        let parts = [is_solvable, self.rest_with(&[equation], &values)?];
        Ok(Some(self.graph.and(parts)))
    }

    fn others_with(&self, variable: NodeId, equation: Formula) -> Vec<Formula> {
        self.conjuncts
            .iter()
            .copied()
            .filter(|&other| other != equation && self.graph.mentions(other.node(), variable))
            .collect()
    }

    fn witnesses(
        &mut self,
        equation: Formula,
        variable: NodeId,
        p: &Linear,
        t: &Linear,
    ) -> Result<Option<Formula>, Stop> {
        if self.is_real(variable) {
            return Ok(None);
        }
        let mut used = self.others_with(variable, equation);
        let is_bound = |form: &Linear| form.len() == 1 && form.coefficient(variable).is_some();
        let Some(bounds) = used
            .iter()
            .map(|&other| self.graph.inequality(other).filter(is_bound))
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let (mut divisor, mut multiple, mut variables) = (p.clone(), t.clone(), vec![variable]);
        for &other in self.variables.iter().filter(|_| bounds.is_empty()) {
            if self.others_with(other, equation).is_empty()
                && self.is_free_of(&divisor, other)
                && let Some((q, rest)) = self.isolate(&multiple, other)
            {
                (divisor, multiple) = (self.graph.gcd(divisor, q), rest);
                variables.push(other);
            }
        }
        if self.graph.record.is_some() {
            let ends = |sign: i64| {
                bounds
                    .iter()
                    .filter(move |bound| *bound.leading_coefficient() == sign.into())
                    .map(move |bound| &bound.constant * -sign)
            };
            let solution = Solution {
                equation: self.graph[equation.node()].forms[0].clone(),
                variables,
                fallback: ends(1).max().or(ends(-1).min()),
            };
            self.graph.note(|record| record.solution = Some(solution));
        }
        used.push(equation);
        let mut parts = vec![self.rest_with(&used, &[])?, self.graph.divides(divisor, multiple)];
        for bound in &bounds {
            // `a*k + c >= 0`, times `p`.
            let scaled = t.combine(bound.leading_coefficient(), &bound.constant, p);
            for sign in [Int::ONE, Int::from(-1)] {
                let options =
                    [self.graph.non_negative(p * &-&sign), self.graph.non_negative(&scaled * &sign)];
                parts.push(self.graph.or(options));
            }
            // Where `p` is zero any value will do, if the bounds leave one. Their coefficients are units.
            let crosses =
                |other: &Linear| (bound.clone() + other).as_constant().is_some_and(Int::is_negative);
            parts.extend(bounds.iter().any(crosses).then_some(Formula::FALSE));
        }
        Ok(Some(self.graph.and(parts)))
    }

    /// The conjunction for each of the `values` of `variable`.
    fn cases(
        &mut self,
        variable: NodeId,
        values: impl IntoIterator<Item = Linear>,
    ) -> Result<Vec<Formula>, Stop> {
        values.into_iter().map(|value| self.rest_with(&[], &[Binding { variable, value }])).collect()
    }

    /// A case for each constructor of one variable, if all that are left are of enumerations and have at most `limit`
    /// values together. While another variable stays, the cases would only multiply its quantifier.
    fn split_enumeration(&mut self, limit: usize) -> Result<Option<Vec<Formula>>, Stop> {
        let mut combinations: usize = 1;
        let mut chosen = None;
        for &variable in self.variables {
            if self.conjuncts.iter().any(|conjunct| self.graph.mentions(conjunct.node(), variable)) {
                let sort = self.graph.sort_of(variable);
                let (Sort::Other(owner), Some(count)) = (sort, self.graph.sorts.enumerated(sort)) else {
                    return Ok(None);
                };
                combinations = combinations.saturating_mul(count);
                chosen = Some((variable, owner, count));
            }
        }
        let Some((variable, owner, count)) = chosen else { return Ok(None) };
        if combinations > limit {
            return Ok(None);
        }
        let mut constructors = Vec::new();
        for position in 0..count as u16 {
            let head = Uninterpreted::Member(Member::Construct(position), owner);
            constructors.push(Linear::var(self.graph.intern(Shape::Call(head), &[], [])));
        }
        self.cases(variable, constructors).map(Some)
    }

    /// At most `limit` cases: the values of a variable, or the options of the only disjunction.
    fn split(&mut self, limit: usize) -> Result<Option<Vec<Formula>>, Stop> {
        let bounds: Vec<Linear> = self
            .conjuncts
            .iter()
            .filter_map(|&conjunct| self.graph.inequality(conjunct))
            .filter(|form| form.len() == 1)
            .collect();
        let range = |&variable: &NodeId| {
            let ends = |sign: i64| {
                bounds
                    .iter()
                    .filter(move |form| form.coefficient(variable) == Some(&sign.into()))
                    .map(move |form| &form.constant * -sign)
            };
            let (low, high) = (ends(1).max()?, ends(-1).min()?);
            Some((usize::try_from((high - &low + 1).max(Int::ZERO).to_i64()?).ok()?, variable, low))
        };
        if let Some((count, variable, low)) =
            self.variables.iter().filter_map(range).min().filter(|range| range.0 <= limit)
        {
            let values = (0..count).map(|offset| Linear::number(&low + Int::from(offset)));
            return self.cases(variable, values).map(Some);
        }
        if let Some(cases) = self.split_enumeration(limit)? {
            return Ok(Some(cases));
        }
        let is_choice =
            |conjunct: &Formula| matches!(self.graph[conjunct.node()].shape, Shape::And | Shape::BoolIte);
        let choices: Vec<Formula> = self.conjuncts.iter().copied().filter(is_choice).collect();
        let &[choice] = &choices[..] else { return Ok(None) };
        // An option by itself may lack the calls that a pattern needs.
        if has_open_call(self.graph, self.variables, self.conjuncts, self.cx)? {
            return Ok(None);
        }
        let options = match (self.graph[choice.node()].shape, &self.graph[choice.node()].formulas.clone()[..])
        {
            (Shape::BoolIte, &[condition, then, otherwise]) => {
                vec![
                    self.graph.and([condition, then.signed(choice.is_positive())]),
                    self.graph.and([!condition, otherwise.signed(choice.is_positive())]),
                ]
            }
            (_, negated) => negated.iter().map(|&operand| !operand).collect(),
        };
        let rest = self.rest_with(&[choice], &[])?;
        Ok((options.len() <= limit)
            .then(|| options.into_iter().map(|option| self.graph.and([rest, option])).collect()))
    }
}
