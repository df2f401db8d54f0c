//! Exhaustive search over finite domains: forward checking, the smallest weighted domain first, and
//! conflict-directed backjumping.

use crate::base::{Context, Reasons, SearchTree, Stop, Visit, backjump};
use crate::divisibility::tuning::TEST_COST;
use crate::num::{Int, Var};

/// A variable with a value, and the values that it has still to try, the next one last.
struct Choice {
    var: usize,
    untried: Vec<u32>,
    prunings: usize,
}

struct Backtracker<'a, Test> {
    domains: &'a [Vec<Int>],
    scopes: &'a [Vec<Var>],
    holds: Test,
    point: Vec<Int>,
    assigned: Vec<bool>,
    /// For each variable, indices into its domain. The first `sizes[var]` are still possible.
    live: Vec<Vec<u32>>,
    sizes: Vec<usize>,
    watchers: Vec<Vec<usize>>,
    /// For each constraint, how many of its variables have no value.
    open: Vec<usize>,
    weights: Vec<usize>,
    /// Variable, constraint, and the size of the domain before.
    prunings: Vec<(usize, usize, usize)>,
    /// What the last value ran into.
    conflict: Option<Reasons>,
    cx: &'a Context,
}

/// Finds values from `domains`, the earlier ones preferred, that pass `holds` for every constraint.
/// Otherwise gives the indices of constraints that cannot all hold. No domain or scope may be empty.
pub fn solve(
    domains: &[Vec<Int>],
    scopes: &[Vec<Var>],
    holds: impl Fn(usize, &[Int]) -> bool,
    cx: &Context,
) -> Result<Result<Vec<Int>, Reasons>, Stop> {
    let mut watchers = vec![Vec::new(); domains.len()];
    for (constraint, scope) in scopes.iter().enumerate() {
        scope.iter().for_each(|var| watchers[var.index()].push(constraint));
    }
    let mut search = Backtracker {
        domains,
        scopes,
        holds,
        point: vec![Int::ZERO; domains.len()],
        assigned: vec![false; domains.len()],
        live: domains.iter().map(|domain| (0..domain.len() as u32).collect()).collect(),
        sizes: domains.iter().map(Vec::len).collect(),
        weights: watchers.iter().map(Vec::len).collect(),
        watchers,
        open: scopes.iter().map(Vec::len).collect(),
        prunings: Vec::new(),
        conflict: None,
        cx,
    };
    for constraint in 0..scopes.len() {
        if let Some(conflict) = search.prune(constraint, cx)? {
            return Ok(Err(conflict));
        }
    }
    Ok(backjump(&mut search)?.map(|_| search.point))
}

impl<Test: Fn(usize, &[Int]) -> bool> Backtracker<'_, Test> {
    fn most_constrained(&self) -> Option<usize> {
        let open = (0..self.domains.len()).filter(|&var| !self.assigned[var]);
        open.min_by(|&a, &b| {
            (self.sizes[a] * (self.weights[b] + 1)).cmp(&(self.sizes[b] * (self.weights[a] + 1)))
        })
    }

    fn set_assigned(&mut self, var: usize, assigned: bool) {
        self.assigned[var] = assigned;
        for &constraint in &self.watchers[var] {
            if assigned { self.open[constraint] -= 1 } else { self.open[constraint] += 1 }
        }
    }

    fn try_value(&mut self, var: usize, value: u32, cx: &Context) -> Result<Option<Reasons>, Stop> {
        self.point[var].clone_from(&self.domains[var][value as usize]);
        for i in 0..self.watchers[var].len() {
            if let Some(conflict) = self.prune(self.watchers[var][i], cx)? {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    /// Filters the domain of the one open variable of `constraint`, and blames its pruners if it empties.
    fn prune(&mut self, constraint: usize, cx: &Context) -> Result<Option<Reasons>, Stop> {
        let scope = &self.scopes[constraint];
        let last = (self.open[constraint] == 1).then(|| scope.iter().find(|var| !self.assigned[var.index()]));
        let Some(var) = last.flatten().map(|var| var.index()) else { return Ok(None) };
        let before = self.sizes[var];
        for i in (0..before).rev() {
            self.point[var].clone_from(&self.domains[var][self.live[var][i] as usize]);
            cx.tick(TEST_COST * self.point[var].cost())?;
            if !(self.holds)(constraint, &self.point) {
                self.sizes[var] -= 1;
                self.live[var].swap(i, self.sizes[var]);
            }
        }
        if self.sizes[var] < before {
            self.prunings.push((var, constraint, before));
        }
        if self.sizes[var] > 0 {
            return Ok(None);
        }
        scope.iter().for_each(|var| self.weights[var.index()] += 1);
        cx.tick(self.prunings.len() / 4)?;
        Ok(Some(self.pruners(var)))
    }

    fn pruners(&self, var: usize) -> Reasons {
        let mut pruners = Reasons::none();
        self.prunings
            .iter()
            .filter(|pruning| pruning.0 == var)
            .for_each(|pruning| pruners.add(&Reasons::single(pruning.1)));
        pruners
    }
}

impl<Test: Fn(usize, &[Int]) -> bool> SearchTree for Backtracker<'_, Test> {
    type Choice = Choice;
    type Error = Stop;

    fn visit(&mut self) -> Result<Visit<Choice>, Stop> {
        if let Some(conflict) = self.conflict.take() {
            return Ok(Visit::Refuted(conflict));
        }
        let Some(var) = self.most_constrained() else { return Ok(Visit::Solved) };
        self.cx.tick(self.domains.len() / 4 + self.sizes[var] + self.prunings.len() / 4)?;
        let mut untried = self.live[var][..self.sizes[var]].to_vec();
        untried.sort_unstable_by(|a, b| b.cmp(a));
        self.set_assigned(var, true);
        Ok(Visit::Branch(Choice { var, untried, prunings: self.prunings.len() }, self.pruners(var)))
    }

    fn advance(&mut self, choice: &mut Choice, _: usize) -> Result<bool, Stop> {
        let Some(value) = choice.untried.pop() else { return Ok(false) };
        self.conflict = self.try_value(choice.var, value, self.cx)?;
        Ok(true)
    }

    fn retract(&mut self, choice: &Choice, _: usize, conflict: &mut Reasons) -> bool {
        for (var, _, size) in self.prunings.drain(choice.prunings..).rev() {
            self.sizes[var] = size;
        }
        self.watchers[choice.var].iter().any(|&constraint| conflict.contains(constraint))
    }

    fn close(&mut self, choice: Choice) {
        self.set_assigned(choice.var, false);
    }
}
