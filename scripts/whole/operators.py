"""The operators that scripts use. To add one, give it a line here, and one in peers.py if Z3 or cvc5 lacks it."""

from collections.abc import Iterator
from dataclasses import dataclass

from . import sorts
from .sorts import BOOL, FLOAT, INT, REAL, SEQUENCE, STRING, Sort
from .terms import Kind

# The checker does not read some operators, so a script with one has no proofs to check. That must stay rare.
UNREAD_SHARE = 0.01


@dataclass(frozen=True)
class Operator:
    head: str
    parameters: tuple[Sort, ...]
    sort: Sort
    kind: Kind = Kind.OPERATOR
    literal_at: int | None = None  # The position of an argument that must be a literal.
    share: float = 0.6  # The share of scripts that may use it.

    @property
    def name(self) -> str:
        """What is the same for all indices and sorts. A script uses all operators of one name, or none."""
        words = self.head.strip("()").split()
        return words[1] if len(words) > 1 else words[0]


def each(heads: str, parameters: list[Sort], sort: Sort, share: float = 0.6) -> Iterator[Operator]:
    return (Operator(head, tuple(parameters), sort, share=share) for head in heads.split())


def core(sort: Sort) -> Iterator[Operator]:
    yield from each("=", [sort, sort], BOOL, 1)
    yield from each("distinct", [sort, sort], BOOL)
    yield from each("= distinct", [sort, sort, sort], BOOL, 0.15)
    yield from each("ite", [BOOL, sort, sort], sort, 0.35)


def booleans() -> Iterator[Operator]:
    yield from each("not", [BOOL], BOOL, 1)
    yield from each("and or =>", [BOOL, BOOL], BOOL, 0.8)
    yield from each("xor", [BOOL, BOOL], BOOL, 0.3)
    yield from each("and or => xor", [BOOL, BOOL, BOOL], BOOL, 0.2)
    yield from each("implies iff", [BOOL, BOOL], BOOL, UNREAD_SHARE)
    yield Operator("(_ at-most 1)", (BOOL, BOOL, BOOL), BOOL, share=UNREAD_SHARE)


def arithmetic(sort: Sort) -> Iterator[Operator]:
    yield from each("< <= > >=", [sort, sort], BOOL, 0.8)
    yield from each("< <= > >=", [sort, sort, sort], BOOL, 0.15)
    yield from each("+ -", [sort, sort], sort, 0.85)
    yield from each("+ -", [sort, sort, sort], sort, 0.15)
    yield from each("- abs", [sort], sort, 0.3)
    yield Operator("*", (sort, sort), sort, literal_at=0)
    yield from each("*", [sort, sort], sort, 0.15)


def integers() -> Iterator[Operator]:
    yield from arithmetic(INT)
    yield Operator("div", (INT, INT), INT, literal_at=1, share=0.35)
    yield Operator("mod", (INT, INT), INT, literal_at=1, share=0.35)
    yield from each("mod gcd", [INT, INT], INT, 0.2)
    yield from each("div rem lcm", [INT, INT], INT, 0.1)
    yield from each("gcd", [INT, INT, INT], INT, 0.05)
    yield from each("divides", [INT, INT], BOOL, 0.25)
    for modulus in (2, 3):
        yield Operator(f"(_ divisible {modulus})", (INT,), BOOL, share=0.15)


def reals() -> Iterator[Operator]:
    yield from arithmetic(REAL)
    yield Operator("/", (REAL, REAL), REAL, literal_at=1)
    yield from each("/", [REAL, REAL], REAL, 0.15)
    yield from each("to_real", [INT], REAL, 0.7)
    yield from each("to_int", [REAL], INT)
    yield from each("is_int", [REAL], BOOL, 0.4)
    yield from each("+ -", [INT, REAL], REAL, 0.2)
    yield from each("< =", [REAL, INT], BOOL, 0.2)


def bit_vectors(sort: Sort, others: list[Sort]) -> Iterator[Operator]:
    width = sort.width
    yield from each("bvadd bvsub bvmul bvand bvor bvxor bvshl bvlshr bvashr bvudiv bvurem", [sort, sort], sort, 0.25)
    yield from each("bvnot bvneg", [sort], sort, 0.3)
    yield from each("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", [sort, sort], BOOL, 0.3)
    yield from each("bvsdiv bvsrem bvsmod bvnand bvnor bvxnor", [sort, sort], sort, 3 * UNREAD_SHARE)
    yield from each("bvuaddo bvsaddo bvumulo", [sort, sort], BOOL, 3 * UNREAD_SHARE)
    for rotation in ("(_ rotate_left 1)", "(_ rotate_right 3)"):
        yield Operator(rotation, (sort,), sort, share=3 * UNREAD_SHARE)
    yield from each("bv2nat", [sort], INT, 0.9)
    yield from each("sbv_to_int", [sort], INT, 0.3)
    yield Operator(f"(_ int2bv {width})", (INT,), sort, share=0.5)
    for other in others:
        if other.width < width:
            yield Operator(f"(_ zero_extend {width - other.width})", (other,), sort, share=0.9)
            yield Operator(f"(_ sign_extend {width - other.width})", (other,), sort, share=0.5)
            for low in sorted({0, width - other.width}):
                yield Operator(f"(_ extract {low + other.width - 1} {low})", (sort,), other)
            if sorts.bit_vector(width - other.width) in others:
                yield Operator("concat", (other, sorts.bit_vector(width - other.width)), sort)


def strings() -> Iterator[Operator]:
    yield from each("str.++", [STRING, STRING], STRING)
    yield from each("str.len str.to_int", [STRING], INT)
    yield from each("str.from_int", [INT], STRING)
    yield from each("str.at", [STRING, INT], STRING, 0.3)
    yield from each("str.prefixof str.contains str.<", [STRING, STRING], BOOL, 0.4)


def floats() -> Iterator[Operator]:
    yield from each("fp.neg fp.abs", [FLOAT], FLOAT)
    yield from each("fp.eq fp.lt fp.leq", [FLOAT, FLOAT], BOOL)
    yield from each("fp.isNaN fp.isZero fp.isNegative", [FLOAT], BOOL, 0.4)


def sequences() -> Iterator[Operator]:
    yield from each("seq.++", [SEQUENCE, SEQUENCE], SEQUENCE)
    yield from each("seq.unit", [INT], SEQUENCE, 0.9)
    yield from each("seq.len", [SEQUENCE], INT)
    yield from each("seq.prefixof seq.contains", [SEQUENCE, SEQUENCE], BOOL, 0.4)


FOREIGN_OPERATORS = {STRING: strings, FLOAT: floats, SEQUENCE: sequences}


def arrays(sort: Sort) -> Iterator[Operator]:
    yield Operator("select", (sort, sort.index), sort.element, share=1)
    yield Operator("store", (sort, sort.index, sort.element), sort, share=0.9)
    yield Operator(f"(as const {sort.text})", (sort.element,), sort)


def datatypes(sort: Sort) -> Iterator[Operator]:
    for constructor in sorts.constructors(sort):
        yield Operator(constructor.name, tuple(f.sort for f in constructor.fields), sort, Kind.CONSTRUCTOR, share=1)
        yield Operator(constructor.name, (sort,), BOOL, Kind.TESTER)
        for f in constructor.fields:
            yield Operator(f.name, (sort,), f.sort, Kind.SELECTOR, share=0.8)


def operators(palette: list[Sort]) -> Iterator[Operator]:
    """All operators among the sorts of the palette, which has Bool and Int."""
    yield from booleans()
    yield from integers()
    for sort in palette:
        yield from core(sort)
        match sort.family:
            case "Real":
                yield from reals()
            case "BitVec":
                yield from bit_vectors(sort, [other for other in palette if other.family == "BitVec"])
            case "foreign":
                yield from FOREIGN_OPERATORS[sort]()
            case "Array":
                yield from arrays(sort)
            case "datatype":
                yield from datatypes(sort)
