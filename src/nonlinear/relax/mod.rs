//! Conjunctions whose products only spell out divisibility. People write "`a` divides `b`" as `b = a*k`, which looks
//! nonlinear. This folder turns such products back into divisibilities, for `attempts.rs`. The result is the
//! *relaxation*. Despite the name it loses nothing: it has a model exactly if the conjunction does.
//!
//! A variable `k` is a *witness* if it occurs only as `p * k`, for one polynomial `p`, its *cofactor*. Then `p * k` can
//! be any multiple of `p`, and nothing else. So it becomes a variable of its own, with `p` as a divisor:
//!
//! ```text
//! b = a*k + 1,  a >= 2      becomes      b = m + 1,  a | m,  a >= 2.
//! ```
//!
//! The witness may also have bounds of its own. They become bounds on `m`, once the sign of `p` is fixed: for `a > 0`,
//! `k >= 3` is `m >= 3*a`. If no product is left after this, the *oracle* decides the conjunction. That is the complete
//! procedure in `divisibility/`. A model gives `k` as `m / a`.
//!
//! This covers `b = a * k`, Bézout's identity, a quotient and remainder written out, and `d * (div a d)`.
//!
//! | file | what it is for |
//! |---|---|
//! | `signs` | a witness, and the search over the signs of the cofactors |
//! | `relaxation` | removing the products, and restoring a model |

mod relaxation;
mod signs;

pub use relaxation::Relaxation;
