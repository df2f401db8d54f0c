//! The one table of statistics and of the tactics that can be switched off.

macro_rules! table {
    (
        counters { $($counter:ident $counter_name:literal,)* }
        tactics { $($(#[$doc:meta])* $tactic:ident $tactic_name:literal,)* }
    ) => {
        /// A figure in the statistics. Each tactic has one that counts its successes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Counter { $($counter,)* $($tactic,)* }

        /// A shortcut that can be switched off. That may make a verdict `unknown`, but never turns it round.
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

            pub fn counter(self) -> Counter {
                match self { $(Self::$tactic => Counter::$tactic,)* }
            }
        }
    };
}

table! {
    counters {
        Checks "checks",
        Decisions "decisions",
        Conflicts "conflicts",
        Restarts "restarts",
        Pivots "pivots",
        Branches "branches",
        CongruenceLemmas "congruence-lemmas",
        LatticeSearches "lattice-searches",
        OracleCalls "oracle-calls",
        OracleNodes "oracle-nodes",
        IncreasingSystems "increasing-systems",
        QuotientSplits "quotient-splits",
        ValueSplits "value-splits",
        Factorisations "factorisations",
        CarefulLifts "careful-lifts",
        Triples "triples",
        TangentLemmas "tangent-lemmas",
        ExactRelaxations "exact-relaxations",
        PolynomialRefutations "polynomial-refutations",
        FinalChecks "final-checks",
        ImpliedEqualities "implied-equalities",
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
        /// Look through conditional steps that keep a gcd.
        EuclidSteps "euclid-steps",
        /// Turn constraints over 0/1 variables into clauses.
        ZeroOne "zero-one",
        /// Decide atoms as the simplex's current point has them.
        PointPhases "point-phases",
        /// Derive literals from the bounds of a row.
        BoundPropagation "bound-propagation",
        GcdTest "gcd-test",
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
        /// Let it choose which of two divisors of a prime power divides the other.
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

/// A set of tactics.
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
