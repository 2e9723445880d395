import pytest

import flowpinch


@pytest.fixture
def listed(tmp_path):
    def analysed(text, **options):
        path = tmp_path / "plant.csv"
        path.write_text(text, "utf-8")
        return flowpinch.analyse(path, **options)

    return analysed
