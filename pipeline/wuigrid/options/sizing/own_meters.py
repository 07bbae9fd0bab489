"""A site whose homes keep their own meters."""

from dataclasses import replace

from wuigrid.microgrid.model.site import Site
from wuigrid.settings.design.tariff import TariffSettings
from wuigrid.tariffs.own_meters import with_own_meters
from wuigrid.tariffs.tariff import build_tariff


def under_own_meters(site: Site) -> Site:
    """The site when its homes keep their meters and bills, and its plant trades at export prices."""
    export_usd_per_kwh = site.tariff.export_usd_per_kwh
    # Net metering credits a home for its own surplus, and no plant in front of its meter.
    if site.settings.tariff.net_metering:
        plain = site.settings.tariff.model_dump(include={"utility", "daylight_saving", "southern_seasons"})
        export_usd_per_kwh = build_tariff(TariffSettings(**plain)).export_usd_per_kwh
    tariff = with_own_meters(site.tariff, export_usd_per_kwh, site.load_kw, site.down_share, site.n_homes)
    return replace(site, tariff=tariff)
