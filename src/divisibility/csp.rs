//! Exhaustive search over finite domains: forward checking, the smallest weighted domain first, and
//! conflict-directed backjumping.

use crate::base::{Context, Reasons, Stop};
use crate::num::{Int, Var};

/// Steps that one test of a constraint is reckoned to take.
const TEST_COST: usize = 2;

/// A variable with a value, and the values that it has still to try, the next one last.
struct Choice {
    var: usize,
    untried: Vec<u32>,
    prunings: usize,
    /// The constraints that ruled out its other values.
    blame: Reasons,
}

struct Search<'a, Test> {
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
    let mut search = Search {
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
    };
    for constraint in 0..scopes.len() {
        if let Some(conflict) = search.prune(constraint, cx)? {
            return Ok(Err(conflict));
        }
    }
    search.run(cx)
}

impl<Test: Fn(usize, &[Int]) -> bool> Search<'_, Test> {
    fn run(mut self, cx: &Context) -> Result<Result<Vec<Int>, Reasons>, Stop> {
        let mut choices: Vec<Choice> = Vec::new();
        while let Some(var) = self.most_constrained() {
            cx.tick(self.domains.len() / 4 + self.sizes[var] + self.prunings.len() / 4)?;
            let mut untried = self.live[var][..self.sizes[var]].to_vec();
            untried.sort_unstable_by(|a, b| b.cmp(a));
            self.set_assigned(var, true);
            let mut choice = Choice { var, untried, prunings: self.prunings.len(), blame: self.pruners(var) };
            loop {
                let conflict = match choice.untried.pop() {
                    Some(value) => match self.try_value(choice.var, value, cx)? {
                        None => break,
                        Some(conflict) => conflict,
                    },
                    None => {
                        self.set_assigned(choice.var, false);
                        let Some(earlier) = choices.pop() else { return Ok(Err(choice.blame)) };
                        std::mem::replace(&mut choice, earlier).blame
                    }
                };
                for (var, _, size) in self.prunings.drain(choice.prunings..).rev() {
                    self.sizes[var] = size;
                }
                if self.watchers[choice.var].iter().any(|&constraint| conflict.contains(constraint)) {
                    choice.blame.add(&conflict);
                } else {
                    (choice.untried, choice.blame) = (Vec::new(), conflict);
                }
            }
            choices.push(choice);
        }
        Ok(Ok(self.point))
    }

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
