//! Elaborating quantifiers and `match`, which bind variables of their own. The loop of `elaborate.rs` calls these
//! functions with its two stacks: the *tasks* that are unfinished, and the *values*, which are the terms of finished
//! parts.
//!
//! A quantifier gets a new variable for each of its names. A `match` needs none, since its names stand for the fields
//! of its *subject*, the term that is matched: `(match l ((nil 0) ((cons h t) h)))` becomes
//! `ite(is_nil(l), 0, head(l))`.

use super::attributes::patterns_of;
use super::{Elaborator, Match, Next, Stacks, Task, refusal};
use crate::smtlib::read::syntax::{Problem, Sexp};
use crate::smtlib::resolve::members::{Case, case, match_term};
use crate::term::{Op, Quantifier, Term, TermError};

impl<'a> Elaborator<'a, '_> {
    /// Binds the variables of a quantifier, and schedules what follows its body: the patterns, the end of the bindings,
    /// and the formula itself.
    pub(super) fn start_quantifier(
        &mut self,
        quantifier: Quantifier,
        list: Sexp<'a>,
        body: Sexp<'a>,
        Stacks { tasks, values }: &mut Stacks<'a>,
    ) -> Result<(), Problem> {
        let variables = values.len()..values.len() + list.items().count();
        // Tasks run in the reverse of the order in which they are pushed.
        tasks.push(Task::Quantify { body, quantifier, variables });
        tasks.push(self.unbind_task());
        values.extend(self.bind_variables(list)?);
        // The body will leave one value, and so will each pattern.
        let after_body = values.len() + 1;
        for (place, terms) in patterns_of(body)?.into_iter().enumerate().rev() {
            tasks.push(Task::Trigger { terms, first: after_body + place });
        }
        self.quantifiers += 1;
        Ok(())
    }

    /// A quantified formula, whose `parts` are its body and then its patterns. A pattern counts as a true formula, and
    /// so can be kept in the body: `forall xs. p1 => ... => body`, or `exists xs. p1 and ... and body`.
    pub(super) fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[Term],
        mut parts: Vec<Term>,
    ) -> Result<Term, TermError> {
        let terms = self.solver.terms_mut();
        // This moves the body behind the patterns.
        parts.rotate_left(1);
        let body = match quantifier {
            _ if parts.len() == 1 => parts[0],
            Quantifier::Exists => terms.apply(Op::And, &parts)?,
            Quantifier::Forall => terms.apply(Op::Implies, &parts)?,
        };
        terms.quantify(quantifier, variables, body)
    }

    /// Binds the variables of the next case of a `match` and gives its body. After the last case, it builds the term.
    pub(super) fn continue_match(
        &mut self,
        mut state: Match<'a>,
        Stacks { tasks, values }: &mut Stacks<'a>,
    ) -> Next<'a> {
        // The subject is on the stack of values, followed by the results of the cases that are done.
        let subject = values[state.subject];
        let Some(next) = state.remaining_cases.next() else {
            let results = &values[state.subject + 1..];
            let term = match_term(self.solver.terms_mut(), subject, &state.constructors, results);
            values.truncate(state.subject);
            values.push(term.map_err(|error| refusal(state.whole, error))?);
            return Ok(None);
        };
        let [pattern, body] =
            next.items().exactly().ok_or_else(|| next.problem("malformed case; expected (pattern term)"))?;
        let Case { constructor, bindings } = case(self.solver.terms_mut(), subject, pattern)?;
        state.constructors.push(constructor);
        tasks.push(Task::Match(state));
        tasks.push(self.unbind_task());
        for (name, term) in bindings {
            self.bind(name, term);
        }
        Ok(Some(body))
    }
}
