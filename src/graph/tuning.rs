//! The tuning constants of the graph.

/// A `distinct` with at most this many arguments is expanded into all its pairs. A longer one stays a node, since
/// the number of pairs is quadratic.
pub const MAX_PAIRWISE_DISTINCT: usize = 32;
/// A factor or a divisor that is an `ite` of at most this many constants is split into cases, each of them linear.
pub const MAX_CONSTANT_CASES: usize = 64;
/// An inequality over at most this many 0/1 terms is replaced by its clause. A longer one keeps the inequality
/// beside the clause, since counting arguments need it.
pub const MAX_PURE_CLAUSE: usize = 4;

/// An `ite` tree with more values than this gets no table (see `ite_trees`), so its comparisons are left to the
/// simplex.
pub const MAX_TREE_VALUES: usize = 1024;
/// Two trees are compared by going through the values of the one that has fewer, if it has at most this many.
pub const MAX_COMPARED_VALUES: usize = 64;
/// Turning comparisons of trees into Boolean formulas is quadratic at worst, so it stops once it has made about this
/// many nodes.
pub const MAX_LIFTED_NODES: usize = 1 << 22;

/// A product of two sums stays factored if expanding it would give more monomials than this. A sum times a single
/// summand is exempt, since expanding that does not multiply the number of summands.
pub const MAX_EXPANDED_TERMS: usize = 64;
/// A product stays factored if a monomial would have a higher degree than this.
pub const MAX_EXPANDED_DEGREE: usize = 16;

/// The real number 1 is `REAL_GRAIN * unit`, so a real constant whose denominator divides this number is exact.
pub const REAL_GRAIN: u32 = 720_720_000;

/// The range of a term is sought through this many levels of `ite` and `div`. Beyond them, nothing is known.
pub const RANGE_DEPTH: usize = 3;

/// A message shows at most this many items of a list, or summands of a form.
pub const MAX_ITEMS_SHOWN: usize = 16;
/// A message shows terms that are nested deeper than this as "...".
pub const MAX_DEPTH_SHOWN: usize = 3;
