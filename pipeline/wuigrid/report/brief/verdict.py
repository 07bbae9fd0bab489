"""The cheapest way to back up a community's whole homes, in words: how sure, why, and what to find out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from wuigrid.report import words
from wuigrid.report.advice.wording import hazards
from wuigrid.report.brief.misses import Misses
from wuigrid.report.rounding import chance, counted, is_blank, monthly_usd, usd
from wuigrid.report.units import Units
from wuigrid.report.verdicts import BACKUP
from wuigrid.settings.option_table import DO_NOTHING, OPTIONS, in_family

Row = dict[str, Any]
_WHY_NOT = {  # by what the option needs
    "one_owner": "Only if the homes have one owner",
    "line": "Only if a line is removed",
}
_HOME_FUEL = "propane"
_HOPELESS = "Neither free controls nor a grant for all of it would make a microgrid the cheapest."
_FIND_OUT = {
    "controls": "Ask the utility what controls and interconnection would cost here.",
    "buried_wires": "Ask the utility whether the wires between the homes could stay live in a shutoff.",
    "outage_rate": "Ask the utility how often it expects to cut the power here in coming years.",
    "home_generator_price": "Get an installer's quote for a home's standby generator.",
    "line_price": "Ask the utility what it would spend on the line if it stayed.",
}


@dataclass(frozen=True)
class Verdict:
    """`rows` holds those of options.csv, by option."""

    rows: dict[str, Row]
    site: Row
    design: Row
    allowed: Sequence[str]
    controls_usd: float  # this and the next are what the figures of `rows` count on
    burial_chance: float
    misses: Misses
    units: Units

    @property
    def best(self) -> Row | None:
        return next((row for row in self.rows.values() if row["best"]), None)

    @property
    def builds(self) -> bool:
        return self.best is not None and self.best["option"] != DO_NOTHING

    @property
    def leaves_the_grid(self) -> bool:
        return self.best is not None and OPTIONS[self.best["option"]].family == "off_grid"

    @property
    def shares_a_plant(self) -> bool:
        return self.best is not None and OPTIONS[self.best["option"]].serves == "all"

    @property
    def dark_hours(self) -> float:
        return float(self.rows[DO_NOTHING]["dark_hours_per_year"])

    def _rivals(self) -> list[Row]:
        rows = (row for row in self.rows.values() if row["available"] and row["meets_target"])
        return sorted((row for row in rows if not row["best"]), key=lambda row: row[BACKUP])

    def equipment(self, row: Row) -> str:
        if is_blank(row["capital_usd"]) or OPTIONS[row["option"]].serves != "home":
            return words.plant(row, self.design.get("generator_fuel", ""))
        sizes = ("pv_kw", "wind_kw", "battery_kwh", "generator_kw")
        each = words.equipment({key: row[key] / max(self.site["n_homes"], 1) for key in sizes}, _HOME_FUEL)
        differs_by_roof = row["pv_kw"] > 0 or row["battery_kwh"] > 0
        return f"{each} a home, on average" if differs_by_roof else f"{each} a home"

    def condition(self, row: Row) -> str:
        """Why an option cannot be the best as things stand."""
        name = row["option"]
        if name != DO_NOTHING and (name not in self.allowed or is_blank(row["capital_usd"])):
            return "Ruled out by the study"
        if self.site.get("kind") == "scattered" and OPTIONS[name].serves == "all":
            return "The homes stand too far apart"
        if not row["available"]:
            return _WHY_NOT[OPTIONS[name].needs]
        return "" if row["meets_target"] or name == DO_NOTHING else f"Misses {self.misses.of(row)}"

    def how_sure(self) -> str:
        if (best := self.best) is None:
            return ""
        if best["chance_best"] > 0.995 or not self._rivals():
            return "It is the cheapest in all, or nearly all, of the trials."
        rival = max(self._rivals(), key=lambda row: row["chance_best"])
        share = best["chance_best"]
        word = "Fairly sure" if share >= 0.8 else "Not sure" if share >= 0.5 else "Doubtful"
        return (
            f"{word}: it is the cheapest in {chance(share)} of the trials, and "
            f"{words.OPTION_PHRASES[rival['option']]} in {chance(rival['chance_best'])}."
        )

    def why(self) -> Iterator[str]:
        if (best := self.best) is None or not self.builds:
            return
        if not self._rivals():
            yield "No other option is allowed and meets the study's target and limits."
            return
        homes, wires_usd = max(self.site["n_homes"], 1), self.burial_chance * self.design["wire_burial_usd"]
        what = "controls and wires" if wires_usd else "controls"
        shared_usd = self.controls_usd + wires_usd
        each = f"{usd(shared_usd / homes)} for each of {counted(homes, 'home')}"
        if self.leaves_the_grid:
            length = self.units.distance.text(best["best_from_line_km"])
            yield f"It is the best if it spares burying over {length} of line."
        elif OPTIONS[best["option"]].family == "microgrid":
            yield f"There are homes enough to share a microgrid's {what}: {usd(shared_usd)} is {each}."
        elif any(OPTIONS[row["option"]].family == "microgrid" for row in self._rivals()):
            yield f"A microgrid's {what} would cost {usd(shared_usd)}, which is {each}."
        for rival in self._rivals()[:1]:
            phrase = words.OPTION_PHRASES[rival["option"]]
            yield f"The next best is {phrase}, at {monthly_usd(rival[BACKUP])} a home a month."

    def fuel(self) -> str:
        """What the best option burns, its hazards, and the cheapest rival that burns nothing."""
        if (best := self.best) is None or not best["generator_kw"] > 0:
            return ""
        fuel = self.design.get("generator_fuel", "fuel") if self.shares_a_plant else _HOME_FUEL
        return f"{hazards([(best['option'], fuel)])} {self._without_fuel()}"

    def _without_fuel(self) -> str:
        rows = (row for row in self.rows.values() if row["available"] and row["capital_usd"] > 0)
        clean = [row for row in rows if not row["generator_kw"]]
        if not clean:
            return "Every option here that the study allows burns fuel."
        row = min(clean, key=lambda row: (not row["meets_target"], row[BACKUP]))
        phrase, price = words.OPTION_PHRASES[row["option"]], monthly_usd(row[BACKUP])
        misses = "" if row["meets_target"] else f", though it misses {self.misses.of(row)}"
        return f"The best here without fuel is {phrase}, at {price} a home a month{misses}."

    def next_steps(self) -> Iterator[str]:
        if (best := self.best) and (assumption := best["decides_most"]):
            ask = _FIND_OUT.get(assumption, f"Check {words.ASSUMPTIONS[assumption]}.")
            moves = "the verdict" if best["worth_knowing_usd_per_home_month"] > 0 else "the price"
            yield f"{ask} Of all the assumptions, that moves {moves} most."
        yield from self._break_even()
        alone = self.rows["off_grid"]
        if alone["available"] and alone["meets_target"] and not alone["best"]:
            km, best_km, gap_km = (
                alone[f"{name}_km"] for name in ("break_even_line", "best_from_line", "larger_settlement")
            )
            distance = self.units.distance.text
            pays = f"if it spared burying {distance(km)} of line" if km > 0 else "with no line to bury"
            if best_km < km:
                pays += (
                    f", and be the cheapest backup {f'from {distance(best_km)}' if best_km else 'with none'}"
                )
            near = "" if is_blank(gap_km) else f" The nearest larger settlement is {distance(gap_km)} away."
            yield f"Ask whether the utility means to bury the line. Leaving the grid would pay {pays}.{near}"

    def _break_even(self) -> Iterator[str]:
        rows = [self.rows[name] for name in in_family("microgrid") if self.rows[name]["available"]]
        row = min(rows, key=lambda row: row[BACKUP], default=None)
        if row is None or is_blank(limit_usd := row["break_even_controls_usd"]) or not self.builds:
            return
        if row["best"]:
            yield f"The microgrid stays the cheapest while controls cost under {usd(limit_usd)}."
        else:
            grant_usd = row["break_even_grant_usd"]
            ways = [f"controls under {usd(limit_usd)}"] * bool(limit_usd > 0)
            ways += [f"a grant of {usd(grant_usd)}"] * (not is_blank(grant_usd))
            yield f"A microgrid would be the cheapest way with {', or '.join(ways)}." if ways else _HOPELESS

    @property
    def scale_usd(self) -> float:
        """Where the bars of the ranges end: a few far tails must not flatten the rest."""
        prices = [row[BACKUP] for row in self.rows.values() if not is_blank(row[BACKUP])]
        tails = [row[f"{BACKUP}_p90"] for row in self.rows.values() if not is_blank(row[BACKUP])]
        return max(min(max(tails), 1.6 * max(prices)), 1.0)
