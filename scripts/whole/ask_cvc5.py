"""Prints cvc5's replies to a script, since its Python package has no command. Usage: FILE [OPTION=VALUE]..."""

import sys

import cvc5


def main(path: str, options: list[str]) -> None:
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    for option in options:
        solver.setOption(*option.split("="))
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, symbols), end="")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
