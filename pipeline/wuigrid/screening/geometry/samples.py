"""Points that stand for a shape."""

import numpy as np
import shapely

SAMPLES_ACROSS = 16


def centres_of(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centroid of each shape, or a point in it where the centroid lies outside."""
    centres = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, centres)
    centres[outside] = shapely.point_on_surface(shapes[outside])
    return shapely.get_x(centres), shapely.get_y(centres)


def spread_over(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The x, y and shape's number of an even grid of points in each shape, or else of its centre."""
    steps = (np.arange(SAMPLES_ACROSS) + 0.5) / SAMPLES_ACROSS
    across, up = (grid.ravel() for grid in np.meshgrid(steps, steps))
    areas = np.flatnonzero(shapely.area(shapes) > 0)
    west, south, east, north = shapely.bounds(shapes[areas]).T[:, :, None]
    x, y = west + across * (east - west), south + up * (north - south)
    shapely.prepare(shapes[areas])
    inside = shapely.intersects_xy(shapes[areas, None], x, y)
    owner = areas.repeat(inside.sum(axis=1))
    missed = np.setdiff1d(np.arange(len(shapes)), owner)
    centre_x, centre_y = centres_of(shapes[missed])
    return np.append(x[inside], centre_x), np.append(y[inside], centre_y), np.append(owner, missed)
