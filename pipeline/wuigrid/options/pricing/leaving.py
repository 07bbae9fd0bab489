"""What leaving the grid costs and saves, besides its plant."""

from wuigrid.microgrid.model.parts import CERTAIN, Project
from wuigrid.options.pricing.costs import Costs, months_of


def power_line_usd_per_home_month_km(project: Project) -> float:
    """What each home saves a month for each km of power line that the utility need not bury."""
    return project.prices.line_usd_per_km / (months_of(project) * project.n_homes)


def costs_of_leaving(project: Project, today: Costs) -> Costs:
    """A home's monthly share of them. `today` holds its costs on the grid.

    The community takes over its wires and its customer service. Part of the bills that it no longer pays
    falls on other customers, and is no saving. The utility need not bury the line that fed it.
    """
    grid = project.settings.grid
    wires_usd_per_home_year = grid.own_wires_usd_per_m_year * project.wire_m / project.n_homes
    costs = Costs()
    costs.monthly_usd[CERTAIN] = (wires_usd_per_home_year + grid.own_service_usd_per_home_year) / 12
    costs.monthly_usd["departing_charges"] = grid.departing_share * today.monthly_usd["electricity_trend"]
    costs.monthly_usd["line_price"] = -(grid.line_km or 0) * power_line_usd_per_home_month_km(project)
    return costs
