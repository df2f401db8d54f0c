"""The sorts of generated scripts."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Sort:
    """Two sorts are equal if they are written alike."""

    text: str
    family: str = field(compare=False)
    parameters: tuple["Sort", ...] = field(default=(), compare=False)
    width: int = field(default=0, compare=False)
    datatype: "Datatype | None" = field(default=None, compare=False)

    @property
    def name(self) -> str:
        """The name under which a script declares this sort."""
        return self.datatype.name if self.datatype else self.text

    @property
    def is_declared(self) -> bool:
        return self.family in ("uninterpreted", "datatype")

    @property
    def index(self) -> "Sort":
        return self.parameters[0]

    @property
    def element(self) -> "Sort":
        return self.parameters[1]


@dataclass(frozen=True, slots=True)
class Variable:
    """A name with a sort: a bound variable, a parameter, or the field of a constructor."""

    name: str
    sort: Sort


@dataclass(frozen=True, slots=True)
class Constructor:
    name: str
    fields: tuple[Variable, ...] = ()


@dataclass(frozen=True, slots=True)
class Datatype:
    """A field of the sort SELF holds the datatype itself, and one of the sort PARAMETER holds its one parameter."""

    name: str
    constructors: tuple[Constructor, ...]
    is_parametric: bool = False


BOOL = Sort("Bool", "Bool")
INT = Sort("Int", "Int")
REAL = Sort("Real", "Real")
# Of the solver's opaque sorts, these are the ones whose operators and literals it reads as uninterpreted functions.
STRING = Sort("String", "foreign")
FLOAT = Sort("Float32", "foreign")
SEQUENCE = Sort("(Seq Int)", "foreign")
SELF = Sort("self", "placeholder")
PARAMETER = Sort("T", "placeholder")


def bit_vector(width: int) -> Sort:
    return Sort(f"(_ BitVec {width})", "BitVec", width=width)


def array(index: Sort, element: Sort) -> Sort:
    return Sort(f"(Array {index.text} {element.text})", "Array", (index, element))


def uninterpreted(name: str) -> Sort:
    return Sort(name, "uninterpreted")


def instance(datatype: Datatype, parameter: Sort | None = None) -> Sort:
    if parameter is None:
        return Sort(datatype.name, "datatype", datatype=datatype)
    return Sort(f"({datatype.name} {parameter.text})", "datatype", (parameter,), datatype=datatype)


def constructors(sort: Sort) -> list[Constructor]:
    """The constructors of a datatype's sort, with real sorts for the placeholders. Other sorts have none."""
    if sort.datatype is None:
        return []
    meanings = {SELF: sort}
    if sort.parameters:
        meanings[PARAMETER] = sort.parameters[0]
    return [
        Constructor(each.name, tuple(Variable(f.name, meanings.get(f.sort, f.sort)) for f in each.fields))
        for each in sort.datatype.constructors
    ]


def parts(sort: Sort) -> list[Sort]:
    """The sort and all that it is made of, each after its own parts."""
    inner = list(sort.parameters)
    for constructor in constructors(sort):
        inner += [f.sort for f in constructor.fields if f.sort != sort]
    return [*(part for each in inner for part in parts(each)), sort]


def declaration(sort: Sort) -> str:
    """The command that declares an uninterpreted sort or a datatype."""
    if sort.datatype is None:
        return f"(declare-sort {sort.name} 0)"
    is_parametric = sort.datatype.is_parametric
    own = f"({sort.name} {PARAMETER.text})" if is_parametric else sort.name
    cases = []
    for constructor in sort.datatype.constructors:
        fields = "".join(f" ({f.name} {own if f.sort == SELF else f.sort.text})" for f in constructor.fields)
        cases.append(f"({constructor.name}{fields})")
    if is_parametric:
        return f"(declare-datatypes (({sort.name} 1)) ((par ({PARAMETER.text}) ({' '.join(cases)}))))"
    return f"(declare-datatype {sort.name} ({' '.join(cases)}))"
