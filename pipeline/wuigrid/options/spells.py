"""Spells without power, counted by their length, which is all that their cost depends on."""

# A spell between two of these lengths counts in part as each, so that its hours are kept. The cost of an
# outage is a straight line from the end of its first day, so no length is needed between that and a year.
SPELL_LENGTHS_H = (0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 8760)
Spells = list[float]  # how many there are in a year, of each of those lengths
HUB_OPENS_FROM_H = 8  # no hub opens for a shorter outage; an assumption
