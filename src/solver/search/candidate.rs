//! A full assignment, as the final checks see it.

use crate::base::{Context, Stop};
use crate::equality::EGraph;
use crate::num::{Int, Linear};
use crate::solver::encode::relevance::{Obligations, conjunction};
use crate::term::{Sort, Sorts};
use crate::theory::{Calls, Candidate, Conjunction, Point, Theory};
use std::cell::OnceCell;

pub struct Stage<'a> {
    pub obligations: Obligations<'a>,
    /// Shared by all the stages of one assignment.
    pub conjunction: &'a OnceCell<Conjunction>,
    /// Likewise, until the point changes.
    pub calls: &'a OnceCell<Calls>,
    pub egraph: &'a EGraph,
    pub point: Point,
    /// The theory whose point it is. The first stage has none.
    pub supplier: Option<&'a dyn Theory>,
    /// Whether every conjunction goes to the oracle, even a linear one.
    pub always_consults: bool,
    /// Whether any product is encoded.
    pub uses_products: bool,
    pub is_cutting: bool,
}

impl Candidate for Stage<'_> {
    fn point(&self) -> Point {
        self.point
    }

    /// A term that the point does not cover is unconstrained, and so may be zero.
    fn value(&self, form: &Linear) -> Int {
        let value = |term| {
            if self.obligations.graph.is_object(term) {
                self.egraph.class(term)
            } else {
                self.supplier?.value(term)
            }
        };
        form.eval_with(|term| value(term).unwrap_or(Int::ZERO))
    }

    fn conjunction(&self, cx: &Context) -> Result<&Conjunction, Stop> {
        if let Some(known) = self.conjunction.get() {
            return Ok(known);
        }
        let built = conjunction(self.obligations, cx)?;
        Ok(self.conjunction.get_or_init(|| built))
    }

    fn calls(&self, cx: &Context) -> Result<&Calls, Stop> {
        if let Some(known) = self.calls.get() {
            return Ok(known);
        }
        let built = Calls::new(self.conjunction(cx)?, |form| self.value(form), cx)?;
        Ok(self.calls.get_or_init(|| built))
    }

    fn has_objects(&self) -> bool {
        self.obligations.graph.has_objects
    }

    fn has_quantifiers(&self) -> bool {
        self.obligations.graph.has_quantifiers()
    }

    fn sorts(&self) -> &Sorts {
        &self.obligations.graph.sorts
    }

    fn sort_of(&self, form: &Linear) -> Sort {
        self.obligations.graph.sort_of_form(form)
    }

    fn insists_on_integers(&self) -> bool {
        self.is_cutting
    }

    fn has_products(&self, cx: &Context) -> Result<bool, Stop> {
        Ok(self.uses_products && self.conjunction(cx)?.has_products())
    }

    fn needs_oracle(&self, cx: &Context) -> Result<bool, Stop> {
        let has_divisor =
            self.obligations.images.has_oracle_nodes() && self.conjunction(cx)?.has_variable_divisor();
        Ok((self.always_consults || has_divisor) && !self.has_products(cx)?)
    }
}
