"""Arguments and command-line options, which overrule the study."""

from __future__ import annotations

from pydantic import ValidationError

from flowpinch.adapters import validation
from flowpinch.model.errors import InputError
from flowpinch.model.site import NetworkRules
from flowpinch.model.study import Study

_MEANINGS = {"dt_min": "The minimum approach", "tolerance": "The tolerance", "mixing": "Mixing"}


def with_options(study: Study, **options: object) -> Study:
    given = {key: value for key, value in options.items() if value is not None}
    if not given:
        return study
    try:
        checked = Study.model_validate(given)
    except ValidationError as error:
        faults = list(validation.explained(error, Study, given))
        for key, meaning in _MEANINGS.items():
            faults = [meaning + fault.removeprefix(key) if fault.startswith(key) else fault for fault in faults]
        raise InputError(*faults) from None
    return study.model_copy(update={key: getattr(checked, key) for key in given})


def emat_from(value: float | str) -> float | None:
    given = {"emat": value}
    try:
        return NetworkRules.model_validate(given).emat
    except ValidationError as error:
        faults = validation.explained(error, NetworkRules, given)
        raise InputError(*(fault.replace("emat", "The exchanger approach", 1) for fault in faults)) from None
