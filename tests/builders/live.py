"""What the tests of running simulators share."""

import re
from pathlib import Path

MANUAL = Path(__file__).parents[2] / "docs" / "simulators.md"


def run_the_manuals(heading):
    """The names that the Python under a heading leaves behind."""
    section = MANUAL.read_text("utf-8").partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    (example,) = re.findall(r"```python\n(.*?)```", section, re.DOTALL)
    names = {}
    exec(example, names)
    return names


def duty(analysis, name):
    return next(each for each in analysis.duties if each.name == name)


def codes(analysis, subject):
    return {finding.code for finding in analysis.findings if finding.subject == subject}
