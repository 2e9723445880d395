import json

import pytest


@pytest.fixture
def through_a_file(tmp_path, result_of):
    """The command line's result for an analysis's saved flowsheet, and the analysis's own."""

    def both(analysis, *options):
        analysis.write_flowsheet(tmp_path / "saved.json")
        return result_of(tmp_path / "saved.json", *options), json.loads(json.dumps(analysis.to_dict()))

    return both
