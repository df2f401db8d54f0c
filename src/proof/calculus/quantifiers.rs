//! The checker's rules for variables and quantifiers. Each public method adds a proof step with the clause in its
//! comment.
//!
//! The only quantifier is `exists`, and a universal is the negation of one. A clause with a free variable holds for all
//! of that variable's values. In the formulas, `f[v]` is `f` with the values `v` in the place of the variables `x`.
//!
//! The *witnesses* of `exists x. body` are its Skolem constants: terms that stand for values of `x` that make the body
//! true, if any do.

use super::application::{Head, Operand};
use super::index::{ProofNode, Prop};
use super::number::Number;
use super::steps::{Argument, StepId, Steps};
use crate::base::Map;

/// A variable, and the term that is to take its place.
#[derive(Clone, Debug)]
pub struct Binding {
    pub variable: ProofNode,
    pub value: Number,
}

/// The argument `(x v ...)`, in which each variable is followed by its value.
fn binding_list(bindings: &[Binding]) -> Argument {
    let items =
        |binding: &Binding| [Argument::Node(binding.variable), Argument::Number(binding.value.clone())];
    Argument::List(bindings.iter().flat_map(items).collect())
}

impl Steps<'_> {
    /// `clause[v]`, followed by the literals that say that a value is outside the sort of its variable. Those are
    /// needed since any integer can be given for a truth value or a bit-vector.
    fn substituted(&mut self, clause: &[Prop], bindings: &[Binding]) -> Vec<Prop> {
        let mut images: Map<ProofNode, Operand> = bindings
            .iter()
            .map(|binding| (binding.variable, Operand::Number(binding.value.clone())))
            .collect();
        let mut result = Vec::with_capacity(clause.len());
        for &literal in clause {
            result.push(self.terms.substitute(&Operand::Prop(literal), &mut images).prop());
        }
        for Binding { variable, value } in bindings {
            result.extend(self.out_of_range(value, self.terms.sort(*variable)));
        }
        result
    }

    /// `formula[v]`, for a rule that holds whether or not the values are within their sorts.
    fn substituted_formula(&mut self, formula: Prop, bindings: &[Binding]) -> Prop {
        *self.substituted(&[formula], bindings).first().expect("the formula's image comes first")
    }

    /// From the clause `C` of `step`, the clause `C[v]`.
    pub fn substitute(&mut self, step: StepId, bindings: &[Binding]) -> StepId {
        let general = self[step].clause.clone();
        let clause = self.substituted(&general, bindings);
        self.build(clause, "substitute", [Argument::Step(step), binding_list(bindings)])
    }

    /// `x = v and formula => formula[v]`.
    pub fn replace(&mut self, formula: Prop, bindings: &[Binding]) -> StepId {
        let image = self.substituted_formula(formula, bindings);
        let mut clause = Vec::new();
        for Binding { variable, value } in bindings {
            clause.push(!self.terms.equal(&Number::node(*variable), value));
        }
        clause.extend([!formula, image]);
        self.build(clause, "replace", [Argument::Prop(formula), binding_list(bindings)])
    }

    /// `body[v] => exists x. body`. Read backwards, this instantiates a universal.
    pub fn instance(&mut self, quantifier: ProofNode, values: Vec<Number>) -> StepId {
        let variables = self.terms.variables(quantifier);
        let bind = |(variable, value): (ProofNode, &Number)| Binding { variable, value: value.clone() };
        let bindings: Vec<Binding> = variables.into_iter().zip(&values).map(bind).collect();
        let mut clause = self.substituted(&[!self.terms.body(quantifier)], &bindings);
        clause.push(Prop::of(quantifier));
        let mut arguments = vec![Argument::Node(quantifier)];
        arguments.extend(values.into_iter().map(Argument::Number));
        self.build(clause, "instance", arguments)
    }

    /// The step `body => exists x. body`, which is the instance for the variables themselves. `formula` is that
    /// quantifier or its negation, and the sign makes no difference. Gives `None` for any other formula.
    pub fn introduce(&mut self, formula: Prop) -> Option<StepId> {
        let quantifier = formula.node();
        if self.terms.head(quantifier) != Head::Exists {
            return None;
        }
        let variables = self.terms.variables(quantifier).into_iter().map(Number::node).collect();
        Some(self.instance(quantifier, variables))
    }

    /// Each variable of a quantifier, with its Skolem constant.
    fn witnesses(&mut self, quantifier: ProofNode) -> Vec<Binding> {
        let mut bindings = Vec::new();
        for (place, variable) in self.terms.variables(quantifier).into_iter().enumerate() {
            let witness = self.terms.make(Head::Witness(place), vec![Operand::Prop(Prop::of(quantifier))]);
            bindings.push(Binding { variable, value: witness.number().clone() });
        }
        bindings
    }

    /// `(exists x. body) => body[w]`, for the quantifier's witnesses `w`.
    pub fn skolem(&mut self, quantifier: ProofNode) -> StepId {
        let witnesses = self.witnesses(quantifier);
        let body = self.substituted_formula(self.terms.body(quantifier), &witnesses);
        self.build([!Prop::of(quantifier), body], "skolem", [Argument::Node(quantifier)])
    }

    /// From a `step` with the clause `body => rest`, the clause `(exists x. body) => rest`. No formula of `rest` may
    /// have one of the variables `x` free.
    ///
    /// The checker has no such rule. The quantifier gives `body[w]` for its witnesses `w`, and substituting those into
    /// `step` gives `body[w] => rest`.
    pub fn generalise(&mut self, step: StepId, quantifier: ProofNode, rest: &[Prop]) -> StepId {
        let witnesses = binding_list(&self.witnesses(quantifier));
        // Only the checker needs `body[w]`, so it is not built, and the clauses of these two steps are left empty here.
        let skolem = self.build([], "skolem", [Argument::Node(quantifier)]);
        let at_witnesses = self.build([], "substitute", [Argument::Step(step), witnesses]);
        self.propagate(rest.iter().copied().chain([!Prop::of(quantifier)]), [skolem, at_witnesses])
    }
}
