"""Years and shutoffs, hour by hour. All three entry points step through the same two dispatch functions."""

import numpy as np

from wuigrid.microgrid.compiled import compiled, inlined
from wuigrid.microgrid.dispatch import Flows, connected, islanded
from wuigrid.microgrid.lanes import DOWN, LANES, NOTICE, Array, Record, Records
from wuigrid.microgrid.wear import yearly_wear

DARK_KW = 1e-6  # less than this unserved is rounding


# An hour is one loop over the lanes: the compiler unrolls shorter loops, and then leaves them unvectorised.


@inlined
def _lanes(b: Record) -> int:
    return len(b.pv_kw)


@inlined
def _tally(b: Record, j: int, flows: Flows, weight: float, may_generate: bool) -> None:
    b.wasted_kwh[j] += weight * flows.wasted_kw
    b.unserved_kwh[j] += weight * flows.unserved_kw
    if may_generate:
        b.generator_kwh[j] += weight * flows.generator_kw
        b.generator_hours[j] += weight * flows.running_h
        b.fuel_litres[j] += weight * flows.litres


@inlined
def _connected_hour(
    b: Record, plant: Record, hour: Record, may_generate: bool, stored_kwh: Array, t: int
) -> None:
    for j in range(_lanes(b)):
        flows = connected(b, j, plant, hour, may_generate)
        _tally(b, j, flows, hour.weight, may_generate)
        b.export_kwh[j] += hour.weight * flows.export_kw
        b.export_usd[j] += hour.weight * hour.sell_usd * flows.export_kw
        b.unbilled_kwh[j] += hour.weight * flows.import_kw
        b.unbilled_peak_kw[j] = max(b.unbilled_peak_kw[j], flows.import_kw)
        stored_kwh[np.uint64(t + 1), j] = b.stored_kwh[j]


@inlined
def _refuel(b: Record, plant: Record, hours_down: int) -> None:
    """The tank is full when a shutoff starts, and after each delivery."""
    if hours_down == 0 or (hours_down >= plant.refuel_every_h and hours_down % plant.refuel_every_h == 0):
        for j in range(_lanes(b)):
            b.litres_left[j] = b.tank_litres[j]


@inlined
def _islanded_hour(b: Record, plant: Record, hour: Record, hours_down: int, weight: float) -> None:
    _refuel(b, plant, hours_down)
    for j in range(_lanes(b)):
        flows = islanded(b, j, plant, hour)
        _tally(b, j, flows, weight, True)
        b.shutoff_unserved_kwh[j] += weight * flows.unserved_kw


@inlined
def _generator_free_kw(b: Record, plant: Record) -> float:
    """The load up to which no generator runs while the grid is up; negative if the rules may start one."""
    for j in range(_lanes(b)):
        strongest = max(b.rule_low_full[j], b.rule_low_empty[j], b.rule_high_full[j], b.rule_high_empty[j])
        if b.generator_kw[j] > 0 and strongest >= plant.min_load:
            return -1.0
    return plant.import_limit_kw - plant.standby_kw * b.turbines.max()


@inlined
def _bill_to(b: Record, k: int, import_kwh: Array, peak_kw: Array) -> None:
    for j in range(import_kwh.shape[1]):
        import_kwh[k, j] += b.unbilled_kwh[j]
        peak_kw[k, j] = max(peak_kw[k, j], b.unbilled_peak_kw[j])
        b.unbilled_kwh[j] = b.unbilled_peak_kw[j] = 0.0


@inlined
def _start_year(b: Record) -> None:
    for j in range(_lanes(b)):
        b.stored_kwh[j] = b.usable_kwh[j]
        b.hours_to_failure[j] = np.inf


@compiled
def _year(
    b: Record, plant: Record, hours: Records, stored_kwh: Array, import_kwh: Array, peak_kw: Array
) -> None:
    """Run a year from a full battery, keeping the charge at each hour's start and the purchases by bin."""
    _start_year(b)
    stored_kwh[0] = b.stored_kwh
    hours_down, generator_free_kw = 0, _generator_free_kw(b, plant)
    for t in range(len(hours)):
        hour = hours[t]
        if hour.grid == DOWN:
            _islanded_hour(b, plant, hour, hours_down, hour.weight)
            for j in range(_lanes(b)):
                stored_kwh[t + 1, j] = b.stored_kwh[j]
            hours_down += 1
        elif hour.load_kw > generator_free_kw:
            _connected_hour(b, plant, hour, True, stored_kwh, t)
            hours_down = 0
        else:
            _connected_hour(b, plant, hour, False, stored_kwh, t)
            hours_down = 0
        if t + 1 == len(hours) or hours[t + 1].bin != hour.bin:
            _bill_to(b, hour.bin, import_kwh, peak_kw)
    for j in range(_lanes(b)):
        if hours_down == 0:  # the first charge was not free
            import_kwh[hours[-1].bin, j] += (b.usable_kwh[j] - b.stored_kwh[j]) / plant.charge_efficiency


@compiled
def _enter_shutoff(
    b: Record, plant: Record, hours: Records, notices: Records, stored_kwh: Array, start: int
) -> None:
    """Leave the year at `start`, or earlier to top the battery up if notice is given."""
    first = (start - plant.notice_h) % len(hours)
    for j in range(_lanes(b)):
        b.stored_kwh[j] = stored_kwh[first, j]
    for t in range(first, first + plant.notice_h):
        notice = notices[t % len(hours)]
        for j in range(_lanes(b)):
            connected(b, j, plant, notice, True)


@inlined
def _on_notice(hours: Records, plant: Record) -> Records:
    notices = hours[: len(hours) if plant.notice_h else 0].copy()
    for t in range(len(notices)):
        notices[t].grid = NOTICE
    return notices


@inlined
def _weights_under_way(shutoffs: Records) -> Array:
    """Each shutoff's weight, with that of the longer ones that follow it from the same start."""
    weights = shutoffs["weight"].copy()
    for k in range(len(shutoffs) - 2, -1, -1):
        if _continues(shutoffs, k + 1):
            weights[k] += weights[k + 1]
    return weights


@inlined
def _continues(shutoffs: Records, k: int) -> bool:
    return k > 0 and shutoffs[k].start == shutoffs[k - 1].start and shutoffs[k].hours >= shutoffs[k - 1].hours


@compiled
def _branches(
    b: Record,
    plant: Record,
    hours: Records,
    notices: Records,
    shutoffs: Records,
    stored_kwh: Array,
    import_kwh: Array,
) -> None:
    """Add each shutoff by its weight. In order of start and length, those with one start share its hours."""
    weights, bought_kwh = _weights_under_way(shutoffs), np.zeros_like(stored_kwh[0])
    t = hours_down = 0
    for k in range(len(shutoffs)):
        shutoff = shutoffs[k]
        if not _continues(shutoffs, k):
            t, hours_down = shutoff.start, 0
            _enter_shutoff(b, plant, hours, notices, stored_kwh, t)
            for j in range(len(bought_kwh)):
                bought_kwh[j] = b.stored_kwh[j] - stored_kwh[t, j]
        while hours_down < shutoff.hours:
            _islanded_hour(b, plant, hours[t], hours_down, weights[k])
            t, hours_down = t + 1 if t + 1 < len(hours) else 0, hours_down + 1
        # Buy the top-up, and what brings the battery back to where the year has it.
        billed_kwh, year_kwh = import_kwh[hours[t].bin], stored_kwh[t]
        for j in range(len(bought_kwh)):
            owed_kwh = max(bought_kwh[j] + year_kwh[j] - b.stored_kwh[j], np.float32(0))
            billed_kwh[j] += shutoff.weight / plant.charge_efficiency * owed_kwh


@compiled
def expected_years(
    blocks: Records,
    plants: Records,
    hours: Records,
    shutoffs: Records,
    import_kwh: Array,
    peak_kw: Array,
    scratch: Array,
) -> None:
    """Fill each block's totals: the year's hours by their weights, and each shutoff by its own."""
    plant = plants[0]
    notices = _on_notice(hours, plant)
    stored_kwh = scratch[0].reshape(-1, import_kwh.shape[2])[: len(hours) + 1]
    for i in range(len(blocks)):
        b = blocks[i]
        _year(b, plant, hours, stored_kwh, import_kwh[i], peak_kw[i])
        _branches(b, plant, hours, notices, shutoffs, stored_kwh, import_kwh[i])
        b.battery_wear[:] = yearly_wear(
            stored_kwh, b.per_battery_kwh, plant.wear_per_cycle, plant.calendar_wear, scratch[1]
        )


@compiled
def ride_shutoffs(
    blocks: Records,
    plants: Records,
    hours: Records,
    shutoffs: Records,
    hours_to_failure: Array,
    watched_h: Records,
) -> tuple[Array, Array]:
    """For one block, by shutoff and lane: the energy unserved, and the hours before any first is.

    The second is infinite if no load is lost in the shutoff's `watched_h`, which may run past its end.
    """
    b, plant, n_hours = blocks[0], plants[0], len(hours)
    notices = _on_notice(hours, plant)
    stored_kwh = np.empty((n_hours + 1, LANES))
    by_bin = np.zeros((hours["bin"].max() + 1, LANES))
    _year(b, plant, hours, stored_kwh, by_bin, by_bin.copy())
    unserved_kwh, lit_h = np.zeros((len(shutoffs), LANES)), np.full((len(shutoffs), LANES), np.inf)
    for k in range(len(shutoffs)):
        t, length_h = shutoffs[k].start, shutoffs[k].hours
        _enter_shutoff(b, plant, hours, notices, stored_kwh, t)
        for j in range(_lanes(b)):
            b.hours_to_failure[j] = hours_to_failure[k, j]
        for hours_down in range(watched_h[k]):
            _refuel(b, plant, hours_down)
            hour, within = hours[t], 1.0 if hours_down < length_h else 0.0
            for j in range(_lanes(b)):
                unserved_kw = islanded(b, j, plant, hour).unserved_kw
                unserved_kwh[k, j] += within * unserved_kw
                lit_h[k, j] = min(lit_h[k, j], hours_down if unserved_kw > DARK_KW else np.inf)
            t = t + 1 if t + 1 < n_hours else 0
    return unserved_kwh, lit_h


@inlined
def _copy(flows: Flows, row: Array) -> None:
    row[0], row[1], row[2], row[3], row[4], row[5] = flows[:6]


@compiled
def trace_year(blocks: Records, plants: Records, hours: Records) -> Array:
    """For the first lane, a row an hour: the first six Flows, and then the charge at the hour's end."""
    b, plant = blocks[0], plants[0]
    rows = np.empty((len(hours), 7))
    _start_year(b)
    hours_down = 0
    for t in range(len(hours)):
        if hours[t].grid == DOWN:
            _refuel(b, plant, hours_down)
            _copy(islanded(b, 0, plant, hours[t]), rows[t])
            hours_down += 1
        else:
            _copy(connected(b, 0, plant, hours[t], True), rows[t])
            hours_down = 0
        rows[t, -1] = b.stored_kwh[0]
    return rows
