"""What the units on a stream cost a year, compiled. It follows the rating routine, which has the last word."""

from __future__ import annotations

import math

from flowpinch.pinch.networks.cost.arrays import NONE, Layout, Plant, compiled

_ROUND_OFF_K = 1e-7
_CRUMB = 1e-9


@compiled
def lay_out(plant: Plant, layout: Layout, stream: int) -> bool:
    """Find where each side lies, and mark the units that have moved. False if the stream is overdone."""
    line, fluid, order = layout.lines[stream], plant.fluids[stream], layout.order
    here, first = 0.0, 0
    while first < line["count"]:
        end, flow, start = first, 0.0, here
        while end < line["count"] and (end == first or layout.sides[order[stream, end]]["is_branch"]):
            load = layout.units[order[stream, end] >> 1]["load"]
            flow += layout.sides[order[stream, end]]["weight"] * load
            here += load
            end += 1
        for place in range(first, end):
            side = layout.sides[order[stream, place]]
            outlet = here if end == first + 1 else start + flow / side["weight"]
            if outlet > fluid["reach"]:
                return False
            if abs(side["start"] - start) + abs(side["end"] - outlet) > 1e-13 * fluid["duty"]:
                side["start"], side["end"] = start, outlet
                layout.units[order[stream, place] >> 1]["is_marked"] = 1
        first = end
    rest = fluid["duty"] - here
    line["rest"] = rest if rest > _CRUMB * fluid["duty"] else 0.0
    return bool(rest > -_CRUMB * fluid["duty"])


@compiled
def finish(plant: Plant, layout: Layout, stream: int) -> None:
    """Give the rest of the stream to the cheapest utility. What none can do is priced to be shunned."""
    line, duty = layout.lines[stream], plant.fluids[stream]["duty"]
    rest = line["rest"]
    line["cost"], line["utility"] = rest * plant.shortfall_price + 3 * plant.fixed if rest else 0.0, NONE
    for utility in range(plant.streams, len(plant.fluids) if rest else 0):
        if plant.fluids[utility]["is_hot"] != plant.fluids[stream]["is_hot"]:
            cost = _with_a_utility(plant, stream, duty - rest, duty, utility, rest)
            if cost < (math.inf if line["utility"] == NONE else line["cost"]):
                line["cost"], line["utility"] = cost, utility


@compiled
def unit_cost(plant: Plant, layout: Layout, unit: int) -> float:
    """Infinite if it breaks its approach."""
    load, hot, cold = layout.units[unit]["load"], layout.sides[2 * unit], layout.sides[2 * unit + 1]
    if not load:
        return 0.0
    if hot["fluid"] >= plant.streams:
        return _with_a_utility(plant, cold["fluid"], cold["start"], cold["end"], hot["fluid"], load)
    if cold["fluid"] >= plant.streams:
        return _with_a_utility(plant, hot["fluid"], hot["start"], hot["end"], cold["fluid"], load)
    return _capital(plant, hot["fluid"], hot["start"], hot["end"], cold["fluid"], cold["start"], cold["end"], load)


@compiled
def _with_a_utility(plant: Plant, stream: int, start: float, end: float, utility: int, load: float) -> float:
    offer = plant.fluids[utility]
    needed = plant.approaches[utility, stream] if offer["is_hot"] else plant.approaches[stream, utility]
    if needed == math.inf:
        return math.inf
    used = _glide_used(plant, stream, start, end, utility, needed) if offer["may_stop_short"] else 1.0
    if used <= 1e-3:
        return math.inf
    if offer["is_hot"]:
        capital = _capital(plant, utility, 0.0, used, stream, start, end, load)
    else:
        capital = _capital(plant, stream, start, end, utility, 0.0, used, load)
    return float(capital + load * offer["price"] / used)


@compiled
def _glide_used(plant: Plant, stream: int, start: float, end: float, utility: int, needed: float) -> float:
    """The share of its glide that flue gas or cooling water can run before it comes too close."""
    own, used = plant.segments[plant.fluids[utility]["first"]], 1.0
    sign = 1.0 if plant.fluids[utility]["is_hot"] else -1.0
    for index in range(plant.fluids[stream]["first"], plant.fluids[stream]["last"] + 1):
        segment = plant.segments[index]
        at = max(segment["start"], start)
        if at < min(segment["end"], end):
            room = sign * (own["inlet"] - segment["inlet"] - segment["slope"] * (at - segment["start"])) - needed
            used = min(used, room / (abs(own["slope"]) * (end - at) / (end - start)))
    return used


@compiled
def _capital(
    plant: Plant, hot: int, hot_in: float, hot_out: float, cold: int, cold_in: float, cold_out: float, load: float
) -> float:
    """Through the exchanger from its hot end, one slice at a time in which both sides are straight."""
    needed, hot_span, cold_span = plant.approaches[hot, cold] - _ROUND_OFF_K, hot_out - hot_in, cold_out - cold_in
    on_hot, last_hot = plant.fluids[hot]["first"], plant.fluids[hot]["last"]
    on_cold, first_cold = plant.fluids[cold]["last"], plant.fluids[cold]["first"]
    done, area = 0.0, 0.0
    while done < 1:
        a, b = plant.segments[on_hot], plant.segments[on_cold]
        hot_ends = (a["end"] - hot_in) / hot_span if on_hot < last_hot else 1.0
        cold_ends = (cold_out - b["start"]) / cold_span if on_cold > first_cold else 1.0
        until = min(hot_ends, cold_ends, 1.0)
        if until > done:
            hot_t = a["inlet"] + a["slope"] * (hot_in + done * hot_span - a["start"])
            cold_t = b["inlet"] + b["slope"] * (cold_out - done * cold_span - b["start"])
            first = hot_t - cold_t
            last = first + (until - done) * (a["slope"] * hot_span + b["slope"] * cold_span)
            if first < needed or last < needed:
                return math.inf
            mean = (first + last) / 2 if abs(first - last) < 1e-5 * first else (first - last) / math.log(first / last)
            area += (until - done) * load * (a["resistance"] + b["resistance"]) / mean
            done = until
        if hot_ends <= cold_ends:
            on_hot += 1
        else:
            on_cold -= 1
    return float(plant.fixed + plant.coefficient * (area if plant.exponent == 1 else area**plant.exponent))
