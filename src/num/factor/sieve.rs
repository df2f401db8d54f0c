//! The self-initialising quadratic sieve, with one large prime (Contini, "Factoring integers with the
//! self-initializing quadratic sieve").
//!
//! It collects *relations*: numbers `u` such that `u * u - k * n` has only small prime factors, those of the *base*.
//! Some of them multiply to a square `y * y`, and then the product of their `u`s, minus `y`, often shares a factor
//! with `n`. Taking `u = a * x + b` with `b * b = k * n` modulo `a` makes `a` a known factor and the rest small, and
//! a prime divides the rest on two residue classes of `x`, which a sieve marks.
use crate::base::{Context, Map, Random, Set};
use crate::num::int::Int;
use crate::num::tuning::{LARGE_PRIME_RATIO, SIEVE_SIZES, SIEVE_SLACK_BITS, UNSIEVED_PRIMES};
use num_modular::{ModularPow, ModularUnaryOps};
use num_traits::ToPrimitive;

/// A prime of the base, modulo which `k * n` is the square of `root`.
struct Prime {
    p: u32,
    root: u32,
    log: u8,
    /// The first places in the interval at which it divides. It is not sieved if it divides `a`.
    starts: Option<[u32; 2]>,
}

#[derive(Clone)]
struct Relation {
    u: Int,
    /// Places in the base, with repetitions. One past the end stands for -1.
    factors: Vec<u32>,
    /// A large prime that occurs twice, or 1.
    large: u64,
}

/// The polynomials with one `a`. Their `b`s are the sums of `parts` with all choices of signs but the last.
#[derive(Default)]
struct Family {
    a: Int,
    a_factors: Vec<u32>,
    b: Int,
    /// Each with how far a change of its sign moves the starts of each prime.
    parts: Vec<(Int, Vec<u32>)>,
    visited: u32,
}

pub struct Sieve {
    n: Int,
    kn: Int,
    base: Vec<Prime>,
    /// `x` runs from minus this to this.
    radius: u32,
    family: Family,
    used: Set<Vec<u32>>,
    random: Random,
    partial: Map<u64, Relation>,
    relations: Vec<Relation>,
    /// Gaussian elimination modulo 2. By leading column, a row and the relations that sum to it.
    pivots: Vec<Option<[Vec<u64>; 2]>>,
}

fn residue(n: &Int, p: u32) -> u64 {
    let size =
        n.big().iter_u32_digits().rev().fold(0, |rest, digit| (rest << 32 | u64::from(digit)) % u64::from(p));
    if n.is_negative() && size > 0 { u64::from(p) - size } else { size }
}

/// A square root modulo a prime, by Tonelli and Shanks.
fn square_root(a: u64, p: u64) -> Option<u64> {
    let is_square = |a: u64| a.powm((p - 1) / 2, &p) == 1;
    if a == 0 || p == 2 || !is_square(a) {
        return (a == 0 || p == 2).then_some(a);
    }
    let mut twos = (p - 1).trailing_zeros();
    let odd = (p - 1) >> twos;
    let (mut generator, mut error, mut root) =
        ((2..p).find(|&z| !is_square(z))?.powm(odd, &p), a.powm(odd, &p), a.powm(odd.div_ceil(2), &p));
    while error != 1 {
        let order = (1..twos).find(|&i| error.powm(1u64 << i, &p) == 1)?;
        let step = generator.powm(1u64 << (twos - order - 1), &p);
        (twos, generator) = (order, step * step % p);
        (error, root) = (error * generator % p, root * step % p);
    }
    Some(root)
}

/// The multiplier `k` for which the most small primes are in the base, by the estimate of Knuth and Schroeppel.
fn multiplier(n: &Int) -> u32 {
    let small: Vec<(u64, u64)> =
        num_prime::nt_funcs::primes(200).into_iter().skip(1).map(|p| (p, residue(n, p as u32))).collect();
    let merit = |k: u64| {
        let worth = |&(p, r): &(u64, u64)| match (k * r % p).powm((p - 1) / 2, &p) { 0 => 1.0, 1 => 2.0, _ => 0.0 } * (p as f64).log2() / p as f64;
        small.iter().map(worth).sum::<f64>() - (k as f64).log2() / 2.0
            + match k * residue(n, 8) % 8 {
                1 => 2.0,
                5 => 1.0,
                _ => 0.5,
            }
    };
    let rated = [1, 3, 5, 7, 11, 13, 15, 17, 19, 21, 23, 29, 31, 33, 35, 37].map(|k| (merit(k.into()), k));
    rated.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |best| best.1)
}

impl Sieve {
    /// `n` must be beyond a word, and no power.
    pub fn new(n: &Int, cx: &Context) -> Self {
        let &(_, size, radius) = SIEVE_SIZES
            .iter()
            .find(|row| n.bits() <= row.0)
            .expect("the table reaches the longest number that is sieved");
        let kn = n * &Int::from(multiplier(n));
        let prime = |p: u64| {
            Some(Prime {
                p: p as u32,
                root: square_root(residue(&kn, p as u32), p)? as u32,
                log: (p + p / 2).ilog2() as u8,
                starts: None,
            })
        };
        let base: Vec<Prime> =
            num_prime::nt_funcs::nprimes(3 * size).into_iter().filter_map(prime).take(size).collect();
        cx.spend(64 * size);
        Self {
            n: n.clone(),
            kn,
            pivots: vec![None; base.len() + 1],
            base,
            radius,
            family: Family::default(),
            used: Set::default(),
            random: Random::new(0),
            partial: Map::default(),
            relations: Vec::new(),
        }
    }

    /// Chooses a new `a`, near `sqrt(2 * k * n) / radius`, which makes the sieved values smallest.
    fn choose_factors(&mut self) -> Vec<u32> {
        let target = (self.kn.approximate() * 2.0).sqrt() / f64::from(self.radius);
        let count = (target.log2() / f64::from(self.base[self.base.len() * 2 / 3].p.min(2000)).log2())
            .ceil()
            .max(2.0);
        let place =
            |size: f64| self.base.partition_point(|prime| f64::from(prime.p) < size).min(self.base.len() - 1);
        for spread in 8.. {
            let (mut chosen, mut rest) = (Vec::new(), target);
            for left in (1..=count as u32).rev() {
                let width = if left == 1 { spread / 8 } else { spread.max(self.base.len() / 8) };
                let index = (place(rest.powf(1.0 / f64::from(left))) + self.random.below(width))
                    .saturating_sub(width / 2)
                    .clamp(1, self.base.len() - 1);
                rest /= f64::from(self.base[index].p);
                chosen.push(index as u32);
            }
            chosen.sort_unstable();
            if chosen.is_sorted_by(|a, b| a < b)
                && chosen.iter().all(|&i| self.base[i as usize].root != 0)
                && self.used.insert(chosen.clone())
            {
                return chosen;
            }
        }
        unreachable!("the range has no end")
    }

    fn next_family(&mut self, cx: &Context) {
        let a_factors = self.choose_factors();
        let a = a_factors.iter().fold(Int::ONE, |a, &i| a * &Int::from(self.base[i as usize].p));
        let part = |&i: &u32| {
            let Prime { p, root, .. } = self.base[i as usize];
            let others = a.div_exact(&p.into());
            let inverse = residue(&others, p).invm(&u64::from(p)).expect("the factors of `a` differ");
            (others * &Int::from(u64::from(root) * inverse % u64::from(p)), Vec::new())
        };
        let mut parts: Vec<(Int, Vec<u32>)> = a_factors.iter().map(part).collect();
        let b: Int = parts.iter().map(|part| part.0.clone()).sum();
        for prime in &mut self.base {
            let p = u64::from(prime.p);
            let (inverse, offset) = (residue(&a, prime.p).invm(&p), p - residue(&b, prime.p));
            let start =
                |root: u64, inverse: u64| ((inverse * (root + offset) + u64::from(self.radius)) % p) as u32;
            prime.starts = inverse.map(|inverse| {
                [prime.root.into(), p - u64::from(prime.root)].map(|root| start(root, inverse))
            });
            parts.iter_mut().for_each(|(part, moves)| {
                moves.push((2 * residue(part, prime.p) * inverse.unwrap_or(0) % p) as u32)
            });
        }
        cx.spend(self.base.len() * (8 + parts.len()));
        self.family = Family { a, a_factors, b, parts, visited: 0 };
    }

    /// Changes one sign in `b`, in the order of a Gray code.
    fn next_polynomial(&mut self, cx: &Context) {
        let family = &mut self.family;
        family.visited += 1;
        let flipped = family.visited.trailing_zeros() as usize;
        if flipped + 1 >= family.parts.len() {
            return self.next_family(cx);
        }
        let ((part, moves), subtracts) = (&family.parts[flipped], family.visited >> (flipped + 1) & 1 == 0);
        family.b.add_product(part, &Int::from(if subtracts { -2 } else { 2 }));
        for (prime, &step) in self.base.iter_mut().zip(moves) {
            for start in prime.starts.iter_mut().flatten() {
                *start += if subtracts { step } else { prime.p - step };
                *start -= if *start >= prime.p { prime.p } else { 0 };
            }
        }
    }

    /// Sieves one polynomial, which may find a proper factor.
    pub fn advance(&mut self, cx: &Context) -> Option<Int> {
        self.next_polynomial(cx);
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
        cx.spend(logs.len() / 16 + self.base.len());
        let large_limit = u64::from(self.base[self.base.len() - 1].p) * LARGE_PRIME_RATIO;
        let threshold =
            (self.kn.bits() as u32 / 2 + self.radius.ilog2() - large_limit.ilog2() - SIEVE_SLACK_BITS) as u8;
        let promising = logs
            .chunks(64)
            .enumerate()
            .filter(|(_, chunk)| chunk.iter().fold(0, |most, &log| log.max(most)) >= threshold);
        let places = promising
            .flat_map(|(i, chunk)| (64 * i as u32..).zip(chunk))
            .filter(|&(_, &log)| log >= threshold);
        places.into_iter().find_map(|(place, _)| {
            cx.spend(100 + self.base.len() / 2);
            let mut relation = self.relation_at(place).filter(|relation| relation.large < large_limit)?;
            if relation.large > 1 {
                let other = self.partial.entry(relation.large).or_insert_with(|| relation.clone());
                if other.u == relation.u {
                    return None;
                }
                relation.u *= &other.u;
                relation.factors.extend(&other.factors);
            }
            self.eliminate(relation, cx)
        })
    }

    fn relation_at(&self, place: u32) -> Option<Relation> {
        let Family { a, b, a_factors, .. } = &self.family;
        let u = a * &Int::from(i64::from(place) - i64::from(self.radius)) + b;
        let (value, mut factors) = ((&u * &u - &self.kn).div_exact(a), a_factors.clone());
        factors.extend(value.is_negative().then_some(self.base.len() as u32));
        let mut rest = Some(value.big().magnitude().clone()).filter(|_| !value.is_zero())?;
        for (i, prime) in (0..)
            .zip(&self.base)
            .filter(|(_, prime)| prime.starts.is_none_or(|starts| starts.contains(&(place % prime.p))))
        {
            while (&rest % prime.p).bits() == 0 {
                rest /= prime.p;
                factors.push(i);
            }
        }
        Some(Relation { u: u.abs(), factors, large: rest.to_u64()? })
    }

    /// Adds a relation to the matrix. If it depends on earlier ones, they make a square together.
    fn eliminate(&mut self, relation: Relation, cx: &Context) -> Option<Int> {
        let own = self.relations.len();
        let [mut row, mut members] = [0; 2].map(|_| vec![0u64; self.pivots.len() / 64 + 1]);
        relation.factors.iter().for_each(|&i| row[i as usize / 64] ^= 1 << (i % 64));
        members[own / 64] = 1 << (own % 64);
        self.relations.push(relation);
        // Large primes are rare, so eliminating them first keeps the rows sparse.
        while let Some(word) = row.iter().rposition(|&word| word != 0) {
            let slot = &mut self.pivots[64 * word + row[word].ilog2() as usize];
            let Some(pivot) = slot else {
                *slot = Some([row, members]);
                return None;
            };
            cx.spend(1 + members.len() / 16);
            row.truncate(word + 1);
            for (own, other) in [&mut row, &mut members].into_iter().zip(pivot) {
                own.iter_mut().zip(other).for_each(|(a, b)| *a ^= *b);
            }
        }
        let (mut x, mut y, mut odd) = (Int::ONE, Int::ONE, vec![false; self.base.len()]);
        for (_, relation) in
            self.relations.iter().enumerate().filter(|(i, _)| members[i / 64] >> (i % 64) & 1 == 1)
        {
            cx.spend(16 * relation.factors.len());
            y *= &Int::from(relation.large);
            for i in relation.factors.iter().map(|&i| i as usize).filter(|&i| i < self.base.len()) {
                odd[i] ^= true;
                y *= &Int::from(if odd[i] { 1 } else { self.base[i].p });
            }
            (x, y) = ((x * &relation.u).modulo(&self.n), y.modulo(&self.n));
        }
        self.relations.pop();
        Some((x - &y).gcd(&self.n)).filter(|shared| !shared.is_one() && *shared != self.n)
    }
}
