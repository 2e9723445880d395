"""Analysing BioSTEAM's biorefineries, beside simulating them. It needs the environment of `make test-simulators`."""

import warnings
from importlib import import_module

from timing import best_of

import flowpinch


def compare(name: str) -> None:
    module = import_module(f"biorefineries.{name}")
    module.load()
    system = getattr(module, f"{name}_sys")
    flowpinch.analyse(system, 10).to_dict()
    simulating = best_of(5, system.simulate)
    analysing = best_of(5, lambda: flowpinch.analyse(system, 10))
    whole = best_of(5, lambda: flowpinch.analyse(system, 10).to_dict())
    print(
        f"{name}: simulate {simulating:.2f} s; analyse {analysing:.2f} s, {analysing / simulating:.1f} times as long; "
        f"with all of to_dict() {whole:.2f} s, {whole / simulating:.1f} times"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for each in ("sugarcane", "cornstover", "lipidcane"):
        compare(each)
