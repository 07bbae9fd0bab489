"""Tell homes from other structures by what publishers write of a building's use."""

from wuigrid.io.geo.building_use.columns import USE_COLUMNS, UseColumns, may_tell_use
from wuigrid.io.geo.building_use.words import Business, Make, Use, use_of

__all__ = ["USE_COLUMNS", "Business", "Make", "Use", "UseColumns", "may_tell_use", "use_of"]
