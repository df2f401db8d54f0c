//! The VSIDS decision order: a binary heap of variables by activity.
//!
//! Activities are floating point, but they only choose what to try next.

use crate::sat::literal::BoolVar;

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

#[derive(Clone, Debug)]
pub struct Order {
    activity: Vec<f64>,
    heap: Vec<BoolVar>,
    position: Vec<u32>,
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        Self { activity: Vec::new(), heap: Vec::new(), position: Vec::new(), increment: 1.0 }
    }
}

impl Order {
    pub fn add_var(&mut self) {
        self.activity.push(0.0);
        self.position.push(ABSENT);
        self.insert(BoolVar::new(self.activity.len() - 1));
    }

    pub fn truncate(&mut self, vars: usize) {
        for var in vars..self.position.len() {
            if self.position[var] != ABSENT {
                self.remove_at(self.position[var] as usize);
            }
        }
        self.activity.truncate(vars);
        self.position.truncate(vars);
    }

    #[inline]
    pub fn insert(&mut self, var: BoolVar) {
        if self.position[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Removes the most active variable.
    pub fn pop(&mut self) -> Option<BoolVar> {
        let top = *self.heap.first()?;
        self.remove_at(0);
        Some(top)
    }

    #[inline]
    pub fn activity(&self, var: BoolVar) -> f64 {
        self.activity[var.index()]
    }

    pub fn bump(&mut self, var: BoolVar) {
        self.activity[var.index()] += self.increment;
        if self.position[var.index()] != ABSENT {
            self.sift_up(self.position[var.index()] as usize);
        }
    }

    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_AT {
            self.activity.iter_mut().for_each(|activity| *activity /= RESCALE_AT);
            self.increment /= RESCALE_AT;
        }
    }

    fn remove_at(&mut self, index: usize) {
        self.position[self.heap.swap_remove(index).index()] = ABSENT;
        if index < self.heap.len() {
            self.sift_down(index);
            self.sift_up(index);
        }
    }

    #[inline]
    fn before(&self, a: BoolVar, b: BoolVar) -> bool {
        self.activity[a.index()] > self.activity[b.index()]
    }

    #[inline]
    fn place(&mut self, index: usize, var: BoolVar) {
        self.heap[index] = var;
        self.position[var.index()] = index as u32;
    }

    fn sift_up(&mut self, mut index: usize) {
        let var = self.heap[index];
        while index > 0 && self.before(var, self.heap[(index - 1) / 2]) {
            self.place(index, self.heap[(index - 1) / 2]);
            index = (index - 1) / 2;
        }
        self.place(index, var);
    }

    fn sift_down(&mut self, mut index: usize) {
        let var = self.heap[index];
        while let Some(&left) = self.heap.get(2 * index + 1) {
            let right = self.heap.get(2 * index + 2).is_some_and(|&right| self.before(right, left));
            let child = 2 * index + 1 + usize::from(right);
            if !self.before(self.heap[child], var) {
                break;
            }
            self.place(index, self.heap[child]);
            index = child;
        }
        self.place(index, var);
    }
}
