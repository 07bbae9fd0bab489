"""Staying on the grid with no backup."""

from wuigrid.microgrid.model.economics import judged
from wuigrid.microgrid.search.picks import misses
from wuigrid.options.quantities import SizedOption
from wuigrid.options.sizing.step import SizingInputs


def size(sizing: SizingInputs) -> SizedOption:
    """Today's setup. It meets the target only where no outage needs backup."""
    search = sizing.searches.shared_meter
    missed_by = float(misses(sizing.site, judged(search.picks))[search.row_of("grid_only")])
    today = sizing.community.today
    return SizedOption(today, without_backup=[today.setup], meets_target=missed_by == 0)
