//! The table of opaque operators, with the sorts that they take and give.
//!
//! An operator is *opaque* if the solver accepts it without knowing what it means. It is treated as a declared
//! function, so a formula that has it may get `unsat` or `unknown`, but never `sat`.
//!
//! The table has the standard's theories of floats and of strings, and what Z3 adds to the standard. `extensions.rs`
//! looks a name up here, `fitting.rs` checks the arguments against its *signature*, and `opaque.rs` makes the function.
//!
//! For example, `fixed("seq.nth", &[Sequence, Int], Element)` says that for any sort `T`, `seq.nth` takes a `(Seq T)`
//! and an `Int`, and gives a `T`.

use SortPattern::{
    Array, Bool, Character, Domain, Element, Encoding, FiniteSet, FiniteSetOfImage, Float, FloatOfIndices,
    FloatOfParts, Image, Int, Language, List, Mode, Real, Sequence, SequenceOfImage, Set, Text, Vector,
    VectorOfIndex,
};

/// The sort of an argument or of a result. Some mention a sort `T`, which is the same throughout a signature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SortPattern {
    Bool,
    Int,
    Real,
    /// `RoundingMode`.
    Mode,
    /// `String`.
    Text,
    Character,
    /// A bit-vector of any width.
    Vector,
    /// An array with any indices and elements.
    Array,
    /// `T`.
    Element,
    /// `T`, which must be a sort of floats.
    Float,
    /// `(Seq T)`.
    Sequence,
    /// `(RegEx (Seq T))`.
    Language,
    /// `(Array T Bool)`.
    Set,
    /// `(FiniteSet T)`.
    FiniteSet,
    /// `(List T)`.
    List,
    /// The bit-vectors that are as wide as the floats `T`, or as a character if the signature has no `T`.
    Encoding,
    /// The floats whose widths are the operator's indices.
    FloatOfIndices,
    /// The floats whose sign, exponent and significand are as wide as the arguments.
    FloatOfParts,
    /// The bit-vectors whose width is the operator's index.
    VectorOfIndex,
    /// The indices of the array that is the first argument.
    Domain,
    /// The elements of the array that is the first argument. Z3 passes a function as an array, so this is its result.
    Image,
    /// The sequences of those elements.
    SequenceOfImage,
    /// The finite sets of those elements.
    FiniteSetOfImage,
}

/// One way to apply some operators: what they take, and what they give.
pub struct Signature {
    /// The operators that have it, with spaces between. They are different functions.
    names: &'static str,
    /// How many indices the operator has. `(_ to_fp 8 24)` has two.
    pub indices: usize,
    pub parameters: &'static [SortPattern],
    /// Whether the last parameter may be repeated.
    pub is_variadic: bool,
    pub result: SortPattern,
}

/// The signature of operators that have no indices, and exactly these parameters.
const fn fixed(names: &'static str, parameters: &'static [SortPattern], result: SortPattern) -> Signature {
    Signature { names, indices: 0, parameters, is_variadic: false, result }
}

/// The signature of operators that have no indices, and whose last parameter may be repeated.
const fn variadic(names: &'static str, parameters: &'static [SortPattern], result: SortPattern) -> Signature {
    Signature { is_variadic: true, ..fixed(names, parameters, result) }
}

/// The signature of operators that are written `(_ name index ...)`, with this many `indices`.
const fn indexed(
    names: &'static str,
    indices: usize,
    parameters: &'static [SortPattern],
    result: SortPattern,
) -> Signature {
    Signature { indices, ..fixed(names, parameters, result) }
}

/// The signatures of the operator `name`, which must be its [usual name](usual_name). Most operators have one.
pub fn signatures(name: &str) -> impl Iterator<Item = &'static Signature> {
    SIGNATURES.iter().filter(move |signature| signature.names.split(' ').any(|own| own == name))
}

/// The usual name of an operator that has several, so that all of them give one function. Two names that are not
/// joined here, such as `str.len` and `seq.len`, are unrelated to the search. That can only cost a refutation.
pub fn usual_name(name: &str) -> &str {
    match name {
        "roundNearestTiesToEven" => "RNE",
        "roundNearestTiesToAway" => "RNA",
        "roundTowardPositive" => "RTP",
        "roundTowardNegative" => "RTN",
        "roundTowardZero" => "RTZ",
        "str.in.re" | "str.in-re" | "seq.in.re" | "seq.in_re" => "str.in_re",
        "str.to.re" | "str.to-re" | "seq.to.re" | "seq.to_re" => "str.to_re",
        "str.to.int" | "str.to-int" => "str.to_int",
        "int.to.str" | "str.from-int" => "str.from_int",
        "re.nostr" | "re.empty" => "re.none",
        "re.full" => "re.all",
        "re.complement" => "re.comp",
        "to_ieee_bv" => "fp.to_ieee_bv",
        _ => name,
    }
}

const SIGNATURES: &[Signature] = &[
    // Floats.
    fixed("RNE RNA RTP RTN RTZ", &[], Mode),
    fixed("fp", &[Vector, Vector, Vector], FloatOfParts),
    indexed("+oo -oo +zero -zero NaN", 2, &[], FloatOfIndices),
    fixed("fp.abs fp.neg", &[Float], Float),
    fixed("fp.add fp.sub fp.mul fp.div", &[Mode, Float, Float], Float),
    fixed("fp.fma", &[Mode, Float, Float, Float], Float),
    fixed("fp.sqrt fp.roundToIntegral", &[Mode, Float], Float),
    fixed("fp.rem fp.min fp.max fp.min_i fp.max_i", &[Float, Float], Float),
    variadic("fp.leq fp.lt fp.geq fp.gt fp.eq", &[Float, Float], Bool),
    fixed("fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN", &[Float], Bool),
    fixed("fp.isNegative fp.isPositive", &[Float], Bool),
    indexed("to_fp", 2, &[Mode, Float], FloatOfIndices),
    indexed("to_fp", 2, &[Mode, Real], FloatOfIndices),
    indexed("to_fp to_fp_unsigned", 2, &[Mode, Vector], FloatOfIndices),
    indexed("to_fp", 2, &[Vector], FloatOfIndices),
    indexed("to_fp", 2, &[Real], FloatOfIndices),
    indexed("to_fp", 2, &[Vector, Vector, Vector], FloatOfIndices),
    indexed("to_fp", 2, &[Mode, Real, Int], FloatOfIndices),
    indexed("to_fp", 2, &[Mode, Int, Real], FloatOfIndices),
    indexed("fp.to_ubv fp.to_sbv", 1, &[Mode, Float], VectorOfIndex),
    fixed("fp.to_real", &[Float], Real),
    fixed("fp.to_ieee_bv", &[Float], Encoding),
    // Strings and sequences. `(_ char n)` is the string whose one character has the code `n`.
    indexed("char", 1, &[], Text),
    variadic("str.++ seq.++", &[Sequence], Sequence),
    fixed("str.len seq.len", &[Sequence], Int),
    variadic("str.< str.<=", &[Text, Text], Bool),
    fixed("str.at seq.at", &[Sequence, Int], Sequence),
    fixed("str.substr seq.extract", &[Sequence, Int, Int], Sequence),
    fixed("str.prefixof str.suffixof str.contains", &[Sequence, Sequence], Bool),
    fixed("seq.prefixof seq.suffixof seq.contains", &[Sequence, Sequence], Bool),
    fixed("str.indexof seq.indexof", &[Sequence, Sequence, Int], Int),
    fixed("str.indexof seq.indexof seq.last_indexof", &[Sequence, Sequence], Int),
    fixed("str.replace str.replace_all", &[Sequence, Sequence, Sequence], Sequence),
    fixed("seq.replace seq.replace_all", &[Sequence, Sequence, Sequence], Sequence),
    fixed("str.replace_re str.replace_re_all", &[Sequence, Language, Sequence], Sequence),
    fixed("seq.replace_re seq.replace_re_all", &[Sequence, Language, Sequence], Sequence),
    fixed("str.power seq.power", &[Sequence, Int], Sequence),
    fixed("str.is_digit", &[Text], Bool),
    fixed("str.to_code str.to_int", &[Text], Int),
    fixed("str.from_code str.from_int", &[Int], Text),
    fixed("str.from_ubv str.from_sbv", &[Vector], Text),
    fixed("seq.empty", &[], Sequence),
    fixed("seq.unit", &[Element], Sequence),
    fixed("seq.nth seq.nth_i seq.nth_u", &[Sequence, Int], Element),
    fixed("seq.map", &[Array, Sequence], SequenceOfImage),
    fixed("seq.mapi", &[Array, Int, Sequence], SequenceOfImage),
    fixed("seq.foldl seq.fold_left", &[Array, Image, Sequence], Image),
    fixed("seq.foldli seq.fold_lefti", &[Array, Int, Image, Sequence], Image),
    // Z3's sort of single characters, of which `(_ Char n)` has the code `n`.
    indexed("Char", 1, &[], Character),
    fixed("char.<=", &[Character, Character], Bool),
    fixed("char.is_digit", &[Character], Bool),
    fixed("char.to_int", &[Character], Int),
    fixed("char.to_bv", &[Character], Encoding),
    fixed("char.from_bv", &[Vector], Character),
    // Regular expressions.
    fixed("re.none re.all re.allchar", &[], Language),
    fixed("str.to_re", &[Sequence], Language),
    fixed("str.in_re", &[Sequence, Language], Bool),
    variadic("re.++ re.union re.inter re.diff re.xor", &[Language], Language),
    fixed("re.* re.+ re.opt re.comp re.reverse", &[Language], Language),
    fixed("re.range", &[Sequence, Sequence], Language),
    fixed("re.derivative", &[Element, Language], Language),
    fixed("re.of.pred", &[Set], Language),
    indexed("re.loop", 2, &[Language], Language),
    indexed("re.loop re.^", 1, &[Language], Language),
    variadic("re.loop", &[Language, Int], Language),
    // Arithmetic.
    fixed("pi euler", &[], Real),
    fixed("exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh", &[Real], Real),
    fixed("** ^", &[Int, Int], Int),
    // A name that ends in 0 is Z3's for the result of that operator when the divisor is zero, and one that ends in `_i`
    // is its name for the operator on all other divisors. `Element` lets any sort through, which is harmless here.
    fixed("** ^ /0", &[Real, Real], Real),
    fixed("div0 mod0", &[Int, Int], Int),
    fixed("bvudiv_i bvurem_i bvsdiv_i bvsrem_i bvsmod_i", &[Element, Element], Element),
    fixed("bvudiv0 bvurem0 bvsdiv0 bvsrem0 bvsmod0", &[Element], Element),
    // Arrays, sets and lists.
    fixed("default", &[Array], Image),
    fixed("array-ext", &[Array, Array], Domain),
    variadic("union intersection", &[Set], Set),
    fixed("setminus", &[Set, Set], Set),
    fixed("complement", &[Set], Set),
    fixed("subset", &[Set, Set], Bool),
    fixed("set.empty", &[], FiniteSet),
    fixed("set.singleton", &[Element], FiniteSet),
    variadic("set.union set.intersect set.difference", &[FiniteSet], FiniteSet),
    fixed("set.in", &[Element, FiniteSet], Bool),
    fixed("set.size", &[FiniteSet], Int),
    fixed("set.subset", &[FiniteSet, FiniteSet], Bool),
    fixed("set.map", &[Array, FiniteSet], FiniteSetOfImage),
    fixed("set.filter", &[Set, FiniteSet], FiniteSet),
    fixed("set.range", &[Element, Element], FiniteSet),
    fixed("nil", &[], List),
    fixed("insert", &[Element, List], List),
    fixed("head", &[List], Element),
    fixed("tail", &[List], List),
    fixed("is-nil is-insert", &[List], Bool),
    // Orders. The index tells one relation from another.
    indexed("partial-order linear-order tree-order piecewise-linear-order", 1, &[Element, Element], Bool),
];
