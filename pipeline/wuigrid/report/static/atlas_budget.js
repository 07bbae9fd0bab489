// "Where to spend first": the ranking, the best set for a budget, and who benefits.
"use strict";

function atlasBudget(data, communities, onChange) {
  const LISTED = 8, [BLUE, ORANGE] = Charts.COLOURS, GREY = "#b7bfc4";
  const byId = (id) => document.getElementById(id);
  // What a community takes of the budget, the home-hours that it gains a year, and how each rule is worded.
  const RULES = {
    backup: {
      cost: (each) => each.ledger && each.backup_usd_per_home_month * each.ledger.months * each.ledger.payers,
      hours: (each) => each.ledger && each.best_hours_spared_per_home * each.ledger.payers,
      merit: (each) => Round.usd(each.backup_usd_per_home_hour),
      headings: ["Price of backup, for life", "Per home-hour spared"],
      method: "Communities are ranked by what their best option's backup costs for each home-hour that it spares. " +
        "The budget pays for that backup over the whole project, in today's dollars.",
      outcome: (set) => `Building costs ${Round.usd(sumOf(set, "best_capital_usd"), 3)} up front.`,
    },
    capital: {
      cost: (each) => each.capital_usd,
      hours: (each) => each.home_hours_avoided_per_year,
      merit: (each) => Round.number(each.home_hours_per_1000_usd),
      headings: ["Cost to build", "Home-hours a year per $1,000"],
      method: "Every community gets its recommended microgrid on one shared meter, whether or not that is its best option, " +
        "and is ranked by the home-hours that each dollar of building cost spares. The assumptions moved above do not apply.",
      outcome: (set, net = sumOf(set, "net_usd_per_year")) =>
        `With upkeep, fuel and utility bills, it costs ${Round.usd(Math.abs(net))} a year ${net < 0 ? "less" : "more"} than doing nothing. ${data.shared_meter}`,
    },
  };
  const rule = () => RULES[byId("ranking-rule").value];
  const worth = (each) => each.hours * (byId("weighted")?.checked ? each.weight : 1);
  const roundedUp = (usd) => { const step = 10 ** (Math.floor(Math.log10(usd)) - 1); return Math.ceil(usd / step) * step; };
  let candidates, wholeCost, cheapest;

  function rank() {
    for (const each of communities) Object.assign(each, { cost: rule().cost(each), hours: rule().hours(each), rank: null, funded: false });
    candidates = communities.filter((each) => each.ranked && each.cost !== null && each.hours > 0);
    const takes = (each) => Math.max(each.cost, 1); // what saves money is always chosen, and adds nothing to the budget
    candidates.sort((a, b) => a.cost / worth(a) - b.cost / worth(b));
    candidates.forEach((each, index) => { each.rank = index + 1; });
    for (const each of candidates) each.cost = takes(each);
    [wholeCost, cheapest] = [sumOf(candidates, "cost"), Math.min(...candidates.map((each) => each.cost))];
    [byId("cost-heading").textContent, byId("merit-heading").textContent] = rule().headings;
    byId("ranked-by").textContent = rule().method;
  }
  rank();
  let budget = data.budget_usd ?? (candidates.length ? roundedUp(Math.max(wholeCost / 4, cheapest)) : 0);

  function sentence(set) {
    if (!candidates.length) return "There are no hours to spare.";
    if (!set.length) return `That is too little: the cheapest takes about ${Round.usd(cheapest)}.`;
    return `The best set is ${Round.counted(set.length, "community", "communities")} with ${Round.counted(sumOf(set, "n_homes"), "home")}. ` +
      `It takes ${Round.usd(sumOf(set, "cost"), 3)} and spares ${Round.large(sumOf(set, "hours"))} home-hours a year. ${rule().outcome(set)}`;
  }

  function drawCurve(set) {
    const x = [0], y = [0], hover = ["Nothing built"];
    for (const each of candidates) {
      x.push(x.at(-1) + each.cost);
      y.push(y.at(-1) + each.n_homes);
      hover.push(`Down to rank ${each.rank}: ${Round.usd(x.at(-1))}, ${Round.counted(y.at(-1), "home")}`);
    }
    const cost = sumOf(set, "cost"), homes = sumOf(set, "n_homes");
    Charts.draw(byId("budget-curve"), {
      x: { title: rule().headings[0], unit: "usd", from_zero: true }, y: { title: "Homes protected", from_zero: true },
      series: [
        { name: "In ranked order", kind: "step", x, y, hover, colour: BLUE },
        { name: "Best set", kind: "marked", x: [cost], y: [homes], colour: ORANGE, hover: [`${Round.usd(cost)}, ${Round.counted(homes, "home")}`] },
      ],
    });
  }

  function fillRanking() {
    byId("ranking").tBodies[0].replaceChildren(...candidates.slice(0, LISTED).map((each) => element("tr", { className: each.funded ? "funded" : "" },
      element("td", { className: "text" }, element("span", { className: "tick", textContent: each.funded ? "✓" : "" }),
        `${each.rank}. `, element("a", { href: each.page, textContent: each.name })),
      ...[Round.count(each.n_homes), Round.usd(each.cost), rule().merit(each)]
        .map((textContent) => element("td", { textContent })))));
  }

  function drawBenefits(set) {
    const BANDS = ["Least vulnerable quarter", "Second quarter", "Third quarter", "Most vulnerable quarter", "No score"];
    const band = (each) => (each.vulnerability === null ? 4 : Math.min(3, Math.floor(each.vulnerability * 4)));
    const bands = BANDS.slice(0, candidates.some((each) => band(each) === 4) ? 5 : 4);
    const homes = (group) => bands.map((_, index) => sumOf(group.filter((each) => band(each) === index), "n_homes"));
    Charts.draw(byId("benefit-chart"), {
      x: { title: "Homes" }, y: { unit: "category" }, stacked_bars: true,
      series: [
        { name: "In the best set", kind: "hbar", x: homes(set), y: bands, colour: BLUE },
        { name: "Left waiting", kind: "hbar", x: homes(candidates.filter((each) => !each.funded)), y: bands, colour: GREY },
      ],
    });
    const share = (group) => Round.percent(
      sumOf(group.filter((each) => each.vulnerability !== null && each.vulnerability >= data.vulnerable_from), "n_homes") / sumOf(group, "n_homes"));
    byId("who-benefits").textContent = `Highly vulnerable communities, from percentile ${Round.count(data.vulnerable_from * 100)} up, ` +
      `have ${share(candidates)} of all the homes` + (set.length ? ` and ${share(set)} of those in the best set.` : ".");
  }

  function update(reranked = false) {
    if (reranked) {
      rank();
      showOnSlider();
    }
    const set = bestSet(candidates.map((each) => ({ each, cost: each.cost, value: worth(each) })), budget).map(({ each }) => each);
    for (const each of candidates) each.funded = false;
    for (const each of set) each.funded = true;
    byId("best-set").textContent = sentence(set);
    drawCurve(set);
    fillRanking();
    if (byId("weighted")) drawBenefits(set);
    onChange(reranked);
  }

  // Takes 2500000, $2,500,000, 2.5m and 2.5 million.
  function typedUsd(text) {
    const [, figure, unit] = /^\$?((?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?)(k|thousand|m|million|b|billion)?$/i.exec(text.replace(/\s/g, "")) ?? [];
    return Number(figure?.replaceAll(",", "")) * ({ k: 1e3, t: 1e3, m: 1e6, b: 1e9 }[unit?.[0].toLowerCase()] ?? 1);
  }
  const field = byId("budget"), slider = byId("budget-slider");
  const showInField = () => { field.value = Round.count(budget); field.ariaInvalid = "false"; };
  const showOnSlider = () => { slider.value = (slider.max * budget) / wholeCost; };
  field.addEventListener("input", () => {
    const typed = typedUsd(field.value);
    field.ariaInvalid = String(Number.isNaN(typed));
    if (Number.isNaN(typed)) {
      byId("best-set").textContent = "Type the budget in dollars, such as 2,500,000 or 2.5 million.";
      return;
    }
    budget = typed;
    showOnSlider();
    update();
  });
  slider.addEventListener("input", () => {
    budget = Number(slider.value) && roundedUp((wholeCost * slider.value) / slider.max);
    showInField();
    update();
  });
  byId("weighted")?.addEventListener("change", () => update(true));
  byId("ranking-rule").addEventListener("change", () => update(true));
  showInField();
  showOnSlider();
  update();
  return () => update(true);
}
