"""Turn a converged process simulation into a pinch study."""

from typing import TYPE_CHECKING

from flowpinch.model.errors import InputError
from flowpinch.public import __dir__, __getattr__  # noqa: F401
from flowpinch.version import __version__

if TYPE_CHECKING:
    from flowpinch.adapters.formats import Format
    from flowpinch.adapters.input_file import InputFile
    from flowpinch.adapters.reading import read_result
    from flowpinch.adapters.simulators import Simulator
    from flowpinch.analysis import Analysis, analyse
    from flowpinch.batching.running import batch
    from flowpinch.comparison.analysis import compare
    from flowpinch.operating_cases.analysis import cases
    from flowpinch.pinch.targets import targets
    from flowpinch.total_site.analysis import site

__all__ = [
    "Analysis",
    "Format",
    "InputError",
    "InputFile",
    "Simulator",
    "__version__",
    "analyse",
    "batch",
    "cases",
    "compare",
    "read_result",
    "site",
    "targets",
]
