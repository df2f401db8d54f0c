//! Depth-first search with conflict-directed backjumping.
//!
//! Each open choice keeps the *blame* for its alternatives so far. A conflict that does not rest on the
//! innermost choice refutes all of its alternatives at once, so the search jumps over it. A choice with no
//! alternative left passes its blame up as a conflict.

use super::{Reasons, Stop};

/// What a search tree has at its current node.
pub enum Visit<Choice> {
    /// The choices so far are a solution.
    Solved,
    /// The choices so far have led to this conflict.
    Refuted(Reasons),
    /// A choice that has not yet taken an alternative, and why it has no alternatives but its own.
    Branch(Choice, Reasons),
}

/// A search problem. `depth` counts the open choices, up to and including the one given.
pub trait SearchTree {
    /// The state of one open choice, such as the alternatives that it has still to try.
    type Choice;
    type Error: From<Stop>;

    /// Examines the node that the open choices lead to.
    fn visit(&mut self) -> Result<Visit<Self::Choice>, Self::Error>;

    /// Moves to the next alternative of `choice`, and tells whether there was one.
    fn advance(&mut self, choice: &mut Self::Choice, depth: usize) -> Result<bool, Self::Error>;

    /// Undoes the current alternative. Tells whether `conflict` rests on it, and takes it out of there.
    fn retract(&mut self, choice: &Self::Choice, depth: usize, conflict: &mut Reasons) -> bool;

    /// The search leaves `choice` for good.
    fn close(&mut self, _choice: Self::Choice) {}
}

/// A choice on the path from the root to the current node.
struct OpenChoice<Choice> {
    choice: Choice,
    /// Why it has no alternatives but its own, and why those that it has tried have failed.
    blame: Reasons,
}

/// The choices that lead to a solution, outermost first, or the reasons why there is none.
pub fn backjump<T: SearchTree>(tree: &mut T) -> Result<Result<Vec<T::Choice>, Reasons>, T::Error> {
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
                conflict = blame;
            }
            tree.close(choice);
        }
    }
}
