import pytest

from lemniscatic.files import read_domain_file


@pytest.fixture
def read(tmp_path):
    """Write text or bytes to a file of the given name, and read it as a domain."""

    def write_and_read(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_domain_file(path, **options)

    return write_and_read
