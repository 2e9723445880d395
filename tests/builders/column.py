"""A binary column of constant volatility and molar overflow, stepped off as McCabe and Thiele did."""

from tests.builders.flowsheet import Sheet

ALPHA, LATENT_HEAT, FEED = 2.5, 30.0, 100.0
TOP, BOTTOM = 0.98, 0.02


def bubble_point(x):
    return 110.6 - 30.5 * x


def ideal_column(sheet=None, reflux=2.0, z=0.5, q=1.0, late=0, formation=(0.0, 0.0), duty_error=1.0):
    """The feed enters `late` stages below its best place. Its last stage overshoots, which fixes the true bottoms."""
    sheet, distillate = sheet or Sheet(), FEED * (z - BOTTOM) / (TOP - BOTTOM)
    liquid, vapour = reflux * distillate, (reflux + 1) * distillate
    crossing = (z * (reflux + 1) + TOP * (q - 1)) / (reflux + q)
    stages, net, x, y, feed_stage = [(TOP, TOP, liquid, 0.0)], distillate * TOP, TOP, TOP, None
    while x > BOTTOM:
        x, rising = y / (ALPHA - (ALPHA - 1) * y), vapour
        if feed_stage is None and x < crossing and (late := late - 1) < 0:
            feed_stage, liquid, vapour, net = (
                len(stages) + 1,
                liquid + q * FEED,
                vapour - (1 - q) * FEED,
                net - FEED * z,
            )
        stages.append((x, y, liquid if x > BOTTOM else liquid - vapour, rising))
        y = (liquid * x + net) / vapour

    def fractions(share):
        return {"benzene": share, "toluene": 1 - share}

    def stage(x, y, liquid, vapour):
        return {
            "temperature_C": bubble_point(x),
            "pressure_bar": 1.01325,
            "liquid_mol_s": liquid,
            "vapour_mol_s": vapour,
            "liquid": fractions(x),
            "vapour": fractions(y),
            "liquid_enthalpy_kJ_mol": x * formation[0] + (1 - x) * formation[1],
            "vapour_enthalpy_kJ_mol": y * formation[0] + (1 - y) * formation[1] + LATENT_HEAT,
        }

    def stream(name, share, moles, temperature=None, **keys):
        given = {"molar_flow_mol_s": moles, "pressure_bar": 1.01325, "mole_fractions": fractions(share)}
        return sheet.stream(name, temperature or bubble_point(share), **given, **keys)

    feed = stream("feed", z, FEED, 20.0 if q > 1 else None, vapour_fraction=max(1 - q, 0))
    products = (
        stream("top", TOP, distillate, vapour_fraction=0),
        stream("base", x, FEED - distillate, vapour_fraction=0),
    )
    sheet.unit(
        "column",
        "T-1",
        [feed],
        products,
        condenser={"duty_kW": (reflux + 1) * distillate * LATENT_HEAT * duty_error},
        reboiler={"duty_kW": vapour * LATENT_HEAT},
        stages=[stage(*each) for each in stages],
        feed_stages=[feed_stage],
    )
    return sheet
