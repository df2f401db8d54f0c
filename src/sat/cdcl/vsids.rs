//! VSIDS (variable state independent decaying sum): the order in which variables are decided.
//!
//! Each variable has an *activity*. A conflict *bumps* it for every variable that its analysis meets, and then all
//! activities *decay* by the factor `ACTIVITY_DECAY`. So, up to a common scale,
//!
//! ```text
//! activity(v) = sum of ACTIVITY_DECAY ^ (conflicts since then), over the bumps of v.
//! ```
//!
//! Deciding the most active variable keeps the search on the part of the problem where it has lately had trouble.
//!
//! Only the order of the activities matters. So decay does not shrink them all, but makes later bumps larger. They
//! are floating-point numbers, which is harmless: they choose what to try next, and no answer rests on them.
//!
//! The candidates for a decision are in a binary heap. It contains every unassigned variable, and may contain assigned
//! ones too. `decide.rs` takes variables out, and backtracking puts them back.

use crate::base::IdVec;
use crate::sat::literal::BoolVar;
use crate::sat::tuning::ACTIVITY_DECAY;

/// The position of a variable that is not in the heap.
const ABSENT: u32 = u32::MAX;
/// When `bump_size` grows past this number, it and all activities are divided by the number, long before they could
/// overflow.
const RESCALE_AT: f64 = 1e100;

/// The activities, and a heap of variables with the most active on top.
#[derive(Clone, Debug)]
pub struct Vsids {
    activities: IdVec<BoolVar, f64>,
    /// What a bump adds to an activity.
    bump_size: f64,
    /// The children of position `i` are at `2i + 1` and `2i + 2`. Neither is more active than its parent.
    heap: Vec<BoolVar>,
    /// Where each variable is in the heap, or [`ABSENT`].
    positions: IdVec<BoolVar, u32>,
}

impl Default for Vsids {
    fn default() -> Self {
        Self { activities: IdVec::default(), bump_size: 1.0, heap: Vec::new(), positions: IdVec::default() }
    }
}

impl Vsids {
    #[inline]
    pub fn activity(&self, var: BoolVar) -> f64 {
        self.activities[var]
    }

    /// Raises the activity of `var`.
    pub fn bump(&mut self, var: BoolVar) {
        self.activities[var] += self.bump_size;
        if let Some(position) = self.position(var) {
            self.sift_up(position);
        }
    }

    /// Makes all the bumps so far count for less than the later ones.
    pub fn decay(&mut self) {
        self.bump_size /= ACTIVITY_DECAY;
        if self.bump_size > RESCALE_AT {
            for activity in self.activities.iter_mut() {
                *activity /= RESCALE_AT;
            }
            self.bump_size /= RESCALE_AT;
        }
    }

    /// Puts `var` into the heap, unless it is there.
    #[inline]
    pub fn insert(&mut self, var: BoolVar) {
        if self.position(var).is_none() {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Takes the most active variable out of the heap.
    pub fn pop(&mut self) -> Option<BoolVar> {
        let top = *self.heap.first()?;
        self.remove_at(0);
        Some(top)
    }

    /// Adds the next variable, with no activity.
    pub fn add_var(&mut self) {
        let var = self.activities.push(0.0);
        self.positions.push(ABSENT);
        self.insert(var);
    }

    /// Keeps the first `vars` variables.
    pub fn truncate_vars(&mut self, vars: usize) {
        for var in (vars..self.positions.len()).map(BoolVar::new) {
            if let Some(position) = self.position(var) {
                self.remove_at(position);
            }
        }
        self.activities.truncate(vars);
        self.positions.truncate(vars);
    }
}

/// The binary heap.
impl Vsids {
    #[inline]
    fn position(&self, var: BoolVar) -> Option<usize> {
        match self.positions[var] {
            ABSENT => None,
            position => Some(position as usize),
        }
    }

    #[inline]
    fn is_more_active(&self, var: BoolVar, other: BoolVar) -> bool {
        self.activities[var] > self.activities[other]
    }

    #[inline]
    fn place(&mut self, position: usize, var: BoolVar) {
        self.heap[position] = var;
        self.positions[var] = position as u32;
    }

    /// Removes the variable at `position`. The last of the heap fills the gap, and then sinks or rises to its place.
    fn remove_at(&mut self, position: usize) {
        let removed = self.heap.swap_remove(position);
        self.positions[removed] = ABSENT;
        if position < self.heap.len() {
            self.sift_down(position);
            self.sift_up(position);
        }
    }

    /// Lets the variable at `position` rise while it is more active than its parent.
    fn sift_up(&mut self, mut position: usize) {
        let var = self.heap[position];
        while position > 0 {
            let parent = (position - 1) / 2;
            if !self.is_more_active(var, self.heap[parent]) {
                break;
            }
            self.place(position, self.heap[parent]);
            position = parent;
        }
        self.place(position, var);
    }

    /// Lets the variable at `position` sink while a child is more active.
    fn sift_down(&mut self, mut position: usize) {
        let var = self.heap[position];
        while let Some(child) = self.most_active_child(position) {
            if !self.is_more_active(self.heap[child], var) {
                break;
            }
            self.place(position, self.heap[child]);
            position = child;
        }
        self.place(position, var);
    }

    /// The position of the more active child of `parent`, if it has any. The left one wins a tie.
    #[inline]
    fn most_active_child(&self, parent: usize) -> Option<usize> {
        let left = 2 * parent + 1;
        let left_var = *self.heap.get(left)?;
        let is_right_ahead =
            self.heap.get(left + 1).is_some_and(|&right_var| self.is_more_active(right_var, left_var));
        // A sum in place of an `if`, since the processor could not predict the branch.
        Some(left + usize::from(is_right_ahead))
    }
}
