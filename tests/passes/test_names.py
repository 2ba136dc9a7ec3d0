"""Within `passes/`, one name means one thing."""

import ast
from collections import Counter
from pathlib import Path


def type_names(path):
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        match node:
            case ast.ClassDef(name) | ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                if name[0].isupper() and not name.isupper():
                    yield name


def test_no_two_public_types_share_a_name():
    files = (Path(__file__).parents[2] / "passes").rglob("*.py")
    counts = Counter(name for path in files for name in type_names(path))
    assert counts and [name for name, count in counts.items() if count > 1] == []
