import pytest

from flowpinch.model.record import Record
from flowpinch.model.study import Study

SECTIONS = [type(value) for _, value in Study() if isinstance(value, Record)]


@pytest.mark.parametrize("record", [Study, *SECTIONS])
def test_the_defaults_that_skip_validation_would_pass_it(record):
    assert record.by_default() == record.model_validate({})


def test_default_studies_share_no_table():
    first, second = Study.by_default(), Study.by_default()

    assert first.duties is not second.duties
    assert first.network.forbid is not second.network.forbid
