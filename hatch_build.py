"""Compiles the flash and its models with mypyc, when a wheel is built on a machine that has a C compiler.

The compiled modules give the same answers, sooner. Their source is installed too, and runs where they are absent.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_KERNELS = "activity", "cubic", "dippr", "flash", "fluid", "lee_kesler", "phases", "roots", "solution"
"""Of `flowpinch.properties`. They hold the inner loops of a heating curve."""
_TOOLS = ["mypy~=2.5.0", "setuptools>=75"]
"""One series of mypyc, so that users compile with what the tests have tried."""
_NEWEST_PYTHON = 3, 15
"""Those tools may not install on a later one, and then flowpinch could not be installed either."""
_UNFUSED = "-ffp-contract=off"
"""Python rounds a product before it adds to it. On ARM, C does not unless it is told to."""
_CHOICE = os.environ.get("FLOWPINCH_COMPILE")
"""With "no", nothing is compiled. With "yes", a wheel that can't be compiled is not built at all."""


class CompiledKernels(BuildHookInterface[Any]):
    def dependencies(self) -> list[str]:
        return _TOOLS if _is_wanted() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # In an editable installation, compiled modules would hide later edits to their source.
        if version == "editable" or not _is_wanted():
            return
        self._scratch = TemporaryDirectory()
        try:
            build_data["force_include"] |= _compiled(Path(self.root), Path(self._scratch.name))
        except subprocess.CalledProcessError:
            if _CHOICE == "yes":
                raise
            self.app.display_warning("The flash could not be compiled, so it will run as plain Python.")
        else:
            build_data.update(pure_python=False, infer_tag=True)


def _is_wanted() -> bool:
    """On Windows only a build can tell whether there is a compiler, and most machines have none."""
    if _CHOICE in ("yes", "no"):
        return _CHOICE == "yes"
    if sys.platform == "win32" or sys.version_info[:2] > _NEWEST_PYTHON:
        return False
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "").split()
    return bool(compiler and shutil.which(compiler[0]))


def _compiled(checkout: Path, scratch: Path) -> dict[str, str]:
    """Each compiled file, with its place in the wheel. mypyc works on a copy, since it writes beside the source."""
    shutil.copytree(checkout / "flowpinch", scratch / "flowpinch")
    # The libraries are not installed yet, and the linter has checked the types already.
    command = [sys.executable, "-m", "mypyc", "--follow-imports=skip", "--ignore-missing-imports", "--config-file="]
    sources = [f"flowpinch/properties/{name}.py" for name in _KERNELS]
    flags = os.environ.get("CFLAGS") or sysconfig.get_config_var("CFLAGS") or ""
    settings = {"CFLAGS": f"{flags} {_UNFUSED}", "MYPYC_DEBUG_LEVEL": "0"}
    subprocess.run([*command, *sources], cwd=scratch, env=os.environ | settings, check=True)
    shutil.rmtree(scratch / "build")
    suffix = sysconfig.get_config_var("EXT_SUFFIX")
    return {str(path): path.relative_to(scratch).as_posix() for path in scratch.rglob(f"*{suffix}")}
