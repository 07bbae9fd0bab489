// "Where to spend first": the ranking, the best set for a budget, and who benefits.
"use strict";

function atlasBudget(data, communities, onChange) {
  const LISTED = 8, [BLUE, ORANGE] = Charts.COLOURS, GREY = "#b7bfc4";
  const byId = (id) => document.getElementById(id);
  const candidates = communities.filter((each) => each.rank !== null);
  const wholeCost = sumOf(candidates, "capital_usd");
  const worth = (each) => each.home_hours_avoided_per_year * (byId("weighted")?.checked ? each.weight : 1);
  const cheapest = Math.min(...candidates.map((each) => each.capital_usd));
  const roundedUp = (usd) => { const step = 10 ** (Math.floor(Math.log10(usd)) - 1); return Math.ceil(usd / step) * step; };
  let budget = data.budget_usd ?? roundedUp(Math.max(wholeCost / 4, cheapest));

  function sentence(set) {
    if (!set.length) return `That is too little: the cheapest microgrid costs about ${Round.usd(cheapest)}.`;
    const net = sumOf(set, "net_usd_per_year");
    return `The best set is ${Round.counted(set.length, "community", "communities")} with ${Round.counted(sumOf(set, "n_homes"), "home")}. ` +
      `It costs ${Round.usd(sumOf(set, "capital_usd"), 3)} to build and spares ${Round.large(sumOf(set, "home_hours_avoided_per_year"))} ` +
      `home-hours a year. With upkeep, fuel and utility bills, it costs ${Round.usd(Math.abs(net))} a year ${net < 0 ? "less" : "more"} than doing nothing.`;
  }

  function drawCurve(set) {
    const x = [0], y = [0], hover = ["Nothing built"];
    for (const each of candidates) {
      x.push(x.at(-1) + each.capital_usd);
      y.push(y.at(-1) + each.n_homes);
      hover.push(`Down to rank ${each.rank}: ${Round.usd(x.at(-1))}, ${Round.counted(y.at(-1), "home")}`);
    }
    const cost = sumOf(set, "capital_usd"), homes = sumOf(set, "n_homes");
    Charts.draw(byId("budget-curve"), {
      x: { title: "Cost to build", unit: "usd", from_zero: true }, y: { title: "Homes protected", from_zero: true },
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
      ...[Round.count(each.n_homes), Round.usd(each.capital_usd), Round.number(each.home_hours_per_1000_usd)]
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
      candidates.sort((a, b) => worth(b) / b.capital_usd - worth(a) / a.capital_usd || a.rank - b.rank);
      candidates.forEach((each, index) => { each.rank = index + 1; });
    }
    const set = bestSet(candidates.map((each) => ({ each, cost: each.capital_usd, value: worth(each) })), budget).map(({ each }) => each);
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
  showInField();
  showOnSlider();
  update();
}
