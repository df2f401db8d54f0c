//! The one table of statistics and of the tactics that can be switched off. Each line has the name in the code, and the
//! name that `--stats` and `--without` use. A counter is raised by `cx.count`. A tactic asks `cx.uses` before it runs,
//! and calls `cx.fired` when it has achieved something.
//!
//! The lines name parts of the whole solver, so none needs to be understood yet. Search for `Tactic::Name` or
//! `Counter::Name` to find the file that explains one. The *oracle* is the complete procedure for conjunctions with
//! divisibilities and gcds, in `divisibility/`.

/// Makes the enums [`Counter`] and [`Tactic`], with their lists and names, from the table below.
macro_rules! table {
    (
        counters { $($(#[$counter_doc:meta])* $counter:ident $counter_name:literal,)* }
        tactics { $($(#[$doc:meta])* $tactic:ident $tactic_name:literal,)* }
    ) => {
        /// A figure in the statistics. Each tactic has one that counts its successes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Counter { $($(#[$counter_doc])* $counter,)* $($tactic,)* }

        /// A shortcut that can be switched off. That may make a verdict `unknown`, but never turns `sat` into `unsat`
        /// or the other way round.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Tactic { $($(#[$doc])* $tactic,)* }

        impl Counter {
            pub const ALL: &[Self] = &[$(Self::$counter,)* $(Self::$tactic,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$counter => $counter_name,)* $(Self::$tactic => $tactic_name,)* }
            }
        }

        impl Tactic {
            pub const ALL: &[Self] = &[$(Self::$tactic,)*];

            /// The counter of this tactic's successes.
            pub fn counter(self) -> Counter {
                match self { $(Self::$tactic => Counter::$tactic,)* }
            }
        }
    };
}

table! {
    counters {
        /// The checks of satisfiability that were run.
        Checks "checks",
        Decisions "decisions",
        Conflicts "conflicts",
        Restarts "restarts",
        Pivots "pivots",
        /// The branches of branch and bound, in the search for an integer point.
        Branches "branches",
        CongruenceLemmas "congruence-lemmas",
        /// The searches for an integer point that rounding did not settle.
        LatticeSearches "lattice-searches",
        OracleCalls "oracle-calls",
        /// The cases that the oracle has looked at.
        OracleNodes "oracle-nodes",
        /// The cases of the oracle that needed no further split to put their variables into an order in which they can
        /// be solved.
        IncreasingSystems "increasing-systems",
        /// The oracle's splits on the quotient of a divisibility.
        QuotientSplits "quotient-splits",
        /// The oracle's splits on the value of a form.
        ValueSplits "value-splits",
        /// The turns that the oracle has given to factoring a constant.
        Factorisations "factorisations",
        /// The runs of the oracle's slower way to build a model.
        CarefulLifts "careful-lifts",
        /// The subproblems that `--engine reference` has examined.
        Triples "triples",
        /// The broken products against which lemmas were sent.
        TangentLemmas "tangent-lemmas",
        /// The conjunctions that were rid of their products and handed to the oracle.
        ExactRelaxations "exact-relaxations",
        /// The conjunctions that were refuted as systems of polynomials.
        PolynomialRefutations "polynomial-refutations",
        /// The rounds of final checks.
        FinalChecks "final-checks",
        /// The literals that the theory of equality has implied.
        ImpliedEqualities "implied-equalities",
        /// The instances of quantified formulas that E-matching has chosen.
        Instances "instances",
    }
    tactics {
        /// Substitute away the variables that asserted equations define.
        SolveEquations "solve-equations",
        /// Define a variable by the `ite` that two implications spell out.
        RecoverIte "recover-ite",
        /// Bound a variable that a disjunction of equations gives a few values.
        DomainBounds "domain-bounds",
        /// Push comparisons into `ite` trees with constant leaves.
        LiftIte "lift-ite",
        /// Take a gcd back through the iterations of a loop that keep it.
        EuclidSteps "euclid-steps",
        /// Turn constraints over 0/1 variables into clauses.
        ZeroOne "zero-one",
        /// Decide atoms as the simplex's current point has them.
        PointPhases "point-phases",
        /// Derive literals from the bounds of a row.
        BoundPropagation "bound-propagation",
        /// Refute a row of the simplex that has no integer solution, by the gcd of its coefficients.
        GcdTest "gcd-test",
        /// Add an inequality that all integer points meet, and that the simplex's fractional point breaks.
        GomoryCuts "gomory-cuts",
        /// Round a point that lies deep enough inside the polyhedron.
        CubeTest "cube-test",
        /// Teach the CDCL search that a non-zero multiple is at least as large as its divisor.
        SizeLemmas "size-lemmas",
        /// Compare the divisibility modules with what the constraints say of sizes.
        ModuleBounds "module-bounds",
        /// Solve modulo each prime before the system is increasing.
        EarlyLocal "early-local",
        /// Propagate intervals through divisibilities.
        Intervals "intervals",
        /// Search a small box, or one period, exhaustively.
        FiniteDomain "finite-domain",
        /// Look for a model near zero.
        SmallModels "small-models",
        /// Move a point within its slack until it meets the congruences and non-congruences.
        Repair "repair",
        /// Solve without the bounds that only say "this is a machine word".
        FarBounds "far-bounds",
        /// Drop literals from the oracle's conflicts.
        ShrinkConflicts "shrink-conflicts",
        /// Turn Bézout's identity, with its witnesses, back into a gcd before the search.
        RecoverGcd "recover-gcd",
        /// Refute a conjunction by the fact that factors divide their product.
        FactorsDivide "factors-divide",
        /// Compare products with each other.
        OrderLemmas "order-lemmas",
        /// Look for a model in which one factor of each product is small.
        SmallFactors "small-factors",
        /// Find divisibilities by membership in a polynomial ideal.
        Ideals "ideals",
        /// Refute polynomial constraints modulo a small number.
        Residues "residues",
        /// Multiply inequalities, and cancel common factors from them.
        InequalityProducts "inequality-products",
        /// Keep difference constraints on a graph, while there are no others.
        DifferenceLogic "difference-logic",
        /// Leave a row out of the tableau while its bounds hold.
        LazyRows "lazy-rows",
        /// Meet many bounds at once by moving variables, with no pivot.
        Crash "crash",
        /// Give a nested `ite` one variable.
        FlattenIte "flatten-ite",
        /// Move terms apart before comparing them in pairs.
        Spread "spread",
        /// Look for a model of the whole formula by changing one value at a time.
        LocalSearch "local-search",
        /// Merge the congruences that are asserted of one form.
        MergeCongruences "merge-congruences",
        /// Drop the cases of `mod` and `div` that the asserted signs rule out.
        Signs "signs",
        /// Compare the gcds of the successive pairs of an unrolled loop.
        CutPoints "cut-points",
        /// Follow chains of divisibilities to one that is denied.
        Chains "chains",
        /// Let the Boolean search choose the prime that a form shares with a constant.
        PrimeCases "prime-cases",
        /// Let the Boolean search choose which of two divisors of a prime power divides the other.
        OrderPowers "order-powers",
        /// Rule out integer points by lemmas on quotients and divisors, in turns with the oracle.
        QuotientLemmas "quotient-lemmas",
        /// Instantiate a universal over integers where a candidate breaks it.
        Counterexamples "counterexamples",
    }
}

impl Tactic {
    pub fn name(self) -> &'static str {
        self.counter().name()
    }
}

/// A set of tactics, with one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tactics(u64);

impl Tactics {
    pub const ALL: Self = Self(u64::MAX);
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn contains(self, tactic: Tactic) -> bool {
        self.0 >> tactic as u32 & 1 == 1
    }

    pub fn without(self, tactic: Tactic) -> Self {
        Self(self.0 & !(1 << tactic as u32))
    }
}
