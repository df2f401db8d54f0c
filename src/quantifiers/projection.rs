//! From the numbers of a counterexample to terms, by model-based projection.
//!
//! `counterexamples.rs` has found that a *candidate*, a proposed value for each constant, breaks `forall x. not body`:
//! some number for `x` makes the body true. This finds a term for `x` whose instance rules out many candidates at once.
//!
//! Suppose that `forall x. not (x > c and 2 | x)` fails at `c = 3` with `x = 10`. The instance at 10 rules out only the
//! candidates with `c < 10`. But the body stays true as `x` moves down to its nearest bound, `c + 1`, so long as it
//! keeps its residue modulo 2. The instance at the term `c + 1` rules out every odd `c` at once. A linear body has
//! finitely many such terms, so the rounds of counterexamples come to an end.

use crate::base::{Context, Stop};
use crate::graph::{Binding, Form, Formula, NodeId, Rewriter, Substitution, View};
use crate::num::Int;

/// Terms for the variables of a body.
pub struct Projected {
    pub terms: Vec<Form>,
    /// Whether the body is sure to hold for these terms at the point. That can fail if it is not linear.
    pub is_counterexample: bool,
}

/// An inequality `a * variable + rest >= 0` that holds at the point.
struct Bound {
    a: Int,
    rest: Form,
    /// How far the variable can move from its value at the point before it breaks the bound.
    distance: Int,
    /// Whether it bounds the variable only from above.
    is_upper: bool,
}

/// The search for the terms of one counterexample. The *point* here is the candidate's numbers for the constants,
/// together with the counterexample's numbers for the variables.
pub struct Projection<'a> {
    /// The rewriter whose graph has the body. The terms are made there.
    pub rewriter: &'a mut Rewriter,
    /// A spare graph. A term is evaluated by copying it there with numbers for its leaves, which folds it to a number.
    pub scratch: Rewriter,
    /// The substitution that copies into the scratch graph, with the candidate's numbers for the constants.
    pub copy: Substitution,
    /// The counterexample's numbers for the variables of the scratch graph.
    pub bindings: Vec<Binding>,
    pub cx: &'a Context,
}

impl Projection<'_> {
    /// Finds a term for each of `variables` in turn, and puts it into the body before it goes on to the next.
    pub fn terms(&mut self, mut body: Formula, variables: &[NodeId]) -> Result<Projected, Stop> {
        let mut terms = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let term = self.term(body, variable, &variables[position + 1..])?;
            let sort = self.rewriter.graph.sort_of(variable);
            let value = self.rewriter.wrap_into_sort(term, sort);
            terms.push(value.clone());
            let binding = [Binding { variable, value }];
            body = Substitution::of_variables(self.rewriter, [body.node()], &binding, self.cx)?.formula(body);
        }
        // A term may mention the later variables, so those are put in from the last one backwards.
        let mut later = Vec::new();
        for (&variable, term) in variables.iter().zip(&mut terms).rev() {
            *term = Substitution::of_variables(self.rewriter, term.vars(), &later, self.cx)?.form(term);
            later.push(Binding { variable, value: term.clone() });
        }
        self.copy.copy([body.node()], &self.rewriter.graph, &mut self.scratch, self.cx)?;
        Ok(Projected { terms, is_counterexample: self.copy.formula(body) == Formula::TRUE })
    }

    /// The value of `form` at the point. It is `None` if the form does not fold to a number, as when an `ite` in it has
    /// a quantifier for its condition.
    fn value(&mut self, form: &Form) -> Result<Option<Int>, Stop> {
        self.copy.copy(form.vars(), &self.rewriter.graph, &mut self.scratch, self.cx)?;
        let open = self.copy.form(form);
        let closed =
            Substitution::of_variables(&mut self.scratch, open.vars(), &self.bindings, self.cx)?.form(&open);
        Ok(closed.as_constant().cloned())
    }

    /// The term for `variable`: its nearest lower bound, or if it has none its nearest upper bound. The bound is moved
    /// inwards until it is congruent to the variable's value modulo the *period*, the least common multiple of the
    /// constant divisors over the variable. So each divisibility by a constant keeps its truth. With no bound, the term
    /// is a number.
    fn term(&mut self, body: Formula, variable: NodeId, later: &[NodeId]) -> Result<Form, Stop> {
        let own_value = self.value(&Form::var(variable))?.expect("the point has a value for each variable");
        let graph = &self.rewriter.graph;
        let mut period = Int::ONE;
        let mut nearest: Option<Bound> = None;
        for node in graph.nodes_below([body.node()], |node| graph.mentions(node, variable), self.cx)? {
            if let Some(modulus) = constant_modulus(self.rewriter.graph.view(node)) {
                period = period.lcm(modulus);
            } else if let Some(bound) = self.bound_from(node, variable, later)? {
                // Any lower bound goes before the upper ones.
                let rank = |bound: &Bound| (bound.is_upper, bound.distance.clone());
                if nearest.as_ref().is_none_or(|best| rank(&bound) < rank(best)) {
                    nearest = Some(bound);
                }
            }
        }
        let Some(Bound { a, rest, distance, .. }) = nearest else {
            return Ok(Form::number(own_value.modulo(&period)));
        };
        // The least `y` with `abs(a) * y + rest >= 0` is `-floor(rest / abs(a))`. The variable is `y` or `-y`.
        let y = -self.rewriter.quotient(rest, &a.abs()) + &distance.modulo(&period);
        Ok(if a.is_negative() { -y } else { y })
    }

    /// The bound that keeps `variable` on the side of `atom` that the point is on. It is `None` unless the atom is an
    /// equation or an inequality that is linear in the variable and has a value at the point.
    fn bound_from(
        &mut self,
        atom: NodeId,
        variable: NodeId,
        later: &[NodeId],
    ) -> Result<Option<Bound>, Stop> {
        let view = self.rewriter.graph.view(atom);
        let (View::NonNegative(form) | View::Zero(form)) = view else { return Ok(None) };
        if !self.is_linear_in(form, variable, later) {
            return Ok(None);
        }
        let is_equation = matches!(view, View::Zero(_));
        let form = form.clone();
        let Some(value) = self.value(&form)? else { return Ok(None) };
        // `side >= 0` is whichever of `form < 0`, `form > 0` and `form >= 0` holds at the point and decides the atom.
        // For an equation that holds, it is `form >= 0`, which is met exactly.
        let mut side = if value.is_negative() {
            -form - 1
        } else if is_equation && value.is_positive() {
            form - 1
        } else {
            form
        };
        let excess = self.value(&side)?.expect("the atom has a value");
        let a = side.remove(variable).expect("the atom is linear in the variable");
        // An equation that holds bounds the variable from both sides.
        let is_upper = a.is_negative() && !(is_equation && value.is_zero());
        Ok(Some(Bound { distance: excess.div_floor(&a.abs()), a, rest: side, is_upper }))
    }

    /// Whether `form` is a multiple of `variable`, plus terms whose variables are all among `later`. Those are the
    /// variables that get their terms after this one.
    fn is_linear_in(&self, form: &Form, variable: NodeId, later: &[NodeId]) -> bool {
        let is_known =
            |term| self.rewriter.graph.free_variables(term).iter().all(|free| later.contains(free));
        form.coefficient(variable).is_some() && form.vars().all(|term| term == variable || is_known(term))
    }
}

/// The divisor of a divisibility, a quotient or a remainder, if it is a constant.
fn constant_modulus(node: View<'_>) -> Option<&Int> {
    match node {
        View::Divides { divisor: modulus, .. } | View::Remainder { modulus, .. } => modulus.as_constant(),
        View::Quotient { divisor, .. } => Some(divisor),
        _ => None,
    }
}
