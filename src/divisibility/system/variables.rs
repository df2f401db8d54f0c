//! Renaming and changing the variables of a system, in all of its constraints at once. Simplification does
//! this to solve equations, and `peel.rs` to bring the variables into a good order.
//!
//! A [`Change`] replaces one variable by a form. It is *unimodular* if the form holds that variable again
//! with the coefficient 1 or -1, as in `x := x - 2y`. Such a change maps the integer points one to one onto
//! themselves, so it needs no reason. Otherwise it *eliminates* the variable, as `x := 3y + 1` does, and is
//! right only where an equation holds.

use super::facts::System;
use crate::base::{Context, Map, Reasons, Stop};
use crate::num::{Change, Changes, Int, Linear, Var};

impl System {
    /// Renames `order[i]` to variable `i`. No variable outside `order` may occur.
    pub fn reorder(&mut self, order: &[Var]) {
        let new_names: Map<Var, Var> = order.iter().enumerate().map(|(i, &var)| (var, Var::new(i))).collect();
        for form in self.forms_mut() {
            *form = form.rename(|var| new_names[&var]);
        }
        if let Some(meanings) = &mut self.meanings {
            *meanings = order.iter().map(|var| meanings[var.index()].clone()).collect();
        }
        self.vars = order.len();
    }

    /// Every form of every fact, to be rewritten in place.
    fn forms_mut(&mut self) -> impl Iterator<Item = &mut Linear> {
        let rows = self.inequalities.iter_mut().chain(&mut self.equations).chain(&mut self.disequations);
        let pairs = self.divisibilities.iter_mut().chain(&mut self.non_divisibilities);
        (rows.chain(&mut self.goal).map(|row| &mut row.form))
            .chain(pairs.flat_map(|fact| [&mut fact.divisor, &mut fact.multiple]))
            .chain(self.gcds.iter_mut().flat_map(|gcd| [&mut gcd.result, &mut gcd.left, &mut gcd.right]))
    }

    /// Carries out a change of variables. If it eliminates a variable, each constraint that it alters gains
    /// `reasons`, which are those of the equation behind it.
    pub fn apply(&mut self, change: &Change, reasons: &Reasons, cx: &Context) -> Result<(), Stop> {
        let eliminates = change.eliminates();
        let rewrite_fact = |forms: &mut [&mut Linear], own_reasons: &mut Reasons| -> Result<(), Stop> {
            cx.tick(1)?;
            for form in forms {
                if change.apply(form) {
                    cx.spend(form.cost());
                    if eliminates {
                        own_reasons.add(reasons);
                    }
                }
            }
            Ok(())
        };
        let rows = self.inequalities.iter_mut().chain(&mut self.equations).chain(&mut self.disequations);
        for row in rows.chain(&mut self.goal) {
            rewrite_fact(&mut [&mut row.form], &mut row.reasons)?;
        }
        for fact in self.divisibilities.iter_mut().chain(&mut self.non_divisibilities) {
            rewrite_fact(&mut [&mut fact.divisor, &mut fact.multiple], &mut fact.reasons)?;
        }
        for gcd in &mut self.gcds {
            rewrite_fact(&mut [&mut gcd.result, &mut gcd.left, &mut gcd.right], &mut gcd.reasons)?;
        }
        if self.meanings.is_some() && !eliminates {
            self.update_meaning(change);
        }
        Ok(())
    }

    /// Records what the variable of a unimodular change stands for afterwards, in the caller's variables, so
    /// that an explanation can name it. After `x := x - 2y`, the new `x` is the old `x + 2y`.
    fn update_meaning(&mut self, change: &Change) {
        let mut history = Changes::default();
        history.push(change.clone());
        let mut in_old_variables = Linear::var(change.var);
        history.restore_form(&mut in_old_variables);
        let meaning = self.meaning(&in_old_variables);
        if let Some(meanings) = &mut self.meanings {
            meanings[change.var.index()] = meaning;
        }
    }

    /// `form` in the caller's variables. It is `None` if the form depends on an auxiliary variable, or if no
    /// decision is being explained.
    pub fn meaning(&self, form: &Linear) -> Option<Linear> {
        let meanings = self.meanings.as_ref()?;
        let mut sum = Linear::number(form.constant.clone());
        for (var, coefficient) in form.terms() {
            sum = sum.combine(&Int::ONE, coefficient, meanings[var.index()].as_ref()?);
        }
        Some(sum)
    }
}

/// Undoes [`System::reorder`] on a list with one item for each variable: item `i` goes to the place of
/// `order[i]`. The order must hold every variable.
pub fn undo_reordering<T: Clone>(order: &[Var], items: Vec<T>) -> Vec<T> {
    debug_assert_eq!(order.len(), items.len());
    let mut placed = items.clone();
    for (var, item) in order.iter().zip(items) {
        placed[var.index()] = item;
    }
    placed
}
