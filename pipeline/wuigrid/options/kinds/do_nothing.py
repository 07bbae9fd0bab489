"""Staying on the grid with no backup."""

from wuigrid.microgrid.model.economics import judged
from wuigrid.microgrid.search.picks import misses
from wuigrid.options.quantities import SizedOption
from wuigrid.options.sizing import SizingInputs


def size(sizing: SizingInputs) -> SizedOption:
    """Today's setup. It meets the target only where no outage needs backup."""
    picks = sizing.searches.shared_meter.picks
    missed_by = misses(sizing.site, judged(picks[picks["pick"] == "grid_only"])).item()
    today = sizing.community.today
    return SizedOption(today, without_backup=[today.setup], meets_target=missed_by == 0)
