"""Damage Aspen Plus files at random, and report any traceback, hang or runaway memory.

    python benchmarks/fuzz_aspen.py FOLDER [--seconds 300] [--seed 0] [--analyse]

Each damaged file must be refused with an InputError, or give a flowsheet that can be stored and read back. With
--analyse it must also give a study. An input that fails is kept in the current folder.
"""

import argparse
import json
import random
import re
import sys
import tempfile
import time
import traceback
import tracemalloc
from collections import Counter
from pathlib import Path

import flowpinch
from flowpinch.adapters import flowsheet_json
from flowpinch.adapters.reading import read_file

SLOW_S, HUNGRY_MB = 20, 500
WORDS = [
    b"",
    b"*",
    b"(",
    b")",
    b"&",
    b'"',
    b'""',
    b"<99>",
    b"<1>",
    b"#999999999",
    b"?",
    b"\\",
    b"/",
    b"\n DSET ",
    b"1",
    b"NaN",
]
REALS = [b"0.D0", b"*", b"1.D-300", b"1.D+14", b"-1.D+14", b"1.D+35", b"1.D0"]
READ = rb" DSET [^@]*(?:STR_MAIN|RES_[QD]|RESD|HTX_|_TQC|_PRF|PRO2|_PORT|BLK|TYP|UTL|USAGE|PARAM|XY|ICS)[^)]*\)"


def damaged(data, draw):
    if not data.startswith(b"MM "):
        changed = bytearray(data)
        for _ in range(draw.randint(1, 6)):
            changed[draw.randrange(draw.choice([512, 4096, len(data)]))] = draw.choice([0, 255, draw.randrange(256)])
        return bytes(changed)
    for _ in range(draw.randint(1, 5)):
        records = list(re.finditer(READ, data))
        start = draw.randrange(len(data))
        start, end = draw.choice(records).span() if records and draw.random() < 0.8 else (start, start + 300)
        data = data[:start] + changed_part(data[start:end], draw) + data[end:]
    return data


def changed_part(part, draw):
    def real(found):
        value = float(found[0].replace(b"D", b"E")) * draw.choice([-1, 0.5, 0.99, 2, 1000])
        return (
            draw.choice([*REALS, *[f"{value:.8E}".replace("E", "D").encode()] * 9])
            if draw.random() < rate
            else found[0]
        )

    way, rate = draw.random(), draw.choice([0.02, 0.1, 0.5])
    if way < 0.6:
        return re.sub(rb"-?\d\.\d*D[-+]?\d{1,2}\b", real, part)
    if way < 0.75:
        return draw.choice([b"", part + b"\n" + part])
    words = part.split(b" ")
    words[draw.randrange(len(words))] = draw.choice([*WORDS, *draw.choices(words, k=8)])
    return b" ".join(words)


def tried(path, analyse):
    try:
        flowsheet = read_file(path)
    except flowpinch.InputError:
        return "refused"
    flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet)))
    if analyse:
        json.dumps(flowpinch.analyse(path).to_dict(brief=True), allow_nan=False)
    return "read"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--analyse", action="store_true")
    options = parser.parse_args()
    originals = [path.read_bytes() for path in sorted(options.folder.iterdir())]
    draw, tally, deadline = random.Random(options.seed), Counter(), time.monotonic() + options.seconds
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant"
        while (started := time.monotonic()) < deadline:
            path.write_bytes(data := damaged(draw.choice(originals), draw))
            if tally.total() % 10 == 0 and not options.analyse:
                tracemalloc.start()
            try:
                outcome = tried(path, options.analyse)
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                outcome = f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}: {str(error)[:200]}"
            if time.monotonic() - started > SLOW_S or tracemalloc.get_traced_memory()[1] > HUNGRY_MB * 2**20:
                outcome = "too slow or too large"
            tracemalloc.stop()
            tally[outcome] += 1
            if outcome not in ("read", "refused") and tally[outcome] == 1:
                Path(kept := f"fuzz-{options.seed}-{tally.total()}.bin").write_bytes(data)
                print(f"{kept}: {outcome}", flush=True)
    faults = tally.total() - tally["read"] - tally["refused"]
    print(f"{tally.total()} inputs: {tally['read']} read, {tally['refused']} refused, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
