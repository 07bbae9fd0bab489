"""The part of an ArcGIS layer that a study with a `region.box` needs."""

from wuigrid.io.downloads.table import is_address, is_arcgis_layer, named_sources
from wuigrid.settings.study import Study

Box = tuple[float, float, float, float]  # west, south, east, north in degrees

CLUSTER_MARGIN_DEGREES = 0.05  # a cluster on the region's edge is kept whole, and needs its hazard zones
REGION_MARGIN_DEGREES = 0.5  # a community borrows from the circuits and ZIP codes up to 35 km away
# A record's years are told by all of its rows. Those beyond the box come too, without their shapes.
KEYS_WITH_ALL_ROWS = ("outage_records",)


def layer_box(study: Study, key: str) -> Box | None:
    """The box to which an input's layers are cut. None if the study has no box, or the input no layer."""
    if not study.region.box or not _has_layer(study, key):
        return None
    west, south, east, north = study.region.box
    if key in ("footprints", "communities", "hazard_zones"):
        margin = CLUSTER_MARGIN_DEGREES
    else:
        margin = REGION_MARGIN_DEGREES
        for position in (facility.position for facility in study.facilities if facility.position):
            west, east = min(west, position.longitude), max(east, position.longitude)
            south, north = min(south, position.latitude), max(north, position.latitude)
    return west - margin, south - margin, east + margin, north + margin


def _has_layer(study: Study, key: str) -> bool:
    named = named_sources(study.inputs.downloads)
    addresses = [named[each].address if each in named else each for each in study.inputs.sources[key]]
    return any(is_address(address) and is_arcgis_layer(address) for address in addresses)
