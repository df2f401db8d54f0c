//! The index behind hash-consing, for arenas in which children come before their parents.
//!
//! *Hash-consing* makes each node only once, so that equal terms have equal numbers. That takes an index from the
//! contents of a node to its number. The arena keeps the contents, and this index keeps only numbers.
//!
//! Most nodes are the first parent of their newest child. Those are filed beside that child, where the
//! cache is warm, and only the others go into a hash table.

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
    /// The node with the contents `key`, which `is_same` recognises. If there is none, it files the arena's next node
    /// under `key` and gives `None`, and the caller must then add that node.
    #[inline]
    pub fn find_or_add(
        &mut self,
        newest_child: Option<usize>,
        key: impl Hash,
        is_same: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let next = self.first_parents.len() as u32;
        match newest_child.map(|child| &mut self.first_parents[child]) {
            Some(first) if *first == NO_PARENT => *first = next,
            Some(first) if is_same(*first as usize) => return Some(*first as usize),
            _ => {
                let hash = hash(key);
                let is_match = |filed: &Filed| filed.hash == hash && is_same(filed.node as usize);
                if let Some(found) = self.table.find(spread(hash), is_match) {
                    return Some(found.node as usize);
                }
                self.table
                    .insert_unique(spread(hash), Filed { node: next, hash }, |filed| spread(filed.hash));
            }
        }
        self.add_unique();
        None
    }

    /// Accounts for a node that will never be looked up.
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
        match newest_child.map(|child| &mut self.first_parents[child]) {
            Some(first) if *first == last => *first = NO_PARENT,
            _ => {
                if let Ok(entry) = self.table.find_entry(spread(hash(key)), |filed| filed.node == last) {
                    entry.remove();
                }
            }
        }
    }
}
