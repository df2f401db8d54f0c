"""Terms as Python would spell them."""

from . import sexp
from .declarations import Signature
from .nodes import Node, ScriptText

_INFIX = {"=": ("==", 1), "distinct": ("!=", 1), "<": ("<", 1), "<=": ("<=", 1), ">": (">", 1), ">=": (">=", 1)}
_INFIX |= {"+": ("+", 2), "-": ("-", 2), "*": ("*", 3), "div": ("/", 3), "mod": ("%", 3), "**": ("**", 5)}
_NAMES = {"ite": "If", "=>": "Implies", "forall": "ForAll", "gcd": "gcd", "lcm": "lcm", "divides": "divides"}
_NEGATION, _ATOM = 4, 6
_MAX_DEPTH, _MAX_NODES = 40, 2000


def infix(root: Node) -> str:
    """Past a depth and a size, parts are left out."""
    room = _MAX_NODES

    def show(term: Node, depth: int, outer: int = 0) -> str:
        nonlocal room
        room -= 1
        text, strength = (
            ("...", _ATOM) if term._arguments and (depth > _MAX_DEPTH or room < 0) else parts(term, depth + 1)
        )
        return f"({text})" if strength < outer else text

    def parts(term: Node, depth: int) -> tuple[str, int]:
        head, arguments = term._head, term._arguments
        if isinstance(head, int):
            return sexp.decimal(head), _ATOM if head >= 0 else _NEGATION
        if isinstance(head, ScriptText):
            return head.text.strip(), _ATOM
        if head == "-" and len(arguments) == 1:
            return "-" + show(arguments[0], depth, _NEGATION + 1), _NEGATION
        if head == "select":
            return f"{show(arguments[0], depth, _ATOM)}[{show(arguments[1], depth)}]", _ATOM
        if head == "!":
            return parts(arguments[0], depth)
        if isinstance(head, str) and head in _INFIX and (head != "distinct" or len(arguments) == 2):
            sign, strength = _INFIX[head]
            first = show(arguments[0], depth, strength + (strength in (1, 5)))
            rest = [show(argument, depth, strength + 1) for argument in arguments[1:]]
            return (f" {sign} " if strength < 3 else sign).join([first, *rest]), strength
        texts = [show(argument, depth) for argument in arguments]
        if head in ("forall", "exists") and len(texts) > 2:
            texts = [f"[{', '.join(texts[:-1])}]", texts[-1]]
        if head == "const":
            return f"K({term._sort.domain()}, {texts[0]})", _ATOM
        name = head.name() if isinstance(head, Signature) else _NAMES.get(head, head.capitalize())
        return f"{name}({', '.join(texts)})" if texts else name, _ATOM

    return show(root, 0)
