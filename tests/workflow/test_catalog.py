import re

import pytest
import yaml

from workflow import catalog


@pytest.mark.parametrize(
    ("file_name", "name"),
    [
        ("Île de Ré.svg", "Île_de_Ré"),
        ("=cmd|$(x) y.csv", "cmd_x_y"),
        ("-1.v2.yaml", "1_v2"),
        ("%.txt", "domain"),
        ("é" * 120 + ".csv", "é" * 60),
    ],
)
def test_a_name_is_safe_in_paths_and_tables(tmp_path, file_name, name):
    (tmp_path / file_name).touch()
    assert catalog.find_domains([tmp_path], []) == {name: tmp_path / file_name}


def test_hidden_files_backups_and_notes_are_no_domains(tmp_path):
    for name in (".DS_Store", "a.yaml~", "#a.yaml#", "README.md"):
        (tmp_path / name).touch()
    assert catalog.find_domains([tmp_path, tmp_path / "absent"], []) == {}


def test_one_file_may_be_found_twice_and_two_never_share_a_name(tmp_path):
    (tmp_path / "a.csv").touch()
    assert list(catalog.find_domains([tmp_path, tmp_path], [tmp_path / "a.csv"])) == ["a"]
    (tmp_path / "other").mkdir()
    files = [tmp_path / name for name in ("a.csv", "a.svg", "{a}.csv", "'A'.csv", "other/a.svg")]
    for file in files:
        file.touch()
    found = catalog.find_domains([], files)
    assert list(found.values()) == files
    assert len({name.casefold() for name in found}) == len(files)
    assert found["a"] == files[0]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match=r"lost\.svg does not exist"):
        catalog.find_domains([], [tmp_path / "lost.svg"])


@pytest.mark.parametrize("name", ["scan #2.svg", "a: b.csv", "~old.csv", "[a]", "two\nlines.csv"])
def test_a_file_on_the_command_line_keeps_the_name_that_was_typed(tmp_path, monkeypatch, name):
    monkeypatch.setenv("LEMNISCATIC_CALLED_IN", str(tmp_path))
    (tmp_path / name).touch()
    arguments = [f"domains={name}", f"tol={name}", f"solvers=[{'mine.py, ' * 40}]"]
    assert catalog.named_files(arguments) == {"domains": name}


def test_numbers_that_yaml_leaves_as_text_are_read_and_names_are_not():
    settings = yaml.safe_load("{tol: 1e-6, sweep: {tol: [1E3, '8'], to: e5}, domains: [1e3]}")
    catalog.read_numbers(settings)
    assert settings == {"tol": 1e-6, "sweep": {"tol": [1000, 8], "to": "e5"}, "domains": ["1e3"]}


def test_each_of_the_thirteen_figures_stands_once_under_its_number():
    figures = [item for section in catalog.sections([], []) for item in section["figures"]]
    numbered = [
        (int(match[1]), item["caption"].split(".")[0])
        for item in figures
        if (match := re.match(r"figures/fig(\d\d)_", item["path"]))
    ]
    assert sorted(numbered) == [(number, f"Figure {number}") for number in range(1, 14)]
