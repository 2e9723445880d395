"""Time and memory for ten copies of a DWSIM flowsheet in one file, beside one copy. For Linux.

Usage: python benchmarks/dwsim_copies.py PLANT.dwxmz
"""

import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from lxml import etree

MEASURE = """
import re, sys, time, flowpinch, flowpinch.analysis
def peak(): return int(re.search("VmHWM:[^0-9]*([0-9]+)", open("/proc/self/status").read())[1]) / 1024
before, start = peak(), time.process_time()
duties = len(flowpinch.analyse(sys.argv[1]).to_dict(brief=True)["duties"])
print(duties, time.process_time() - start, peak() - before)
"""


def multiplied(path: Path, copies: int) -> bytes:
    with zipfile.ZipFile(path) as archive:
        xml = next(name for name in archive.namelist() if name.endswith(".xml"))
        root = etree.fromstring(archive.read(xml), etree.XMLParser(huge_tree=True))
    groups = [root.find("SimulationObjects"), root.find("GraphicObjects")]
    originals = [etree.tostring(group, encoding="unicode") for group in groups]
    ids = re.compile("|".join(re.escape(name.text) for name in root.iterfind("GraphicObjects/*/Name") if name.text))
    for number in range(1, copies):
        for group, text in zip(groups, originals, strict=True):
            group.extend(etree.fromstring(ids.sub(rf"\g<0>-{number}", text), etree.XMLParser(huge_tree=True)))
    return etree.tostring(root)


def main(path: Path) -> None:
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            (file := Path(folder) / "plant.dwxml").write_bytes(multiplied(path, copies))
            printed = subprocess.run([sys.executable, "-c", MEASURE, file], capture_output=True, text=True, check=True)
            duties, seconds, megabytes = map(float, printed.stdout.split())
            print(f"{duties:.0f} duties in {file.stat().st_size / 2**20:.0f} MB: {seconds:.2f} s, {megabytes:.0f} MB")
            measured.append((seconds, megabytes))
    print("{:.1f} times the time, {:.1f} times the memory".format(*(b / a for a, b in zip(*measured, strict=True))))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
