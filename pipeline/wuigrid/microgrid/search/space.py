"""The designs that the search may try, each spelt by genes between 0 and 1."""

from itertools import product

import numpy as np

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import DESIGN, NEVER_USD, Design, Designs, as_records
from wuigrid.microgrid.model.fuel import tank_litres
from wuigrid.microgrid.model.generators import ratings_on_offer_kw, refuse_too_many_sets
from wuigrid.microgrid.model.modules import fill_modules
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.genes import DISPATCH_GENES, MARGIN, SIZE_GENES, decode_dispatch, decode_sizes
from wuigrid.microgrid.search.reference_designs import Purpose, reference_genes

# Genes of the four rules, the four prices and the reserve. The second starts the generator on a low battery.
_SELF_CONSUMPTION = (0.2, 0.2, 0.2, 0.2, 0, 0, 1, 1, 0)
_SELF_SUPPLY = (0.1, 0.75, 0.4, 1.0, 0, 0, 1, 1, 0)
_PEAK_SHAVING = (0.7, 0, 1)  # the last three genes: charge the battery, and never let it carry the load alone
# As above, then the two other levels: fill from the grid while power is cheap, and sell while it is dearest.
_TRADERS = [
    (0.2, 0.2, 0.2, 0.2, 0.7, cheap, 1, 0.7, floor, 1, floor) for cheap in (0.3, 0.6) for floor in (0, 0.4)
]
_TOPPED_UP = [(0.2, 0.2, 0.2, 0.2, 0, cheap, 1, 1, 0, 0.9) for cheap in (0.3, 0.45, 0.6)]  # and never selling
_SMALL_ARRAYS = np.array([0.05, 0.15, 0.3, 0.5])  # as shares of the array that meets yearly use
_WIDEST_RANGE = 100  # times the usual. In a far wider one, no gene would fall on a useful size.
_PLAIN = as_records(Design()).view(f"V{DESIGN.itemsize}")  # as bytes, which numpy repeats far faster


def _thresholds(prices: Array) -> Array:
    """A threshold below all prices, between each two, and above all. No other value acts differently."""
    levels = np.unique(prices.round(5))
    between = ((levels[1:] + levels[:-1]) / 2).round(6)
    ends = max(1, len(between) // 8)  # keep "always" and "never" easy to find among hundreds of prices
    return np.concatenate([np.full(ends, -NEVER_USD), between, np.full(ends, NEVER_USD)])


def _gene_for(share: Array | float) -> Array:
    """The gene of a size that is this share of its upper bound."""
    return MARGIN + (1 - 2 * MARGIN) * np.sqrt(share)


def _resized(genes: Array, shares: Array) -> Array:
    """A copy of a design for each row of shares: of its panels, turbines, and battery's kWh and kW."""
    copies = np.tile(genes, (len(shares), 1))
    copies[:, :4] = MARGIN + (copies[:, :4] - MARGIN) * np.sqrt(shares)
    return copies.clip(0, 1)


class DesignSpace:
    """Bounds scale with the community. Sizes go as the square of their gene, for detail at the low end."""

    def __init__(self, site: Site) -> None:
        settings, peak_kw = site.settings, site.peak_kw
        self.site = site
        self.searches_dispatch = settings.search.dispatch == "searched"
        self.n_genes = SIZE_GENES + (DISPATCH_GENES if self.searches_dispatch else 0)
        holding_kw = max(site.holding_kw(settings.generator.surge_ratio), peak_kw)
        self.ample_generator_kw = holding_kw / site.generator_share
        enough_kw = max(self.ample_generator_kw, 1.25 * peak_kw / site.generator_share)
        self.generator_kw = ratings_on_offer_kw(settings.generator, enough_kw)
        refuse_too_many_sets(settings.generator, self.generator_kw, settings.search.fresh_shutoffs)
        self._tank_litres = tank_litres(settings.generator, self.generator_kw)
        self._buy, self._sell = (
            _thresholds(prices) for prices in (site.tariff.import_usd_per_kwh, site.tariff.export_usd_per_kwh)
        )
        inverter_kw = max(
            2 * peak_kw + site.export_limit_kw, 1.25 * site.holding_kw(settings.battery.surge_ratio)
        )
        scaled = {
            "pv_kw": (settings.pv.max_kw, np.ceil(4 * site.net_zero_pv_kw)),
            "turbines": (settings.wind.max_turbines, np.ceil(3 * peak_kw / site.turbine.rated_kw)),
            "battery_kwh": (settings.battery.max_kwh, np.ceil(5 * 24 * site.load_kw.mean())),
            "battery_kw": (None, np.ceil(inverter_kw)),
            "generator_kw": (None, self.generator_kw[-1]),
        }
        self.most = {
            name: float(fitted if given is None else min(given, _WIDEST_RANGE * max(fitted, 1)))
            for name, (given, fitted) in scaled.items()
        }

    def decode(self, genes: Array) -> Designs:
        designs, genes = np.repeat(_PLAIN, len(genes)).view(DESIGN), np.ascontiguousarray(genes, float)
        battery, most = self.site.settings.battery, np.array(list(self.most.values()))
        decode_sizes(designs, genes, most, battery.max_kw_per_kwh, self.generator_kw, self._tank_litres)
        self.fill_modules(designs)
        if self.searches_dispatch:
            min_socs, holding_kw = self.site.min_soc_of(designs), self.site.holding_kw(battery.surge_ratio)
            decode_dispatch(designs, genes, self._buy, self._sell, min_socs, self.site.peak_kw, holding_kw)
        return designs

    def fill_modules(self, designs: Designs) -> None:
        """Where a battery is bought as modules, give it all that they have, within the limits on size."""
        site = self.site
        fill_modules(
            designs,
            site.prices.battery.terms,
            self.most["battery_kwh"],
            float(site.settings.battery.max_kw_per_kwh),
        )

    def reference_genes(self, purpose: Purpose) -> Array:
        return reference_genes(purpose)[:, : self.n_genes]

    def first_genes(self, n: int, rng: np.random.Generator) -> Array:
        """Random sizes, half without turbines. Most get a sound dispatch, as a random one wastes money."""
        genes = rng.random((n, self.n_genes))
        genes[::2, 1] = 0
        if self.searches_dispatch:
            sound = np.where(np.arange(n)[:, None] % 3, _SELF_CONSUMPTION, _SELF_SUPPLY)
            chosen = rng.random(sound.shape) < np.linspace(1.3, 0.5, n)[:, None]
            dispatch = genes[:, SIZE_GENES : SIZE_GENES + sound.shape[1]]
            dispatch[:] = np.where(chosen, sound, dispatch)
        return genes

    def first_genes_off_grid(self, n: int, rng: np.random.Generator) -> Array:
        """Panels for one or two years' use, about a day's storage, and a generator mostly of the largest."""
        genes = self.first_genes(n, rng)
        most = 0.8 if len(self.generator_kw) > 1 else 1.0
        genes[:, [0, 2, 3]] = rng.uniform([0.35, 0.2, 0.4], [most, 0.65 if most < 1 else 1, 1], (n, 3))
        genes[:, 1], genes[:, 4] = genes[:, 1] * 0.6, 1 - genes[:, 4] ** 2 / 2
        if self.searches_dispatch:
            genes[: n * 3 // 4, -2] = 1  # the battery carries any load that it can
        return genes

    @staticmethod
    def shrunk(genes: Array, pv_share: float, battery_share: float) -> Array:
        """Copies with no turbines, and with these shares of their genes for panels and battery."""
        return genes * np.r_[pv_share, 0, battery_share, battery_share, np.ones(genes.shape[1] - 4)]

    def with_each_generator(self, genes: Array, sizes_of: Array) -> Array:
        """Copies of a design with another's PV, turbines and battery, and each of the larger generators."""
        choices = len(self.generator_kw)
        copies = np.tile([*sizes_of[:4], *genes[4:]], (choices, 1))
        copies[:, 4] = (np.arange(choices) + 0.5) / choices
        return copies[-8:]

    def generator_first(self, genes: Array) -> Array:
        """A design that saves its battery for the peaks of a shutoff, and so needs a smaller generator."""
        return np.array([*genes[: -len(_PEAK_SHAVING)], *_PEAK_SHAVING]) if self.searches_dispatch else genes

    def standby_plants(self, genes: Array) -> Array:
        """No panels: each of the larger generators, with ever more battery to trade and take the peaks."""
        kwh = self.site.peak_kw * np.array([0.06, 0.12, 0.2, 0.3, 0.45, 0.7])
        shares = np.minimum(
            kwh[:, None] / np.maximum([self.most["battery_kwh"], self.most["battery_kw"]], 1), 1
        )
        sizes = np.column_stack([np.zeros((len(kwh), 2)), _gene_for(shares * [1, 0.85])])
        dispatches = [[*genes[:SIZE_GENES], *trader, *_PEAK_SHAVING][: self.n_genes] for trader in _TRADERS]
        return np.vstack(
            [self.with_each_generator(np.array(one), size)[-5:] for one in dispatches for size in sizes]
        )

    def generators_with_panels(self, genes: Array) -> Array:
        """No battery: each of the largest generators, with ever more panels to trim the peaks."""
        shares = np.minimum(self.site.net_zero_pv_kw * _SMALL_ARRAYS / max(self.most["pv_kw"], 1), 1)
        sizes = [np.array([_gene_for(share), 0, 0, 0]) for share in shares]
        return np.vstack([self.with_each_generator(genes, size)[-3:] for size in sizes])

    def with_reserves(self, genes: Array) -> Array:
        """Copies of a design that use their own power first, and keep ever more of it for a shutoff."""
        copies = np.tile(genes, (8, 1))
        if self.searches_dispatch:
            copies[:, SIZE_GENES : SIZE_GENES + len(_SELF_CONSUMPTION)] = _SELF_CONSUMPTION
            copies[:, SIZE_GENES + len(_SELF_CONSUMPTION) - 1] = np.linspace(0.2, 0.9, 8)
        return copies

    def with_least_inverter(self, genes: Array) -> Array:
        """Copies of a design with just the power that holds the island, more storage and fewer panels.

        Modules come with power to spare, so small steps never lead from them to a commercial battery.
        """
        most_kw = max(self.most["battery_kw"], 1)
        power_share = min(self.site.holding_kw(self.site.settings.battery.surge_ratio) / most_kw, 1)
        panels, storage = np.array(list(product((0.8, 0.9, 1), (1, 1.1, 1.2, 1.3, 1.45)))).T
        copies = np.tile(genes, (len(panels), 1))
        copies[:, 0] *= panels
        copies[:, 2] *= storage
        copies[:, 3] = _gene_for(power_share)
        return copies.clip(0, 1)

    def with_storage_for_panels(self, genes: Array) -> Array:
        """Copies of a design across the trade between panels and storage, which small steps follow slowly."""
        panels, storage = np.array(list(product((0.5, 0.65, 0.8, 1.25), (0.85, 1, 1.07, 1.15, 1.3)))).T
        return _resized(genes, np.column_stack([panels, np.ones(len(panels)), storage, storage]))

    def with_a_large_reserve(self, genes: Array) -> Array:
        """Copies of a design, in several sizes, that keep most of their charge and buy none from the grid."""
        return self.with_storage_for_panels(self.with_reserves(genes)[-2])

    def with_cheap_charging(self, genes: Array) -> Array:
        """Copies of a design, in several sizes, that keep no reserve but fill up while power is cheap."""
        copies = np.tile(genes, (len(_TOPPED_UP), 1))
        copies[:, SIZE_GENES : SIZE_GENES + len(_TOPPED_UP[0])] = _TOPPED_UP
        return np.vstack([self.with_storage_for_panels(copy) for copy in copies])

    def with_a_turbine_less(self, genes: Array) -> Array:
        """Copies of a design with one turbine fewer, and with more panels and storage in its place."""
        return self._with_turbines(genes, -1, panels=(0.9, 1, 1.2), storage=(1.05, 1.12, 1.2, 1.3, 1.45))

    def with_another_turbine(self, genes: Array) -> Array:
        """Copies of a design with one more turbine, and with fewer panels and less storage."""
        return self._with_turbines(genes, 1, panels=(0.75, 0.85, 1), storage=(0.65, 0.72, 0.79, 0.86, 0.93))

    def _with_turbines(
        self, genes: Array, change: int, panels: tuple[float, ...], storage: tuple[float, ...]
    ) -> Array:
        """A turbine is a large part of a hamlet's plant, so small steps seldom change their number."""
        n_turbines = self.decode(genes[None])["turbines"].item() + change
        if not 0 <= n_turbines <= self.most["turbines"]:
            return np.empty((0, self.n_genes))
        copies = _resized(genes, np.array([(pv, 1, kwh, kwh) for pv, kwh in product(panels, storage)]))
        copies[:, 1] = _gene_for(n_turbines / self.most["turbines"])
        return copies

    def a_step_smaller(self, genes: Array) -> Array:
        """Four copies of a design: three with less battery, and one with the next smaller generator."""
        copies = _resized(genes, np.array([[1, 1, share, share] for share in (0.5, 0.7, 0.85, 1)]))
        copies[-1, 4] = max(genes[4] - 1 / len(self.generator_kw), 0)
        return copies

    def sturdier(self, genes: Array, n: int) -> Array:
        """`n` copies of a design with ever larger generators, and then ever more storage and sun."""
        steps, choices = np.arange(1, n + 1), len(self.generator_kw)
        copies = np.tile(genes, (n, 1))
        copies[:, 4] += steps / choices
        copies[:, [0, 2, 3]] += 0.05 * np.maximum((copies[:, [4]] - 1) * choices, 0)
        return copies.clip(0, 1)

    def at_upper_bound(self, design: Designs) -> list[str]:
        """The sizes of one design that the search could not raise."""
        most = dict(self.most)
        if most["generator_kw"] >= self.ample_generator_kw:
            del most["generator_kw"]  # it carries any load already
        if self.site.prices.battery.modules(design["battery_kwh"], design["battery_kw"]):
            del most["battery_kw"]  # it comes with the storage
        return [name for name, size in most.items() if size > 0 and design[name] >= 0.995 * size]
