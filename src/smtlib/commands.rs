//! The commands that change the solver's state: declarations, assertions, objectives and scopes.

use super::elaborate::{Elaborator, Notes};
use super::environment::{EnvironmentMark, Meaning};
use super::script::Script;
use super::syntax::{Items, Problem, Sexp};
use crate::solver::MAX_SCOPES;
use crate::term::{Declaration, Sort, Term, TermsMark};

/// What the script remembers of its assertions and objectives, besides what the solver does.
#[derive(Debug, Default)]
pub(super) struct Records {
    /// The text of each assertion, if `:produce-assertions` was on.
    pub assertions: Vec<Option<String>>,
    /// The named assertions, each with whether the solver tracks it.
    pub named: Vec<(String, Term, bool)>,
    /// The text of each objective, and whether it is maximised.
    pub objectives: Vec<(String, bool)>,
    /// An assertion was refused, so a model of the others proves nothing.
    pub incomplete: bool,
}

#[derive(Debug)]
pub(super) struct Scope {
    /// Where the declarations start, unless some of them are global.
    pub declarations: Option<(EnvironmentMark, TermsMark)>,
    records: [usize; 3],
    incomplete: bool,
}

impl Script {
    /// Elaborates terms in which `parameters` are bound.
    pub(super) fn elaborate<'a>(
        &mut self,
        parameters: &[(&'a str, Term)],
        sexps: impl IntoIterator<Item = Sexp<'a>>,
    ) -> Result<(Vec<Term>, Notes<'a>), Problem> {
        let mut elaborator =
            Elaborator::new(&mut self.solver.terms, &self.environment, self.settings.zero_divides_zero);
        parameters.iter().for_each(|&(name, term)| elaborator.bind(name, term));
        let terms = sexps.into_iter().map(|sexp| elaborator.term(sexp)).collect::<Result<_, _>>()?;
        Ok((terms, elaborator.notes))
    }

    /// Makes the `:named` terms of an accepted command known.
    pub(super) fn commit(&mut self, notes: &Notes) {
        notes
            .name_order
            .iter()
            .for_each(|name| self.environment.bind(name, Meaning::Named(notes.names[name])));
    }

    pub(super) fn assert(&mut self, [formula]: [Sexp; 1]) -> Result<(), Problem> {
        let (terms, notes) = self.elaborate(&[], [formula])?;
        let name = notes.name_order.last().filter(|&name| notes.names[name] == terms[0]);
        let tracked = name.is_some() && self.protocol.produce_unsat_cores;
        let asserted =
            if tracked { self.solver.assert_tracked(terms[0]) } else { self.solver.assert(terms[0]) };
        asserted.map_err(|error| notes.locate(&error, formula))?;
        self.records.named.extend(name.map(|name| (name.to_string(), terms[0], tracked)));
        self.records.assertions.push(self.protocol.produce_assertions.then(|| formula.to_string()));
        self.commit(&notes);
        Ok(())
    }

    pub(super) fn add_objective(&mut self, [objective]: [Sexp; 1], maximise: bool) -> Result<(), Problem> {
        let (terms, notes) = self.elaborate(&[], [objective])?;
        let added = if maximise { self.solver.maximize(terms[0]) } else { self.solver.minimize(terms[0]) };
        added.map_err(|error| notes.locate(&error, objective))?;
        self.records.objectives.push((objective.to_string(), maximise));
        self.commit(&notes);
        Ok(())
    }

    pub(super) fn declare(&mut self, symbol: Sexp, parameters: Items, result: Sexp) -> Result<(), Problem> {
        let parameters = parameters.map(|sort| self.environment.sort(sort)).collect::<Result<Vec<_>, _>>()?;
        let result = self.environment.sort(result)?;
        let terms = &self.solver.terms;
        let differs = |other: &Declaration| (&*other.parameters, other.result) != (&*parameters, result);
        let name = self.environment.fresh(symbol, |other| {
            other.function(terms).is_some_and(|other| differs(terms.declaration(other)))
        })?;
        let meaning = match parameters[..] {
            [] => Meaning::Constant(self.solver.declare(name, result)),
            _ => Meaning::Declared(self.solver.declare_function(name, &parameters, result)),
        };
        self.environment.bind(name, meaning);
        Ok(())
    }

    pub(super) fn define<'a>(
        &mut self,
        symbol: Sexp,
        parameters: Items<'a>,
        result: Sexp,
        body: Sexp<'a>,
    ) -> Result<(), Problem> {
        let (name, result) = (self.environment.fresh(symbol, |_| false)?, self.environment.sort(result)?);
        let (mut bound, mut sorts) = (Vec::new(), Vec::<Sort>::new());
        for pair in parameters {
            let [parameter, sort] = pair
                .items()
                .exactly()
                .ok_or_else(|| pair.problem("malformed parameter; expected (name sort)"))?;
            let sort = self.environment.sort(sort)?;
            bound.push((parameter.symbol()?, self.solver.terms.parameter(sorts.len(), sort)));
            sorts.push(sort);
        }
        let (terms, notes) = self.elaborate(&bound, [body])?;
        let found = self.solver.terms.sort(terms[0]);
        if found != result {
            return Err(
                body.problem(format!("the body of {} must be {result}, not {found}", symbol.excerpt()))
            );
        }
        self.commit(&notes);
        self.environment.bind(name, Meaning::Defined(sorts.into(), terms[0]));
        Ok(())
    }

    pub(super) fn push(&mut self, count: usize, command: Sexp) -> Result<(), Problem> {
        if count > MAX_SCOPES - self.scopes.len() {
            return Err(command.problem(format!("limit exceeded: more than {MAX_SCOPES} open scopes")));
        }
        for _ in 0..count {
            self.solver.push().map_err(|error| command.problem(error))?;
            let Records { assertions, named, objectives, incomplete } = &self.records;
            self.scopes.push(Scope {
                declarations: (!self.protocol.global_declarations)
                    .then(|| (self.environment.mark(), self.solver.terms.mark())),
                records: [assertions.len(), named.len(), objectives.len()],
                incomplete: *incomplete,
            });
        }
        Ok(())
    }

    pub(super) fn pop(&mut self, count: usize, command: Sexp) -> Result<(), Problem> {
        let open = self.scopes.len();
        let kept = open
            .checked_sub(count)
            .ok_or_else(|| command.problem(format!("cannot pop {count} scopes: {open} open")))?;
        for Scope { declarations, records: [assertions, named, objectives], incomplete } in
            self.scopes.drain(kept..).rev()
        {
            self.solver.pop().map_err(|error| command.problem(error))?;
            if let Some((names, terms)) = declarations {
                self.environment.truncate(names);
                self.solver.terms.truncate(terms);
            }
            self.records.assertions.truncate(assertions);
            self.records.named.truncate(named);
            self.records.objectives.truncate(objectives);
            self.records.incomplete = incomplete;
        }
        Ok(())
    }
}
