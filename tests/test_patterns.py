"""Regular expressions mean the same on every Python that is supported."""

import ast
import re
from pathlib import Path

import slopecli

POSSESSIVE_GROUP = re.compile(r"\)[*+?]\+")


def test_a_group_that_is_repeated_possessively_is_atomic():
    """Python 3.11.2, as in Debian 12, otherwise keeps the part of a last try that failed."""
    found = []
    for file in Path(slopecli.__file__).parent.rglob("*.py"):
        if POSSESSIVE_GROUP.search(source := file.read_text("utf-8")):
            calls = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Assign | ast.Call)]
            found += filter(POSSESSIVE_GROUP.search, map(ast.unparse, calls))
    assert found
    assert [each for each in found if "(?>" not in each] == []
