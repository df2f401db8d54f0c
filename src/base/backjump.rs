//! Depth-first search with conflict-directed backjumping. It serves the small searches inside the theories, such as one
//! over the signs of some terms. The Boolean search has its own, in `sat/`.
//!
//! A *choice* has several *alternatives*, and is *open* while the search is trying one of them. A *conflict* is the
//! reasons of a contradiction, among which are the open choices that it rests on. Say that the search has chosen `x`,
//! then `y`, and meets a conflict that rests on `x` alone. No other value of `y` can help, so it *jumps back* over `y`
//! to the next value of `x`.
//!
//! Each open choice collects the conflicts of its alternatives as its *blame*. When it has no alternative left, the
//! blame is a conflict for the choices above it.

use super::outcome::OrConflict;
use super::{Reasons, Stop};

/// What a search tree has at its current node.
pub enum Visit<Choice> {
    /// The choices so far are a solution.
    Solved,
    /// The choices so far have led to this conflict.
    Refuted(Reasons),
    /// A new choice must be made, which has not yet taken an alternative. The reasons say why its alternatives cover
    /// all cases.
    Branch(Choice, Reasons),
}

/// A search problem, which keeps the state of the current node. In its methods, `depth` is the place of `choice` among
/// the open choices, and the outermost has the depth 1.
pub trait SearchTree {
    /// The state of one open choice, such as the alternatives that it has still to try.
    type Choice;
    type Error: From<Stop>;

    /// Examines the node that the open choices lead to.
    fn visit(&mut self) -> Result<Visit<Self::Choice>, Self::Error>;

    /// Moves to the next alternative of `choice`, and tells whether there was one.
    fn advance(&mut self, choice: &mut Self::Choice, depth: usize) -> Result<bool, Self::Error>;

    /// Undoes the current alternative of `choice`. Tells whether `conflict` rests on that alternative, and if so
    /// removes it from `conflict`.
    fn retract(&mut self, choice: &Self::Choice, depth: usize, conflict: &mut Reasons) -> bool;

    /// Tells the tree that the search has left `choice` for good, so that it can undo what it did to make the choice.
    fn close(&mut self, _choice: Self::Choice) {}
}

/// A choice on the path from the root to the current node.
struct OpenChoice<Choice> {
    choice: Choice,
    /// Why its alternatives cover all cases, and why those that it has tried have failed.
    blame: Reasons,
}

/// Searches `tree`. Gives the choices that lead to a solution, outermost first, or else the reasons why there is none.
/// The error is the tree's own, such as a limit that was reached.
pub fn backjump<T: SearchTree>(tree: &mut T) -> Result<OrConflict<Vec<T::Choice>>, T::Error> {
    let mut path: Vec<OpenChoice<T::Choice>> = Vec::new();
    loop {
        // Go down, up to a solution or a conflict.
        let mut conflict = match tree.visit()? {
            Visit::Solved => return Ok(Ok(path.into_iter().map(|open| open.choice).collect())),
            Visit::Refuted(conflict) => conflict,
            Visit::Branch(mut choice, blame) => {
                if tree.advance(&mut choice, path.len() + 1)? {
                    path.push(OpenChoice { choice, blame });
                    continue;
                }
                // The choice has no alternative at all, so its blame is a conflict.
                tree.close(choice);
                blame
            }
        };
        // Go up, to the innermost choice that the conflict rests on and that has another alternative.
        loop {
            let depth = path.len();
            let Some(OpenChoice { mut choice, mut blame }) = path.pop() else { return Ok(Err(conflict)) };
            let is_to_blame = tree.retract(&choice, depth, &mut conflict);
            if is_to_blame {
                blame.add(&conflict);
                if tree.advance(&mut choice, depth)? {
                    path.push(OpenChoice { choice, blame });
                    break;
                }
                // All alternatives have failed.
                conflict = blame;
            }
            tree.close(choice);
        }
    }
}
