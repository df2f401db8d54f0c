//! The operators of reals and of bit-vectors. Those of bit-vectors are spelled out in integer arithmetic.

use crate::num::{Int, ParseIntError};
use crate::smtlib::limits::{MAX_BIT_WIDTH, MAX_NUMERAL_DIGITS};
use crate::term::{Foreign, Kind, Op, Sort, Structure, Term, TermError, Terms};

type Built = Result<Term, TermError>;

pub fn real_sort(terms: &mut Terms) -> Result<Sort, TermError> {
    terms.make_sorts(|sorts| sorts.intern(Structure::Real).map_err(TermError::TooLarge), TermError::TooLarge)
}

/// An integer term as a real. Any other stays as it is.
pub fn promote(terms: &mut Terms, term: Term) -> Built {
    if terms.sort(term) != Sort::Int {
        return Ok(term);
    }
    let real = real_sort(terms)?;
    Ok(terms.intern(Kind::Foreign(Foreign::ToReal), &[term], real))
}

pub fn decimal(terms: &mut Terms, text: &str) -> Built {
    if text.len() > MAX_NUMERAL_DIGITS {
        return Err(TermError::TooLarge(format!("a decimal has more than {MAX_NUMERAL_DIGITS} digits")));
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = format!("{whole}{fraction}")
        .parse()
        .map_err(|error: ParseIntError| TermError::TooLarge(error.to_string()))?;
    let parts = [digits, Int::from(10).pow(fraction.len() as u32)].map(|number| terms.number(number));
    real_operator(terms, "/", &parts).expect("it is an operator of reals")
}

/// An application of `name`, if that is an operator of reals for these arguments.
pub fn real_operator(terms: &mut Terms, name: &str, arguments: &[Term]) -> Option<Built> {
    let has_real = arguments.iter().any(|&argument| terms.sorts.is_real(terms.sort(argument)));
    let is_shared =
        || matches!(name, "+" | "-" | "*" | "<" | "<=" | ">" | ">=" | "=" | "distinct" | "ite" | "abs");
    (matches!(name, "/" | "to_real" | "to_int" | "is_int") || (has_real && is_shared())).then(|| {
        let (real, arguments) = (
            real_sort(terms)?,
            arguments.iter().map(|&argument| promote(terms, argument)).collect::<Result<Vec<_>, _>>()?,
        );
        if let Some(op) = Op::named(name).filter(|op| matches!(op, Op::Eq | Op::Distinct | Op::Ite)) {
            return terms.apply(op, &arguments);
        }
        let least = if matches!(name, "/" | "<" | "<=" | ">" | ">=") { 2 } else { 1 };
        terms.check_call(
            name,
            &vec![real; if name.len() > 2 { 1 } else { arguments.len().max(least) }],
            &arguments,
        )?;
        let mut fold = |operation| {
            arguments[1..].iter().fold(arguments[0], |left, &right| {
                terms.intern(Kind::Foreign(operation), &[left, right], real)
            })
        };
        match (name, Op::named(name)) {
            ("*", _) => Ok(fold(Foreign::RealMul)),
            ("/", _) => Ok(fold(Foreign::RealDiv)),
            (_, Some(op)) => {
                Ok(terms.intern(Kind::Op(op), &arguments, if least == 2 { Sort::Bool } else { real }))
            }
            ("to_real", _) => Ok(arguments[0]),
            _ => {
                let floor = terms.intern(Kind::Foreign(Foreign::ToInt), &arguments, Sort::Int);
                let back = promote(terms, floor)?;
                if name == "to_int" { Ok(floor) } else { terms.apply(Op::Eq, &[back, arguments[0]]) }
            }
        }
    })
}

/// Builds integer terms about bit-vectors of one width.
struct Bits<'a> {
    terms: &'a mut Terms,
    width: usize,
}

impl Bits<'_> {
    fn power(&mut self, exponent: usize) -> Term {
        self.terms.number(Int::from(2).pow(exponent as u32))
    }

    fn op<const N: usize>(&mut self, op: Op, arguments: [Term; N]) -> Built {
        self.terms.apply(op, &arguments)
    }

    fn sort(&mut self, width: usize) -> Result<Sort, TermError> {
        let width = u16::try_from(width).ok().filter(|width| (1..=MAX_BIT_WIDTH).contains(width));
        let width = width.ok_or_else(|| {
            TermError::TooLarge(format!("a bit-vector needs a width from 1 to {MAX_BIT_WIDTH}"))
        })?;
        self.terms.make_sorts(
            |sorts| sorts.intern(Structure::BitVector(width)).map_err(TermError::TooLarge),
            TermError::TooLarge,
        )
    }

    /// The bit-vector of a number that fits.
    fn vector(&mut self, number: Term, width: usize) -> Built {
        let sort = self.sort(width)?;
        Ok(self.terms.intern(Kind::Foreign(Foreign::Cast), &[number], sort))
    }

    fn wrapped(&mut self, number: Term, width: usize) -> Built {
        self.sort(width)?;
        let modulus = self.power(width);
        let reduced = self.op(Op::Mod, [number, modulus])?;
        self.vector(reduced, width)
    }

    fn number(&mut self, vector: Term) -> Term {
        self.terms.intern(Kind::Foreign(Foreign::Cast), &[vector], Sort::Int)
    }

    fn signed(&mut self, number: Term) -> Built {
        let (half, whole) = (self.power(self.width - 1), self.power(self.width));
        let (is_negative, negative) = (self.op(Op::Ge, [number, half])?, self.op(Op::Sub, [number, whole])?);
        self.op(Op::Ite, [is_negative, negative, number])
    }

    fn not(&mut self, number: Term) -> Built {
        let (whole, one) = (self.power(self.width), self.power(0));
        self.op(Op::Sub, [whole, one, number])
    }

    /// An operation on two vectors of the width, if `name` is one.
    fn binary(&mut self, name: &str, vectors: [Term; 2]) -> Result<Option<Term>, TermError> {
        let ([a, b], width, zero) =
            (vectors.map(|vector| self.number(vector)), self.width, self.terms.number(Int::ZERO));
        let order = |suffix| {
            [("lt", Op::Lt), ("le", Op::Le), ("gt", Op::Gt), ("ge", Op::Ge)]
                .into_iter()
                .find(|pair| pair.0 == suffix)
                .map(|pair| pair.1)
        };
        if let Some(op) = name.strip_prefix("bvu").and_then(order) {
            return self.op(op, [a, b]).map(Some);
        } else if let Some(op) = name.strip_prefix("bvs").and_then(order) {
            let sides = [self.signed(a)?, self.signed(b)?];
            return self.op(op, sides).map(Some);
        }
        let exact = match name {
            "bvadd" => self.op(Op::Add, [a, b])?,
            "bvsub" => self.op(Op::Sub, [a, b])?,
            "bvmul" => self.op(Op::Mul, [a, b])?,
            "bvshl" | "bvlshr" | "bvashr" => {
                let sort = self.sort(width + 1)?;
                let power = self.terms.intern(Kind::Foreign(Foreign::PowerOfTwo), &[vectors[1]], sort);
                let (value, factor) =
                    (if name == "bvashr" { self.signed(a)? } else { a }, self.number(power));
                self.op(if name == "bvshl" { Op::Mul } else { Op::Div }, [value, factor])?
            }
            "bvudiv" | "bvurem" => {
                let (by_zero, special) =
                    (self.op(Op::Eq, [b, zero])?, if name == "bvurem" { a } else { self.not(zero)? });
                let ordinary = self.op(if name == "bvurem" { Op::Mod } else { Op::Div }, [a, b])?;
                let result = self.op(Op::Ite, [by_zero, special, ordinary])?;
                return self.vector(result, width).map(Some);
            }
            "bvand" | "bvor" | "bvxor" => {
                let both =
                    self.terms.intern(Kind::Foreign(Foreign::BitAnd), &vectors, self.terms.sort(vectors[0]));
                let (shared, sum) = (self.number(both), self.op(Op::Add, [a, b])?);
                match name {
                    "bvand" => return Ok(Some(both)),
                    "bvor" => self.op(Op::Sub, [sum, shared])?,
                    _ => self.op(Op::Sub, [sum, shared, shared])?,
                }
            }
            _ => return Ok(None),
        };
        self.wrapped(exact, width).map(Some)
    }
}

/// The bit-vector that `#x...` or `#b...` spells.
pub fn bit_literal(terms: &mut Terms, text: &str) -> Built {
    let (digits, bits) = (&text[2..], if text.starts_with("#x") { 4 } else { 1 });
    let mut maker = Bits { terms, width: digits.len() * bits };
    maker.sort(maker.width)?;
    let number = num_bigint::BigInt::parse_bytes(digits.as_bytes(), 1 << bits)
        .ok_or_else(|| TermError::Arity("malformed bit-vector".into()))?;
    let number = maker.terms.number(number.into());
    maker.vector(number, maker.width)
}

/// An application of `name` with these indices, if that is an operator of bit-vectors that fits the arguments.
pub fn bit_operator(
    terms: &mut Terms,
    name: &str,
    indices: &[usize],
    arguments: &[Term],
) -> Result<Option<Term>, TermError> {
    let widths: Vec<Option<usize>> =
        arguments.iter().map(|&argument| terms.sorts.width(terms.sort(argument)).map(usize::from)).collect();
    let mut bits = Bits { width: widths.first().copied().flatten().unwrap_or(0), terms };
    let (width, is_vector) = (bits.width, widths.iter().all(Option::is_some));
    let numbers: Vec<Term> = arguments.iter().map(|&argument| bits.number(argument)).collect();
    let built = match (name, indices, &numbers[..]) {
        (_, &[width], []) if let Some(Ok(number)) = name.strip_prefix("bv").map(str::parse) => {
            let number = bits.terms.number(number);
            bits.wrapped(number, width)
        }
        ("int2bv" | "int_to_bv", &[width], [_]) if bits.terms.sort(arguments[0]) == Sort::Int => {
            bits.wrapped(arguments[0], width)
        }
        _ if !is_vector => return Ok(None),
        ("bv2nat" | "bv2int" | "ubv_to_int", [], &[a]) => Ok(a),
        ("sbv_to_int", [], &[a]) => bits.signed(a),
        ("bvnot", [], &[a]) => bits.not(a).and_then(|number| bits.vector(number, width)),
        ("bvneg", [], &[a]) => bits.op(Op::Sub, [a]).and_then(|number| bits.wrapped(number, width)),
        ("zero_extend", &[more], &[a]) => bits.vector(a, width.saturating_add(more)),
        ("sign_extend", &[more], &[a]) => {
            bits.signed(a).and_then(|number| bits.wrapped(number, width.saturating_add(more)))
        }
        ("extract", &[high, low], &[a]) if low <= high && high < width => {
            let factor = bits.power(low);
            bits.op(Op::Div, [a, factor]).and_then(|number| bits.wrapped(number, high + 1 - low))
        }
        ("concat", [], &[a, b]) => {
            let low = widths[1].unwrap_or(0);
            let factor = bits.power(low);
            let high = bits.op(Op::Mul, [factor, a])?;
            bits.op(Op::Add, [high, b]).and_then(|number| bits.vector(number, width + low))
        }
        (_, [], [_, _, rest @ ..])
            if widths.iter().all(|other| *other == widths[0])
                && (rest.is_empty() || matches!(name, "bvadd" | "bvmul" | "bvand" | "bvor" | "bvxor")) =>
        {
            return arguments[1..].iter().try_fold(Some(arguments[0]), |left, &right| {
                left.map_or(Ok(None), |left| bits.binary(name, [left, right]))
            });
        }
        _ => return Ok(None),
    };
    built.map(Some)
}
