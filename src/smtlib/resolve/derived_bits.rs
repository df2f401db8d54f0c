//! The operators of bit-vectors that are defined from simpler ones, such as signed division, rotations and overflow
//! tests.
//!
//! Each is spelled out in the basic operators of `bit_vectors.rs` as a script is read, so `(bvnand x y)` becomes
//! `(bvnot (bvand x y))`. `extensions.rs` tries [`derived_bit_operator`] on a name that is no basic operator. Below,
//! `w` is the width of the arguments, and the *magnitude* of a vector is its absolute value in two's complement.

use super::bit_vectors::bit_operator;
use super::fitting::Application;
use crate::num::Int;
use crate::smtlib::limits::MAX_BIT_WIDTH;
use crate::term::{Op, Sort, Term, TermError, Terms};

/// A term, or the reason why it cannot be built.
type Built = Result<Term, TermError>;

/// How the bits of a vector are read as a number.
#[derive(Clone, Copy)]
enum Reading {
    Unsigned,
    /// In two's complement.
    Signed,
}

/// Builds terms about the bit-vectors of one width.
struct Vectors<'a> {
    terms: &'a mut Terms,
    width: usize,
}

/// The term for an application, or `None` if it is of none of these operators or its arguments do not fit.
pub fn derived_bit_operator(terms: &mut Terms, application: Application) -> Option<Built> {
    let Application { name, indices, arguments, .. } = application;
    let first = terms.sort(*arguments.first()?);
    let width = terms.sorts.width(first).map_or(0, usize::from);
    let has_one_sort = arguments.iter().all(|&argument| terms.sort(argument) == first);
    let has_only_vectors =
        arguments.iter().all(|&argument| terms.sorts.width(terms.sort(argument)).is_some());
    let index = match indices {
        [] => None,
        [index] => Some(index.parse::<usize>().ok()?),
        _ => return None,
    };
    let mut vectors = Vectors { terms, width };
    match (name, index, arguments) {
        ("nat2bv", Some(width), &[number]) if first == Sort::Int => {
            Some(vectors.apply_indexed("int2bv", &[width], &[number]))
        }
        ("mkbv", None, _) if has_one_sort && first == Sort::Bool => Some(vectors.of_truths(arguments)),
        ("concat", None, _) if has_only_vectors => Some(vectors.apply_from_left("concat", arguments)),
        _ if !has_only_vectors || !has_one_sort => None,
        (_, Some(index), &[vector]) => vectors.with_index(name, index, vector),
        (_, None, &[vector]) => vectors.unary(name, vector),
        (_, None, &[left, right]) => vectors.binary(name, [left, right]),
        _ => None,
    }
}

impl Vectors<'_> {
    /// The operator `((_ name index) vector)`, if there is one.
    fn with_index(&mut self, name: &str, index: usize, vector: Term) -> Option<Built> {
        Some(match name {
            "rotate_left" => self.rotate_left(vector, index % self.width),
            "rotate_right" => self.rotate_left(vector, (self.width - index % self.width) % self.width),
            "repeat" => self.repeat(vector, index),
            "bit2bool" if index < self.width => self.is_set(vector, index),
            "bv2int" => self.number(Reading::Unsigned, vector),
            _ => return None,
        })
    }

    /// The operator `(name vector)`, if there is one.
    fn unary(&mut self, name: &str, vector: Term) -> Option<Built> {
        Some(match name {
            "bvnego" => self.overflows(Reading::Signed, Op::Sub, &[vector]),
            // These give one bit: whether any bit is set, and whether all are. The vector of -1 has all bits set.
            "bvredor" => self.compare_with(Op::Distinct, vector, 0).and_then(|any| self.of_truths(&[any])),
            "bvredand" => self.compare_with(Op::Eq, vector, -1).and_then(|all| self.of_truths(&[all])),
            _ => return None,
        })
    }

    /// The operator `(name left right)`, if there is one. A name such as `bvuaddo` asks whether the operation
    /// overflows.
    fn binary(&mut self, name: &str, pair: [Term; 2]) -> Option<Built> {
        Some(match name {
            "bvnand" => self.complement_of("bvand", pair),
            "bvnor" => self.complement_of("bvor", pair),
            "bvxnor" => self.complement_of("bvxor", pair),
            "bvcomp" => self.terms.apply(Op::Eq, &pair).and_then(|same| self.of_truths(&[same])),
            "bvsdiv" => self.signed_quotient(pair),
            "bvsrem" => self.signed_remainder(pair),
            "bvsmod" => self.signed_modulus(pair),
            "ext_rotate_left" => self.rotate_by_term(pair, "bvshl", "bvlshr"),
            "ext_rotate_right" => self.rotate_by_term(pair, "bvlshr", "bvshl"),
            "bvuaddo" => self.overflows(Reading::Unsigned, Op::Add, &pair),
            "bvusubo" => self.overflows(Reading::Unsigned, Op::Sub, &pair),
            "bvumulo" => self.overflows(Reading::Unsigned, Op::Mul, &pair),
            "bvsaddo" => self.overflows(Reading::Signed, Op::Add, &pair),
            "bvssubo" => self.overflows(Reading::Signed, Op::Sub, &pair),
            "bvsmulo" => self.overflows(Reading::Signed, Op::Mul, &pair),
            "bvsdivo" => self.quotient_overflows(pair),
            "bvumul_noovfl" => self.is_below_ceiling(Reading::Unsigned, Op::Mul, &pair),
            "bvsmul_noovfl" => self.is_below_ceiling(Reading::Signed, Op::Mul, &pair),
            "bvsmul_noudfl" => self.is_above_floor(Reading::Signed, Op::Mul, &pair),
            _ => return None,
        })
    }

    /// An application of the basic operator `(_ name index ...)`.
    fn apply_indexed(&mut self, name: &str, indices: &[usize], arguments: &[Term]) -> Built {
        let built = bit_operator(self.terms, name, indices, arguments)?;
        built.ok_or_else(|| TermError::Arity(format!("the arguments do not fit '{name}'")))
    }

    /// An application of the basic operator `name`.
    fn apply(&mut self, name: &str, arguments: &[Term]) -> Built {
        self.apply_indexed(name, &[], arguments)
    }

    /// `((a1 ∘ a2) ∘ ...) ∘ an`, where `∘` is the basic operator `name`.
    fn apply_from_left(&mut self, name: &str, arguments: &[Term]) -> Built {
        let mut result = arguments[0];
        for &next in &arguments[1..] {
            result = self.apply(name, &[result, next])?;
        }
        Ok(result)
    }

    /// The vector of `value mod 2^width`.
    fn constant(&mut self, value: impl Into<Int>, width: usize) -> Built {
        let number = self.terms.number(value.into());
        self.apply_indexed("int2bv", &[width], &[number])
    }

    /// The integer that `vector` spells in this reading.
    fn number(&mut self, reading: Reading, vector: Term) -> Built {
        match reading {
            Reading::Unsigned => self.apply("ubv_to_int", &[vector]),
            Reading::Signed => self.apply("sbv_to_int", &[vector]),
        }
    }

    /// The formula that `vector` stands in `relation` to the vector of `value`.
    fn compare_with(&mut self, relation: Op, vector: Term, value: i64) -> Built {
        let constant = self.constant(value, self.width)?;
        self.terms.apply(relation, &[vector, constant])
    }

    /// The vector that has a 1 for each formula that holds. The first is the lowest bit.
    fn of_truths(&mut self, formulas: &[Term]) -> Built {
        let one = self.constant(1, 1)?;
        let zero = self.constant(0, 1)?;
        let mut bits = Vec::new();
        for &formula in formulas.iter().rev() {
            bits.push(self.terms.apply(Op::Ite, &[formula, one, zero])?);
        }
        self.apply_from_left("concat", &bits)
    }

    /// The formula that the bit at `position` is 1.
    fn is_set(&mut self, vector: Term, position: usize) -> Built {
        let bit = self.apply_indexed("extract", &[position, position], &[vector])?;
        let one = self.constant(1, 1)?;
        self.terms.apply(Op::Eq, &[bit, one])
    }

    /// The result of the basic operator `name`, with every bit flipped.
    fn complement_of(&mut self, name: &str, pair: [Term; 2]) -> Built {
        let vector = self.apply(name, &pair)?;
        self.apply("bvnot", &[vector])
    }

    /// The concatenation of `count` copies of `vector`. It fails if `count` is 0, or if the result would be too wide.
    fn repeat(&mut self, vector: Term, count: usize) -> Built {
        if !(1..=usize::from(MAX_BIT_WIDTH) / self.width).contains(&count) {
            return Err(TermError::TooLarge(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")));
        }
        // Side by side, the copies of `v` spell `v (1 + 2^w + 2^(2w) + ...)`, and that sum is geometric.
        let whole = self.width * count;
        let all_ones = |width: usize| Int::from(2).pow(width as u32) - 1;
        let factor = self.terms.number(all_ones(whole).div_exact(&all_ones(self.width)));
        let number = self.number(Reading::Unsigned, vector)?;
        let product = self.terms.apply(Op::Mul, &[factor, number])?;
        self.apply_indexed("int2bv", &[whole], &[product])
    }

    /// The top `distance` bits move to the bottom. The distance is less than the width.
    fn rotate_left(&mut self, vector: Term, distance: usize) -> Built {
        if distance == 0 {
            return Ok(vector);
        }
        let cut = self.width - distance;
        let low = self.apply_indexed("extract", &[cut - 1, 0], &[vector])?;
        let high = self.apply_indexed("extract", &[self.width - 1, cut], &[vector])?;
        self.apply("concat", &[low, high])
    }

    /// A rotation by a `distance` that is itself a vector. With `n = distance mod w`, it is the shift `forward` by `n`
    /// plus the shift `backward` by `w - n`. The two have no bit in common, so adding them joins their bits.
    fn rotate_by_term(&mut self, [vector, distance]: [Term; 2], forward: &str, backward: &str) -> Built {
        let width = self.constant(self.width, self.width)?;
        let distance = self.apply("bvurem", &[distance, width])?;
        let rest = self.apply("bvsub", &[width, distance])?;
        let moved = self.apply(forward, &[vector, distance])?;
        let wrapped = self.apply(backward, &[vector, rest])?;
        self.apply("bvadd", &[moved, wrapped])
    }

    fn is_negative(&mut self, vector: Term) -> Built {
        let zero = self.constant(0, self.width)?;
        self.apply("bvslt", &[vector, zero])
    }

    fn signs_differ(&mut self, [left, right]: [Term; 2]) -> Built {
        let signs = [self.is_negative(left)?, self.is_negative(right)?];
        self.terms.apply(Op::Xor, &signs)
    }

    fn negated_if(&mut self, condition: Term, vector: Term) -> Built {
        let negated = self.apply("bvneg", &[vector])?;
        self.terms.apply(Op::Ite, &[condition, negated, vector])
    }

    fn magnitude(&mut self, vector: Term) -> Built {
        let is_negative = self.is_negative(vector)?;
        self.negated_if(is_negative, vector)
    }

    /// The quotient of the magnitudes, negated if the signs differ. So it rounds towards zero.
    fn signed_quotient(&mut self, [dividend, divisor]: [Term; 2]) -> Built {
        let magnitudes = [self.magnitude(dividend)?, self.magnitude(divisor)?];
        let quotient = self.apply("bvudiv", &magnitudes)?;
        let is_negative = self.signs_differ([dividend, divisor])?;
        self.negated_if(is_negative, quotient)
    }

    /// The remainder of the magnitudes, with the sign of the dividend.
    fn signed_remainder(&mut self, [dividend, divisor]: [Term; 2]) -> Built {
        let magnitudes = [self.magnitude(dividend)?, self.magnitude(divisor)?];
        let remainder = self.apply("bvurem", &magnitudes)?;
        let is_negative = self.is_negative(dividend)?;
        self.negated_if(is_negative, remainder)
    }

    /// The remainder with the sign of the divisor. Adding the divisor once mends one that has the other sign.
    fn signed_modulus(&mut self, [dividend, divisor]: [Term; 2]) -> Built {
        let remainder = self.signed_remainder([dividend, divisor])?;
        let conditions =
            [self.compare_with(Op::Distinct, remainder, 0)?, self.signs_differ([dividend, divisor])?];
        let has_wrong_sign = self.terms.apply(Op::And, &conditions)?;
        let mended = self.apply("bvadd", &[remainder, divisor])?;
        self.terms.apply(Op::Ite, &[has_wrong_sign, mended, remainder])
    }

    /// The formula that a signed division overflows. Only the least number divided by -1 does, and the least number is
    /// the only one whose negation overflows.
    fn quotient_overflows(&mut self, [dividend, divisor]: [Term; 2]) -> Built {
        let is_least = self.overflows(Reading::Signed, Op::Sub, &[dividend])?;
        let is_minus_one = self.compare_with(Op::Eq, divisor, -1)?;
        self.terms.apply(Op::And, &[is_least, is_minus_one])
    }

    /// The result of an operation on the numbers that the vectors spell, with no wrapping.
    fn without_wrapping(&mut self, reading: Reading, op: Op, vectors: &[Term]) -> Built {
        let mut numbers = Vec::new();
        for &vector in vectors {
            numbers.push(self.number(reading, vector)?);
        }
        self.terms.apply(op, &numbers)
    }

    /// The least number that a vector can spell. There are `2^width` from there on.
    fn least(&self, reading: Reading) -> Int {
        match reading {
            Reading::Unsigned => Int::ZERO,
            Reading::Signed => -Int::from(2).pow(self.width as u32 - 1),
        }
    }

    /// The formula that the result of `op`, without wrapping, is at least the least number that a vector can spell.
    fn is_above_floor(&mut self, reading: Reading, op: Op, vectors: &[Term]) -> Built {
        let sides = [self.without_wrapping(reading, op, vectors)?, self.terms.number(self.least(reading))];
        self.terms.apply(Op::Ge, &sides)
    }

    /// The formula that the result of `op`, without wrapping, is at most the greatest number that a vector can spell.
    fn is_below_ceiling(&mut self, reading: Reading, op: Op, vectors: &[Term]) -> Built {
        let ceiling = self.least(reading) + Int::from(2).pow(self.width as u32);
        let sides = [self.without_wrapping(reading, op, vectors)?, self.terms.number(ceiling)];
        self.terms.apply(Op::Lt, &sides)
    }

    /// The formula that the result of `op`, without wrapping, is no number that a vector can spell.
    fn overflows(&mut self, reading: Reading, op: Op, vectors: &[Term]) -> Built {
        let bounds =
            [self.is_above_floor(reading, op, vectors)?, self.is_below_ceiling(reading, op, vectors)?];
        let fits = self.terms.apply(Op::And, &bounds)?;
        self.terms.apply(Op::Not, &[fits])
    }
}
