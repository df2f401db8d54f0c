//! Z3's terms that take a function or make one, such as `(_ map f)` and `lambda`. All of them are opaque.

use super::{Elaborator, Lambda, Task, refusal};
use crate::base::Set;
use crate::smtlib::limits::MAX_SORT_TOKENS;
use crate::smtlib::read::syntax::{Class, Problem, Sexp};
use crate::smtlib::resolve::environment::Meaning;
use crate::smtlib::resolve::opaque_sorts::{self, ArraySort};
use crate::term::{Definition, Sort, Term, TermError};

/// Whether `(_ name f)` has a function for its index.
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
        let image = self.solver.sort(sample);
        let result = match operator {
            "map" | "as-array" => self.array_sort(indices, image).map_err(|error| refusal(whole, error))?,
            "transitive-closure" if image == Sort::Bool => Sort::Bool,
            "update-field" if image == given[1] => given[0],
            _ => return Err(misfit()),
        };
        // A name can come to mean another function while older terms live on, but its sample then differs too.
        let name = format!("{operator}!{}", sample.index());
        let built = self.environment.symbols.opaque.apply(self.solver.terms_mut(), &name, arguments, result);
        built.map_err(|error| refusal(whole, error))
    }

    /// The function applied to placeholders of these sorts. That term has its result's sort, and identifies it.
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

    /// The parameters of a function that is given as `name` or as `(name (sort ...) sort)`. There is at least one.
    fn parameters_of(&mut self, function: Sexp<'a>) -> Result<Vec<Sort>, Problem> {
        let parameters = match function.items().exactly() {
            Some([_, sorts, _]) => sorts.list()?.map(|sort| self.sort(sort)).collect::<Result<_, _>>()?,
            None => match self.environment.symbols.lookup(function, |_| true)? {
                Some((_, Meaning::Declared(declared))) => {
                    self.solver.declaration(declared).parameters.to_vec()
                }
                Some((_, Meaning::Defined(Definition(defined)))) => {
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

    fn array_sort(&mut self, mut parts: Vec<Sort>, element: Sort) -> Result<Sort, TermError> {
        parts.push(element);
        self.solver.terms_mut().make_sorts(
            |sorts| opaque_sorts::array(sorts, parts).map_err(TermError::TooLarge),
            TermError::TooLarge,
        )
    }

    /// Binds the variables of a `lambda`, and gives its body, which is to be elaborated next.
    pub(super) fn start_lambda(
        &mut self,
        whole: Sexp<'a>,
        tasks: &mut Vec<Task<'a>>,
    ) -> Result<Sexp<'a>, Problem> {
        let parts = whole.items().exactly().filter(|[_, variables, _]| variables.items().next().is_some());
        let [_, variables, body] =
            parts.ok_or_else(|| whole.problem("malformed term; expected (lambda ((name sort) ...) term)"))?;
        // A body is dropped once its sort is known, so only the outermost `lambda` needs what it captures.
        let captured = if self.lambdas == 0 { self.locals_in(body) } else { Vec::new() };
        let unbind = self.unbind_task();
        let variables = self.bind_variables(variables)?;
        let indices = variables.into_iter().map(|variable| self.solver.sort(variable)).collect();
        tasks.extend([Task::Abstract(Lambda { whole, indices, captured }), unbind]);
        self.lambdas += 1;
        self.quantifiers += 1;
        Ok(body)
    }

    /// The array that a `lambda` makes depends only on what it captures. So it is some new function of that.
    pub(super) fn finish_lambda(&mut self, lambda: Lambda<'a>, body: Term) -> Result<Term, Problem> {
        self.lambdas -= 1;
        self.quantifiers -= 1;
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
