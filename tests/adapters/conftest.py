import pytest

from flowpinch.adapters.reading import read_file


@pytest.fixture
def table_name():
    return "streams.csv"


@pytest.fixture
def table(tmp_path, table_name):
    def read_text(text, options=None):
        path = tmp_path / table_name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_file(path, options)

    return read_text
