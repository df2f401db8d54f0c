//! The index behind hash-consing, for arenas in which children come before their parents.
//!
//! Most nodes are the first parent of their newest child. Those are filed beside that child, where the
//! cache is warm, and only the others go into a hash table.

use hashbrown::HashTable;
use std::hash::{BuildHasher, Hash};

#[derive(Clone, Debug, Default)]
pub struct ConsIndex {
    /// By node. Node 0 has no child, so 0 means none.
    first_parents: Vec<u32>,
    /// Each node with its hash, so that growing the table reads no node.
    table: HashTable<(u32, u32)>,
}

fn hash(key: impl Hash) -> u32 {
    rustc_hash::FxBuildHasher.hash_one(key) as u32
}

/// hashbrown reads both ends of a 64-bit hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(20)
}

impl ConsIndex {
    /// Finds the node that `is_same` as `key`. If there is none, it files the arena's next node as that.
    #[inline]
    pub fn find_or_add(
        &mut self,
        newest_child: Option<usize>,
        key: impl Hash,
        is_same: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let next = self.first_parents.len() as u32;
        match newest_child.map(|child| &mut self.first_parents[child]) {
            Some(first) if *first == 0 => *first = next,
            Some(first) if is_same(*first as usize) => return Some(*first as usize),
            _ => {
                let hash = hash(key);
                if let Some(found) =
                    self.table.find(spread(hash), |entry| entry.1 == hash && is_same(entry.0 as usize))
                {
                    return Some(found.0 as usize);
                }
                self.table.insert_unique(spread(hash), (next, hash), |entry| spread(entry.1));
            }
        }
        self.add_unique();
        None
    }

    /// Accounts for a node that will never be looked up.
    pub fn add_unique(&mut self) {
        self.first_parents.push(0);
    }

    pub fn shrink(&mut self) {
        self.first_parents.shrink_to_fit();
        self.table.shrink_to_fit(|entry| spread(entry.1));
    }

    /// Forgets the arena's last node.
    pub fn pop(&mut self, newest_child: Option<usize>, key: impl Hash) {
        self.first_parents.pop();
        let last = self.first_parents.len() as u32;
        match newest_child.map(|child| &mut self.first_parents[child]) {
            Some(first) if *first == last => *first = 0,
            _ => {
                _ = self
                    .table
                    .find_entry(spread(hash(key)), |entry| entry.0 == last)
                    .map(|entry| entry.remove())
            }
        }
    }
}
