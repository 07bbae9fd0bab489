"""Weighted sets of outages, in whole hours. Weights are occurrences a year.

In the simulator, "shutoffs" are outages of every kind. Those that come with no notice are marked `sudden`.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from wuigrid.compiling import cached
from wuigrid.microgrid.kernel.lanes import SHUTOFF, Array, Records
from wuigrid.outages.model import OutageModel
from wuigrid.year import HOURS, Hourly

NO_SHUTOFFS = np.zeros(0, SHUTOFF)
GOLDEN_STEP = (5**0.5 - 1) / 2  # any run of such steps around a circle covers it evenly
_LEAST_SUDDEN_SHARE = 0.2
_MOST_SUDDEN_SHARE = 0.5

DrawKind = Callable[[OutageModel, int, np.random.Generator], Records]


def whole_hours(duration_h: Array) -> Array:
    return np.clip(np.round(duration_h), 1, HOURS)


def equally_likely(model: OutageModel, n: int, rng: np.random.Generator) -> Records:
    """`n` outages of one kind, drawn as often as they happen."""
    drawn = model.sample(n, rng)
    shutoffs = np.zeros(len(drawn.start_h), SHUTOFF)
    shutoffs["start"] = drawn.start_h.astype(int) % HOURS
    shutoffs["hours"] = whole_hours(drawn.duration_h)
    shutoffs["weight"] = model.rate_per_year / n
    if model.fixed is None:  # or a flicker of ten minutes would count as an hour in the dark
        shutoffs["weight"] *= drawn.duration_h / shutoffs["hours"]
    return shutoffs


def draw(
    model: OutageModel, n: int, rng: np.random.Generator, draw_kind: DrawKind = equally_likely
) -> Records:
    """`n` outages, or none if the grid never fails. `draw_kind` draws the shutoffs, and then the others."""
    if model.others is None:
        return draw_kind(model, n, rng)
    sudden_h = model.others.hours_per_year
    n_sudden = _sudden_count(n, sudden_h / (model.hours_per_year + sudden_h))
    sudden = draw_kind(model.others, n_sudden, rng)
    sudden["sudden"] = 1
    return np.concatenate([draw_kind(model, n - n_sudden, rng), sudden]) if n_sudden < n else sudden


def _sudden_count(n: int, share_of_hours: float) -> int:
    """The number of `n` draws that go to sudden outages. By frequency they would crowd out the rest."""
    if share_of_hours == 1:
        return n
    share_of_draws = min(max(share_of_hours, _LEAST_SUDDEN_SHARE), _MOST_SUDDEN_SHARE)
    return max(1, round(n * share_of_draws))


def of_each_kind(shutoffs: Records) -> list[Records]:
    """The shutoffs and then the sudden outages, leaving out a kind of which there are none."""
    return [kind for sudden in (0, 1) if len(kind := shutoffs.compress(shutoffs["sudden"] == sudden))]


@lru_cache(maxsize=8)
def shared_draw(
    model: OutageModel, n: int, seed: int | tuple[int, ...], draw_kind: DrawKind = equally_likely
) -> Records:
    """A draw that is kept and may not be changed, since communities with one model and seed share it."""
    shutoffs = draw(model, n, np.random.default_rng(seed), draw_kind)
    shutoffs.flags.writeable = False
    return shutoffs


def in_order(shutoffs: Records) -> Records:
    """The outages by kind, start and then length, which is the order in which they simulate fastest."""
    start = shutoffs["sudden"] * HOURS + shutoffs["start"]
    return shutoffs.take(np.argsort(start * (HOURS + 1) + shutoffs["hours"], kind="stable"))


def coverage(shutoffs: Records) -> Hourly:
    """The summed weight of the shutoffs that cover each hour."""
    starts = np.bincount(shutoffs["start"], shutoffs["weight"], 2 * HOURS)
    ends = np.bincount(shutoffs["start"] + shutoffs["hours"], shutoffs["weight"], 2 * HOURS)
    return np.round(np.cumsum(starts - ends).reshape(2, HOURS).sum(axis=0), 12).clip(min=0)


@lru_cache(maxsize=4)  # a community's homes and shops are sites of their own, with the same outages
def chance_down(model: OutageModel) -> Hourly:
    """The chance that the grid is down in each hour."""
    if model.fixed is not None:
        return np.minimum(coverage(shared_draw(model, len(model.fixed), 0)), 1.0)
    spectrum = np.zeros(HOURS // 2 + 1, complex)
    for kind in filter(None, (model, model.others)):
        parts = [part for part in kind.parts or (kind,) if part.rate_per_year]
        for part in parts:  # the convolution of when outages start with how long they last
            per_year = kind.rate_per_year * part.rate_per_year / sum(one.rate_per_year for one in parts)
            spectrum += per_year * np.fft.rfft(part.start_share) * np.fft.rfft(_still_down(part))
    return np.fft.irfft(spectrum, HOURS).round(12).clip(0, 1)


def _still_down(model: OutageModel) -> Hourly:
    """The weight that one outage gives, on average, to each hour from its start."""
    durations_h = model.even_durations_h
    hours = whole_hours(durations_h)
    ending = np.bincount(hours.astype(int) - 1, durations_h / hours, HOURS) / len(hours)
    return np.cumsum(ending[::-1])[::-1]


@cached()
def sum_during(shutoffs: Records, hourly: Hourly) -> Hourly:
    """The sum of an hourly series over each outage. One that passes the year's end goes on in January."""
    assert len(hourly) == HOURS  # compiled code checks no index
    running = np.zeros(HOURS + 1)
    for hour in range(HOURS):
        running[hour + 1] = running[hour] + hourly[hour]
    sums = np.empty(len(shutoffs))
    for row in range(len(shutoffs)):
        start = shutoffs[row]["start"]
        end = start + shutoffs[row]["hours"]
        by_the_end = running[end] if end <= HOURS else running[HOURS] + running[end - HOURS]
        sums[row] = by_the_end - running[start]
    return sums


def weighted_to(shutoffs: Records, load_kw: Hourly, yearly_kwh: float) -> Records:
    """The same outages, with weights scaled so that they hold the expected yearly demand."""
    scaled = shutoffs.copy()
    drawn_kwh = shutoffs["weight"] @ sum_during(shutoffs, load_kw)
    if drawn_kwh > 0:
        scaled["weight"] *= yearly_kwh / drawn_kwh
    return scaled
