"""Aspen's numbers for the values in its results. Their meanings were worked out from real files and their reports."""

from enum import IntEnum


class Property(IntEnum):
    """One number can mean several things, each in the records of its own kind of block."""

    # Most blocks
    DUTY = 1
    VAPOUR_FRACTION = 2
    TEMPERATURE = 31
    PRESSURE = 32
    PORT = 236
    PORT_STAGE = 237
    UTILITY = 376

    # Components
    MOLAR_MASS = 269
    COMPONENT = 339
    COMPONENT_TYPE = 132
    CAS = 37100

    # Streams
    STREAM_TEMPERATURE = 7001
    STREAM_PRESSURE = 7002
    STREAM_VAPOUR_FRACTION = 7003
    MOLE_FLOW = 8001
    MASS_FLOW = 8003
    COMPONENT_MOLE_FLOW = 8101
    COMPONENT_MASS_FLOW = 8103
    STREAM_MOLAR_MASS = 11007
    ENTHALPY_FLOW = 41143
    ENTHALPY = 2002
    """In older files it is by mole, by mass and by time, and only its quantity tells which."""
    METHOD = 1269

    # Phases, of a stream or on a stage
    LIQUID_FRACTIONS = 36
    FIRST_LIQUID_FRACTIONS = 37
    SECOND_LIQUID_FRACTIONS = 38
    VAPOUR_FRACTIONS = 39
    FIRST_LIQUID_FLOW = 94
    SECOND_LIQUID_FLOW = 95

    # HeatX and MHeatX
    HOT_INLET = 162
    HOT_OUTLET = 163
    COLD_INLET = 167
    COLD_OUTLET = 168
    OUTLET = 181
    EXCHANGER_DUTY = 944
    AREA = 945
    COEFFICIENT = 950
    FLOW_DIRECTION = 1069
    HEAT_SO_FAR = 62
    HOT_TEMPERATURE = 45
    COLD_TEMPERATURE = 49

    # Columns
    REBOILER_DUTY = 7
    CONDENSER_DUTY = 8
    SUBCOOLING_DUTY = 149
    """It is not a part of the condenser's."""
    SUBCOOLED_TEMPERATURE = 187
    REFLUX_RATIO = 59
    STAGE_DUTY = 62
    LIQUID_FLOW = 63
    VAPOUR_FLOW = 64
    LIQUID_ENTHALPY = 61
    VAPOUR_ENTHALPY = 88
    LIQUID_FEED = 91
    VAPOUR_FEED = 92
    MIXED_FEED = 65
    LIQUID_DRAW = 66
    VAPOUR_DRAW = 93
    DRAW_STAGE = 123
    RETURN_STAGE = 124
    CONDENSER_UTILITY = 1208
    REBOILER_UTILITY = 1209

    # MCompr
    COOLED_TEMPERATURE = 143
    COOLED_PRESSURE = 144

    # Utilities
    HEATING_VALUE = 767
    """That of a coolant is negative."""
    ENERGY_PRICE = 1207
    SUPPLY_TEMPERATURE = 182
    RETURN_TEMPERATURE = 1021
