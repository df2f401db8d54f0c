"""The symbols that stand for Python's names in SMT-LIB text.

Any string is a name, and one name may have several sorts. A name that cannot be its own symbol gets one from which
it can be read back, so that a script means the same constants when it is read again.
"""

import re
from collections.abc import Iterable
from hashlib import blake2b
from urllib.parse import unquote

_HIDEABLE = "div mod rem abs gcd lcm divides select store const implies iff if to_int to_real is_int"
HIDEABLE = frozenset(_HIDEABLE.split())
"""The operators that a declaration may hide, in a text that does not use them."""

_FIXED = (
    "true false not and or xor => = distinct ite < <= > >= + - * / ** ^ div0 mod0 "
    "is ! _ as let match par forall exists lambda Int Bool Real Array"
)
RESERVED = HIDEABLE | frozenset(_FIXED.split())

_FOREIGN_NAMES = (
    "BitVec Char FiniteSet FloatingPoint List RegEx RegLan RoundingMode Seq Set String Unicode RNA RNE RTN RTP RTZ "
    "&& /0 acos acosh array-ext asin asinh atan atanh complement concat cos cosh default equals equiv euler exp fp "
    "ext_rotate_left ext_rotate_right head if_then_else insert int.to.str intersection mkbv nil pi sbv_to_int "
    "setminus sin sinh subset tail tan tanh to_ieee_bv ubv_to_int union"
)
_FOREIGN = frozenset(_FOREIGN_NAMES.split())
"""Built-ins that a script can use but Python has no terms for. The solver has them in `src/smtlib/resolve`."""

_FOREIGN_PREFIXES = re.compile(r"is-|(char|fp|re|seq|set|str)\.|bv2?[a-z]{2}|round(Nearest|Toward)|Float\d")
"""Whole families of those, such as `is-cons`, `str.len` and `bvadd`. That `bvar` matches too costs only a search."""

_UNWRITABLE = r"^[@.]|[|\\\x00-\x1f\x7f\ud800-\udfff]"
_RENAMED = re.compile(r"(.*)!renamed!\d+", re.DOTALL)


def built_ins(symbols: Iterable[str]) -> set[str]:
    """Those of `symbols` that may have a meaning in a script that does not declare them.

    Besides the reserved names, these are the sorts and operators that Python has no terms for, and testers.
    """
    return {symbol for symbol in symbols if symbol in RESERVED or symbol in _FOREIGN or _FOREIGN_PREFIXES.match(symbol)}


def is_writable(name: str) -> bool:
    """Whether `name` can be its own symbol, if nothing else has taken that."""
    return not re.search(_UNWRITABLE, name) and not _RENAMED.fullmatch(name)


def _escape(character: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in character[0].encode(errors="surrogatepass"))


def renamed(name: str, number: int) -> str:
    """A symbol for `name`. Each number gives another."""
    return f"{re.sub(_UNWRITABLE + '|%', _escape, name)}!renamed!{number}"


def derived(prefix: str, text: str) -> str:
    """A symbol for the definition of `text`.

    It depends only on the text, so that the scripts of several solvers can be read into one.
    """
    return prefix + blake2b(text.encode(errors="replace"), digest_size=12).hexdigest()


def original(symbol: str) -> str:
    """The name that a symbol stands for."""
    found = _RENAMED.fullmatch(symbol)
    if found is None:
        return symbol
    try:
        return unquote(found[1], errors="surrogatepass")
    except UnicodeDecodeError:
        return symbol
