//! Lenstra–Lenstra–Lovász (LLL) basis reduction, in de Weger's all-integer form. `lia/integer/polytope.rs` uses it to
//! find coordinates in which a thin polytope is quick to search for an integer point.
//!
//! A *lattice* is the set of integer combinations of some vectors, its *basis*. LLL finds a basis of the same lattice
//! whose vectors are short and nearly orthogonal. Lengths and angles are given by a *Gram matrix*, which holds the
//! inner product of each two vectors. The *Gram–Schmidt vector* of a basis vector is the part of it that is orthogonal
//! to all earlier ones. The rest is a sum of multiples of the earlier Gram–Schmidt vectors, and the factors in that sum
//! are its *Gram–Schmidt coefficients*.
//!
//! There are two operations. *Size reduction* subtracts from a vector the multiple of an earlier one that brings its
//! coefficient along that one nearest to zero. A *swap* exchanges two neighbours, if that makes the earlier of their
//! Gram–Schmidt vectors clearly shorter. All fractions are kept as integers over known denominators, so that every
//! division is exact.

use super::Int;
use crate::base::{Context, Stop};

/// A lattice basis under reduction. `lambda` and `d` cover only the vectors that the algorithm has reached.
struct Basis {
    vectors: Vec<Vec<Int>>,
    /// For `j < i`, `lambda[i][j] / d[j + 1]` is the Gram–Schmidt coefficient of the vector `i` along the vector `j`.
    lambda: Vec<Vec<Int>>,
    /// `d[i]` is the determinant of the Gram matrix of the first `i` vectors. So `d[i + 1] / d[i]` is the squared
    /// length of the Gram–Schmidt vector `i`.
    d: Vec<Int>,
}

/// A reduced basis of all integer vectors, where `gram` is the Gram matrix of the unit vectors and must be positive
/// definite. The basis vectors come roughly from the shortest to the longest.
pub fn reduce(gram: &[Vec<Int>], cx: &Context) -> Result<Vec<Vec<Int>>, Stop> {
    let n = gram.len();
    let unit = |i| (0..n).map(|j| Int::from(u32::from(i == j))).collect();
    let mut basis = Basis { vectors: (0..n).map(unit).collect(), lambda: Vec::new(), d: vec![Int::ONE] };
    // The vectors before the `k`th are a reduced basis throughout.
    let mut k = 0;
    while k < n {
        if k == basis.lambda.len() {
            basis.orthogonalise(&gram[k], cx)?;
        }
        cx.tick(2 * n * basis.d[k].cost())?;
        if k > 0 {
            basis.size_reduce(k, k - 1);
            let lambda = &basis.lambda[k][k - 1];
            // What `d[k]` would be if the vectors `k - 1` and `k` were swapped.
            let swapped = (&basis.d[k + 1] * &basis.d[k - 1] + lambda * lambda).div_exact(&basis.d[k]);
            // Lovász's condition asks for a swap if that takes more than a tenth off `d[k]`. Each swap thus shrinks a
            // positive integer, so the algorithm ends.
            let is_swap_better = &swapped * 10 < &basis.d[k] * 9;
            if is_swap_better {
                basis.swap(k, swapped);
                k -= 1;
                continue;
            }
            for j in (0..k - 1).rev() {
                basis.size_reduce(k, j);
            }
        }
        k += 1;
    }
    Ok(basis.vectors)
}

impl Basis {
    /// Works out `lambda` and `d` for the next vector. That is still a unit vector, and `gram` is its row of the Gram
    /// matrix.
    fn orthogonalise(&mut self, gram: &[Int], cx: &Context) -> Result<(), Stop> {
        let k = self.lambda.len();
        let mut row: Vec<Int> = Vec::with_capacity(k + 1);
        for j in 0..=k {
            cx.tick(gram.len() + 3 * j * self.d[j].cost())?;
            // Start from the inner product with the vector `j`, and take out the part along each earlier vector.
            let mut entry: Int = gram.iter().zip(&self.vectors[j]).map(|(a, b)| a * b).sum();
            let row_of_j = if j < k { &self.lambda[j] } else { &row };
            for i in 0..j {
                entry = (entry * &self.d[i + 1] - &row[i] * &row_of_j[i]).div_exact(&self.d[i]);
            }
            row.push(entry);
        }
        // The last entry, that of the vector with itself, is the new determinant.
        self.d.push(row.pop().expect("the row has `k + 1` entries"));
        self.lambda.push(row);
        Ok(())
    }

    /// Subtracts a multiple of the vector `j` from the later vector `k`, so that its Gram–Schmidt coefficient along `j`
    /// is at most 1/2 in absolute value.
    fn size_reduce(&mut self, k: usize, j: usize) {
        // The lengths of the two numbers often show, with no division, that it is small already.
        if self.lambda[k][j].bits() + 1 < self.d[j + 1].bits() {
            return;
        }
        let factor = -self.lambda[k][j].div_round(&self.d[j + 1]);
        self.lambda[k][j].add_product(&factor, &self.d[j + 1]);
        add_earlier_row(&mut self.vectors, k, &factor, j);
        add_earlier_row(&mut self.lambda, k, &factor, j);
    }

    /// Exchanges the vectors `k - 1` and `k`. `determinant` is the new `d[k]`, and no other determinant changes.
    fn swap(&mut self, k: usize, determinant: Int) {
        self.vectors.swap(k, k - 1);
        // The two vectors keep their coefficients along the earlier ones, and the entry between the two stays the same.
        let lambda = self.lambda[k].remove(k - 1);
        self.lambda.swap(k, k - 1);
        self.lambda[k].push(lambda.clone());
        // Each later vector gets new coefficients along these two.
        for row in &mut self.lambda[k + 1..] {
            let old = row[k].clone();
            row[k] = (&self.d[k + 1] * &row[k - 1] - &lambda * &old).div_exact(&self.d[k]);
            row[k - 1] = (&determinant * old + &lambda * &row[k]).div_exact(&self.d[k + 1]);
        }
        self.d[k] = determinant;
    }
}

/// `rows[k] += factor * rows[j]` for `j < k`, in as many entries as `rows[j]` has.
fn add_earlier_row(rows: &mut [Vec<Int>], k: usize, factor: &Int, j: usize) {
    let (earlier, from_k) = rows.split_at_mut(k);
    for (a, b) in from_k[0].iter_mut().zip(&earlier[j]) {
        a.add_product(factor, b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::property;
    use crate::num::{Lattice, Linear, grid};

    #[test]
    fn the_basis_is_unimodular_and_starts_with_a_short_vector() {
        let cx = Context::default();
        property(50, |random| {
            let skew = [(); 3].map(|()| random.range(-300, 300));
            let entry = |i: usize, j: usize| Int::from(skew[i] * skew[j] + i64::from(i == j));
            let gram: Vec<Vec<Int>> = (0..3).map(|i| (0..3).map(|j| entry(i, j)).collect()).collect();
            let length = |v: &[Int]| (0..9).map(|n| &v[n / 3] * &v[n % 3] * entry(n / 3, n % 3)).sum::<Int>();
            let basis = reduce(&gram, &cx).unwrap();
            let forms: Vec<_> = basis.iter().map(|v| Linear::dense(v.clone(), 0)).collect();
            let lattice = Lattice::of(&forms, &cx).unwrap();
            assert!(
                lattice.rank() == 3 && lattice.basis().all(|row| row.value.leading_coefficient().is_one())
            );
            let shortest = grid(3, -8, 8).map(|v| length(&v)).filter(Int::is_positive).min().unwrap();
            assert!(length(&basis[0]) <= shortest * 3);
        });
    }
}
