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

use super::build::Graph;
use super::instantiate::{Rewriting, instantiate};
use super::monomials::collect_factor;
use super::node::{Formula, NodeId, Shape};
use super::operators::{divide, modulo};
use super::record::{End, Job, Solution};
use crate::base::{Context, Stop};
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_OBJECT_CASES, MAX_QUANTIFIER_CASES};
use crate::term::{Sort, Uninterpreted};

/// That `body` holds for some values of `variables`.
pub fn exists(graph: &mut Graph, variables: &[NodeId], body: Formula, cx: &Context) -> Result<Formula, Stop> {
    let is_integral =
        variables.iter().all(|&variable| matches!(graph.sort_of(variable), Sort::Int | Sort::Bool));
    let (mut options, mut jobs, mut branches) =
        (Vec::new(), vec![(body, 0)], if is_integral { MAX_QUANTIFIER_CASES } else { MAX_OBJECT_CASES });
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
            if let Some(nested) = open
                .iter_mut()
                .find(|conjunct| conjunct.is_positive() && graph[conjunct.node()].shape == Shape::Exists)
                && graph[nested.node()].forms[0].vars().all(|inner| !variables.contains(&inner))
            {
                variables.extend(graph[nested.node()].forms[0].vars());
                merged = Some(std::mem::replace(nested, graph[nested.node()].formulas[0]));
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

    /// `(p, t)` such that `form = p * variable - t`, where neither mentions it.
    fn isolate(&mut self, form: &Linear, variable: NodeId) -> Option<(Linear, Linear)> {
        let (cofactor, rest) = collect_factor(self.graph, form, variable);
        (!cofactor.is_zero() && self.is_free_of(&cofactor, variable) && self.is_free_of(&rest, variable))
            .then(|| (cofactor, -rest))
    }

    /// The conjuncts other than `used`, with these values.
    fn rest_with(&mut self, used: &[Formula], values: &[(NodeId, Linear)]) -> Result<Formula, Stop> {
        let rest = self.graph.and(self.conjuncts.iter().copied().filter(|conjunct| !used.contains(conjunct)));
        let image = instantiate(self.graph, rest, values, self.cx)?;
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
                        (quotient, divide(self.graph, dividend.clone(), d.clone())),
                        (remainder, modulo(self.graph, dividend, d)),
                    ];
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
        p.as_constant()
            .filter(|p| p.is_unit())
            .map(|sign| self.rest_with(&[equation], &[(variable, t * sign)]))
            .transpose()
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
        let value = divide(self.graph, t.clone(), p.clone());
        let parts =
            [self.graph.divides(p.clone(), t.clone()), self.rest_with(&[equation], &[(variable, value)])?];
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
            let cases =
                (0..count).map(|i| self.rest_with(&[], &[(variable, Linear::number(&low + Int::from(i)))]));
            return cases.collect::<Result<_, _>>().map(Some);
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
