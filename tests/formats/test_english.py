import pytest

from formats.english import counted, listed


def test_a_count_has_its_plural_and_its_thousands():
    said = [counted(1, "run"), counted(0, "run"), counted(1200, "run"), counted(2, "analysis")]
    assert said == ["1 run", "0 runs", "1,200 runs", "2 analyses"]


@pytest.mark.parametrize(
    ("names", "options", "said"),
    [
        ("", {}, ""),
        ("a", {}, "a"),
        ("abc", {"most": 3}, "a, b and c"),
        ("abcd", {"most": 2}, "a, b and 2 more"),
        ("abc", {"separator": "; "}, "a; b; c"),
        ("abc", {"most": 2, "separator": "; "}, "a; b and 1 more"),
    ],
)
def test_a_list_names_the_first_few(names, options, said):
    assert listed(list(names), **options) == said
