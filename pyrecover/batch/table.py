"""Results as rows of CSV, for pandas and R."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from typing import Any

from ..answer.result import run_name
from ..errors import printable
from ..graph.mgraph import edge_texts

COLUMNS = (
    *("source", "line", "name", "query", "strategy", "policy", "verdict", "reason"),
    *("formula", "observed", "witness", "blamed", "checks", "edges", "warnings", "meta", "fingerprint"),
    *("limit", "version", "run"),
)
#: Those of earlier releases, whose files are continued as they are.
EARLIER_COLUMNS = COLUMNS[:-1], COLUMNS[:-3]


def csv_line(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(map(_as_text, cells))
    return text.getvalue()


def _as_text(cell: object) -> str:
    """One line, which no spreadsheet takes for a formula of its own."""
    text = printable(" ".join(str("" if cell is None else cell).split("\n")))
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith("\t") else text


def csv_row(result: dict[str, Any], columns: Sequence[str] = COLUMNS) -> str:
    def edges(holder: dict[str, Any] | None) -> str:
        return "; ".join(edge_texts(holder["directed"], holder["bidirected"])) if holder else ""

    formula, witness = result["formula"] or {}, result["witness"] or {}
    derived = {
        "formula": formula.get("text", "").replace("\nwhere\n  ", " where ").replace("\n  ", "; "),
        "run": run_name(
            result["strategy"], result.get("with_rules", ()), result.get("without_rules", ()), result.get("files", ())
        ),
        "observed": formula.get("observed"),
        "witness": witness.get("kind"),
        "blamed": edges(witness),
        "checks": "; ".join(f"{name} {outcome}" for name, outcome in result.get("checks", {}).items()),
        "edges": edges(result["graph"]),
        "warnings": "; ".join(result.get("warnings", ())),
        "meta": json.dumps(result["meta"], ensure_ascii=False) if result["meta"] else "",
    }
    return csv_line((result | derived).get(column) for column in columns)


def read_csv_row(line: str, columns: Sequence[str]) -> dict[str, Any]:
    # The csv module refuses long cells, which formulas can be.
    csv.field_size_limit(max(csv.field_size_limit(), len(line)))
    return dict(zip(columns, next(csv.reader([line])), strict=True))
