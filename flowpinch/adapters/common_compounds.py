"""Gases and solvents that exports name by a formula or an abbreviation, which a databank may misread."""

from __future__ import annotations

import re

from flowpinch.model.flowsheet import Compound

CAS_NUMBER = re.compile(r"\d{2,7}-\d\d-\d")

_COMMON = (
    ("water", "7732-18-5", 18.015, "h2o"),
    ("nitrogen", "7727-37-9", 28.013, "n2"),
    ("oxygen", "7782-44-7", 31.999, "o2"),
    ("argon", "7440-37-1", 39.948, "ar"),
    ("helium", "7440-59-7", 4.0026, "he"),
    ("hydrogen", "1333-74-0", 2.0159, "h2"),
    ("carbon dioxide", "124-38-9", 44.010, "co2 r744"),
    ("carbon monoxide", "630-08-0", 28.010, "co"),
    ("ammonia", "7664-41-7", 17.031, "nh3 r717"),
    ("hydrogen sulfide", "7783-06-4", 34.081, "h2s"),
    ("sulfur dioxide", "7446-09-5", 64.064, "so2"),
    ("nitric oxide", "10102-43-9", 30.006, "no"),
    ("methane", "74-82-8", 16.042, "ch4"),
    ("ethane", "74-84-0", 30.069, "c2h6 eth"),
    ("ethylene", "74-85-1", 28.053, "c2h4 ethen"),
    ("propane", "74-98-6", 44.096, "c3h8 prop npropane r290"),
    ("propylene", "115-07-1", 42.080, "propen r1270"),
    ("butane", "106-97-8", 58.122, "but nbutane r600"),
    ("isobutane", "75-28-5", 58.122, "ibut r600a"),
    ("pentane", "109-66-0", 72.149, "pent npentane r601"),
    ("isopentane", "78-78-4", 72.149, "ipent r601a"),
    ("hexane", "110-54-3", 86.175, "hex nhexane"),
    ("heptane", "142-82-5", 100.20, "hept nheptane"),
    ("octane", "111-65-9", 114.23, "oct noctane"),
    ("toluene", "108-88-3", 92.138, "toluen"),
    ("methanol", "67-56-1", 32.042, "methl meoh"),
    ("ethanol", "64-17-5", 46.068, "ethl etoh"),
    ("isopropanol", "67-63-0", 60.095, "ipa 2propanol"),
    ("butanol", "71-36-3", 74.122, "nbutanol 1butanol"),
    ("isobutanol", "78-83-1", 74.122, ""),
    ("acetone", "67-64-1", 58.079, ""),
    ("tetrahydrofuran", "109-99-9", 72.106, "thf"),
    ("ethyl acetate", "141-78-6", 88.105, ""),
    ("acetic acid", "64-19-7", 60.052, ""),
    ("acrylic acid", "79-10-7", 72.063, ""),
    ("furfural", "98-01-1", 96.084, ""),
)
"""The name, the CAS number, the molar mass in g/mol, and other names."""


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


_BY_KEY = {_key(key): row for row in _COMMON for key in (row[0], row[1], *row[3].split())}


def common_compound(name: str) -> Compound | None:
    """By a name, a formula or a CAS number.

    >>> common_compound("AR").name, common_compound("AceticAcid").cas, common_compound("Ash")
    ('argon', '64-19-7', None)
    """
    row = _BY_KEY.get(_key(name))
    return Compound(name=row[0], cas=row[1], molar_mass_g_mol=row[2]) if row else None
