import json
import re

from flowpinch.report.figures import catalogue
from flowpinch.report.figures.view import View, Window
from tests.builders.problem import analysed, stream

BODY = [stream("gas", 300, 40, 26_000), stream("feed", 50, 320, 24_000)]
TAIL = stream("vent", 40, -210, 100)


def drawn(streams, name, window=None):
    result = analysed(streams)
    whole = View.of(result)
    figure = catalogue.CURVES[name](View(result, whole.display, whole.marks, window), [result.snapshot])
    return json.loads(figure.scales)["y"]["span"], re.findall(r">([^<]+)</text>", figure.body)


def test_a_small_tail_does_not_flatten_the_curves_and_is_owned_up_to():
    for name in catalogue.CURVES:
        assert drawn([*BODY, TAIL], name)[0][0] == 0, name
    # At 0.4 kW/K, the 210 K below the axis hold 84 kW.
    assert "Not shown: 84 kW down to -210 °C." in drawn([*BODY, TAIL], "composite")[1]


def test_the_levels_of_a_small_tail_share_one_label():
    labels = drawn([stream("gas", 300, 40, 26_000), stream("feed", 50, 320, 14_000), TAIL], "grand")[1]
    assert "cooling water" in labels and not any("refrig" in each for each in labels)
    assert any(each.endswith("small coolants") for each in labels)


def test_a_hot_tail_is_left_off_too():
    (_, highest), labels = drawn([*BODY, stream("sample", 320, 1320, 50)], "composite")
    assert highest == 350 and "Not shown: 48.5 kW up to 1320 °C." in labels


def test_a_tail_with_heat_in_it_or_one_that_is_asked_for_is_drawn():
    for streams, window in ([*BODY, stream("gas to liquefy", 40, -210, 5000)], None), ([*BODY, TAIL], Window()):
        (lowest, _), labels = drawn(streams, "composite", window)
        assert lowest <= -210 and not any(each.startswith("Not shown") for each in labels)
