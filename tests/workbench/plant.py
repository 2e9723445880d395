"""A plant to work by hand, at a minimum approach of 10 K.

Gas (10 kW/K, 150 to 50 °C) can take the feed (10 kW/K, from 40 °C) as far as 140 °C, which saves 1,000 kW for certain.
The feed's last 200 kW, to 160 °C, can come only from the reactor, which gives 300 kW at 200 °C.
"""

from tests.builders.flowsheet import Sheet

REACTOR = "duties", "R-1 cooling"


def plant(path, feed_to=160, reactor="R-1", gas="gas"):
    sheet = Sheet(name="Plant")
    sheet.hot(gas, 150, 50, cp=10)
    sheet.cold("feed", 40, feed_to, cp=10)
    sheet.unit("reactor", reactor, [sheet.stream("charge", 200)], [sheet.stream("effluent", 200)], heat_added_kW=-300)
    return sheet.save(path)
