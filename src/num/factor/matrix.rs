//! The linear algebra of the quadratic sieve (`sieve.rs`): finding some numbers whose product is a square.
//!
//! Each number comes factored into small primes, and is called a *relation*. A product is a square if each prime occurs
//! in it an even number of times. So a relation is a row of bits, with a *column* for each prime that says whether its
//! exponent is odd. Gaussian elimination modulo 2 finds rows that sum to zero. Over the primes 2, 3 and 5, the numbers
//! 6, 10 and 15 are the rows `110`, `101` and `011`. Those sum to zero, and `6 * 10 * 15` is `30 * 30`.

use crate::base::Context;

/// A set of small numbers, as bits.
#[derive(Clone)]
pub struct Bits(Vec<u64>);

impl Bits {
    /// The empty set, with room for the numbers up to and including `greatest`.
    fn up_to(greatest: usize) -> Self {
        Self(vec![0; greatest / 64 + 1])
    }

    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 64] >> (number % 64) & 1 == 1
    }

    fn toggle(&mut self, number: usize) {
        self.0[number / 64] ^= 1 << (number % 64);
    }

    /// Toggles each member of `other` that there is room for.
    fn toggle_all(&mut self, other: &Self) {
        for (word, other_word) in self.0.iter_mut().zip(&other.0) {
            *word ^= other_word;
        }
    }

    /// The greatest member, unless the set is empty. The room above it is given up, so that later work on the set is
    /// shorter.
    fn trim_to_greatest(&mut self) -> Option<usize> {
        let last = self.0.iter().rposition(|&word| word != 0)?;
        self.0.truncate(last + 1);
        Some(64 * last + self.0[last].ilog2() as usize)
    }
}

/// A sum of relations.
#[derive(Clone)]
struct Combination {
    /// The columns that occur in it an odd number of times.
    odd_columns: Bits,
    /// The relations that it is the sum of.
    relations: Bits,
}

/// The relations so far, none of which is a sum of others. They are kept in echelon form: as sums, of which no two have
/// the same greatest odd column.
pub struct ParityMatrix {
    /// For each column, the combination whose greatest odd column it is.
    pivots: Vec<Option<Combination>>,
}

impl ParityMatrix {
    pub fn new(columns: usize) -> Self {
        Self { pivots: vec![None; columns] }
    }

    /// Adds a relation, and gives `None`. Its `number` must be the count of the relations in the matrix. `columns` has
    /// the column of each of its prime factors, with repetitions.
    ///
    /// If the relation is a sum of earlier ones, it is not added. Then this gives the numbers of some relations, the
    /// new one among them, in which every column occurs an even number of times.
    pub fn insert(&mut self, number: usize, columns: &[u32], cx: &Context) -> Option<Bits> {
        let empty = Bits::up_to(self.pivots.len());
        let mut sum = Combination { odd_columns: empty.clone(), relations: empty };
        for &column in columns {
            sum.odd_columns.toggle(column as usize);
        }
        sum.relations.toggle(number);
        // Large primes are rare, so eliminating them first keeps the rows sparse.
        while let Some(column) = sum.odd_columns.trim_to_greatest() {
            let Some(pivot) = &self.pivots[column] else {
                self.pivots[column] = Some(sum);
                return None;
            };
            cx.spend(1 + sum.relations.0.len() / 16);
            sum.odd_columns.toggle_all(&pivot.odd_columns);
            sum.relations.toggle_all(&pivot.relations);
        }
        Some(sum.relations)
    }
}
