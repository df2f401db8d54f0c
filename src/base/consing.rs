//! The index behind hash-consing. The store of terms and the graph each have one.
//!
//! *Hash-consing* makes each node only once, so that equal terms have equal numbers. That takes an index from the
//! contents of a node to its number. The contents are kept by the *arena*, the vector of all nodes, in which children
//! come before their parents. This index keeps only numbers.
//!
//! Most nodes are the first parent of their newest child. Such a node is filed beside that child, where the cache is
//! warm, and only the others go into a hash table. If `x`, `f(x)` and `g(x)` are made in that order, then `f(x)` is
//! filed beside `x`. The table gets `x`, which has no child, and `g(x)`.

use hashbrown::HashTable;
use std::hash::{BuildHasher, Hash};

/// In `first_parents`, this stands for no node. Node 0 has no child, so it is nobody's parent.
const NO_PARENT: u32 = 0;

/// The index of one arena. It must be told of every node that the arena adds or drops.
#[derive(Clone, Debug, Default)]
pub struct ConsIndex {
    /// For each node, the first node that has it as its newest child.
    first_parents: Vec<u32>,
    /// All other nodes that may be looked up.
    table: HashTable<Filed>,
}

/// A node in the table. It has its hash with it, so that growing the table reads no node.
#[derive(Clone, Copy, Debug)]
struct Filed {
    node: u32,
    hash: u32,
}

fn hash(key: impl Hash) -> u32 {
    rustc_hash::FxBuildHasher.hash_one(key) as u32
}

/// A 32-bit hash spread over 64 bits, since hashbrown reads both ends of those.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(20)
}

impl ConsIndex {
    /// The node with the contents `key`, whose greatest child is `newest_child`. `is_same` tells whether the node with
    /// a given number has those contents.
    ///
    /// If there is no such node, this files the arena's next node under `key` and gives `None`. The caller must then
    /// add that node to the arena.
    #[inline]
    pub fn find_or_add(
        &mut self,
        newest_child: Option<usize>,
        key: impl Hash,
        is_same: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let next = self.first_parents.len() as u32;
        if let Some(child) = newest_child {
            let first_parent = self.first_parents[child];
            if first_parent == NO_PARENT {
                // No node has this newest child, so the node is new, and the table need not be asked.
                self.first_parents[child] = next;
                self.add_unique();
                return None;
            }
            if is_same(first_parent as usize) {
                return Some(first_parent as usize);
            }
        }
        let hash = hash(key);
        let is_match = |filed: &Filed| filed.hash == hash && is_same(filed.node as usize);
        if let Some(found) = self.table.find(spread(hash), is_match) {
            return Some(found.node as usize);
        }
        self.table.insert_unique(spread(hash), Filed { node: next, hash }, |filed| spread(filed.hash));
        self.add_unique();
        None
    }

    /// Makes room for the arena's next node, and files it nowhere. The arena calls this for a node that will never be
    /// looked up.
    pub fn add_unique(&mut self) {
        self.first_parents.push(NO_PARENT);
    }

    /// Gives back the memory that is not in use.
    pub fn shrink(&mut self) {
        self.first_parents.shrink_to_fit();
        self.table.shrink_to_fit(|filed| spread(filed.hash));
    }

    /// Forgets the arena's last node, which has this newest child and these contents.
    pub fn pop(&mut self, newest_child: Option<usize>, key: impl Hash) {
        self.first_parents.pop();
        let last = self.first_parents.len() as u32;
        if let Some(child) = newest_child
            && self.first_parents[child] == last
        {
            self.first_parents[child] = NO_PARENT;
        } else if let Ok(entry) = self.table.find_entry(spread(hash(key)), |filed| filed.node == last) {
            entry.remove();
        }
    }
}
