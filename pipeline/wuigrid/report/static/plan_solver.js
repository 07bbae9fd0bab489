// The plan for a budget. plan/solver.py and plan/funding.py are the same method, and explain it.
"use strict";

const PlanSolver = (() => {
  const TOLERANCE = 0.001, MOST_BRANCHES = 2000, LEAST_CASH = 0.01, ROUNDING = 1e-6, IN_PARTS = -1;
  const NOTHING = { number: IN_PARTS, cash: 0, value: 0 };
  const slope = (start, end) => (end.value - start.value) / (end.cash - start.cash);
  const byReturn = (a, b) => b.rate - a.rate;

  // The steps along the upper hull of value against cash, from buying nothing.
  function hullSteps(items) {
    const hull = [NOTHING];
    for (const item of [...items].sort((a, b) => a.cash - b.cash || b.value - a.value)) {
      if (item.value <= hull.at(-1).value) continue;
      while (hull.length > 1 && slope(hull.at(-2), hull.at(-1)) <= slope(hull.at(-1), item) * (1 + 1e-9)) hull.pop();
      hull.push(item);
    }
    return hull.slice(1).map((item, index) =>
      ({ cash: item.cash - hull[index].cash, rate: slope(hull[index], item), from: hull[index].number, to: item.number }));
  }

  // Each place has `groups`, lists of items that can be bought in part, and `wholes`, which replace all those.
  // The result gives, for any budget, a Map of the share that is bought of each item.
  function knapsack(places) {
    const upgrades = places.map((place) => place.groups.flatMap(hullSteps).sort(byReturn));
    const steps = [];
    places.forEach(({ wholes }, place) => {
      const inParts = [NOTHING];
      for (const { cash, rate } of upgrades[place]) {
        steps.push({ cash, rate, place, reaches: IN_PARTS, isDivisible: true, isUndecided: false });
        inParts.push({ number: IN_PARTS, cash: inParts.at(-1).cash + cash, value: inParts.at(-1).value + cash * rate });
      }
      for (const { cash, rate, from, to } of wholes.length ? hullSteps([...inParts.slice(1), ...wholes]) : []) {
        steps.push({ cash, rate, place, reaches: to, isDivisible: from === IN_PARTS && to === IN_PARTS, isUndecided: true });
      }
    });
    steps.sort(byReturn);

    // `decided` maps a place to its whole item, or to NOTHING if its groups each buy their own.
    function spend(budget, decided) {
      const reached = new Int32Array(places.length).fill(IN_PARTS), spent = new Float64Array(places.length);
      const stopped = new Uint8Array(places.length), undecided = places.map(({ wholes }) => wholes.length > 0);
      let left = budget, value = 0, bound = 0, splitPlace = null;
      for (const [place, item] of decided) {
        [reached[place], undecided[place], stopped[place]] = [item.number, false, item !== NOTHING];
        left -= item.cash;
        value += item.value;
      }
      if (left < 0) return { value: -1, bound: -1 };
      for (const step of steps) {
        if (stopped[step.place] || step.isUndecided !== undecided[step.place]) continue;
        const cash = Math.min(step.cash, left);
        if (cash < step.cash && !step.isDivisible) {
          if (splitPlace === null) [bound, splitPlace] = [value + cash * step.rate, step.place];
          stopped[step.place] = true;
          continue;
        }
        reached[step.place] = step.reaches;
        spent[step.place] += cash;
        value += cash * step.rate;
        left -= cash;
        if (left <= 0) break;
      }
      return { value, bound: Math.max(bound, value), splitPlace, decided, reached, spent };
    }

    function sharesOf({ reached, spent }) {
      const shares = new Map();
      places.forEach((_, place) => {
        if (reached[place] !== IN_PARTS) {
          shares.set(reached[place], 1);
          return;
        }
        let left = spent[place];
        for (const { cash, from, to } of upgrades[place]) {
          if (left < ROUNDING) break;
          const share = left > cash - ROUNDING ? 1 : left / cash;
          left -= cash;
          shares.set(to, share);
          if (share === 1) shares.delete(from);
          else if (from !== IN_PARTS) shares.set(from, 1 - share);
        }
      });
      return shares;
    }

    return (budget) => {
      let best = spend(budget, new Map()), waiting = [best];
      for (let branches = 0; branches < MOST_BRANCHES; branches++) {
        waiting = waiting.filter(({ bound }) => bound > best.value * (1 + TOLERANCE)).sort((a, b) => a.bound - b.bound);
        if (!waiting.length) break;
        const { decided, splitPlace } = waiting.pop();
        for (const way of [NOTHING, ...places[splitPlace].wholes]) {
          const branch = spend(budget, new Map(decided).set(splitPlace, way));
          waiting.push(branch);
          if (branch.value > best.value) best = branch;
        }
      }
      return sharesOf(best);
    };
  }

  function thatPay(items, moreThan) {
    const paying = items.filter(({ net }) => net > moreThan);
    if (paying.length < 2) return paying;
    const best = paying.reduce((most, item) => (item.net > most.net ? item : most));
    return paying.filter(({ value }) => value <= best.value);
  }

  // `lots` are in order of place and group. Each has its `number`, `place`, `group`, `isOwn`, `fuel` and `rows`.
  // `rules` has the keys of `plan`, `weighted`, and perhaps `factors`: multiples of each community's benefits.
  function planner(lots, rules) {
    const places = [];
    let last = {};
    for (const lot of lots) {
      if (rules.clean_only && lot.fuel) continue;
      const paid = lot.isOwn ? rules.own_system_share : 1;
      let cash = 0, value = 0, net = 0;
      for (const row of lot.rows) {
        const gain = row.benefit_usd_per_year * (rules.factors ? rules.factors[row.community] : 1) - row.cost_usd_per_year;
        cash += paid * (1 - row.grant_share) * row.capital_usd;
        value += (rules.weighted ? row.weight : 1) * (gain + paid * (row.cost_usd_per_year - row.running_usd_per_year));
        net += gain;
      }
      if (value <= 0 || (net <= 0 && !rules.beyond_break_even)) continue;
      if (lot.place !== last.place) places.push({ groups: [], wholes: [] });
      const { groups, wholes } = places.at(-1);
      if (lot.isOwn && (lot.place !== last.place || lot.group !== last.group)) groups.push([]);
      (lot.isOwn ? groups.at(-1) : wholes).push({ number: lot.number, cash: Math.max(cash, LEAST_CASH), value, net });
      last = lot;
    }
    for (const place of rules.beyond_break_even ? [] : places) {
      place.groups = place.groups.map((items) => thatPay(items, 0));
      const ownNet = place.groups.reduce((sum, items) => sum + Math.max(...items.map(({ net }) => net)), 0);
      place.wholes = thatPay(place.wholes, ownNet);
    }
    return knapsack(places);
  }

  return { planner };
})();
