//! Systems of constraints: what they hold, their normal form, and their increasing order.
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). A system is *increasing* if its variables can be ordered so that a divisor, once it has a
//! value, constrains only later variables.
//!
//! Everything else in the oracle works on a [`System`](facts::System). In reading order:
//!
//! | file | what it is for |
//! |---|---|
//! | `facts` | the kinds of constraint, and the system that holds them |
//! | `outcome`, `finding` | what the oracle answers, and what it tells a user who asks why |
//! | `variables` | renaming and changing the variables of a system |
//! | `components` | the parts of a system that share no variable |
//! | `congruences` | the constraints with a constant divisor, which are linear arithmetic |
//! | `simplify` | the normal form |
//! | `module` | all the forms that a divisor must divide |
//! | `peel` | the search for an order in which the system is increasing |
//! | `loose`, `checks`, `window` | what is needed to try values: the gcds that need no search, tests, and ranges |

pub mod checks;
pub mod components;
pub mod congruences;
pub mod facts;
pub mod finding;
pub mod loose;
pub mod module;
pub mod outcome;
pub mod peel;
pub mod simplify;
#[cfg(test)]
pub mod tests;
pub mod variables;
pub mod window;
