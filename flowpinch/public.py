"""The package's public names. Each is loaded on first use, so that no command pays for another's imports."""

from importlib import import_module

_HOMES = {
    "Analysis": "analysis",
    "Format": "adapters.formats",
    "InputError": "model.errors",
    "InputFile": "adapters.input_file",
    "Simulator": "adapters.simulators",
    "__version__": "version",
    "analyse": "analysis",
    "batch": "batching.running",
    "cases": "operating_cases.analysis",
    "compare": "comparison.analysis",
    "read_result": "adapters.reading",
    "site": "total_site.analysis",
    "targets": "pinch.targets",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'flowpinch' has no attribute {name!r}")
    return getattr(import_module(f"flowpinch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(_HOMES)
