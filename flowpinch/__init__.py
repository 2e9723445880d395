"""Turn a converged process simulation into a pinch study."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from flowpinch.model.errors import InputError
from flowpinch.version import __version__

if TYPE_CHECKING:
    from flowpinch.adapters.formats import Format
    from flowpinch.adapters.input_file import InputFile
    from flowpinch.adapters.result_file import read_result
    from flowpinch.api.analysing import analyse
    from flowpinch.api.analysis import Analysis
    from flowpinch.api.batching import batch
    from flowpinch.api.comparison import compare
    from flowpinch.api.quick import targets
    from flowpinch.api.total_site import site

__all__ = [
    "Analysis",
    "Format",
    "InputError",
    "InputFile",
    "__version__",
    "analyse",
    "batch",
    "compare",
    "read_result",
    "site",
    "targets",
]

_HOMES = {
    "Analysis": "api.analysis",
    "Format": "adapters.formats",
    "InputFile": "adapters.input_file",
    "analyse": "api.analysing",
    "batch": "api.batching",
    "compare": "api.comparison",
    "read_result": "adapters.result_file",
    "site": "api.total_site",
    "targets": "api.quick",
}


def __getattr__(name: str) -> object:
    """Each is loaded on first use, so that no command pays for another's imports."""
    if name not in _HOMES:
        raise AttributeError(f"module 'flowpinch' has no attribute {name!r}")
    return getattr(import_module(f"flowpinch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
