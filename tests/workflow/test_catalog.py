import re

import pytest

from workflow import catalog


@pytest.mark.parametrize(
    ("file_name", "name"),
    [
        ("Île de Ré.svg", "Île_de_Ré"),
        ("=cmd|$(x) y.csv", "cmd_x_y"),
        ("-1.v2.yaml", "1_v2"),
        ("%.txt", "domain"),
    ],
)
def test_a_name_is_safe_in_paths_and_tables(tmp_path, file_name, name):
    (tmp_path / file_name).touch()
    assert catalog.find_domains([tmp_path], []) == {name: tmp_path / file_name}


def test_hidden_files_backups_and_notes_are_no_domains(tmp_path):
    for name in (".DS_Store", "a.yaml~", "#a.yaml#", "README.md"):
        (tmp_path / name).touch()
    assert catalog.find_domains([tmp_path, tmp_path / "absent"], []) == {}


def test_one_file_may_be_found_twice_but_two_may_not_share_a_name(tmp_path):
    (tmp_path / "a.csv").touch()
    assert list(catalog.find_domains([tmp_path, tmp_path], [tmp_path / "a.csv"])) == ["a"]
    (tmp_path / "a.svg").touch()
    with pytest.raises(ValueError, match="both called 'a'"):
        catalog.find_domains([tmp_path], [])


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match=r"lost\.svg does not exist"):
        catalog.find_domains([], [tmp_path / "lost.svg"])


def test_braces_in_a_path_are_refused_with_advice(tmp_path):
    (tmp_path / "{a}.csv").touch()
    with pytest.raises(ValueError, match="rename the file"):
        catalog.find_domains([tmp_path], [])


def test_each_of_the_thirteen_figures_stands_once_under_its_number():
    figures = [item for section in catalog.sections([], []) for item in section["figures"]]
    numbered = [
        (int(match[1]), item["caption"].split(".")[0])
        for item in figures
        if (match := re.match(r"figures/fig(\d\d)_", item["path"]))
    ]
    assert sorted(numbered) == [(number, f"Figure {number}") for number in range(1, 14)]
