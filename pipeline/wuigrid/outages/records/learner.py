"""A study's outage records, read once, and what they say of any place."""

from dataclasses import dataclass, replace

from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.outages.circuits import read_circuits
from wuigrid.io.outages.kinds import OTHER, SHUTOFF
from wuigrid.io.outages.names import LARGE_UTILITIES
from wuigrid.io.outages.periods import FIRST_STATEWIDE_YEAR, Period, years_of_utility, years_to_use
from wuigrid.io.outages.utility_records import UtilityRecords, read_utility_records
from wuigrid.outages.psps import shutoff_record
from wuigrid.outages.records.by_area import ByArea
from wuigrid.outages.records.by_circuit import ByCircuit
from wuigrid.outages.records.by_year import ByYear
from wuigrid.outages.records.defaults import DEFAULT_YEARS, default_for, share_of_circuits_hit
from wuigrid.outages.records.learning import Learnt, learn
from wuigrid.outages.records.nearby import CircuitMap, Nearby, Smoothing
from wuigrid.outages.records.network import Network, join_records, names_a_circuit
from wuigrid.outages.records.others import with_default, with_yearly_figures
from wuigrid.outages.records.place import Place
from wuigrid.outages.samples import Experience, OutagesByUtility
from wuigrid.year import years_in_words

_FINEST_FIRST = ("local", "regional", "default")
FEWEST_SHARED_YEARS = 2  # an assumption: one year says too little to give up the others for


@dataclass(frozen=True)
class PlaceOutages:
    shutoffs: Learnt
    others: Learnt
    assumed_shutoff_hours_in_2019: float
    """The default's, where no record begins early enough to show that year. Otherwise 0."""


class Learner:
    def __init__(self, circuits: GeoInput | None, outage_records: GeoInput, smoothing: Smoothing) -> None:
        self._name = str(outage_records)
        records = read_utility_records(outage_records)
        self.warnings = list(records.warnings)
        network = self._network(circuits, records)
        self._map = CircuitMap(network, smoothing) if network else None
        self._logs = ByCircuit(network, smoothing) if network and len(records.logs) else None
        self._areas = ByArea(records.areas) if len(records.areas) else None
        self._tables = ByYear(records.reliability, network, smoothing) if len(records.reliability) else None
        self._table_years = set(records.reliability.get("year", ()))
        self.records: list[OutagesByUtility] = [each.outages for each in (self._logs, self._areas) if each]
        self.warnings += self._areas.warnings if self._areas else []
        self.warnings += self._shutoffs_left_in_tables()
        self._shared_period = self._period_shared_by_utilities()

    def _network(self, circuits: GeoInput | None, records: UtilityRecords) -> Network | None:
        tables = records.reliability
        by_place = tables[names_a_circuit(tables) | (tables["division"] != "")] if len(tables) else tables
        to_place = [rows for rows in (records.logs, by_place) if len(rows)]
        if not to_place:
            if circuits:
                self.warnings.append(
                    f"{circuits} is not used, since inputs.outage_records has no record by circuit."
                )
            return None
        if circuits is None:
            raise InputError(
                f"{to_place[0]['file'].iloc[0]} is a record by circuit or division, and nothing says where "
                "the circuits run. Add inputs.circuits."
            )
        lines = read_circuits(circuits)
        network = join_records(lines, records.logs, tables)
        self.warnings += [*lines.warnings, *network.warnings]
        return network

    def _shutoffs_left_in_tables(self) -> list[str]:
        """A warning of the tables' years for which no log says what part of their figures was shutoffs."""
        logged: set[int] = set()
        if self._logs:
            events = self._logs.outages.events
            spans = events.loc[events["kind"] == SHUTOFF, ["file_from", "file_to"]].drop_duplicates()
            logged = {year for first, last in spans.to_numpy() for year in range(first, last + 1)}
        if not self._table_years - logged:
            return []
        return [
            f"No log of shutoffs by circuit covers {years_in_words(self._table_years - logged)}. If the "
            f"yearly figures of {self._name} include shutoffs in those years, they count twice. Add such "
            "a log, or give figures without shutoffs."
        ]

    def _period_shared_by_utilities(self) -> Period:
        """The years that the utilities' records of shutoffs have in common, where their files differ."""
        years_of: dict[str, set[int]] = {}
        for record in self.records:
            for utility in record.events["utility"][record.events["kind"] == SHUTOFF].unique():
                years = years_of_utility(record.events, SHUTOFF, utility, Period())
                years_of.setdefault(utility, set()).update(years.used)
        # A small utility that one file happens to name must not cut the period short for everyone.
        deciding = [years_of[name] for name in years_of.keys() & LARGE_UTILITIES or years_of]
        shared = set.intersection(*deciding) if deciding else set()
        left_out = set().union(*deciding) - shared
        if not left_out or len(shared) < FEWEST_SHARED_YEARS:
            return Period()
        return Period(min(shared), max(shared))

    def about_shared_period(self) -> list[str]:
        first, last = self._shared_period
        if first is None:
            return []
        return [
            f"The utilities' records of shutoffs cover different years, so only those that they share are "
            f"used: {first} to {last}. Set outages.first_year or outages.last_year to use others."
        ]

    def check(self, period: Period) -> None:
        """Refuse a period that no record covers."""
        if any(map(period.holds, self._table_years)):
            return
        years = set(self._table_years)
        for record in self.records:
            if years_to_use(record.events, period).used:
                return
            years.update(record.events["start"].dt.year.unique())
        raise InputError(
            f"{self._name} runs from {min(years)} to {max(years)}, and covers none of the years from "
            "outages.first_year to outages.last_year. Change those keys, or add a record of their years."
        )

    def at(self, place: Place, period: Period) -> PlaceOutages:
        nearby = self._map.around(place) if self._map else None
        # For a default, the utility of the circuits at a place will do where no territory names one.
        served = place
        if nearby and nearby.n_own and not place.utility and nearby.utility in LARGE_UTILITIES:
            served = replace(place, utility=nearby.utility)
        shutoff_period = self._shared_period if period == Period() else period
        experiences = self._experiences(place, nearby, SHUTOFF, shutoff_period)
        shutoffs = learn(experiences, place) if experiences else _default_shutoffs(served)
        others = self._others(served, nearby, period)
        return PlaceOutages(shutoffs, others, _unrecorded_hours_in_2019(shutoffs, served, period))

    def _others(self, place: Place, nearby: Nearby | None, period: Period) -> Learnt:
        experiences = self._experiences(place, nearby, OTHER, period)
        logged = learn(experiences, place) if experiences else None
        if self._tables and (yearly := self._tables.at(place, nearby, period)):
            # The mean of the circuits that had any says less of a place than any table does.
            return with_yearly_figures(logged if logged and logged.tells_places_apart else None, yearly)
        if logged and not all(each.record.only_fast_trips for each in experiences):
            return logged
        return with_default(logged if logged and logged.tells_places_apart else None, default_for(place))

    def _experiences(
        self, place: Place, nearby: Nearby | None, kind: str, period: Period
    ) -> list[Experience]:
        """What each record says of a place, the finest first. Parts of years count only for want of whole."""
        found = []
        if self._logs:
            found.append(self._logs.near(nearby, kind, period) if nearby else None)
            if found[0] is None and place.utility:
                mean = self._logs.utility_mean(place.utility, kind, period)
                found.append(_for_area(mean, place) if mean and kind == SHUTOFF else mean)
        if self._areas:
            found.append(self._areas.near(place, kind, period))
        experiences = sorted(filter(None, found), key=lambda each: _FINEST_FIRST.index(each.basis))
        return [each for each in experiences if each.record.years.whole] or experiences


def _for_area(of_circuits_hit: Experience, place: Place) -> Experience:
    """Scale the shutoffs of the circuits that had any to a mean home's, whose circuit may have had none."""
    share = share_of_circuits_hit(place)
    if share == 1:
        return of_circuits_hit
    met = of_circuits_hit.met
    area = "in" if place.in_fire_country else "outside"
    source = f"the mean of {place.utility}'s homes {area} fire country"
    return replace(of_circuits_hit, met=met.weighted(met.weight * share), source=source)


def _unrecorded_hours_in_2019(shutoffs: Learnt, place: Place, period: Period) -> float:
    """A study that chooses its first year has chosen to leave the earlier ones out."""
    is_unrecorded = all(year > FIRST_STATEWIDE_YEAR for year in shutoffs.by_year)
    if is_unrecorded and period.first is None and place.utility in LARGE_UTILITIES:
        return default_for(place).shutoff_hours_in_2019
    return 0.0


def _default_shutoffs(place: Place) -> Learnt:
    default = default_for(place)
    pattern = shutoff_record(place.utility if place.utility in LARGE_UTILITIES else "all", place.latitude < 0)
    return Learnt(
        default.shutoffs,
        replace(pattern, rate_per_year=default.shutoffs.outages),
        "default",
        default.shutoffs_in_words,
        tells_places_apart=False,
        recent_hours_per_year=default.recent_shutoff_hours,
        years=DEFAULT_YEARS,
        assumed=default.shutoffs,
    )
