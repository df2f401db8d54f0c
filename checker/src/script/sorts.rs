//! From the script's s-expressions to sorts.

use super::commands::Script;
use super::names::Meaning;
use super::tokens::{count, symbol};
use crate::Outcome;
use crate::limits::{MAX_BIT_WIDTH, MAX_SORT_SIZE};
use crate::syntax::{Sexp, quoted};
use crate::term::sorts::{Sort, Symbol};

/// The sorts of other theories that take no arguments. Nothing is assumed of their values.
const FOREIGN_SORTS: [&str; 7] =
    ["String", "RegLan", "RoundingMode", "Float16", "Float32", "Float64", "Float128"];

impl Script {
    pub fn sort(&mut self, sexp: Sexp) -> Outcome<Sort> {
        self.generic_sort(sexp, &[])
    }

    /// The sort that `sexp` is where these `parameters` are bound.
    pub(super) fn generic_sort(&mut self, sexp: Sexp, parameters: &[&str]) -> Outcome<Sort> {
        if sexp.size() > MAX_SORT_SIZE {
            return Err(format!("limit exceeded: a sort has more than {MAX_SORT_SIZE} tokens"));
        }
        if sexp.head() == "_" {
            return self.indexed_sort(sexp);
        }
        let mut items = sexp.items();
        let name = symbol(items.next().unwrap_or(sexp))?;
        self.store.budget.spend(parameters.len())?;
        if let Some(position) = parameters.iter().position(|&parameter| parameter == name) {
            if sexp.is_list() {
                return Err(format!("the parameter {} takes no arguments", quoted(name)));
            }
            return Ok(Sort::Parameter(position));
        }
        let declared = self.sort_names.get(name)?.first().map(|entry| entry.meaning.clone());
        let mut arguments = Vec::new();
        for item in items {
            arguments.push(self.generic_sort(item, parameters)?);
        }
        let head = match (declared, name, arguments.len()) {
            (Some(Meaning::Sort(arity, body)), _, given) if arity == given => {
                return self.store.sorts.substitute(body, &arguments, &self.store.budget);
            }
            (None, "Bool", 0) => return Ok(Sort::Bool),
            (None, "Int", 0) => return Ok(Sort::Int),
            (None, "Real", 0) => return Ok(Sort::Real),
            (None, "Array", 2) => Symbol::Array,
            (None, _, 0) if FOREIGN_SORTS.contains(&name) && !sexp.is_list() => Symbol::Foreign(name.into()),
            (None, "Seq" | "RegEx", 1) => {
                // The solver knows such a sort by its text, which must then mean the same wherever it is written.
                let is_scripts_own = |name: &str| parameters.contains(&name) || self.sort_names.has(name);
                self.store.budget.spend(sexp.size() * (32 + parameters.len()))?;
                if sexp.descendants().any(|part| symbol(part).is_ok_and(is_scripts_own)) {
                    return Err(format!("{} is not supported over declared sorts", quoted(name)));
                }
                Symbol::Foreign(name.into())
            }
            (_, _, given) => return Err(format!("{} is no sort with {given} arguments", quoted(name))),
        };
        self.store.sorts.apply(head, arguments, &self.store.budget)
    }

    fn indexed_sort(&mut self, sexp: Sexp) -> Outcome<Sort> {
        let mut items = sexp.items().skip(1);
        let name = symbol(items.next().unwrap_or(sexp))?;
        let indices = items.map(count).collect::<Outcome<Vec<_>>>()?;
        match (name, &indices[..]) {
            ("BitVec", &[width]) => bit_vector(width),
            ("FloatingPoint", &[exponent, significand])
                if exponent > 1 && significand > 1 && !self.sort_names.has(name) =>
            {
                let head = Symbol::Foreign(format!("{name} {exponent} {significand}").into());
                self.store.sorts.apply(head, Vec::new(), &self.store.budget)
            }
            _ => Err(format!("{} is no sort with these indices", quoted(name))),
        }
    }
}

pub fn bit_vector(width: usize) -> Outcome<Sort> {
    if !(1..=MAX_BIT_WIDTH).contains(&width) {
        return Err(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}"));
    }
    Ok(Sort::BitVector(width))
}
