import pytest

from flowpinch.model.record import Record
from flowpinch.model.study import Study

SECTIONS = [type(value) for _, value in Study() if isinstance(value, Record)]


@pytest.mark.parametrize("record", [Study, *SECTIONS])
def test_the_defaults_that_skip_validation_would_pass_it(record):
    assert record.model_construct() == record.model_validate({})


def test_default_studies_share_no_table():
    first, second = Study.model_construct(), Study.model_construct()

    assert first.duties is not second.duties
    assert first.network.forbid is not second.network.forbid
