//! The literals and the basic operators of bit-vectors, spelled out in integer arithmetic as a script is read. A
//! *bit-vector* is a machine word of a fixed width. `elaborate/apply.rs` tries [`bit_operator`] on names that the
//! script has not declared, and `derived_bits.rs` builds the other operators from these.
//!
//! A vector of width `w` stands for its *number*, from 0 to `2^w - 1`, and [`Foreign::Cast`] leads from either to the
//! other. So `(bvadd x y)` at width 8 becomes `cast((cast(x) + cast(y)) mod 256)`. Below, `a` and `b` are the numbers
//! of the arguments.

use crate::num::Int;
use crate::smtlib::limits::MAX_BIT_WIDTH;
use crate::term::{Foreign, Kind, Op, Sort, Structure, Term, TermError, Terms};

/// A term, or the reason why it cannot be built.
type Built = Result<Term, TermError>;

/// Builds integer terms about bit-vectors of one width.
struct Bits<'a> {
    terms: &'a mut Terms,
    width: usize,
}

/// The comparison that a name such as `bvult` or `bvsge` ends in.
fn comparison(suffix: &str) -> Option<Op> {
    match suffix {
        "lt" => Some(Op::Lt),
        "le" => Some(Op::Le),
        "gt" => Some(Op::Gt),
        "ge" => Some(Op::Ge),
        _ => None,
    }
}

impl Bits<'_> {
    fn power_of_two(&mut self, exponent: usize) -> Term {
        self.terms.number(Int::from(2).pow(exponent as u32))
    }

    /// An application of an integer or Boolean operator.
    fn op<const N: usize>(&mut self, op: Op, arguments: [Term; N]) -> Built {
        self.terms.apply(op, &arguments)
    }

    /// The sort of the vectors of `width` bits. It fails unless that is from 1 to [`MAX_BIT_WIDTH`].
    fn sort(&mut self, width: usize) -> Result<Sort, TermError> {
        let Ok(width @ 1..=MAX_BIT_WIDTH) = u16::try_from(width) else {
            return Err(TermError::TooLarge(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}")));
        };
        self.terms.make_sort(|sorts| sorts.intern(Structure::BitVector(width)))
    }

    /// The bit-vector of `number`, which the caller knows to be from 0 to `2^width - 1`.
    fn vector(&mut self, number: Term, width: usize) -> Built {
        let sort = self.sort(width)?;
        Ok(self.terms.intern(Kind::Foreign(Foreign::Cast), &[number], sort))
    }

    /// The bit-vector of `number mod 2^width`.
    fn wrapped(&mut self, number: Term, width: usize) -> Built {
        // The width is checked before its power is computed.
        self.sort(width)?;
        let modulus = self.power_of_two(width);
        let reduced = self.op(Op::Mod, [number, modulus])?;
        self.vector(reduced, width)
    }

    /// The integer that `vector` spells, without a sign.
    fn number(&mut self, vector: Term) -> Term {
        self.terms.intern(Kind::Foreign(Foreign::Cast), &[vector], Sort::Int)
    }

    /// The value in two's complement: `ite(a >= 2^(w-1), a - 2^w, a)`.
    fn signed(&mut self, a: Term) -> Built {
        let half = self.power_of_two(self.width - 1);
        let whole = self.power_of_two(self.width);
        let is_negative = self.op(Op::Ge, [a, half])?;
        let negative = self.op(Op::Sub, [a, whole])?;
        self.op(Op::Ite, [is_negative, negative, a])
    }

    /// The number with every bit flipped: `2^w - 1 - a`.
    fn complement(&mut self, a: Term) -> Built {
        let whole = self.power_of_two(self.width);
        let one = self.terms.number(Int::ONE);
        self.op(Op::Sub, [whole, one, a])
    }

    /// The factor of a shift by the vector `distance`: `2^min(distance, w)`, which takes `w + 1` bits.
    fn shift_factor(&mut self, distance: Term) -> Built {
        let sort = self.sort(self.width + 1)?;
        Ok(self.terms.intern(Kind::Foreign(Foreign::PowerOfTwo), &[distance], sort))
    }

    /// The operation `name` on two vectors of this width, or `None` if there is no such operation.
    fn binary(&mut self, name: &str, left: Term, right: Term) -> Result<Option<Term>, TermError> {
        let a = self.number(left);
        let b = self.number(right);
        let zero = self.terms.number(Int::ZERO);
        if let Some(op) = name.strip_prefix("bvu").and_then(comparison) {
            return self.op(op, [a, b]).map(Some);
        }
        if let Some(op) = name.strip_prefix("bvs").and_then(comparison) {
            let sides = [self.signed(a)?, self.signed(b)?];
            return self.op(op, sides).map(Some);
        }
        // Most operations are done on integers, and the result is then reduced modulo `2^w`.
        let unwrapped = match name {
            "bvadd" => self.op(Op::Add, [a, b])?,
            "bvsub" => self.op(Op::Sub, [a, b])?,
            "bvmul" => self.op(Op::Mul, [a, b])?,
            // A shift to the left is `a * 2^b`, and one to the right is `a div 2^b`.
            "bvshl" | "bvlshr" | "bvashr" => {
                let power = self.shift_factor(right)?;
                let value = if name == "bvashr" { self.signed(a)? } else { a };
                let factor = self.number(power);
                self.op(if name == "bvshl" { Op::Mul } else { Op::Div }, [value, factor])?
            }
            // By the standard, the remainder by zero is `a`, and the quotient has every bit set.
            "bvudiv" | "bvurem" => {
                let is_by_zero = self.op(Op::Eq, [b, zero])?;
                let by_zero = if name == "bvurem" { a } else { self.complement(zero)? };
                let ordinary = self.op(if name == "bvurem" { Op::Mod } else { Op::Div }, [a, b])?;
                let result = self.op(Op::Ite, [is_by_zero, by_zero, ordinary])?;
                return self.vector(result, self.width).map(Some);
            }
            // `a | b = a + b - (a & b)`, and `a ^ b = a + b - 2 (a & b)`.
            "bvand" | "bvor" | "bvxor" => {
                let both =
                    self.terms.intern(Kind::Foreign(Foreign::BitAnd), &[left, right], self.terms.sort(left));
                let shared = self.number(both);
                let sum = self.op(Op::Add, [a, b])?;
                match name {
                    "bvand" => return Ok(Some(both)),
                    "bvor" => self.op(Op::Sub, [sum, shared])?,
                    _ => self.op(Op::Sub, [sum, shared, shared])?,
                }
            }
            _ => return Ok(None),
        };
        self.wrapped(unwrapped, self.width).map(Some)
    }

    /// `((v1 ∘ v2) ∘ ...) ∘ vn`, if `name` is a binary operation `∘`.
    fn apply_from_left(&mut self, name: &str, vectors: &[Term]) -> Result<Option<Term>, TermError> {
        let mut result = vectors[0];
        for &next in &vectors[1..] {
            let Some(combined) = self.binary(name, result, next)? else { return Ok(None) };
            result = combined;
        }
        Ok(Some(result))
    }

    /// An operation on the vector whose number is `a`, if `name` with these indices is one.
    fn unary(&mut self, name: &str, indices: &[usize], a: Term) -> Result<Option<Term>, TermError> {
        let width = self.width;
        Ok(Some(match (name, indices) {
            ("bv2nat" | "bv2int" | "ubv_to_int", []) => a,
            ("sbv_to_int", []) => self.signed(a)?,
            ("bvnot", []) => {
                let flipped = self.complement(a)?;
                self.vector(flipped, width)?
            }
            ("bvneg", []) => {
                let negated = self.op(Op::Sub, [a])?;
                self.wrapped(negated, width)?
            }
            ("zero_extend", &[more]) => self.vector(a, width.saturating_add(more))?,
            ("sign_extend", &[more]) => {
                let value = self.signed(a)?;
                self.wrapped(value, width.saturating_add(more))?
            }
            // The bits from `high` down to `low` are `(a div 2^low) mod 2^(high + 1 - low)`.
            ("extract", &[high, low]) if low <= high && high < width => {
                let factor = self.power_of_two(low);
                let shifted = self.op(Op::Div, [a, factor])?;
                self.wrapped(shifted, high + 1 - low)?
            }
            _ => return Ok(None),
        }))
    }

    /// The concatenation `2^low_width * a + b`, where `a` has this width and `b` has `low_width` bits.
    fn concat(&mut self, a: Term, b: Term, low_width: usize) -> Built {
        let factor = self.power_of_two(low_width);
        let high = self.op(Op::Mul, [factor, a])?;
        let sum = self.op(Op::Add, [high, b])?;
        self.vector(sum, self.width + low_width)
    }
}

/// The bit-vector that `#x...` or `#b...` spells.
pub fn bit_literal(terms: &mut Terms, text: &str) -> Built {
    let digits = &text[2..];
    let bits_per_digit = if text.starts_with("#x") { 4 } else { 1 };
    let width = digits.len() * bits_per_digit;
    let mut bits = Bits { terms, width };
    // The width is checked before the digits are converted.
    bits.sort(width)?;
    let value = num_bigint::BigInt::parse_bytes(digits.as_bytes(), 1 << bits_per_digit)
        .ok_or_else(|| TermError::Arity("malformed bit-vector".into()))?;
    let number = bits.terms.number(value.into());
    bits.vector(number, width)
}

/// An application of `name` with these indices, as in `((_ extract 7 0) x)`. It is `None` if `name` is no basic
/// operator of bit-vectors, or if the arguments do not fit it. It fails if the result would have no valid width.
pub fn bit_operator(
    terms: &mut Terms,
    name: &str,
    indices: &[usize],
    arguments: &[Term],
) -> Result<Option<Term>, TermError> {
    // An argument that is no bit-vector has no width. Its entry in `numbers` is then meaningless, and is not used.
    let widths: Vec<Option<usize>> =
        arguments.iter().map(|&argument| terms.sorts.width(terms.sort(argument)).map(usize::from)).collect();
    let mut bits = Bits { width: widths.first().copied().flatten().unwrap_or(0), terms };
    let numbers: Vec<Term> = arguments.iter().map(|&argument| bits.number(argument)).collect();
    let is_associative = matches!(name, "bvadd" | "bvmul" | "bvand" | "bvor" | "bvxor");
    match (name, indices, &numbers[..]) {
        // A literal such as `(_ bv5 8)`.
        (_, &[width], []) if let Some(Ok(value)) = name.strip_prefix("bv").map(str::parse) => {
            let number = bits.terms.number(value);
            bits.wrapped(number, width).map(Some)
        }
        ("int2bv" | "int_to_bv", &[width], [_]) if bits.terms.sort(arguments[0]) == Sort::Int => {
            bits.wrapped(arguments[0], width).map(Some)
        }
        _ if widths.contains(&None) => Ok(None),
        (_, _, &[a]) => bits.unary(name, indices, a),
        ("concat", [], &[a, b]) => bits.concat(a, b, widths[1].unwrap_or(0)).map(Some),
        (_, [], [_, _, rest @ ..])
            if widths.iter().all(|other| *other == widths[0]) && (rest.is_empty() || is_associative) =>
        {
            bits.apply_from_left(name, arguments)
        }
        _ => Ok(None),
    }
}
