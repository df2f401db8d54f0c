//! Exhaustive search over finite domains: a textbook solver for constraint satisfaction problems.
//!
//! Each variable has a *domain*, a list of values. Each constraint has a *scope*, the variables that it
//! reads, and is known only as a test on points. The search assigns one variable at a time, with three
//! standard devices.
//!
//! - *Forward checking.* When a constraint has one unassigned variable left, the values that would fail it
//!   are *pruned* from that variable's domain. An empty domain is a conflict, and every value that is left
//!   passes the constraints so far.
//! - *The smallest weighted domain first.* A variable's weight grows whenever one of its constraints empties
//!   a domain. The next variable is the one with the fewest values for its weight, so the search turns to
//!   where it fails.
//! - *Conflict-directed backjumping.* A conflict is a set of constraints. If none of them reads the last
//!   variable that was assigned, its other values would fail in the same way, and are skipped.
//!
//! `finite.rs` uses it to try the values in a box, and `nonlinear/prover/residues.rs` to try residues modulo
//! a number.

use crate::base::{Context, IdVec, OrConflict, Reasons, SearchTree, Stop, Visit, backjump, handle};
use crate::divisibility::tuning::TEST_COST;
use crate::num::{Int, Var};

handle! {
    /// The position of a constraint among the scopes, which is also its tag in a conflict.
    ConstraintId
}

handle! {
    /// The position of a value in a variable's domain.
    ValueId
}

/// Finds a value for each variable from its domain, such that `holds(i, point)` for each constraint `i`.
/// Earlier values are preferred. If there are none, the conflict has the positions of some constraints that
/// cannot all hold.
///
/// No domain and no scope may be empty.
pub fn solve(
    domains: &[Vec<Int>],
    scopes: &[Vec<Var>],
    holds: impl Fn(usize, &[Int]) -> bool,
    cx: &Context,
) -> Result<OrConflict<Vec<Int>>, Stop> {
    let mut search = Backtracker::new(domains, scopes, holds, cx);
    // The constraints on one variable prune before anything is assigned.
    for constraint in search.unassigned_counts.ids() {
        if let Some(conflict) = search.forward_check(constraint)? {
            return Ok(Err(conflict));
        }
    }
    Ok(backjump(&mut search)?.map(|_| search.point))
}

/// The state of one variable.
struct Variable<'a> {
    domain: &'a [Int],
    /// All of its values, with the `live` ones that have not been pruned in front. Pruning only permutes the
    /// live ones, so it is undone by setting `live` back.
    values: Vec<ValueId>,
    live: usize,
    /// The constraints that read it.
    constraints: Vec<ConstraintId>,
    /// The number of its constraints, plus one for each time that one of them has emptied a domain.
    weight: usize,
    is_assigned: bool,
}

/// The record that a constraint has pruned some values of a variable.
struct Pruning {
    var: Var,
    constraint: ConstraintId,
    live_before: usize,
}

/// A variable that is being assigned.
struct Assignment {
    var: Var,
    /// The values that it has still to try, the next one last.
    untried: Vec<ValueId>,
    /// The length of the trail before it had a value.
    trail_length: usize,
}

/// The state of the search. [`backjump`] drives it, through the methods of [`SearchTree`].
struct Backtracker<'a, Test> {
    variables: IdVec<Var, Variable<'a>>,
    scopes: &'a [Vec<Var>],
    holds: Test,
    /// The values of the assigned variables. The places of the others are scratch space for forward checking.
    point: Vec<Int>,
    /// For each constraint, how many of its variables have no value.
    unassigned_counts: IdVec<ConstraintId, usize>,
    /// The prunings that are in force, oldest first.
    trail: Vec<Pruning>,
    /// The conflict that the last value ran into, which the next visit reports.
    conflict: Option<Reasons>,
    cx: &'a Context,
}

impl<'a, Test: Fn(usize, &[Int]) -> bool> Backtracker<'a, Test> {
    fn new(domains: &'a [Vec<Int>], scopes: &'a [Vec<Var>], holds: Test, cx: &'a Context) -> Self {
        let fresh = |domain: &'a Vec<Int>| Variable {
            domain,
            values: (0..domain.len()).map(ValueId::new).collect(),
            live: domain.len(),
            constraints: Vec::new(),
            weight: 0,
            is_assigned: false,
        };
        let mut variables: IdVec<Var, Variable> = domains.iter().map(fresh).collect();
        for (position, scope) in scopes.iter().enumerate() {
            for &var in scope {
                variables[var].constraints.push(ConstraintId::new(position));
                variables[var].weight += 1;
            }
        }
        Self {
            variables,
            scopes,
            holds,
            point: vec![Int::ZERO; domains.len()],
            unassigned_counts: scopes.iter().map(Vec::len).collect(),
            trail: Vec::new(),
            conflict: None,
            cx,
        }
    }

    /// The first unassigned variable with the least `live / (weight + 1)`. The fractions are compared by
    /// cross-multiplying.
    fn most_constrained(&self) -> Option<Var> {
        let unassigned = self.variables.entries().filter(|(_, variable)| !variable.is_assigned);
        let (var, _) =
            unassigned.min_by(|(_, a), (_, b)| (a.live * (b.weight + 1)).cmp(&(b.live * (a.weight + 1))))?;
        Some(var)
    }

    /// Gives `var` a value, and checks its constraints forwards, up to the first conflict.
    fn try_value(&mut self, var: Var, value: ValueId) -> Result<Option<Reasons>, Stop> {
        self.point[var.index()].clone_from(&self.variables[var].domain[value.index()]);
        for position in 0..self.variables[var].constraints.len() {
            if let Some(conflict) = self.forward_check(self.variables[var].constraints[position])? {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    /// If `constraint` has exactly one unassigned variable, prunes the values that fail it. Gives a conflict
    /// if none is left.
    fn forward_check(&mut self, constraint: ConstraintId) -> Result<Option<Reasons>, Stop> {
        if self.unassigned_counts[constraint] != 1 {
            return Ok(None);
        }
        let scope = &self.scopes[constraint.index()];
        let Some(&var) = scope.iter().find(|&&var| !self.variables[var].is_assigned) else { return Ok(None) };

        // Going backwards, a failing value can be swapped with the last live one, which has been tested
        // already.
        let variable = &mut self.variables[var];
        let live_before = variable.live;
        for position in (0..live_before).rev() {
            self.point[var.index()].clone_from(&variable.domain[variable.values[position].index()]);
            self.cx.tick(TEST_COST * self.point[var.index()].cost())?;
            if !(self.holds)(constraint.index(), &self.point) {
                variable.live -= 1;
                variable.values.swap(position, variable.live);
            }
        }
        if variable.live < live_before {
            self.trail.push(Pruning { var, constraint, live_before });
        }
        if variable.live > 0 {
            return Ok(None);
        }

        // The domain is empty, and the constraints that pruned it are to blame together.
        for &member in scope {
            self.variables[member].weight += 1;
        }
        self.cx.tick(self.trail.len() / 4)?;
        Ok(Some(self.pruners_of(var)))
    }

    /// The constraints that have pruned values of `var`.
    fn pruners_of(&self, var: Var) -> Reasons {
        let mut pruners = Reasons::none();
        for pruning in self.trail.iter().filter(|pruning| pruning.var == var) {
            pruners.add(&Reasons::single(pruning.constraint.index()));
        }
        pruners
    }
}

impl<Test: Fn(usize, &[Int]) -> bool> SearchTree for Backtracker<'_, Test> {
    type Choice = Assignment;
    type Error = Stop;

    /// Picks the next variable.
    fn visit(&mut self) -> Result<Visit<Assignment>, Stop> {
        if let Some(conflict) = self.conflict.take() {
            return Ok(Visit::Refuted(conflict));
        }
        let Some(var) = self.most_constrained() else { return Ok(Visit::Solved) };
        self.cx.tick(self.variables.len() / 4 + self.variables[var].live + self.trail.len() / 4)?;
        let variable = &mut self.variables[var];
        let mut untried = variable.values[..variable.live].to_vec();
        untried.sort_unstable_by(|a, b| b.cmp(a));
        variable.is_assigned = true;
        for &constraint in &variable.constraints {
            self.unassigned_counts[constraint] -= 1;
        }
        // The pruned values will not be tried, so their pruners share the blame if all the others fail.
        Ok(Visit::Branch(Assignment { var, untried, trail_length: self.trail.len() }, self.pruners_of(var)))
    }

    /// Gives the variable its next value.
    fn advance(&mut self, assignment: &mut Assignment, _: usize) -> Result<bool, Stop> {
        let Some(value) = assignment.untried.pop() else { return Ok(false) };
        self.conflict = self.try_value(assignment.var, value)?;
        Ok(true)
    }

    /// Undoes the prunings of the variable's value. The conflict rests on that value if one of its
    /// constraints reads the variable. It names no choices, so there is nothing to take out of it.
    fn retract(&mut self, assignment: &Assignment, _: usize, conflict: &mut Reasons) -> bool {
        for pruning in self.trail.drain(assignment.trail_length..).rev() {
            self.variables[pruning.var].live = pruning.live_before;
        }
        self.variables[assignment.var]
            .constraints
            .iter()
            .any(|constraint| conflict.contains(constraint.index()))
    }

    /// Leaves the variable unassigned again.
    fn close(&mut self, assignment: Assignment) {
        let variable = &mut self.variables[assignment.var];
        variable.is_assigned = false;
        for &constraint in &variable.constraints {
            self.unassigned_counts[constraint] += 1;
        }
    }
}
