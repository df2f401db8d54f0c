"""Drives the binary, whose path is the argument, through pySMT."""

import sys

from pysmt.logics import QF_UFLIA
from pysmt.shortcuts import GT, LT, And, Equals, Int, Plus, Solver, Symbol, Times, get_env
from pysmt.typing import INT, FunctionType

get_env().factory.add_generic_solver("bezout", [sys.argv[1], "-smt2", "-in"], [QF_UFLIA])
x, y, f = Symbol("x", INT), Symbol("y", INT), Symbol("f", FunctionType(INT, [INT]))

with Solver(name="bezout", logic=QF_UFLIA) as solver:
    solver.add_assertion(And(Equals(Plus(Times(Int(3), x), Times(Int(5), y)), Int(1)), GT(x, Int(0)), LT(x, Int(5))))
    assert solver.solve()
    solver.push()
    solver.add_assertion(GT(f(x), f(Int(2))))
    assert not solver.solve()
    solver.pop()
    # pySMT does not declare its symbols again after this.
    solver.reset_assertions()
    solver.add_assertion(And(Equals(x, Int(-7)), Equals(y, Plus(x, x))))
    assert solver.solve()
    assert (solver.get_py_value(x), solver.get_py_value(y)) == (-7, -14)
print("pySMT: ok")
