"""The languages that chcc reads and writes. Each is imported only when it is used."""

FRONTENDS = {
    "prolog": "chcc.frontends.prolog:lower",
    "scala": "chcc.frontends.scala:lower",
    "smt2": "chcc.frontends.smtlib:lower",
    "ir": "chcc.frontends.chc:lower",
    "json": "chcc.frontends.chc:lower_json",
}

SUFFIXES = {
    **dict.fromkeys((".pl", ".pro", ".prolog", ".horn"), "prolog"),
    **dict.fromkeys((".scala", ".sc"), "scala"),
    **dict.fromkeys((".smt2", ".smt"), "smt2"),
    ".chc": "ir",
    ".json": "json",
}

BACKENDS = {
    "smt2": "chcc.backends.smt2:emit",
    "z3": "chcc.backends.z3:emit",
    "prolog": "chcc.backends.prolog:emit",
    "ir": "chcc.ir.text:print_ir",
    "json": "chcc.ir.json_form:print_json",
}
