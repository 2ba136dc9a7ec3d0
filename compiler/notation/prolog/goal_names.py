"""Comments that name a goal: `% G5`, `% G5: the result is sorted`, or `% 'any text'`."""

import re

_GOAL_NAME = re.compile(r"(\w[\w.-]*?)\.?(?:\s*:.*)?|'(.+)'")


def goal_name(comment: str) -> str | None:
    """The name that the text of a comment gives, if it gives one."""
    found = _GOAL_NAME.fullmatch(comment)
    return (found[1] or found[2]) if found else None


def goal_comment(name: str) -> str:
    """The text of a comment that gives a goal this name."""
    if goal_name(name) == name:
        return name
    return "'" + "".join(c if c.isprintable() else " " for c in name) + "'"
