"""Syntax errors that show the line, the column and the text."""

from ..errors import InputError

#: White space and comments, as a pattern.
SKIPPED = r"(?:\s|(?:#|//)[^\n]*+|/\*.*?\*/)*+"
_CONTEXT = 40


def syntax_error(complaint: str, text: str, line: int, column: int, first_line: int = 1) -> InputError:
    lines = text.split("\n")
    shown = lines[min(line, len(lines)) - 1].replace("\t", " ")
    start = max(0, column - 1 - _CONTEXT)
    excerpt = shown[start : column + _CONTEXT]
    pointer = " " * (column - 1 - start) + "^"
    return InputError(f"line {line + first_line - 1}, column {column}: {complaint}\n  {excerpt}\n  {pointer}")


def error_at(complaint: str, text: str, position: int) -> InputError:
    return syntax_error(complaint, text, text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position))
