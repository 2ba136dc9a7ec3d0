"""Runs cvc5 with induction on a script: `python -m benchmarks.inductive_cvc5 SECONDS FILE`."""

import sys
from importlib import import_module
from pathlib import Path

OPTIONS = ("quant-ind", "conjecture-gen", "full-saturate-quant")


def answer(text: str, seconds: float) -> str:
    cvc5 = import_module("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    for option in OPTIONS:
        solver.setOption(option, "true")
    solver.setOption("tlimit-per", str(int(1000 * seconds)))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
    replies = []
    while not (command := parser.nextCommand()).isNull():
        replies.append(command.invoke(solver, parser.getSymbolManager()))
    return str("".join(replies).split()[0])


def main(seconds: str, file: str) -> None:
    text = Path(file).read_text()
    try:
        print(answer(text, float(seconds)))
    except (RuntimeError, IndexError):  # TIP's additions, or the syntax before 2.6
        print(
            answer(import_module("benchmarks.first_order").first_order(text, file), float(seconds))
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
