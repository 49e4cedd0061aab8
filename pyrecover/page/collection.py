"""A collection of results in an SQLite file, which pages, sorts and searches them."""

import json
import sqlite3
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from hashlib import blake2b
from pathlib import Path
from typing import Any

from ..answer.result import VERDICTS, run_name
from ..errors import InputError, check_choice
from ..formats.stored import placed_records

Record = dict[str, Any]
COLUMNS = ("name", "query", "strategy", "verdict", "rules", "variables", "edges")
PAGE, _MOST_FAULTS = 50, 3
_SCHEMA = f"""
create table results (number integer primary key, {", ".join(COLUMNS)}, question, disagrees default 0);
create table records (number integer primary key, record);
"""
_MARK_DISAGREEMENTS = """update results set disagrees = 1
where question in (select question from results group by question having count(distinct verdict) > 1)"""


def _row(place: str, record: Record) -> tuple[Any, ...]:
    graph, steps = record["graph"], record.get("derivation") or ()
    check_choice("verdict", record["verdict"], VERDICTS)
    rules = [record["witness"]["kind"]] if record.get("witness") else sorted({step["rule"] for step in steps})
    switches = (record.get(key, ()) for key in ("with_rules", "without_rules", "files"))
    run = run_name(record["strategy"], *switches) + f" ({record.get('policy')})" * bool(record.get("policy"))
    parts = graph["variables"], graph["missing"].items(), graph["directed"], map(sorted, graph["bidirected"])
    question = repr([record["query"], graph.get("latent"), graph.get("assume"), *map(sorted, parts)])
    sizes = len(graph["variables"]), len(graph["directed"]) + len(graph["bidirected"])
    texts = record.get("name") or Path(place).name, record["query"], run, record["verdict"], ", ".join(rules)
    return (
        *(str(text).encode(errors="replace").decode() for text in texts),
        *sizes,
        blake2b(question.encode(), digest_size=12).digest(),
    )


def _records(paths: Sequence[str]) -> Iterator[tuple[str, Any]]:
    for path in map(Path, paths):
        for file in sorted(path.glob("*.json*")) if path.is_dir() else [path]:
            yield from placed_records(str(file))


def build(paths: Sequence[str], database: str) -> Record:
    """It gives the count of each verdict by strategy, and what could not be read."""
    faults, counts = list[str](), Counter[tuple[str, str]]()
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.executescript(_SCHEMA)
        for number, (place, record) in enumerate(_records(paths)):
            try:
                row = _row(place, record)
            except (LookupError, TypeError, AttributeError, InputError):
                why = record if isinstance(record, InputError) else "it is no result with a graph"
                faults.append(f"{Path(place).name}: {why}")
                continue
            connection.execute(f"insert into results values (?, {', '.join('?' * len(row))}, 0)", (number, *row))
            connection.execute(
                "insert into records values (?, ?)", (number, zlib.compress(json.dumps(record).encode(), 1))
            )
            counts[row[2], row[3]] += 1
        connection.execute(_MARK_DISAGREEMENTS)
    if not counts:
        raise InputError(faults[0] if faults else "it holds no result")
    faults[_MOST_FAULTS:] = [f"and {len(faults) - _MOST_FAULTS:,} more"] * (len(faults) > _MOST_FAULTS)
    runs = {run: {verdict: counts[run, verdict] for verdict in VERDICTS} for run, _ in counts}
    return {"runs": runs, "faults": faults}


def rows(database: str, asked: Record) -> Record:
    """One page of those that fit. Each word of the search must stand in a row's name, query or rules."""
    words = str(asked.get("search", "")).lower().split()
    conditions = [(f"{key} = ?", asked[key]) for key in ("strategy", "verdict", "disagrees") if asked.get(key)]
    conditions += [(f"{key} <= ?", float(asked[key])) for key in ("variables", "edges") if asked.get(key)]
    conditions += [("instr(lower(name || ' ' || query || ' ' || rules), ?)", word) for word in words]
    where, values = " and ".join(["1", *(text for text, _ in conditions)]), [value for _, value in conditions]
    order = asked["sort"] if asked.get("sort") in COLUMNS else "question" if asked.get("disagrees") else "number"
    with closing(sqlite3.connect(database)) as connection:
        (count,) = connection.execute(f"select count(*) from results where {where}", values).fetchone()
        page = max(0, min(int(asked.get("page", 0)), (count - 1) // PAGE))
        found = connection.execute(
            f"select number, {', '.join(COLUMNS)} from results where {where} "
            f"order by {order} {'desc' * bool(asked.get('descending'))}, number limit {PAGE} offset {page * PAGE}",
            values,
        )
        return {"count": count, "page": page, "pages": -(-count // PAGE), "columns": COLUMNS, "rows": found.fetchall()}


def record_at(database: str, number: int) -> Record:
    with closing(sqlite3.connect(database)) as connection:
        (packed,) = connection.execute("select record from records where number = ?", [number]).fetchone()
    record: Record = json.loads(zlib.decompress(packed))
    return record
