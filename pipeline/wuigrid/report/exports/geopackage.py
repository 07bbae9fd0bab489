"""communities.gpkg: the exported tables with their shapes, for map software."""

from pathlib import Path

import geopandas as gpd

from wuigrid.io.files import whole_file
from wuigrid.io.results.reader import Results
from wuigrid.report.exports.tables import ExportedTables


def write_geopackage(results: Results, tables: ExportedTables, path: Path) -> None:
    """Layers `communities` (outlines), `centres` (the same as points), `buildings` and `options`."""
    table, buildings = tables.communities, results.buildings
    outlines = results.outlines.set_index("community_id").geometry.reindex(table["community_id"]).to_numpy()
    layers = {
        "communities": (table, outlines, "MultiPolygon"),
        "centres": (table, gpd.points_from_xy(table["longitude"], table["latitude"]), "Point"),
        "buildings": (buildings, gpd.points_from_xy(buildings["longitude"], buildings["latitude"]), "Point"),
    }
    options = tables.options
    centres = table.set_index("community_id").reindex(options["community_id"])
    layers["options"] = options, gpd.points_from_xy(centres["longitude"], centres["latitude"]), "Point"
    with whole_file(path) as partial:
        for name, (columns, shapes, kind) in layers.items():
            layer = gpd.GeoDataFrame(columns, geometry=shapes, crs="EPSG:4326")
            layer.to_file(
                partial, layer=name, geometry_type=kind, promote_to_multi=kind != "Point", index=False
            )
