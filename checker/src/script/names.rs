//! What the script's names stand for, scope by scope.

use crate::Outcome;
use crate::limits::{MAX_BIT_WIDTH, MAX_SORT_SIZE};
use crate::syntax::{Sexp, quoted};
use crate::term::polynomial::NodeId;
use crate::term::sorts::{Sort, Sorts, Symbol};
use crate::term::store::Value;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A term of the script. It is a formula exactly if its sort is `Bool`.
#[derive(Clone, Debug)]
pub struct Typed {
    pub value: Value,
    pub sort: Sort,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Function(usize),
    /// A body, over these variables.
    Defined(Arc<[NodeId]>, Typed),
    /// Of this datatype, whose parameters are left open, a constructor or a field of one.
    Constructor(Sort, usize),
    Selector(Sort, usize, usize),
    /// A sort symbol's arity, and what it stands for in terms of its parameters.
    Sort(usize, Sort),
    /// A command that was not understood may have declared it. It hides all older meanings, and any built-in.
    Doubtful,
}

/// Sorts of other theories, which any declared sort can stand for.
const FOREIGN_SORTS: [&str; 10] = [
    "String",
    "RegLan",
    "RegEx",
    "Seq",
    "RoundingMode",
    "FloatingPoint",
    "Float16",
    "Float32",
    "Float64",
    "Float128",
];

/// One namespace. A name may have several meanings, for different sorts.
#[derive(Debug, Default)]
pub struct Names {
    /// Oldest first, each with its place in the trail.
    meanings: FxHashMap<Arc<str>, Vec<(Meaning, usize)>>,
    trail: Vec<Arc<str>>,
    /// How many were given before the last `reset-assertions`. Those stay in use, but give way to new ones.
    pub stale: usize,
}

impl Names {
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn truncate(&mut self, mark: usize) {
        for name in self.trail.drain(mark..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        let name: Arc<str> = name.into();
        self.meanings.entry(name.clone()).or_default().push((meaning, self.trail.len()));
        self.trail.push(name);
    }

    /// The meanings of `name`, newest first.
    pub fn get(&self, name: &str) -> Outcome<impl Iterator<Item = &Meaning> + Clone + use<'_>> {
        let all = self.meanings.get(name).map_or(&[][..], Vec::as_slice);
        if let Some((Meaning::Doubtful, _)) = all.last() {
            return Err(format!("the declaration of {} was not understood", quoted(name)));
        }
        let first = all.last().filter(|last| last.1 >= self.stale).map_or(0, |_| self.stale);
        Ok(all
            .iter()
            .rev()
            .take_while(move |entry| entry.1 >= first && !matches!(entry.0, Meaning::Doubtful))
            .map(|entry| &entry.0))
    }

    /// The meanings that a new declaration of `name` would have to live beside.
    pub fn rivals(&self, name: &str) -> impl Iterator<Item = &Meaning> {
        let all = self.meanings.get(name).into_iter().flatten().rev();
        all.take_while(|entry| entry.1 >= self.stale && !matches!(entry.0, Meaning::Doubtful))
            .map(|entry| &entry.0)
    }

    /// The sort that `sexp` is, if these are the names of sorts and `parameters` are bound.
    pub fn sort(&self, sexp: Sexp, parameters: &[&str], sorts: &mut Sorts) -> Outcome<Sort> {
        if sexp.size() > MAX_SORT_SIZE {
            return Err(format!("limit exceeded: a sort has more than {MAX_SORT_SIZE} tokens"));
        }
        let (mut items, is_indexed) = (sexp.items(), sexp.head() == "_");
        let name = items.nth(usize::from(is_indexed)).unwrap_or(sexp).symbol()?;
        if let Some(position) =
            parameters.iter().position(|&parameter| parameter == name).filter(|_| !sexp.is_list())
        {
            return Ok(Sort::Parameter(position));
        } else if is_indexed && name == "BitVec" {
            return bit_vector(items.exactly::<1>()?[0].index()?);
        }
        let declared = self.get(name)?.next();
        if declared.is_none() && FOREIGN_SORTS.contains(&name) {
            // Its arguments are part of its name, so they must mean the same wherever it is written.
            let is_fixed = |part: Sexp| {
                part.symbol().ok().is_none_or(|name| {
                    !parameters.contains(&name) && self.meanings.get(name).is_none_or(Vec::is_empty)
                })
            };
            let text = sexp
                .descendants()
                .map(|part| format!("{} {}", part.size(), part.symbol().unwrap_or(part.word())));
            return match sexp.descendants().all(is_fixed) {
                true => sorts.apply(Symbol::Foreign(text.collect::<Vec<_>>().join(" ")), Vec::new()),
                false => Err(format!("{} is not supported over declared sorts", quoted(name))),
            };
        }
        let arguments = items.map(|item| self.sort(item, parameters, sorts)).collect::<Outcome<Vec<_>>>()?;
        match (declared, name, arguments.len()) {
            (Some(&Meaning::Sort(arity, body)), _, count) if arity == count => {
                sorts.substitute(body, &arguments)
            }
            (None, "Bool", 0) => Ok(Sort::Bool),
            (None, "Int", 0) => Ok(Sort::Int),
            (None, "Real", 0) => Ok(Sort::Real),
            (None, "Array", 2) => sorts.apply(Symbol::Array, arguments),
            (_, _, count) => Err(format!("{} is no sort with {count} arguments", quoted(name))),
        }
    }
}

pub fn bit_vector(width: usize) -> Outcome<Sort> {
    let fits = (1..=MAX_BIT_WIDTH).contains(&width);
    fits.then_some(Sort::BitVector(width))
        .ok_or_else(|| format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}"))
}
