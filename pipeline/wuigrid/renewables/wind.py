"""Hourly output of one wind turbine (Perera et al. 2023, Eq. 3 and 4)."""

from dataclasses import dataclass

import numpy as np

from wuigrid.errors import InputError
from wuigrid.io.turbines import PowerCurve, catalogue_curve, read_power_curve
from wuigrid.renewables.pchip import pchip
from wuigrid.settings.design.renewables import WindModel
from wuigrid.year import Hourly

STANDARD_AIR_KG_M3 = 1.225
RAYLEIGH_SHAPE = 2.0


@dataclass(frozen=True, eq=False)
class Turbine:
    """One turbine at one site. `kw` is negative in calm hours, when its controls draw power."""

    name: str
    rated_kw: float
    kw: Hourly
    usd_per_kw: float
    hub_mean_m_s: float


def speed_at_height(speed_m_s: Hourly, measured_m: float, hub_m: float, shear: float) -> Hourly:
    """Scale wind speed to hub height by the power law."""
    return speed_m_s * (hub_m / measured_m) ** shear


def with_weibull_shape(speed_m_s: Hourly, shape: float) -> Hourly:
    """Speeds in the same order and with the same mean, each at its own quantile of a Weibull distribution."""
    _, level, count = np.unique(speed_m_s, return_inverse=True, return_counts=True)
    slower_share = (np.cumsum(count) - count / 2) / len(speed_m_s)
    shaped = ((-np.log1p(-slower_share)) ** (1 / shape))[level]
    return shaped * speed_m_s.mean() / shaped.mean()


def power_kw(curve: PowerCurve, speed_m_s: Hourly) -> Hourly:
    """A cubic spline through the curve's points, level beyond its ends.

    The spline is of the shape-preserving kind: a natural one swings above the rating at the curve's knee.
    """
    within_curve_m_s = np.clip(speed_m_s, curve.speed_m_s[0], curve.speed_m_s[-1])
    return pchip(within_curve_m_s, curve.speed_m_s, curve.power_kw)


def turbine_output(
    station_m_s: Hourly,
    model: WindModel,
    map_m_s: float | None = None,
    map_height_m: float = 100,
    air_density_kg_m3: Hourly | float = STANDARD_AIR_KG_M3,
    curve: PowerCurve | None = None,
) -> Turbine:
    """The station gives the hour-to-hour pattern, and the wind map, where it has a value, gives the mean."""
    curve = curve or (
        read_power_curve(model.curve_file) if model.curve_file else catalogue_curve(model.turbine)
    )
    hub_m = model.hub_height_m or curve.hub_height_m
    station_m_s = np.asarray(station_m_s, float)
    if map_m_s is not None and np.isnan(map_m_s):
        map_m_s = None
    shape = model.weibull_shape or ("station" if map_m_s is None else RAYLEIGH_SHAPE)
    if shape != "station":
        station_m_s = with_weibull_shape(station_m_s, shape)
    if map_m_s is None:
        hub_m_s = speed_at_height(station_m_s, model.anemometer_height_m, hub_m, model.station_shear)
    elif station_m_s.any():
        hub_m_s = speed_at_height(
            station_m_s * map_m_s / station_m_s.mean(), map_height_m, hub_m, model.map_shear
        )
    else:
        raise InputError("The station has no wind in any hour to scale to the wind map. Use another station.")
    # Curves are for sea-level air; thinner air carries the power of a slower wind.
    gross_kw = power_kw(curve, hub_m_s * np.cbrt(np.asarray(air_density_kg_m3) / STANDARD_AIR_KG_M3))
    gross_kw[hub_m_s > (model.cut_out_m_s or curve.cut_out_m_s)] = min(curve.power_kw[0], 0)
    net_kw = np.where(gross_kw > 0, gross_kw * (1 - model.losses), gross_kw)
    return Turbine(curve.name, curve.rated_kw, net_kw, curve.usd_per_kw, float(hub_m_s.mean()))
