//! The self-initialising quadratic sieve, with one large prime (Contini, "Factoring integers with the self-initializing
//! quadratic sieve"). It splits a long composite `n` whose factors are too large for Pollard's rho. `split.rs` calls
//! it.
//!
//! If `x*x = y*y` modulo `n`, then `gcd(x - y, n)` is often a proper factor. For `n = 1649`, `41*41` is 32 and `43*43`
//! is 200 modulo `n`. Neither is a square, but their product is `80*80`, and `gcd(41*43 - 80, n)` is 17.
//!
//! So the sieve collects *relations*: numbers `u` such that `u * u - k * n` has only small prime factors, those of the
//! *base*. `matrix.rs` finds some whose product is a square. The *multiplier* `k` is a small number that lets more
//! small primes into the base.
//!
//! Taking `u = a * x + b` with `b * b = k * n` modulo `a` makes `a` a known factor. The rest, `(u * u - k * n) / a`, is
//! small, and is called the *value* at `x`. Each choice of `a` and `b` is a *polynomial*. A prime divides the values on
//! two residue classes of `x`, and *sieving* adds its logarithm at each such `x`. A large sum shows a likely relation.
//! The sieve counts *places* from the left end of its interval, so `x = place - radius`.

use super::matrix::{Bits, ParityMatrix};
use super::modular::{is_square, residue, square_root};
use crate::base::{Context, Map, Random, Set};
use crate::num::int::Int;
use crate::num::tuning::{LARGE_PRIME_RATIO, SIEVE_SIZES, SIEVE_SLACK_BITS, SieveSize, UNSIEVED_PRIMES};
use num_modular::ModularUnaryOps;
use num_traits::{ToPrimitive, Zero};

/// A prime `p` of the base.
struct Prime {
    p: u32,
    /// A square root of `k * n` modulo `p`.
    root: u32,
    /// The logarithm of `p` to base 2, roughly rounded.
    log: u8,
    /// The first place of each of the two classes on which `p` divides. A prime that divides `a` has none.
    starts: Option<[u32; 2]>,
}

/// Modulo `n`, `u * u` is congruent to the product of the `factors` and of `large * large`.
///
/// A *partial* relation has `large` only once. Two of them with the same `large` multiply to a full relation.
#[derive(Clone)]
struct Relation {
    u: Int,
    /// Indices into the base, with repetitions. The index one past its end stands for -1.
    factors: Vec<u32>,
    /// A prime beyond the base, or 1.
    large: u64,
}

/// A summand of `b`. Modulo one prime of `a` it is a square root of `k * n`, and modulo the others it is zero.
struct Part {
    value: Int,
    /// For each prime of the base, how far its starts move when `2 * value` is subtracted from `b`.
    shifts: Vec<u32>,
}

/// The polynomials with one `a`. Their `b`s are the sums of `parts`, in which each part but the last may have either
/// sign.
#[derive(Default)]
struct Family {
    a: Int,
    /// The primes of `a`, as indices into the base.
    a_factors: Vec<u32>,
    b: Int,
    parts: Vec<Part>,
    /// How many of its polynomials came before the present one.
    visited: u32,
}

/// The progress of the sieve on one number.
pub struct Sieve {
    n: Int,
    /// `k * n`.
    kn: Int,
    base: Vec<Prime>,
    /// `x` runs from `-radius` up to `radius`.
    radius: u32,
    family: Family,
    /// The `a_factors` of all families so far. To use one twice would give the same relations again.
    used: Set<Vec<u32>>,
    random: Random,
    /// The first partial relation with each large prime.
    partial: Map<u64, Relation>,
    /// The full relations that are in the `matrix`, by their numbers there.
    relations: Vec<Relation>,
    matrix: ParityMatrix,
}

/// The multiplier `k` for which small primes contribute most, by the estimate of Knuth and Schroeppel.
fn multiplier(n: &Int) -> u32 {
    const CANDIDATES: [u32; 16] = [1, 3, 5, 7, 11, 13, 15, 17, 19, 21, 23, 29, 31, 33, 35, 37];
    let odd_primes = num_prime::nt_funcs::primes(200).into_iter().skip(1);
    let residues: Vec<(u64, u64)> = odd_primes.map(|p| (p, residue(n, p as u32))).collect();

    // The merit is the expected number of bits that small primes take off a value, less the bits that `k` adds.
    let merit = |k: u32| {
        let k = u64::from(k);
        let mut of_odd_primes = 0.0;
        for &(p, n_residue) in &residues {
            let square_roots = match k * n_residue % p {
                0 => 1.0,
                kn_residue if is_square(kn_residue, p) => 2.0,
                _ => 0.0,
            };
            of_odd_primes += square_roots * (p as f64).log2() / p as f64;
        }
        let of_two = match k * residue(n, 8) % 8 {
            1 => 2.0,
            5 => 1.0,
            _ => 0.5,
        };
        of_odd_primes - (k as f64).log2() / 2.0 + of_two
    };
    let mut best = 1;
    let mut best_merit = f64::NEG_INFINITY;
    for k in CANDIDATES {
        let own_merit = merit(k);
        if own_merit >= best_merit {
            best = k;
            best_merit = own_merit;
        }
    }
    best
}

/// Up to `size` of the first primes modulo which `kn` is a square. No other prime divides any `u * u - kn`.
fn factor_base(kn: &Int, size: usize) -> Vec<Prime> {
    let member = |p: u64| {
        let root = square_root(residue(kn, p as u32), p)?;
        Some(Prime { p: p as u32, root: root as u32, log: (p + p / 2).ilog2() as u8, starts: None })
    };
    num_prime::nt_funcs::nprimes(3 * size).into_iter().filter_map(member).take(size).collect()
}

// Collecting relations.
impl Sieve {
    /// A sieve for `n`, which must be beyond a word and no perfect power. It must not be longer than the last of
    /// [`SIEVE_SIZES`] allows.
    pub fn new(n: &Int, cx: &Context) -> Self {
        let SieveSize { primes: base_size, radius, .. } = SIEVE_SIZES
            .into_iter()
            .find(|size| n.bits() <= size.max_bits)
            .expect("the table reaches the longest number that is sieved");
        let kn = n * &Int::from(multiplier(n));
        let base = factor_base(&kn, base_size);
        cx.spend(64 * base_size);
        Self {
            n: n.clone(),
            kn,
            matrix: ParityMatrix::new(base.len() + 1),
            base,
            radius,
            family: Family::default(),
            used: Set::default(),
            random: Random::new(0),
            partial: Map::default(),
            relations: Vec::new(),
        }
    }

    /// Sieves the next polynomial. Gives a proper factor of `n` if its relations complete a square that yields one.
    pub fn advance(&mut self, cx: &Context) -> Option<Int> {
        const CHUNK: usize = 64;
        self.next_polynomial(cx);
        let logs = self.sum_logs();
        cx.spend(logs.len() / 16 + self.base.len());

        // A value has about `log(radius * sqrt(k * n))` bits. It is worth dividing out if the marked primes make up all
        // of it but for a large prime.
        let large_limit = u64::from(self.base[self.base.len() - 1].p) * LARGE_PRIME_RATIO;
        let value_bits = self.kn.bits() as u32 / 2 + self.radius.ilog2();
        let threshold = (value_bits - large_limit.ilog2() - SIEVE_SLACK_BITS) as u8;
        for (number, chunk) in logs.chunks(CHUNK).enumerate() {
            // Few places pass, and the maximum of a chunk takes only a few vector instructions.
            if chunk.iter().fold(0, |most, &log| log.max(most)) < threshold {
                continue;
            }
            for (offset, &log) in chunk.iter().enumerate() {
                if log >= threshold
                    && let Some(factor) = self.try_place((CHUNK * number + offset) as u32, large_limit, cx)
                {
                    return Some(factor);
                }
            }
        }
        None
    }

    /// For each place, the sum of the logarithms of the primes that divide the value there. It leaves out the smallest
    /// primes, and those that divide `a` or `k * n`.
    fn sum_logs(&self) -> Vec<u8> {
        let mut logs = vec![0u8; 2 * self.radius as usize];
        for prime in self.base.iter().filter(|prime| prime.p > UNSIEVED_PRIMES && prime.root != 0) {
            for &start in prime.starts.iter().flatten() {
                let mut place = start as usize;
                while let Some(log) = logs.get_mut(place) {
                    *log = log.wrapping_add(prime.log);
                    place += prime.p as usize;
                }
            }
        }
        logs
    }

    /// Makes a relation of the value at `place`, if what the base leaves of it is below `large_limit`. That may
    /// complete a square, and so find a proper factor.
    fn try_place(&mut self, place: u32, large_limit: u64, cx: &Context) -> Option<Int> {
        cx.spend(100 + self.base.len() / 2);
        let mut relation = self.relation_at(place)?;
        if relation.large >= large_limit {
            return None;
        }
        if relation.large > 1 {
            // A partial relation waits for a second with the same large prime, and their product is a full one.
            let first = self.partial.entry(relation.large).or_insert_with(|| relation.clone());
            if first.u == relation.u {
                return None;
            }
            relation.u *= &first.u;
            relation.factors.extend(&first.factors);
        }
        let square = self.matrix.insert(self.relations.len(), &relation.factors, cx);
        self.relations.push(relation);
        // Most relations complete no square, and just stay in the matrix.
        let square = square?;
        let factor = self.factor_from_square(&square, cx);
        // The matrix has not kept a relation that completes a square.
        self.relations.pop();
        factor
    }

    /// The relation at `place`. Its `large` is what is left of the value when the primes of the base are divided out.
    /// Gives `None` if that does not fit a word, or if the value is zero.
    fn relation_at(&self, place: u32) -> Option<Relation> {
        let Family { a, b, a_factors, .. } = &self.family;
        let u = a * &Int::from(i64::from(place) - i64::from(self.radius)) + b;
        let value = (&u * &u - &self.kn).div_exact(a);
        if value.is_zero() {
            return None;
        }
        let mut factors = a_factors.clone();
        if value.is_negative() {
            factors.push(self.base.len() as u32);
        }
        let mut rest = value.big().magnitude().clone();
        for (index, prime) in self.base.iter().enumerate() {
            let may_divide = prime.starts.is_none_or(|starts| starts.contains(&(place % prime.p)));
            while may_divide && (&rest % prime.p).is_zero() {
                rest /= prime.p;
                factors.push(index as u32);
            }
        }
        Some(Relation { u: u.abs(), factors, large: rest.to_u64()? })
    }

    /// Multiplies the relations in `square` to get `x * x = y * y` modulo `n`. Then `gcd(x - y, n)` may be a proper
    /// factor.
    fn factor_from_square(&self, square: &Bits, cx: &Context) -> Option<Int> {
        let mut x = Int::ONE;
        let mut y = Int::ONE;
        // Every second occurrence of a prime goes into `y`.
        let mut is_unpaired = vec![false; self.base.len()];
        for (number, relation) in self.relations.iter().enumerate() {
            if !square.contains(number) {
                continue;
            }
            cx.spend(16 * relation.factors.len());
            y *= &Int::from(relation.large);
            for index in relation.factors.iter().map(|&index| index as usize) {
                // The factor -1 is left out, as the sign of `y` does not matter.
                let Some(prime) = self.base.get(index) else { continue };
                if is_unpaired[index] {
                    y *= &Int::from(prime.p);
                }
                is_unpaired[index] = !is_unpaired[index];
            }
            x = (x * &relation.u).modulo(&self.n);
            y = y.modulo(&self.n);
        }
        let shared = (x - &y).gcd(&self.n);
        if shared.is_one() || shared == self.n { None } else { Some(shared) }
    }
}

// Choosing polynomials.
impl Sieve {
    /// Moves to the next polynomial. The signs of the parts of `b` run through a Gray code, so only one changes at a
    /// time, and each start moves by a known shift. When all choices of signs are used, it starts a new family.
    fn next_polynomial(&mut self, cx: &Context) {
        let family = &mut self.family;
        family.visited += 1;
        let flipped = family.visited.trailing_zeros() as usize;
        // The last part keeps its sign, since `-b` gives the same values as `b`.
        if flipped + 1 >= family.parts.len() {
            self.next_family(cx);
            return;
        }
        let part = &family.parts[flipped];
        // In a Gray code, the next higher bit of the count says which way the flipped bit goes.
        let subtracts = family.visited >> (flipped + 1) & 1 == 0;
        family.b.add_product(&part.value, &Int::from(if subtracts { -2 } else { 2 }));
        for (prime, &shift) in self.base.iter_mut().zip(&part.shifts) {
            for start in prime.starts.iter_mut().flatten() {
                *start += if subtracts { shift } else { prime.p - shift };
                if *start >= prime.p {
                    *start -= prime.p;
                }
            }
        }
    }

    /// Moves to the first polynomial of a new `a`.
    fn next_family(&mut self, cx: &Context) {
        let a_factors = self.choose_factors();
        let a = a_factors.iter().fold(Int::ONE, |a, &index| a * &Int::from(self.base[index as usize].p));
        // By the Chinese remainder theorem, the sum of the parts is a square root of `k * n` modulo `a`.
        let mut parts = Vec::new();
        for &index in &a_factors {
            let Prime { p, root, .. } = self.base[index as usize];
            let others = a.div_exact(&p.into());
            let inverse = residue(&others, p).invm(&u64::from(p)).expect("the factors of `a` differ");
            let value = others * &Int::from(u64::from(root) * inverse % u64::from(p));
            parts.push(Part { value, shifts: Vec::new() });
        }
        let b: Int = parts.iter().map(|part| part.value.clone()).sum();

        // A prime divides the value where `a*x + b` is a root of `k * n`, so at `x = (root - b) / a`.
        for prime in &mut self.base {
            let p = u64::from(prime.p);
            let a_inverse = residue(&a, prime.p).invm(&p);
            let minus_b = p - residue(&b, prime.p);
            let roots = [u64::from(prime.root), p - u64::from(prime.root)];
            let start =
                |root: u64, inverse: u64| ((inverse * (root + minus_b) + u64::from(self.radius)) % p) as u32;
            prime.starts = a_inverse.map(|inverse| roots.map(|root| start(root, inverse)));
            for part in &mut parts {
                let shift = 2 * residue(&part.value, prime.p) * a_inverse.unwrap_or(0) % p;
                part.shifts.push(shift as u32);
            }
        }
        cx.spend(self.base.len() * (8 + parts.len()));
        self.family = Family { a, a_factors, b, parts, visited: 0 };
    }

    /// The primes of a new `a`. It is near `sqrt(2 * k * n) / radius`, which makes the sieved values smallest.
    fn choose_factors(&mut self) -> Vec<u32> {
        let target = (self.kn.approximate() * 2.0).sqrt() / f64::from(self.radius);
        // `count` is how many primes of a middling size it takes to reach the target.
        let typical_prime = f64::from(self.base[self.base.len() * 2 / 3].p.min(2000));
        let count = (target.log2() / typical_prime.log2()).ceil().max(2.0) as u32;
        // Each failure widens the choice, so that this ends.
        let mut spread = 8;
        loop {
            let chosen = self.random_factors(target, count, spread);
            let are_distinct = chosen.is_sorted_by(|a, b| a < b);
            let none_divides_kn = chosen.iter().all(|&index| self.base[index as usize].root != 0);
            if are_distinct && none_divides_kn && self.used.insert(chosen.clone()) {
                return chosen;
            }
            spread += 1;
        }
    }

    /// The sorted indices of `count` odd primes of the base, whose product is near `target`. The greater `spread` is,
    /// the farther each may be from its ideal size.
    fn random_factors(&mut self, target: f64, count: u32, spread: usize) -> Vec<u32> {
        let last = self.base.len() - 1;
        let mut chosen = Vec::new();
        let mut rest = target;
        for still_needed in (1..=count).rev() {
            let ideal_size = rest.powf(1.0 / f64::from(still_needed));
            let ideal_index = self.base.partition_point(|prime| f64::from(prime.p) < ideal_size).min(last);
            // The last prime makes up for the others, so it has little freedom.
            let width = if still_needed == 1 { spread / 8 } else { spread.max(self.base.len() / 8) };
            let index = (ideal_index + self.random.below(width)).saturating_sub(width / 2).clamp(1, last);
            rest /= f64::from(self.base[index].p);
            chosen.push(index as u32);
        }
        chosen.sort_unstable();
        chosen
    }
}
