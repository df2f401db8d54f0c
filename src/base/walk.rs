//! The walk over a shared graph that visits children before their parents.
//!
//! Terms may be nested a million deep, so the walk keeps a stack of its own in place of recursion. It is driven by
//! the caller's loop, which leaves the caller free to change its own tables between two items:
//!
//! ```text
//! let mut walk = PostOrder::from([root]);
//! while let Some(node) = walk.next(|node| values.contains_key(&node), |node| graph[node].children()) {
//!     values.insert(node, compute(node, &values));
//! }
//! ```

use smallvec::SmallVec;
use std::convert::Infallible;

/// The items that have been met and are still to be done.
pub struct PostOrder<T> {
    stack: SmallVec<[T; 16]>,
}

impl<T: Copy> PostOrder<T> {
    /// A walk below `roots`. Of several roots, as of several children, the last is done first.
    pub fn from(roots: impl IntoIterator<Item = T>) -> Self {
        Self { stack: roots.into_iter().collect() }
    }

    /// The next item that is not done, but all of whose children are, or `None` when the roots are done. The caller
    /// must see to it that the item counts as done before it asks again.
    pub fn next<Children: IntoIterator<Item = T>>(
        &mut self,
        is_done: impl Fn(T) -> bool,
        mut children: impl FnMut(T) -> Children,
    ) -> Option<T> {
        let Ok(next) = self.try_next(is_done, |item| Ok::<_, Infallible>(children(item)));
        next
    }

    /// Like [`Self::next`], but `children` may fail, as it does at a limit. When an item is returned, the last call of
    /// `children` was for that item, so the caller may keep what that call has worked out.
    pub fn try_next<Children: IntoIterator<Item = T>, Error>(
        &mut self,
        is_done: impl Fn(T) -> bool,
        mut children: impl FnMut(T) -> Result<Children, Error>,
    ) -> Result<Option<T>, Error> {
        while let Some(&item) = self.stack.last() {
            if is_done(item) {
                self.stack.pop();
                continue;
            }
            let height = self.stack.len();
            self.stack.extend(children(item)?.into_iter().filter(|&child| !is_done(child)));
            let are_children_done = self.stack.len() == height;
            if are_children_done {
                return Ok(self.stack.pop());
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;

    #[test]
    fn each_reachable_item_comes_once_and_after_its_children() {
        property(300, |random| {
            let mut children: Vec<Vec<usize>> = vec![Vec::new()];
            for item in 1..12 {
                children.push((0..random.below(4)).map(|_| random.below(item)).collect());
            }
            let mut order: Vec<usize> = Vec::new();
            let mut walk = PostOrder::from([11]);
            while let Some(item) = walk.next(|item| order.contains(&item), |item| children[item].clone()) {
                assert!(!order.contains(&item));
                assert!(children[item].iter().all(|child| order.contains(child)));
                order.push(item);
            }
            assert_eq!(order.pop(), Some(11));
            for item in &order {
                assert!(order.iter().chain([&11]).any(|&parent| children[parent].contains(item)));
            }
        });
    }
}
