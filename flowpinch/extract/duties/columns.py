"""Condensers, reboilers and side duties."""

from __future__ import annotations

from dataclasses import replace

from flowpinch.extract.extraction import DutiesAndFindings, duty_from, isothermal, missing
from flowpinch.extract.plant import Plant, Portion, blend, phases_together
from flowpinch.model.curve import Curve
from flowpinch.model.duty import NEGLIGIBLE_KW, Basis
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Column, ColumnEnd, ColumnPart, MaterialStream, Stage, State
from flowpinch.model.quantities import celsius, kilowatts, say
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import HeatingCurve, StateChange

_FURTHEST_FROM_PRODUCT_K = 5.0
"""A product leaves at its stage's temperature. Two models of one mixture differ by a few kelvins, but not by more."""
_BALANCE_TOLERANCE = 0.01
"""Of a flow or a duty. A column's solver closes its stage balances to about this."""
_SIGN = {"condenser": -1, "reboiler": 1}
"""Of the heat that each end adds to the column."""
_SOLVE = "Solve the column and save the flowsheet."


def duties(column: Column, plant: Plant) -> DutiesAndFindings:
    if column.condenser:
        yield from _end(column, "condenser", column.condenser, plant)
    if column.reboiler:
        yield from _end(column, "reboiler", column.reboiler, plant)
    for side in column.side_duties:
        temperature = side.temperature_C
        if temperature is None and side.stage <= len(column.stages):
            temperature = column.stages[side.stage - 1].temperature_C
        if temperature is None:
            what = say("The {} on stage {} has no temperature", kilowatts(abs(side.heat_added_kW)), side.stage)
            yield missing(column.label, what, _SOLVE, side.heat_added_kW)
        elif abs(side.heat_added_kW) > NEGLIGIBLE_KW:
            name, heating = f"{column.name} {side.name or f'stage {side.stage}'}", isothermal(temperature)
            if side.drawn_at_C is not None:
                heating = HeatingCurve(Curve.straight(side.drawn_at_C, temperature, 1.0), None, Basis("one phase"))
            duty = duty_from(heating, column, "side duty", name, side.heat_added_kW)
            yield replace(duty, stage=side.stage)


def end_state_change(column: Column, part: ColumnPart, plant: Plant) -> tuple[StateChange, float]:
    """What passes through a condenser or reboiler, and its flow in mol/s."""
    end = column.condenser if part == "condenser" else column.reboiler
    assert end is not None
    if end.reversed:
        raise PropertyError(f"its {part} works the wrong way")
    product = end_product(column, part, end, plant)
    package = column.package or (product.package if product else None)
    if end.leaving and end.duty_kW:
        change = plant.leading_to(end.leaving, _SIGN[part] * end.duty_kW)
        return replace(change, saturated=True, subcooled=end.subcooled), plant.portion(end.leaving).moles
    if stages := _end_stages(column, part):
        if end.duty_kW and (fed := _with_feed(*stages, part, end, package, plant)):
            return fed
        inlet, outlet, moles = _condensing(*stages, end) if part == "condenser" else _boiling(*stages)
        return StateChange(inlet, outlet, package, saturated=True, subcooled=end.subcooled), moles
    if product and end.duty_kW:
        return _around_product(product, part, end, package, plant)
    raise PropertyError("the column has no results")


def _end(column: Column, part: ColumnPart, end: ColumnEnd, plant: Plant) -> DutiesAndFindings:
    if end.duty_kW is not None and end.duty_kW <= NEGLIGIBLE_KW:
        if column.stages or (column.inlets and not plant.flowing(column.inlets)):
            return
        yield missing(column.label, f"Its {part} has no duty and no stage results", _SOLVE)
        return
    product = end_product(column, part, end, plant)
    heating, flow = (
        (_at_one_temperature(column, part, product), None)
        if end.reversed
        else _heating_curve(column, part, product, plant)
    )
    heat = end.duty_kW
    if heat is None and heating and heating.heat and flow:
        heat = abs(heating.heat * flow)
        message = say(
            "The file holds no {} duty. The {} used here is estimated from the stage flows. Solve the column with "
            "an enthalpy model to get the simulator's own.",
            part,
            kilowatts(heat),
        )
        yield Finding("estimated-duty", "warning", column.label, message, heat)
    if heating is None or heat is None:
        yield missing(column.label, f"The file holds no results for its {part}", _SOLVE, heat)
        return
    has_own_flow = end.duty_kW is not None and _end_stages(column, part)
    heat_added = _SIGN[part] * (-heat if end.reversed else heat)
    duty = duty_from(heating, column, part, f"{column.name} {part}", heat_added, flow if has_own_flow else None)
    yield duty
    leaving = product.temperature_C if product else None
    if part == "condenser" and any(side.stage == 1 for side in column.side_duties):
        return
    if product and leaving is not None and abs(duty.curve.target - leaving) > _FURTHEST_FROM_PRODUCT_K:
        message = say(
            'Its stage profile has the {part} at {temperature}, but the product "{product}" is at {leaving}. The '
            "profile is used. Check that the column and its streams use the same models.",
            part=part,
            temperature=celsius(duty.curve.target),
            product=product.name,
            leaving=celsius(leaving),
        )
        yield Finding("column-profile", "warning", column.label, message)


def _heating_curve(
    column: Column, part: ColumnPart, product: MaterialStream | None, plant: Plant
) -> tuple[HeatingCurve | None, float | None]:
    """With the flow through it in kg/s, where that gives the model a duty of its own."""
    try:
        change, moles = end_state_change(column, part, plant)
        heating = plant.thermodynamics.heating_curve(change)
        if not (ends := _end_stages(column, part)):
            _check_within_column(heating.shape.supply, column, part, plant)
        elif change.heat is not None:
            return _no_better_than(ends, part, heating), None
        return heating, moles * plant.thermodynamics.molar_mass(change.inlet) / 1e3 if heating.heat else None
    except PropertyError as error:
        return _at_one_temperature(column, part, product, error.cause), None


def _at_one_temperature(
    column: Column, part: ColumnPart, product: MaterialStream | None, cause: str | None = None
) -> HeatingCurve | None:
    """That of its stage, or else of its product. A duty ends there, so it is the safe side."""
    stages = column.stages[:: 1 if part == "condenser" else -1]
    temperature = stages[0].temperature_C if stages else product.temperature_C if product else None
    return None if temperature is None else isothermal(temperature, cause)


def _no_better_than(stages: tuple[Stage, Stage], part: ColumnPart, heating: HeatingCurve) -> HeatingCurve:
    """A supply temperature that comes from the duty may not make a condenser hotter, or a reboiler colder."""
    furthest, clip = (max, min) if part == "condenser" else (min, max)
    limit = furthest(stage.temperature_C for stage in stages)
    return replace(heating, shape=Curve(tuple((share, clip(t, limit)) for share, t in heating.shape.points)))


def _check_within_column(supply: float, column: Column, part: ColumnPart, plant: Plant) -> None:
    """A trace of gas in the bottoms can make the liquid above them, as worked out from it, absurdly cold."""
    streams = plant.flowing((*column.inlets, *column.outlets))
    beyond = [_SIGN[part] * (s.temperature_C - supply) for s in streams if s.temperature_C is not None]
    if len(beyond) > 2 and min(beyond) > _FURTHEST_FROM_PRODUCT_K:
        raise PropertyError(say("the model has it start at {}, beyond all of the column's streams", celsius(supply)))


def end_product(column: Column, part: ColumnPart, end: ColumnEnd, plant: Plant) -> MaterialStream | None:
    outlets = plant.flowing(column.outlets)[:: 1 if part == "condenser" else -1]
    named = [stream for stream in outlets if stream.name == end.product]
    return next((stream for stream in [*named, *outlets][:1] if stream.solved), None)


def _end_stages(column: Column, part: ColumnPart) -> tuple[Stage, Stage] | None:
    """The stage that feeds the condenser or reboiler, and that one itself."""
    if len(column.stages) < 2:
        return None
    return (column.stages[1], column.stages[0]) if part == "condenser" else (column.stages[-2], column.stages[-1])


def _condensing(top: Stage, drum: Stage, end: ColumnEnd) -> tuple[State, State, float]:
    inlet = _on_stage(top, vapour_fraction=1.0, mole_fractions=top.vapour)
    if end.vapour_share and drum.vapour and drum.liquid:
        vapour, liquid = Portion(end.vapour_share, drum.vapour), Portion(1 - end.vapour_share, drum.liquid)
        outlet = phases_together([vapour], [liquid], drum.temperature_C, drum.pressure_bar)
    else:
        outlet = _on_stage(drum, vapour_fraction=end.vapour_share)
    return inlet, outlet, top.vapour_mol_s


def _boiling(bottom: Stage, kettle: Stage) -> tuple[State, State, float]:
    inlet = _on_stage(bottom, vapour_fraction=0.0, mole_fractions=bottom.liquid)
    moles = max(bottom.liquid_mol_s, kettle.vapour_mol_s)
    if not moles:
        raise PropertyError("nothing flows into the reboiler")
    if kettle.vapour and kettle.liquid:
        vapour, liquid = (
            Portion(kettle.vapour_mol_s, kettle.vapour),
            Portion(moles - kettle.vapour_mol_s, kettle.liquid),
        )
        return inlet, phases_together([vapour], [liquid], kettle.temperature_C, kettle.pressure_bar), moles
    return inlet, _on_stage(kettle, vapour_fraction=kettle.vapour_mol_s / moles), moles


def _with_feed(
    neighbour: Stage, stage: Stage, part: ColumnPart, end: ColumnEnd, package: str | None, plant: Plant
) -> tuple[StateChange, float] | None:
    """Where more leaves than the next stage sends, a feed joins it. The duty then says how hot their mixture is."""
    arriving = neighbour.vapour_mol_s if part == "condenser" else neighbour.liquid_mol_s
    moles = stage.vapour_mol_s + stage.liquid_mol_s
    if moles <= arriving * (1 + _BALANCE_TOLERANCE) or not (stage.vapour and stage.liquid and end.duty_kW):
        return None
    vapour = stage.vapour_mol_s if part == "reboiler" or end.vapour_share else 0.0
    vapours, liquids = [Portion(vapour, stage.vapour)], [Portion(moles - vapour, stage.liquid)]
    outlet = phases_together(vapours, liquids, stage.temperature_C, stage.pressure_bar)
    heat = _SIGN[part] * end.duty_kW / (moles * plant.thermodynamics.molar_mass(outlet) / 1e3)
    inlet = State(pressure_bar=stage.pressure_bar, mole_fractions=outlet.mole_fractions)
    return StateChange(inlet, outlet, package, heat, saturated=True, subcooled=end.subcooled), moles


def _on_stage(stage: Stage, vapour_fraction: float, mole_fractions: dict[str, float] | None = None) -> State:
    return State(
        temperature_C=stage.temperature_C,
        pressure_bar=stage.pressure_bar,
        vapour_fraction=vapour_fraction,
        mole_fractions=mole_fractions,
    )


def _around_product(
    product: MaterialStream, part: ColumnPart, end: ColumnEnd, package: str | None, plant: Plant
) -> tuple[StateChange, float]:
    """With no profile, the product gives the composition of the boil-up or reflux, and the duty its amount."""
    temperature, duty, thermodynamics = product.temperature_C, end.duty_kW or 0.0, plant.thermodynamics
    if temperature is None:
        raise PropertyError(f'the product "{product.name}" has no temperature')
    drawn = plant.portion(product)

    def through(vapours: list[Portion], liquids: list[Portion]) -> tuple[StateChange, float]:
        outlet = phases_together(vapours, liquids, temperature, product.pressure_bar)
        moles, entering = blend([*vapours, *liquids])
        inlet = State(
            pressure_bar=product.pressure_bar, mole_fractions=entering, vapour_fraction=float(part == "condenser")
        )
        return StateChange(inlet, outlet, package, saturated=True, subcooled=end.subcooled), moles

    def heat_of(change: StateChange, moles: float) -> float:
        heat = _SIGN[part] * thermodynamics.heat_gained(change) * moles * thermodynamics.molar_mass(change.inlet) / 1e3
        if heat <= 0:
            raise PropertyError(f'the model can\'t find what the product "{product.name}" is made from')
        return heat

    is_vapour = end.vapour_share > 0 if product.vapour_fraction is None else product.vapour_fraction > 0.5
    if part == "condenser" and not is_vapour:
        change, moles = through([], [drawn])
        return change, moles * duty / heat_of(change, moles)
    # Bottoms count as liquid, whatever the stream's own flash has made of them.
    saturated = product.model_copy(update={"vapour_fraction": float(part == "condenser"), "phases": ()})
    fractions, latent_heat = thermodynamics.incipient(saturated, package)
    returned = Portion(duty / latent_heat, fractions)
    for _ in range(8):
        found = through([returned], [drawn]) if part == "reboiler" else through([drawn], [returned])
        ratio = duty / heat_of(*found)
        if abs(ratio - 1) < _BALANCE_TOLERANCE:
            break
        returned = returned._replace(moles=returned.moles * ratio)
    return found
