//! Z3's terms that take a function or make one. In Z3, an array serves as a function that is a value.
//!
//! | term | meaning |
//! |---|---|
//! | `(lambda ((x Int)) body)` | the array that has `body` at each index `x` |
//! | `((_ map f) a b)` | the array that has `f(a[i], b[i])` at each index `i` |
//! | `(_ as-array f)` | the array that has `f(i)` at each index `i` |
//! | `((_ transitive-closure r) x y)` | whether a chain of the relation `r` leads from `x` to `y` |
//! | `((_ update-field s) v e)` | the datatype's value `v`, with `e` in the field of the selector `s` |
//!
//! The solver knows none of these meanings. Each term is *opaque*: its sorts are checked, and it becomes a call of an
//! uninterpreted function (see `opaque.rs`). So assertions with such terms can be refuted, but never give `sat`.

use super::{Elaborator, Lambda, Task, refusal};
use crate::base::Set;
use crate::smtlib::limits::MAX_SORT_TOKENS;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::smtlib::resolve::environment::Meaning;
use crate::smtlib::resolve::opaque_sorts::{self, ArraySort};
use crate::term::{Definition, Sort, Term, TermError};

/// Whether `(_ name f)` has a function for its index `f`.
pub fn takes_function(name: Sexp) -> bool {
    matches!(name.text(), "map" | "as-array" | "transitive-closure" | "update-field")
}

impl<'a> Elaborator<'a, '_> {
    /// An application of `(_ operator function)`.
    pub(super) fn apply_to_function(
        &mut self,
        whole: Sexp<'a>,
        operator: &str,
        function: Sexp<'a>,
        arguments: &[Term],
    ) -> Result<Term, Problem> {
        // The function may be such an operator in turn, so this limit bounds the recursion.
        if function.size() > MAX_SORT_TOKENS {
            return Err(
                function.problem(format!("limit exceeded: an index has more than {MAX_SORT_TOKENS} tokens"))
            );
        }
        let given: Vec<Sort> = arguments.iter().map(|&argument| self.solver.sort(argument)).collect();
        let misfit = || whole.problem(format!("the arguments do not fit '(_ {operator} ...)'"));
        let mut indices = Vec::new();
        // Find the sorts that `function` is applied to. Where the result is an array, also find the sorts of its
        // `indices`.
        let parameters = match (operator, &given[..]) {
            ("map", [_, ..]) => {
                let mut elements = Vec::new();
                for &sort in &given {
                    let array = ArraySort::of(sort, &self.solver.terms().sorts).ok_or_else(misfit)?;
                    if !elements.is_empty() && array.indices != indices {
                        return Err(misfit());
                    }
                    indices = array.indices;
                    elements.push(array.element);
                }
                elements
            }
            ("as-array", []) => {
                indices = self.parameters_of(function)?;
                indices.clone()
            }
            ("transitive-closure", [from, to]) if from == to => given.clone(),
            ("update-field", &[record, _]) => vec![record],
            _ => return Err(misfit()),
        };
        let sample = self.sample(function, &parameters)?;
        let function_result = self.solver.sort(sample);
        let result = match operator {
            "map" | "as-array" => {
                self.array_sort(indices, function_result).map_err(|error| refusal(whole, error))?
            }
            "transitive-closure" if function_result == Sort::Bool => Sort::Bool,
            "update-field" if function_result == given[1] => given[0],
            _ => return Err(misfit()),
        };
        // The opaque function is named after the sample, and not after the text of `function`. That text can come to
        // mean another function while older terms live on, and the two must not be confused.
        let name = format!("{operator}!{}", sample.index());
        let built = self.environment.symbols.opaque.apply(self.solver.terms_mut(), &name, arguments, result);
        built.map_err(|error| refusal(whole, error))
    }

    /// A *sample* of `function`: its application to placeholder constants of these sorts. Building it checks the sorts
    /// and gives that of the result. Terms are hash-consed, so the sample's handle also identifies the function.
    fn sample(&mut self, function: Sexp<'a>, parameters: &[Sort]) -> Result<Term, Problem> {
        let mut placeholders = Vec::new();
        for (position, &sort) in parameters.iter().enumerate() {
            let name = format!("argument!{position}");
            let placeholder =
                self.environment.symbols.opaque.apply(self.solver.terms_mut(), &name, &[], sort);
            placeholders.push(placeholder.map_err(|error| refusal(function, error))?);
        }
        // In `(name (sort ...) sort)`, the sorts choose among the declarations of the name.
        if !matches!(function.head(), Some("_" | "as"))
            && let Some([name, _, result]) = function.items().exactly()
        {
            if name.class() == Class::List {
                return self.apply(function, name, &placeholders);
            }
            let wanted = self.sort(result)?;
            let built = self.apply_symbol(function, name, &placeholders, Some(wanted))?;
            return built.map_err(|error| refusal(function, error));
        }
        self.apply(function, function, &placeholders)
    }

    /// The sorts of the parameters of a function that is given as `name` or as `(name (sort ...) sort)`. It fails if
    /// there are none.
    fn parameters_of(&mut self, function: Sexp<'a>) -> Result<Vec<Sort>, Problem> {
        let parameters = match function.items().exactly() {
            Some([_, sorts, _]) => sorts.list()?.map(|sort| self.sort(sort)).collect::<Result<_, _>>()?,
            None => match self.environment.symbols.lookup(function, |_| true)?.map(|found| found.meaning) {
                Some(Meaning::Declared(declared)) => self.solver.declaration(declared).parameters.to_vec(),
                Some(Meaning::Defined(Definition(defined))) => {
                    self.solver.declaration(defined).parameters.to_vec()
                }
                _ => Vec::new(),
            },
        };
        if parameters.is_empty() {
            return Err(function.problem(format!("{} is no function with arguments", function.excerpt())));
        }
        Ok(parameters)
    }

    /// The sort of the arrays with these indices and this element.
    fn array_sort(&mut self, indices: Vec<Sort>, element: Sort) -> Result<Sort, TermError> {
        let mut parts = indices;
        parts.push(element);
        self.solver.terms_mut().make_sort(|sorts| opaque_sorts::array(sorts, parts))
    }

    /// Binds the variables of a `lambda`, and gives its body, which is to be elaborated next.
    pub(super) fn start_lambda(
        &mut self,
        whole: Sexp<'a>,
        tasks: &mut Vec<Task<'a>>,
    ) -> Result<Sexp<'a>, Problem> {
        let (variables, body) = match whole.items().exactly() {
            Some([_, variables, body]) if variables.items().next().is_some() => (variables, body),
            _ => return Err(whole.problem("malformed term; expected (lambda ((name sort) ...) term)")),
        };
        // A `lambda` *captures* the outer local names that its body mentions. A body is dropped once its sort is known,
        // and inner `lambda`s go with it, so only the outermost needs that list.
        let captured = if self.lambdas == 0 { self.locals_in(body) } else { Vec::new() };
        let unbind = self.unbind_task();
        let variables = self.bind_variables(variables)?;
        let indices = variables.into_iter().map(|variable| self.solver.sort(variable)).collect();
        tasks.extend([Task::Abstract(Lambda { whole, indices, captured }), unbind]);
        self.lambdas += 1;
        self.quantifiers += 1;
        Ok(body)
    }

    /// The term for a `lambda` whose body is done. Its array depends only on the values that it captures, so it becomes
    /// a call of a new opaque function on those values. Of the body, only the sort is used.
    pub(super) fn finish_lambda(&mut self, lambda: Lambda<'a>, body: Term) -> Result<Term, Problem> {
        self.lambdas -= 1;
        self.quantifiers -= 1;
        // The number of functions so far gives each `lambda` a name of its own.
        let name = format!("lambda!{}", self.solver.terms().functions().len());
        let refuse = |error| refusal(lambda.whole, error);
        let sort = self.array_sort(lambda.indices, self.solver.sort(body)).map_err(refuse)?;
        self.environment
            .symbols
            .opaque
            .apply(self.solver.terms_mut(), &name, &lambda.captured, sort)
            .map_err(refuse)
    }

    /// The values of the local names that occur in `text`, each once.
    fn locals_in(&self, text: Sexp<'a>) -> Vec<Term> {
        let mut seen = Set::default();
        let mut found = Vec::new();
        for part in text.descendants() {
            if let Some(&value) = self.locals.get(part.text())
                && seen.insert(value)
            {
                found.push(value);
            }
        }
        found
    }
}
