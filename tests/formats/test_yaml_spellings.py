"""``campaign.yaml`` as editors save it and people type it."""

import pytest

from formats.campaign import Campaign
from formats.findings import RefusalError
from formats.yaml_file import YamlFile

CLEAN = "id: 010\ntitle: Tow at 15 °C\nclient: no\nkeywords:\n  - 1e-3\n  - 1:50\n"


def campaign(tmp_path, content):
    (path := tmp_path / "campaign.yaml").write_bytes(content)
    return YamlFile.read(path).as_model(Campaign)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\t\r\n").encode("cp1252"),
        CLEAN.replace(": ", ":\u00a0").replace("  - ", "\u00a0\u00a0-\u00a0").encode(),
        CLEAN.replace(": ", ":\t").encode(),
    ],
)
def test_no_value_changes(tmp_path, content):
    stated = {"id": "010", "title": "Tow at 15 °C", "client": "no", "keywords": ["1e-3", "1:50"]}
    assert campaign(tmp_path, content).stated() == stated


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("client", "clinet").encode(), r'line 3.*Did you mean "client"'),
        (CLEAN.replace("  -", "\t-").encode(), "line 5.*use spaces"),
        (CLEAN.replace("Tow", "Буксировка").encode("cp1251"), "Save it as UTF-8"),
        (CLEAN.replace("Tow", "ガアク").encode("cp932"), "Save it as UTF-8"),
    ],
)
def test_refusals_name_the_remedy(tmp_path, content, words):
    with pytest.raises(RefusalError, match=words):
        campaign(tmp_path, content)
