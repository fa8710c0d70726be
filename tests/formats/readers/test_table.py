import gzip

import pytest

CLEAN = "Time [s],Fx [N],Water [°C]\n0,1234.5,15.25\n0.5,-0.125,15.5\n1,3,15.75\n"
ROWS = CLEAN.split("\n", 1)[1]
VALUES = {"Fx": [1234.5, -0.125, 3], "Water": [15.25, 15.5, 15.75]}
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

TWINS = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "many spaces": "  " + CLEAN.replace(",", "    ").replace("\n", " \n  "),
    "space after comma": CLEAN.replace(",", ", "),
    "decimal comma": GERMAN,
    "decimal comma and tabs": GERMAN.replace(";", "\t"),
    "decimal comma and spaces": GERMAN.replace(";", "  "),
    "decimal comma in quotes": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "separator line": "sep=;\n" + GERMAN,
    "thousands with point": GERMAN.replace("1234", "1.234"),
    "thousands with space": GERMAN.replace("1234", "1\u00a0234"),
    "thousands with apostrophe": CLEAN.replace("1234", "1'234"),
    "thousands with comma": CLEAN.replace("1234.5", '"1,234.5"'),
    "fortran": CLEAN.replace("1234.5", "1.2345D+03"),
    "plus and minus signs": CLEAN.replace("1234", "+1234").replace("-", "−"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": CLEAN.replace(ROWS, ROWS.replace("\n", ",\n")),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Tow 14, calm water\nRate,2\nDate,2025-03-14\n\n" + CLEAN,
    "title as wide as the table": "Project,Hull,Operator\nP12,M7,Ann\n,,\n" + CLEAN,
    "long list of settings": "".join(f"Setting {n},{n}\n" for n in range(500)) + CLEAN,
    "comments": "# a, b, c\n% d\n" + CLEAN.replace("\n0.5", "\n# 1,2,3\n0.5") + "# end\n",
    "comment below the header": CLEAN.replace(ROWS, "# x, y, z\n" + ROWS),
    "commented header": "# made by a script\n# " + CLEAN.replace(",", " "),
    "rule below the header": CLEAN.replace(ROWS, "-----,-----,-----\n" + ROWS),
    "index": ",Time [s],Fx [N],Water [°C]\n0,0,1234.5,15.25\n1,0.5,-0.125,15.5\n2,1,3,15.75\n",
    "index without a cell in the header": CLEAN.replace(
        ROWS, '"1",0,1234.5,15.25\n"2",0.5,-0.125,15.5\n"3",1,3,15.75\n'
    ),
    "round brackets": CLEAN.replace("[", "(").replace("]", ")"),
    "row of units": "Time,Fx,Water\ns,N,°C\n" + ROWS,
    "row of units in brackets": ("Time,Fx,Water\n[s],[N],[°C]\n" + ROWS).replace(",", " "),
    "row of units, and another": "Time,Fx,Water\ns,N,Deg C\nSmp,Avg,Avg\n" + ROWS,
    "row of dashes for units": CLEAN.replace(ROWS, "-,-,-\n" + ROWS),
    "stray byte in utf-8": CLEAN.replace("C]", "C],é").encode().replace("é".encode(), b"\xe9"),
    "remark after spaces": CLEAN.replace(",", " ").replace("15.5", "15.5 wave hit"),
    "unit on a second line of the cell": '"Time\n[s]","Fx\n[N]","Water\n[°C]"\n' + ROWS,
    "milliseconds": "Time [ms],Fx [N],Water [°C]\n0,1234.5,15.25\n500,-0.125,15.5\n1000,3,15.75\n",
    "time last": "Fx [N],Water [°C],t [s]\n1234.5,15.25,0\n-0.125,15.5,0.5\n3,15.75,1\n",
    "column of remarks": CLEAN.replace("C]", "C],Remark").replace("15.5", '15.5,"wave, late"'),
    "newest first": "Time [s],Fx [N],Water [°C]\n1,3,15.75\n0.5,-0.125,15.5\n0,1234.5,15.25\n",
}


@pytest.mark.parametrize("blocks", ["large", "small"])
@pytest.mark.parametrize("spelling", TWINS)
def test_an_ordinary_file_equals_its_clean_twin(read_content, spelling, blocks, request):
    if blocks == "small":
        request.getfixturevalue("small_blocks")
    seen = read_content(TWINS[spelling])
    assert seen.values == VALUES
    assert seen.units == {"Fx": "N", "Water": "degree_Celsius"}
    assert seen.seconds == [0, 0.5, 1]
    assert seen.warnings == {}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("wave height\n1,5\n2,25\n", {"wave height": [1.5, 2.25]}),
        ("a,b\n1,5\n2,25\n", {"a": [1, 2], "b": [5, 25]}),
        ("1.5\n2.5\n", {"column_1": [1.5, 2.5]}),
        ("0 5\n1 7\n2 6\n", {"column_1": [0, 1, 2], "column_2": [5, 7, 6]}),
        ("1,5,3\n2,7,4\n", {"column_1": [1, 2], "column_2": [5, 7], "column_3": [3, 4]}),
        ("time,1,2\n0,5.5,6\n1,7.5,8\n", {"1": [5.5, 7.5], "2": [6, 8]}),
        (",0,1\n0,5.5,6\n1,7.5,8\n", {"0": [5.5, 7.5], "1": [6, 8]}),
        ("Operator,Ann\nt,h\n0,5\n1,7\n", {"h": [5, 7]}),
        (
            "wave height  wave period\n1.5  7\n2.5  8\n",
            {"wave height": [1.5, 2.5], "wave period": [7, 8]},
        ),
        ("Project,P12\nh,T\n1,2\n3,5\n", {"h": [1, 3], "T": [2, 5]}),
        ("time,a,b\ns,bits,raw\n0,1,2\n", {"a": [1], "b": [2]}),
        ("Time [s] WP 1 [m] WP 2 [m]\n0 1 2\n", {"WP 1": [1], "WP 2": [2]}),
        ("x,10,20\n1,2,3\n", {"x": [1], "10": [2], "20": [3]}),
        ("when,x\nFri 14 March,1\nSat 15 March,2\n", {"x": [1, 2]}),
        ("run,load\nA1,5\nA2,7\n", {"load": [5, 7]}),
        ("t,x\n0,1\n", {"x": [1]}),
        ("t,x\n0,inf\n1,-Inf\n", {"x": [float("inf"), float("-inf")]}),
    ],
)
def test_layouts(read_content, text, values):
    assert read_content(text).values == values


@pytest.mark.parametrize(
    "cell", ["", "NaN", "NA", "#N/A", "#DIV/0!", "#WERT!", "#NAME?", "-", "1.#QNAN", "*****"]
)
def test_empty_and_error_cells_are_missing_values(read_content, cell):
    seen = read_content(f"x,y\n1,2\n{cell},4\n5,{cell}\n")
    assert seen.values == {"x": [1, None, 5], "y": [2, 4, None]}
    assert seen.warnings == {}


@pytest.mark.parametrize("row", range(4))
@pytest.mark.parametrize("template", ["{x}", "{t},{x}", "{x},{t}", "{t} {x} 7"])
def test_one_stray_word_is_missing_and_its_line_is_reported(read_content, template, row):
    rows = [template.format(t=n, x="OVER" if n == row else n + 0.5) for n in range(5)]
    header = template.format(t="time", x="x").replace("7", "y")
    seen = read_content("\n".join([header, *rows, ""]))
    assert seen.values["x"] == [None if n == row else n + 0.5 for n in range(5)]
    assert seen.warnings["not-a-number"] == f"line {row + 2}"


def test_a_column_of_numbers_with_their_units_is_not_dropped_in_silence(read_content):
    seen = read_content("t [s],x,y\n0,1.5 N,2\n1,2.5 N,3\n")
    assert seen.warnings == {"text-column": "column x"}


def test_two_units_for_one_column_are_asked_about(read_content):
    seen = read_content("t [s],x [N]\ns,kN\n0,1\n")
    assert (seen.units, seen.warnings) == ({"x": None}, {"unknown-units": "channel x"})


def test_a_dead_sensor_stays_a_channel(read_content):
    seen = read_content("t [s],x [m],y,remark\n0,,1,\n1,,2,\n")
    assert seen.values == {"x": [None, None], "y": [1, 2]}
    assert seen.warnings == {"empty-channel": "column x"}


def test_a_channel_that_begins_late_is_read(read_content):
    seen = read_content("t [s],x,y\n" + "".join(f"{n},1,\n" for n in range(4000)) + "4000,1,7\n")
    assert seen.values["y"][-2:] == [None, 7]


class TestDecimalMark:
    @pytest.mark.parametrize("text", ["x;y\n1,234;5\n2,345;6\n", 'x,y\n"1,234",5\n"2,345",6\n'])
    def test_1_234_is_asked_about(self, read_content, refusal_of, text):
        finding = refusal_of(text)
        assert (finding.code, finding.place, finding.setting) == (
            "ambiguous-number",
            "line 2",
            "decimal",
        )
        assert all(part in str(finding) for part in ("run.dat", "1,234", "--decimal", "reading:"))
        assert read_content(text, decimal="comma").values["x"] == [1.234, 2.345]
        assert read_content(text, decimal="point").values["x"] == [1234, 2345]

    def test_a_point_is_decimal_except_among_semicolons(self, read_content, refusal_of):
        assert read_content("x,y\n1.234,5\n").values["x"] == [1.234]
        assert refusal_of("x;y\n1.234;5\n").setting == "decimal"

    @pytest.mark.parametrize(("last", "first"), [("0,5", 1.234), ("0.5", 1234)])
    def test_a_much_later_row_settles_it(self, read_content, small_blocks, last, first):
        seen = read_content("x\ty\n" + "7\t1\n" * 50 + "1,234\t1\n" * 150 + f"{last}\t1\n")
        assert seen.values["x"] == [7] * 50 + [first] * 150 + [0.5]

    def test_another_column_settles_it(self, read_content):
        assert read_content("x;y\n1,234;0,5\n").values["x"] == [1.234]
        seen = read_content("x;y\n1.234;0,5\n")
        assert seen.values["x"] == [1234]
        assert seen.warnings == {"thousands": "line 2"}

    def test_each_column_may_have_its_own(self, read_content):
        seen = read_content("x\ty\n0.5\t0,5\n1.234\t1,234\n")
        assert seen.values == {"x": [0.5, 1.234], "y": [0.5, 1.234]}

    def test_a_slip_is_read_and_reported(self, read_content):
        seen = read_content("x;y\n0,5;1\n1.5;1\n2,5;1\n")
        assert seen.values["x"] == [0.5, 1.5, 2.5]
        assert seen.warnings == {"mixed-decimal": "line 3"}

    def test_a_slip_makes_thousands_doubtful(self, refusal_of):
        assert refusal_of("x;y\n0,5;1\n1.5;1\n2,5;1\n1.234;1\n").place == "line 5"

    def test_one_number_or_two(self, read_content, refusal_of):
        assert refusal_of("1,5\n2,25\n").setting == "decimal"
        assert read_content("1,5\n2,25\n", decimal="comma").values == {"column_1": [1.5, 2.25]}
        assert read_content("1,5\n2,25\n", decimal="point").values["column_2"] == [5, 25]

    @pytest.mark.parametrize("text", ["x,y\n0,5,1,5\n1,5,2,5\n", "x,y\n0,1,5\n1,2,5\n2,3\n"])
    def test_commas_as_both_separator_and_mark_are_refused(self, refusal_of, text):
        assert "semicolons" in refusal_of(text).message


class TestFaultyRows:
    ROWS = "t [s],x,y\n" + "".join(f"{n},{n}.25,{n}.125\n" for n in range(12))

    @pytest.mark.parametrize("tail", ["12", "12,12.2", "12,12.25,", "12,12.25,12", "12,12.25,12.1"])
    def test_a_cut_file_keeps_whole_samples(self, read_content, tail):
        seen = read_content(self.ROWS + tail)
        assert seen.seconds == list(range(12))
        assert seen.warnings == {"truncated": "line 14"}

    def test_a_whole_last_row_needs_no_line_end(self, read_content):
        assert read_content(self.ROWS + "12,12.25,12.125").values["y"][-1] == 12.125

    def test_a_short_row(self, read_content):
        seen = read_content(self.ROWS.replace("3.25,3.125", "3.25"))
        assert (seen.values["x"][3], seen.values["y"][3]) == (3.25, None)
        assert seen.warnings == {"short-row": "line 5"}

    def test_a_long_row_shifts_no_value(self, read_content):
        seen = read_content(self.ROWS.replace("3.25", "3,25"))
        assert 3 not in seen.seconds
        assert seen.warnings == {"misfit-row": "line 5"}

    def test_a_repeated_header_and_a_footer(self, read_content):
        seen = read_content(self.ROWS.replace("\n6,", "\nt [s],x,y\n6,") + "All,5.75,5.625\n")
        assert seen.values == read_content(self.ROWS).values
        assert seen.warnings["not-a-row"] == "line 8"
        assert seen.warnings["row-without-time"] == "line 15"

    def test_a_second_table_is_not_joined_to_the_first(self, refusal_of):
        finding = refusal_of(self.ROWS + "t [s],y,x\n12,1,2\n")
        assert (finding.code, finding.place) == ("second-table", "line 14")

    def test_numbers_above_the_table_are_not_dropped_in_silence(self, read_content):
        assert read_content("a,b\n1,2\n\n" + self.ROWS).warnings == {"title": "line 2"}

    def test_a_row_of_totals_is_not_a_sample(self, read_content):
        seen = read_content("x,y,z\n1,2,3\n4,5,6\n7,8,9\nTotal,15,18\n")
        assert seen.values["y"] == [2, 5, 8]
        assert "not-a-row" in seen.warnings

    def test_an_empty_line_in_a_table_without_time_is_reported(self, read_content):
        assert read_content("x\n1\n2\n\n4\n5\n").warnings == {"skipped-line": "line 4"}

    def test_a_blank_in_fixed_columns_stays_in_its_column(self, read_content):
        seen = read_content("  a     b     c\n1.0   2.0   3.0\n4.0         6.0\n7.0   8.0   9.0\n")
        assert seen.values == {"a": [1, 4, 7], "b": [2, None, 8], "c": [3, 6, 9]}

    def test_fixed_columns_that_touch(self, read_content):
        assert read_content("a b\n 1.50 2.50\n 1.50-2.50\n 1.50 2.50\n").values["b"][1] == -2.5

    def test_a_short_row_among_single_spaces_cannot_be_placed(self, read_content):
        seen = read_content("a b c\n1 2 3\n4 6\n7 8 9\n")
        assert seen.values["b"] == [2, None, 8]
        assert seen.warnings == {"misfit-row": "line 3"}


class TestRefusals:
    @pytest.mark.parametrize(
        "text",
        [
            "",
            "\n\n",
            "t,x\n",
            "Dear Ann,\nthe runs follow.\n",
            "Notes on run 14\nThe carriage ran at 2 m/s, the probe at 200 Hz.\nRepeat 3 times.\n",
            '{\n "rate": 200,\n "x": [\n  1.5,\n  2.5\n ]\n}\n',
            "<html>\n<body>\n404 Not Found\n</body>\n</html>\n",
            "id: tow\ntitle: Resistance\nscale: 50\n",
            ",0\nx,m\ny,m\nz,m\n",
        ],
    )
    def test_no_measurements(self, refusal_of, text):
        assert refusal_of(text).code in ("no-measurements", "unknown-format")

    @pytest.mark.parametrize(
        ("content", "words"),
        [
            (b"%PDF-1.7\n1 0 obj\n", "PDF"),
            (b"\x89PNG\r\n\x1a\n" + bytes(range(30)), "picture"),
            (b"\xd0\xcf\x11\xe0" + bytes(30), "old Excel"),
            (bytes(range(256)), "not a format"),
            (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        ],
    )
    def test_foreign_and_damaged_files(self, refusal_of, content, words):
        assert words in refusal_of(content).message

    def test_another_code_page_is_asked_about(self, read_content, refusal_of):
        content = "Время [s];Сила [N]\n0;1,5\n".encode("cp1251")
        assert refusal_of(content).setting == "encoding"
        assert read_content(content, encoding="cp1251").values == {"Сила": [1.5]}

    @pytest.mark.parametrize(
        "content",
        [
            b"x\n" + b"1" * (2 << 20),
            b"1.5," * 20_000 + b"\n",
            b"x," * 600 + b"\n" + (b"1.5," * 600 + b"\n") * 3 + b"1.5,2\n" * 100_000,
            gzip.compress(b"x\n" + (b" " * 9999 + b"1\n") * 7000),
        ],
        ids=["line", "channels", "padding", "expansion"],
    )
    def test_limits(self, refusal_of, content):
        assert refusal_of(content).code == "limit"
