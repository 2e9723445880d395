"""The command line. Each command is a few calls of the public API."""

from __future__ import annotations

import sys

from flowpinch.cli import console
from flowpinch.cli.commands import application
from flowpinch.model.collector import collect_seldom
from flowpinch.model.errors import InputError

BAD_INPUT = 2


def main() -> None:
    collect_seldom()
    console.prepare()
    app = application(sys.argv[1] if len(sys.argv) > 1 else "")
    try:
        app(prog_name="flowpinch")
    except InputError as error:
        console.complain(error)
        sys.exit(BAD_INPUT)
