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


@pytest.mark.parametrize(("group", "decimal"), [(",", "."), (".", ","), (" ", ","), ("\u00a0", "."), ("'", ".")])
def test_separators_of_thousands_are_read_where_a_cell_shows_their_meaning(tmp_path, group, decimal):
    large = FRAME.assign(Größe=(FRAME["Größe"] ** 7).round(1) * 1000.5)
    written = large["Größe"].map(lambda n: f"{n:,.2f}".translate({44: group, 46: decimal}), na_action="ignore")
    large.assign(Größe=written).to_csv(tmp_path / "data.csv", index=False, sep=";")
    assert mean(tmp_path / "data.csv") == pytest.approx(mean(large))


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
        ("X,Y_\n1,2", "the variable Y has no column. Did you mean Y_?"),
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


def answer_of(tmp_path, content, graph, query, **options):
    (tmp_path / "data.csv").write_text(content)
    return estimate(graph, tmp_path / "data.csv", query, replicates=10, **options)


def shares(answer):
    return {next(iter(row.at.values())): round(row.estimate, 3) for row in answer.estimates}


def test_row_names_stay_apart_where_the_last_column_is_all_missing(tmp_path):
    content = '"age" "y" "note"\n"1" 60 20 {0}\n"2" 70 NA {0}\n"3" 80 30 {0}\n'
    assert answer_of(tmp_path, content.format("NA"), "y; R_y", "E[y]").estimates[0].estimate == 25
    with pytest.raises(InputError, match="either a row name before age, or an empty one after note"):
        answer_of(tmp_path, content.replace(" ", ",").format(""), "y; R_y", "E[y]")


@pytest.mark.lowest
def test_labels_never_pass_through_a_number(tmp_path):
    content = "y\n250.1\n250.10\n250.10\n0401\n" + "NA\n" * 9
    assert shares(answer_of(tmp_path, content, "y; R_y", "P(y)", categorical="y")) == {
        "250.1": 0.25,
        "250.10": 0.5,
        "0401": 0.25,
    }
    assert (
        "250.1 and 250.10 are read as one" in answer_of(tmp_path, content.replace("NA", "1"), "y", "P(y)").warnings[1]
    )
    assert shares(answer_of(tmp_path, "y\n10.0\n2.0\n", "y", "P(y)", categorical="y")) == {"2": 0.5, "10": 0.5}


@pytest.mark.parametrize("as_file", [False, True])
def test_long_identifiers_make_the_same_clusters_as_short_ones(tmp_path, as_file):
    short = FRAME.assign(unit=FRAME["id"] // 3)
    long = short.assign(unit=short["unit"] + 123_456_789_012_345_678)
    long.to_csv(tmp_path / "data.csv", index=False)
    assert mean(tmp_path / "data.csv" if as_file else long, cluster="unit") == mean(short, cluster="unit")


def test_a_quoted_na_beside_a_bare_one_is_a_category(tmp_path):
    answer = answer_of(tmp_path, 'n,y\n1,"NA"\n2,"EU"\n3,NA\n', "y; R_y", "P(y)")
    assert shares(answer) == {"EU": 0.5, "NA": 0.5} and "--na NA" in answer.warnings[0]
    answer = answer_of(tmp_path, '"n","y"\n"1","NA"\n"2","EU"\n', "y; R_y", "P(y)")
    assert shares(answer) == {"EU": 1} and "NA is read as missing" in answer.warnings[0]


@pytest.mark.parametrize("word", ["#NULL!", ".a", "null", "?", "-", "#DIV/0!", "n.a.", "#SPILL!"])
def test_a_word_for_missing_among_words_is_missing_or_warned_of(tmp_path, word):
    answer = answer_of(tmp_path, f"n,y\n1,yes\n2,no\n3,{word}\n4,\n", "y; R_y", "P(y)")
    assert shares(answer) == {"no": 0.5, "yes": 0.5} or f"--na={word}" in answer.warnings[0]


def test_an_error_in_a_spreadsheet_is_missing(tmp_path):
    pd.DataFrame({"y": ["yes", "no", "#DIV/0!", "#REF!"]}).to_excel(tmp_path / "d.xlsx", index=False)
    assert shares(estimate("y; R_y", tmp_path / "d.xlsx", "P(y)")) == {"no": 0.5, "yes": 0.5}


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_two_codes_with_one_label_stay_two(tmp_path, write):
    labels = {"y": {1: "low", 2: "other", 3: "other"}}
    write(pd.DataFrame({"y": [1, 2, 3, 3]}), tmp_path / "d", variable_value_labels=labels)
    assert shares(estimate("y", tmp_path / "d", "P(y)")) == {"low": 0.25, "other (2)": 0.25, "other (3)": 0.5}


@pytest.mark.parametrize("kind", ["float32", "float64"])
@pytest.mark.lowest
def test_a_code_matches_a_number_that_was_held_in_single_precision(tmp_path, kind):
    pd.DataFrame({"y": np.float32([0.5, 1.5, 99.9]).astype(kind)}).to_stata(tmp_path / "d.dta", write_index=False)
    assert estimate("y; R_y", tmp_path / "d.dta", "E[y]", na=99.9).estimates[0].estimate == 1


@pytest.mark.parametrize(
    ("values", "codes"),
    [([1, 2], [7, 9]), (range(1, 6), [7, 8, 9]), (range(1, 16), [77, 99]), (range(40), [-9, -8, -7]), (range(10), [])],
)
def test_every_code_of_a_run_is_named(values, codes):
    warnings = estimate("y; R_y", pd.DataFrame({"y": [*values, *values, *codes, None]}), "E[y]").warnings
    assert [int(text.split()[2]) for text in warnings if "--na" in text] == codes


DAYS = pd.Timestamp("2024-01-03") + pd.to_timedelta(np.arange(60) * 5, unit="D")


@pytest.mark.parametrize("form", [None, "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d%b%Y", "%b %d, %Y 10:00"])
def test_dates_are_a_number_of_days(form):
    graph, frame = "group -> {Größe R_Größe}", FRAME.assign(group=DAYS.strftime(form) if form else DAYS)
    assert mean(frame, graph) == pytest.approx(mean(frame.assign(group=np.arange(60) * 5.0 + 0.5), graph))


def test_dates_that_may_be_read_in_two_ways_are_refused():
    with pytest.raises(InputError, match="row 2, column y: '01/02/2024' may have the day or the month first"):
        estimate("y", pd.DataFrame({"y": ["01/01/2024", "01/02/2024"]}))


def test_a_header_in_another_case_is_read_where_only_one_column_fits(tmp_path):
    assert answer_of(tmp_path, "X,Y\n1,2\n1,9\n", "x -> y; R_y", "E[y]", na={"y": 9}).estimates[0].estimate == 2
    with pytest.raises(InputError, match="the variable age has no column"):
        answer_of(tmp_path, "Age,AGE\n1,2\n", "age", "E[age]")


def test_empty_rows_are_skipped_and_counted_and_keep_their_place_among_the_weights(tmp_path):
    answer = answer_of(tmp_path, "x,y\n1,2\n,\n1,\n1,4\n , \n", "x -> {y R_y}", "E[y]")
    assert (answer.rows, answer.warnings) == (3, ("2 row(s) are empty, and are skipped",))
    assert answer.weights == pytest.approx([1.5, 0, 0, 1.5, 0])
    assert answer_of(tmp_path, "x,y\n1,2\n,\n", "x; y; R_x; R_y", "E[y]").rows == 2
    with pytest.raises(InputError, match="line 4, column x: the value is missing"):
        answer_of(tmp_path, "x,y\n1,2\n,\nNA,NA\n", "x -> {y R_y}", "E[y]")


@pytest.mark.parametrize("word", ["Average", "Sum"])
def test_a_word_for_a_total_is_a_value_unless_the_numbers_bear_it_out(tmp_path, word):
    content = "rating,y\nGood,1\nPoor,2\nGood,7\n{},{}\n"
    assert answer_of(tmp_path, content.format(word, 2), "y", "E[y]").estimates[0].estimate == 3
    with pytest.raises(InputError, match="line 5, column rating: .* marks a row that is no case"):
        answer_of(tmp_path, content.format(word, 10 if word == "Sum" else 3.33), "y", "E[y]")


def test_an_identifier_that_repeats_is_named(tmp_path):
    content = "record_id,x,y\n1,0,1\n1,{},\n2,1,0\n"
    assert "record_id repeats (1 has 2 rows)" in answer_of(tmp_path, content.format(0), "y; R_y", "E[y]").warnings[0]
    assert "repeats" not in str(answer_of(tmp_path, content.format(0), "y; R_y", "E[y]", cluster="record_id").warnings)
    with pytest.raises(InputError, match="fully observed.*record_id repeats"):
        answer_of(tmp_path, content.format(""), "x -> y; R_y", "E[y]")
