"""Spells without power, counted by their length, which is all that their cost depends on."""

import numpy as np

from wuigrid.options.uncertainty import Array

# A spell between two of these lengths counts in part as each, so that its hours are kept. The cost of an
# outage is a straight line from the end of its first day, so no length is needed between that and a year.
SPELL_LENGTHS_H = (0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 8760)
Spells = list[float]  # how many there are in a year, of each of those lengths
HUB_OPENS_FROM_H = 8  # no hub opens for a shorter outage; an assumption

_FROM_NOTHING_H = np.array([0, *SPELL_LENGTHS_H], float)


def spells_of(length_h: Array, per_year: Array) -> Spells:
    """The spells of these lengths, each of which comes so many times a year."""
    n_lengths = len(_FROM_NOTHING_H)
    place = np.interp(length_h, _FROM_NOTHING_H, np.arange(n_lengths))
    shorter = np.minimum(place.astype(int), n_lengths - 2)
    longer_share = place - shorter
    counts = np.bincount(shorter, per_year * (1 - longer_share), n_lengths)
    counts += np.bincount(shorter + 1, per_year * longer_share, n_lengths)
    return [float(f"{count:.8g}") for count in counts[1:]]
