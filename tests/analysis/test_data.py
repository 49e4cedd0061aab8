"""Data files as people save them."""

import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from pyrecover import InputError, estimate, parse_graph

GRAPH = "group -> Größe; group -> R_Größe"
FRAME = pd.DataFrame({"id": range(60), "group": ["a", "b", "c"] * 20, "Größe": np.sin(np.arange(60)).round(3) + 2})
FRAME.loc[::7, "Größe"] = np.nan


def text(**options):
    return FRAME.to_csv(**{"index": False} | options)


def mean(data, graph=GRAPH, **options):
    return estimate(graph, data, "E[Größe]", **options).estimates[0][2:]


SAVED = {
    "plain": text().encode(),
    "semicolons and decimal commas": text(sep=";", decimal=",").encode("cp1252"),
    "tabs in UTF-16": text(sep="\t", na_rep=".", lineterminator="\r\n").encode("utf-16"),
    "a title": f"Study of 2020, by group\n\n{text(na_rep='NA')}\n\n".encode("utf-8-sig"),
    "row names of R": text(index=True, index_label=False, sep=" ", na_rep="NA").encode(),
    "all quoted, with spaces": text(quoting=1, na_rep="NaN").replace('","', '", "').encode(),
    "closing separators": text(sep="|", lineterminator="|\n").encode(),
    "compressed": gzip.compress(text().encode()),
}


@pytest.mark.parametrize("kind", SAVED)
def test_a_text_file_saved_another_way_gives_the_same_estimate(tmp_path, kind):
    (tmp_path / "data").write_bytes(SAVED[kind])
    assert mean(tmp_path / "data") == pytest.approx(mean(FRAME))


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("data.xlsx", lambda path: FRAME.to_excel(path, index=False, startrow=2)),
        ("data.dta", lambda path: FRAME.astype({"group": "category"}).to_stata(path, version=118)),
        ("data.sav", lambda path: pyreadstat.write_sav(FRAME, path)),
        ("data.parquet", FRAME.to_parquet),
    ],
)
def test_other_programs_files_give_the_same_estimate(tmp_path, name, write):
    write(tmp_path / name)
    assert mean(tmp_path / name) == pytest.approx(mean(FRAME))
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:300])
    with pytest.raises(InputError, match=name):
        mean(tmp_path / name)


def test_codes_for_missing_are_taken_or_suspected():
    coded = FRAME.fillna(-99)
    assert mean(coded, na=[-99]) == mean(FRAME.astype(object).fillna("refused"), na="refused") == mean(FRAME)
    assert "--na=-99" in estimate(GRAPH, coded, "E[Größe]").warnings[0]


def test_a_blank_line_of_a_single_column_is_a_missing_value(tmp_path):
    (tmp_path / "data.csv").write_text("Y\n1\n\n0\n1\n")
    assert estimate("Y -> R_Y", tmp_path / "data.csv").bounds[1][2:] == (0.5, 0.75)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("X,Y\n1,2\n,3", "line 3, column X: the value is missing, but the graph calls it fully observed"),
        ("X,y\n1,2", "the variable Y has no column. Did you mean y?"),
        ("X,Y,Y\n1,2,3", "there are 2 columns named Y"),
        ("title\n\nX,Y\n1,2\n\n1,3\n2,refused", "line 7, column Y: 'refused' stands among numbers"),
        ("X,Y,R_Y\n1,2,1\n1,,1", "line 3, column R_Y: the indicator contradicts the blanks"),
        ("X,Y,R_Y\n1,2,0\n1,,1", "give --observed 0"),
        ("X,Y\n1,2\n1\n1,3", "line 3 has 1 cell(s), where the header has 2"),
        ("X,Y\n1,2\n1,2,5\n1,3", "line 3 has 3 cell(s)"),
        ('X,Y\n1,"1,200"\n1,3', "may have a decimal comma or a separator of thousands"),
        ("X;Y\n1;1,5\n1;1.200", "has a decimal point, and other cells a decimal comma"),
        ("X,Y\n1,12%\n1,5%", "'12%' is not a plain number"),
        ("X,Y\na,1\nb,2\nTotal,3", "'Total' marks a row that is no case"),
        ("X,Y\n1,inf", "the value is infinite"),
        ("X,Y\n", "no rows"),
        ("X,Y\n1,\n2,", "the column Y has no values"),
        ("a,b\n1,2", "is a header that names any of X, Y"),
    ],
)
def test_a_fault_is_named_with_its_place(cli, tmp_path, content, message):
    (tmp_path / "data.csv").write_text(content)
    status, _, err = cli("estimate", "X -> Y; X -> R_Y", tmp_path / "data.csv")
    assert status == 2 and message in err and "data.csv" in err


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (parse_graph("X -> Y; R", missing={"X": "R", "Y": "R"}), "row 2, column Y: the variables that share R"),
        (
            parse_graph("X -> Y; R_X; R_Y", assume={"dropout": [["R_X", "R_Y"]]}),
            "row 2, column R_Y: it is observed after",
        ),
    ],
)
def test_data_that_break_an_assumption_are_refused(graph, message):
    with pytest.raises(InputError, match=message):
        estimate(graph, pd.DataFrame({"X": [1, None], "Y": [1, 0]}))


def test_data_past_the_limit_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("pyrecover.analysis.data.files.MOST_BYTES", 500)
    for content in (SAVED["plain"], gzip.compress(b"1,2\n" * 1000)):
        (tmp_path / "data").write_bytes(content)
        with pytest.raises(InputError, match="the limit is 500"):
            mean(tmp_path / "data")
