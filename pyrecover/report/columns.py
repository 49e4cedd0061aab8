"""Plain tables for a terminal."""

from collections.abc import Sequence


def columns(rows: Sequence[Sequence[object]]) -> str:
    """Text is set to the left, and numbers to the right."""
    texts = [[_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    numeric = [isinstance(cell, int | float) for cell in rows[-1]]
    return "\n".join(
        "  ".join(t.rjust(w) if n else t.ljust(w) for t, w, n in zip(row, widths, numeric, strict=True)).rstrip()
        for row in texts
    )


def _text(cell: object) -> str:
    return f"{cell:,.2f}" if isinstance(cell, float) else f"{cell:,}" if isinstance(cell, int) else str(cell)
