"""The report's colours. Series use Okabe and Ito's set, which colour-blind readers can tell apart."""

from wuigrid.settings import option_table

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
INK = "#1d2830"
GREY = "#8a949b"

SERIES = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, INK)

OPTIONS = {name: option.colour for name, option in option_table.OPTIONS.items()} | {
    option_table.NO_OPTION: INK
}

# Ordered by lightness, and cool, so that communities stand out from the warm hazard zones.
RAMP = ("#b9e4dc", "#72c2ca", "#3593bf", "#1f5fa5", "#12255e")
HAZARD = {"moderate": "#fdf7e4", "high": "#fae7c8", "very_high": "#f3ceb6"}
ROAD = "#8d8378"
LAND = "#eef1f0"
SEA = "#cfe3f1"
