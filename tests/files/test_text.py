import pytest

from lemniscatic.errors import DomainError
from lemniscatic.files import read_domain, text

DOMAIN = "version: 1\ntitle: Größe\ncurves:\n  - {type: circle, center: 0, radius: 2}\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"], ids=repr)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(read, encoding, line_end):
    domain = read("a.yaml", DOMAIN.replace("\n", line_end).encode(encoding))
    assert (domain.title, domain.curves[0].radius) == ("Größe", 2)
    assert any("Windows-1252" in note for note in domain.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b" \n", "empty"), (b"PK\x03\x04\x14\0\0\0", "not a text file"), (b"\xff\xfea", "utf-16")],
)
def test_what_is_not_text_is_refused(read, content, cause):
    with pytest.raises(DomainError, match=cause):
        read("a.csv", content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(DomainError, match=r"absent\.csv: cannot be read: No such file"):
        read_domain(tmp_path / "absent.csv")


def test_a_file_beyond_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(text.MAX_BYTES + 1)
    with pytest.raises(DomainError, match="limit of 64 MB"):
        read_domain(tmp_path / "large.csv")
