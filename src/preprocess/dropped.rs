//! The equations that were dropped because they only say that their witnesses exist.
//!
//! If nothing else mentions `u`, then `a = d*u` only says that `d` divides `a`. Here a *witness* is such a constant `u`
//! of the user's, and its *cofactor* is the form `d` that multiplies it. `recover_gcd` replaces such equations by a
//! gcd.
//!
//! The search never sees such a witness. A model works its value out from the equation afterwards. If a later formula
//! does mention a witness, its equation is *restored*: it is asserted again.

use crate::base::{Context, Map, Set, Stop};
use crate::graph::{Form, Formula, Graph, NodeId};
use crate::num::{Bezout, Int};
use crate::theory::EncodingMap;
use std::sync::Arc;

/// The product `cofactor * witness`, for a constant that only one equation mentions.
#[derive(Clone, Debug)]
pub struct WitnessTerm {
    pub witness: NodeId,
    pub cofactor: Form,
}

/// An equation that says that `multiple` is the sum of one or two such products, as `d = a*s + b*t` does.
#[derive(Clone, Debug)]
pub struct Combination {
    pub equation: Formula,
    pub multiple: Form,
    pub terms: Vec<WitnessTerm>,
}

impl Combination {
    /// The forms whose values those of the witnesses are worked out from.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.terms.iter().map(|term| &term.cofactor).chain([&self.multiple])
    }

    /// The value of `witness`, where `value` gives those of the forms. With the cofactors `a` and `b`, Bézout's
    /// identity `a*s + b*t = gcd(a, b)` is scaled up by `multiple / gcd(a, b)`.
    pub fn solve(&self, witness: NodeId, value: impl Fn(&Form) -> Int) -> Int {
        let a = value(&self.terms[0].cofactor);
        let b = self.terms.get(1).map_or(Int::ZERO, |term| value(&term.cofactor));
        let Bezout { gcd, s, t } = a.bezout(&b);
        // The cofactors are zero, so the value of the witness makes no difference.
        if gcd.is_zero() {
            return Int::ZERO;
        }
        let coefficient = if witness == self.terms[0].witness { s } else { t };
        coefficient * value(&self.multiple).div_exact(&gcd)
    }
}

/// The equation of one witness. Two witnesses of one equation share it.
#[derive(Debug)]
struct Entry {
    combination: Arc<Combination>,
    is_restored: bool,
}

/// The equations that have been dropped in the open scopes, by their witnesses.
#[derive(Debug, Default)]
pub struct DroppedEquations {
    by_witness: Map<NodeId, Entry>,
    /// The witnesses whose equations were dropped or restored, oldest first.
    changes: Vec<NodeId>,
}

impl DroppedEquations {
    /// The dropped equation that gives `witness` its value. It is `None` if there is none, or if it has been restored.
    pub fn get(&self, witness: NodeId) -> Option<&Arc<Combination>> {
        let entry = self.by_witness.get(&witness)?;
        (!entry.is_restored).then_some(&entry.combination)
    }

    /// Whether an equation of `witness` has been dropped, even if it has been restored since.
    pub(super) fn has_had(&self, witness: NodeId) -> bool {
        self.by_witness.contains_key(&witness)
    }

    /// Takes note that the equation of `combination` is dropped. One that served two gcds may be inserted twice.
    pub(super) fn insert(&mut self, combination: Combination) {
        let combination = Arc::new(combination);
        for term in &combination.terms {
            let entry = Entry { combination: combination.clone(), is_restored: false };
            if self.by_witness.insert(term.witness, entry).is_none() {
                self.changes.push(term.witness);
            }
        }
    }

    /// The dropped equations whose witnesses are at or below `roots`, perhaps more than once. The caller must assert
    /// them.
    pub fn needed_by(
        &self,
        roots: impl Iterator<Item = NodeId>,
        graph: &Graph,
        map: &EncodingMap,
        cx: &Context,
    ) -> Result<Vec<Arc<Combination>>, Stop> {
        let mut found = Vec::new();
        if self.by_witness.is_empty() {
            return Ok(found);
        }
        let mut stack: Vec<NodeId> = roots.collect();
        let mut seen = Set::default();
        while let Some(node) = stack.pop() {
            cx.tick(4)?;
            if !map.is_encoded(node) && seen.insert(node) {
                stack.extend(graph.children(node));
                found.extend(self.get(node).cloned());
            }
        }
        Ok(found)
    }

    /// Takes note that the equation of `combination` is asserted again.
    pub fn restore(&mut self, combination: &Combination) {
        for term in &combination.terms {
            if let Some(entry) = self.by_witness.get_mut(&term.witness)
                && !entry.is_restored
            {
                entry.is_restored = true;
                self.changes.push(term.witness);
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    /// Takes back the changes since `mark`, newest first. A witness is dropped before it is restored, so if it is
    /// restored now, the change to take back is the restoring.
    pub fn truncate(&mut self, mark: usize) {
        for witness in self.changes.drain(mark..).rev() {
            match self.by_witness.get_mut(&witness) {
                Some(entry) if entry.is_restored => entry.is_restored = false,
                _ => {
                    self.by_witness.remove(&witness);
                }
            }
        }
    }
}
