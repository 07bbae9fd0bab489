// The atlas's plan: made anew for each budget, county and rule, and told in words, a table and a chart.
"use strict";

(() => {
  const byId = (id) => document.getElementById(id);
  if (!byId("plan-data")) return;
  const data = JSON.parse(byId("plan-data").textContent), { communities } = data;
  const MONEY = ["capital_usd", "running_usd_per_year", "cost_usd_per_year", "benefit_usd_per_year", "benefit_usd_per_year_p10", "benefit_usd_per_year_p90"];
  const CASES = {
    kept_at_half_value: "if outages cost half as much",
    kept_at_double_value: "if they cost twice as much",
    kept_with_recent_outages: "if shutoffs stay as in the last three years on record",
  };
  const POINTS_ON_CURVE = 8, PLACES_LISTED = 5;
  const total = (rows, key) => rows.reduce((sum, row) => sum + row[key], 0);
  const listed = (words) => new Intl.ListFormat("en").format(words);

  // A lot is what is bought at once: one row, or the shares of a hub.
  const lots = new Map();
  data.figures.lot.forEach((number, index) => {
    const word = (key) => data.coded[key].words[data.coded[key].codes[index]];
    if (!lots.has(number)) {
      const group = word("group"), isOwn = data.own_groups.includes(group);
      lots.set(number, { number, place: data.figures.place[index], group, isOwn, option: word("option"), fuel: word("fuel"), rows: [] });
    }
    const community = data.figures.community[index];
    const row = { community, weight: communities.weight[community], count: data.figures.count[index], grant_share: data.figures.grant_share[index] };
    for (const key of MONEY) row[key] = data.figures[key][index];
    lots.get(number).rows.push(row);
  });

  // What the grant leaves to pay of each lot, and its benefit. The curve adds these up a dozen times.
  const zeroForEachLot = () => new Float64Array(data.figures.lot.at(-1) + 1);
  const byLot = { ownUsd: zeroForEachLot(), sharedUsd: zeroForEachLot(), benefitUsd: zeroForEachLot() };
  for (const { number, isOwn, rows } of lots.values()) {
    for (const row of rows) {
      byLot[isOwn ? "ownUsd" : "sharedUsd"][number] += (1 - row.grant_share) * row.capital_usd;
      byLot.benefitUsd[number] += row.benefit_usd_per_year;
    }
  }

  // A hub that counties share belongs to that of the community with the largest share.
  const countyOf = (lot) => communities.county[lot.rows.reduce((most, row) => (row.count > most.count ? row : most)).community];
  const lotsByCounty = new Map([["", [...lots.values()]]]);
  for (const lot of lots.values()) {
    const name = countyOf(lot);
    if (!lotsByCounty.has(name)) lotsByCounty.set(name, []);
    if (name) lotsByCounty.get(name).push(lot);
  }

  let county = "", planners = null;
  const plannersByCounty = new Map();

  // Takes 2500000, $2,500,000, 2.5m and 2.5 million. A blank is no limit.
  function typedUsd(text) {
    if (!text.trim()) return Infinity;
    const [, figure, unit] = /^\$?((?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?)(k|thousand|m|million|b|billion)?$/i.exec(text.replace(/\s/g, "")) ?? [];
    return Number(figure?.replaceAll(",", "")) * ({ k: 1e3, t: 1e3, m: 1e6, b: 1e9 }[unit?.[0].toLowerCase()] ?? 1);
  }

  const rulesOnForm = () => ({
    clean_only: byId("plan-clean").checked,
    weighted: Boolean(byId("plan-weighted")?.checked),
    own_system_share: Number(byId("plan-share").value) / 100,
  });

  // The same function, but it keeps its last few answers.
  function remembering(work, nKept) {
    const answers = new Map();
    return (...given) => {
      const key = JSON.stringify(given);
      if (!answers.has(key)) answers.set(key, work(...given));
      const answer = answers.get(key);
      if (answers.size > nKept) answers.delete(answers.keys().next().value);
      return answer;
    };
  }

  // Each county keeps its last two sets of planners, since a reader ticks a rule and unticks it to compare.
  function plannersFor(rules) {
    const inCounty = lotsByCounty.get(county) ?? [];
    if (!plannersByCounty.has(county)) plannersByCounty.set(county, remembering((given) => newPlanners(inCounty, given), 2));
    return plannersByCounty.get(county)(rules);
  }

  // Plans under one set of rules, each made ready when it is first asked for. A new budget reuses them.
  function newPlanners(inCounty, rules) {
    const made = new Map();
    function shares(budget, beyond, inCase = null) {
      const name = `${beyond} ${inCase}`;
      if (!made.has(name)) made.set(name, PlanSolver.planner(inCounty, { ...rules, beyond_break_even: beyond, factors: data.benefit_factors[inCase] }));
      return made.get(name)(budget);
    }
    const cashOf = (lot, row) => (lot.isOwn ? rules.own_system_share : 1) * (1 - row.grant_share) * row.capital_usd;
    function sumsFor(budget, beyond) {
      let cash = 0, benefit = 0;
      shares(budget, beyond).forEach((share, number) => {
        cash += share * (rules.own_system_share * byLot.ownUsd[number] + byLot.sharedUsd[number]);
        benefit += share * byLot.benefitUsd[number];
      });
      return { cash, benefit };
    }
    function rowsFor(budget, beyond, cases) {
      const others = cases.map((inCase) => shares(budget, beyond, inCase)), funded = [];
      for (const [number, share] of shares(budget, beyond)) {
        const lot = lots.get(number);
        for (const row of lot.rows) {
          const part = { lot, community: row.community, weight: rules.weighted ? row.weight : 1, count: share * row.count };
          for (const key of MONEY) part[key] = share * row[key];
          part.programme_usd = share * cashOf(lot, row);
          part.grant_usd = row.grant_share * part.capital_usd;
          cases.forEach((inCase, index) => { part[inCase] = Math.min((others[index].get(number) ?? 0) / share, 1); });
          funded.push(part);
        }
      }
      return funded;
    }
    // Coming back from a county to the whole study asks for the same plan and curve again.
    const sums = remembering(sumsFor, 2 * POINTS_ON_CURVE), rows = remembering(rowsFor, 2);
    return { sums, rows, allThatPays: sums(Infinity, false) };
  }

  function grouped(rows, keyOf) {
    const groups = new Map();
    for (const row of rows) {
      const key = keyOf(row);
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(row);
    }
    const cash = new Map([...groups.values()].map((group) => [group, total(group, "programme_usd")]));
    return [...groups.values()].sort((a, b) => cash.get(b) - cash.get(a));
  }
  const linesOf = (rows) => grouped(rows, ({ lot }) => `${lot.group} ${lot.option}`);
  const nCommunities = (rows) => new Set(rows.map((row) => row.community)).size;
  function keptShare(rows, inCase) {
    const key = total(rows, "programme_usd") ? "programme_usd" : "capital_usd"; // a grant may pay for all of it
    return rows.reduce((sum, row) => sum + row[inCase] * row[key], 0) / total(rows, key);
  }

  function inWords(line) {
    const { group, option, isOwn } = line[0].lot, count = total(line, "count");
    if (group === "hub") return Round.counted(Math.round(count), "hub");
    if (!isOwn) return `${data.option_phrases[option]} in ${Round.counted(nCommunities(line), "community", "communities")}`;
    const many = count >= 2 && count < 10 ? Round.count(count) : Round.number(count);
    return `${data.option_phrases[option]} for ${count < 2 ? "" : "each of "}about ${many} ${data.group_phrases[group]}`;
  }

  function tellPurchases(rows, budget) {
    const where = county ? `In ${county} County, the` : "The", cash = total(rows, "programme_usd");
    const grant = total(rows, "grant_usd"), owners = total(rows, "capital_usd") - cash - grant;
    const others = [grant > 1 && `the study's grant adds ${Round.usd(grant)}`, owners > 1 && `owners add ${Round.usd(owners)}`].filter(Boolean);
    const running = total(rows, "running_usd_per_year"), lines = linesOf(rows);
    const strong = (text, id) => element("b", { textContent: text, id });
    if (!rows.length) {
      byId("plan-summary").textContent = `${where} plan buys nothing: nothing ${Number.isFinite(budget) ? "that the budget can buy " : ""}is worth its price under these rules.`;
      return;
    }
    byId("plan-summary").replaceChildren(
      `${where} plan spends `, strong(Round.usd(cash, Number.isFinite(budget) ? 3 : 2), "plan-cash"), !Number.isFinite(budget) ? "" : cash > 0.9995 * budget ? ", the whole budget" : ` of the ${Round.usd(budget, 3)}`,
      others.length ? `, to which ${listed(others)}` : "", `. It ${lines.length > 3 ? "chiefly " : ""}buys ${listed(lines.slice(0, 3).map(inWords))}.`,
      " That avoids ", strong(Round.usd(total(rows, "benefit_usd_per_year")), "plan-benefit"), " a year in losses, and ",
      running < 0 ? "its solar panels save " : "costs ", strong(Round.usd(Math.abs(running)), "plan-running"),
      running < 0 ? " a year more on bills than it costs to run." : " a year to run and replace.");
  }

  // At the top of the page, for a reader who goes no further. Without a budget, the advice there says it all.
  function tellInShort(rows, budget) {
    const line = byId("plan-in-short");
    if (!line) return;
    line.hidden = !Number.isFinite(budget) || !rows.length;
    if (line.hidden) return;
    const served = grouped(rows, ({ lot }) => lot.group).map((ofGroup) => {
      const { group, isOwn } = ofGroup[0].lot, count = total(ofGroup, "count");
      if (group === "hub") return Round.counted(Math.round(count), "hub");
      return isOwn ? `about ${Round.number(count)} ${data.group_phrases[group]}` : `everyone in ${Round.counted(nCommunities(ofGroup), "community", "communities")}`;
    });
    line.replaceChildren("With a budget of ", element("b", { textContent: Round.usd(budget, 3) }), ", ",
      element("a", { href: "#plan", textContent: "the plan" }), ` funds backup for ${listed(served)}.`);
  }

  function tellRest(rows, budget, beyond) {
    const { allThatPays } = planners, left = budget - total(rows, "programme_usd");
    let text = `All that pays${data.n_unranked ? ", where outages are on record," : ""} would take ${Round.usd(allThatPays.cash)}.`;
    if (beyond) {
      if (allThatPays.cash < budget) text += " Spending past that costs more than it avoids.";
      if (left > 0.01 * budget) text += ` ${Round.usd(left)} is left, as nothing more that it can buy would cover even its running costs and the owners' share.`;
    } else if (!Number.isFinite(budget)) {
      text = "With no budget, the plan is all that pays.";
    } else if (allThatPays.cash < budget && left > 1) {
      const further = planners.rows(budget, true, []), more = (key) => total(further, key) - total(rows, key);
      const countNow = new Map(linesOf(rows).map((line) => [`${line[0].lot.group} ${line[0].lot.option}`, total(line, "count")]));
      const growth = (line) => total(line, "programme_usd") * (1 - (countNow.get(`${line[0].lot.group} ${line[0].lot.option}`) ?? 0) / total(line, "count"));
      const [most] = linesOf(further).sort((a, b) => growth(b) - growth(a));
      text = `${Round.usd(left)} is left, as nothing more is worth its price.` + (more("benefit_usd_per_year") > 0 ?
        ` Spending ${more("programme_usd") < 0.99 * left ? Round.usd(more("programme_usd")) + " of " : ""}it would avoid ${Round.usd(more("benefit_usd_per_year"))} a year more, ` +
        `at a cost of ${Round.usd(more("cost_usd_per_year"))} a year more. The plan would then have ${inWords(most)}.` : "");
    }
    byId("plan-rest").textContent = text;
  }

  function tellHowSure(rows) {
    const range = ["p10", "p90"].map((end) => Round.usd(total(rows, `benefit_usd_per_year_${end}`)));
    byId("plan-sure").textContent = !rows.length ? "" :
      `The losses avoided may well be anywhere from ${range[0]} to ${range[1]} a year, against ${Round.usd(total(rows, "cost_usd_per_year"))} a year in all costs. ` +
      `Of its spending, the plan would keep ${listed(Object.entries(CASES).map(([inCase, words]) => `${Round.chance(keptShare(rows, inCase))} ${words}`))}.`;
  }

  function fillTables(rows) {
    const cell = (text, className = "") => element("td", { className }, text);
    const money = (some) => ["programme_usd", "benefit_usd_per_year"].map((key) => cell(Round.usd(total(some, key))));
    byId("plan-lines").hidden = byId("plan-places").hidden = byId("plan-download").hidden = !rows.length;
    const hubs = rows.filter(({ lot }) => lot.group === "hub");
    byId("plan-hubs").textContent = !hubs.length ? "" :
      `Hubs account for ${Round.usd(total(hubs, "benefit_usd_per_year"))} a year of the losses avoided. ${data.about_hubs}`;
    byId("plan-lines").tBodies[0].replaceChildren(...linesOf(rows).map((line) => {
      const { group, option } = line[0].lot, fuels = [...new Set(line.map(({ lot }) => lot.fuel).filter(Boolean))];
      const made = element("tr", {},
        element("td", { className: "text" }, data.group_labels[group], element("small", {}, `${data.option_phrases[option]}${fuels.length ? ` (${listed(fuels)})` : ""}`)),
        cell(group === "all" ? Round.count(line.length) : Round.number(total(line, "count"))), cell(Round.count(nCommunities(line))), ...money(line),
        ...Object.keys(CASES).map((inCase) => cell(Round.chance(keptShare(line, inCase)))));
      Object.assign(made.dataset, { group, option });
      return made;
    }));
    byId("plan-places").tBodies[0].replaceChildren(...grouped(rows, (row) => row.community).slice(0, PLACES_LISTED).map((own) => {
      const { community } = own[0], href = `communities/${encodeURIComponent(communities.community_id[community])}.html`;
      return element("tr", {}, cell(element("a", { href, textContent: communities.label[community] }), "text"), ...money(own));
    }));
  }

  function drawCurve(rows, budget) {
    const { allThatPays, sums } = planners, cash = total(rows, "programme_usd");
    const steps = Array.from({ length: POINTS_ON_CURVE }, (_, step) => (step + 1) / POINTS_ON_CURVE);
    const most = Math.max(1.5 * allThatPays.cash, Number.isFinite(budget) ? 1.1 * budget : 0);
    // The curve is steepest at its start, so the points crowd there.
    planners.paying ??= [{ cash: 0, benefit: 0 }, ...steps.map((step) => sums(step ** 2 * allThatPays.cash * (1 + 1e-9), false))];
    const beyond = [allThatPays, ...steps.filter((_, step) => step % 2).map((step) => sums(allThatPays.cash + step * (most - allThatPays.cash), true))];
    const [BLUE, ORANGE] = Charts.COLOURS;
    const series = (name, kind, colour, points) => ({
      name, kind, colour, x: points.map((point) => point.cash), y: points.map((point) => point.benefit),
      hover: points.map((point) => `${Round.usd(point.cash)} avoids ${Round.usd(point.benefit)} a year`),
    });
    Charts.draw(byId("plan-curve"), {
      x: { title: "Spent", unit: "usd", from_zero: true }, y: { title: "Losses avoided a year", unit: "usd", from_zero: true },
      series: [
        series("Worth its price", "line", BLUE, planners.paying),
        series("Not worth it", "dashed", "#8a949b", beyond),
        series("This plan", "marked", ORANGE, [{ cash, benefit: total(rows, "benefit_usd_per_year") }]),
        series("A dollar stops returning a dollar", "marked", BLUE, [allThatPays]),
      ],
    });
  }

  // The same columns and rounding as plan.csv.
  function asCsv(rows) {
    const quoted = (text) => `"${text.replace(/^ *[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
    const gain = (row) => (row.weight * (row.benefit_usd_per_year - row.running_usd_per_year)) / row.programme_usd;
    const lines = [...rows].sort((a, b) => gain(b) - gain(a)).map((row) => data.columns.map((key) => {
      if (key === "burns_fuel") return row.lot.fuel ? "True" : "False";
      if (key === "hub_name" && row.lot.group !== "hub") return "";
      if (key in communities) return quoted(communities[key][row.community]);
      if (!(key in row)) return row.lot[key];
      const steps = key.includes("usd") ? 100 : 10000;
      return Math.floor(row[key] * steps + 1e-6) / steps;
    }));
    return [data.columns, ...lines].map((line) => line.join(",") + "\n").join("");
  }

  let shown = [];
  function update() {
    const budget = typedUsd(byId("plan-budget").value), beyond = byId("plan-beyond").checked && Number.isFinite(budget);
    const rules = rulesOnForm(), isShare = rules.own_system_share > 0 && rules.own_system_share <= 1;
    byId("plan-budget").ariaInvalid = String(Number.isNaN(budget));
    byId("plan-beyond").disabled = !Number.isFinite(budget);
    byId("plan-answer").hidden = Number.isNaN(budget) || !isShare;
    byId("plan-mistake").textContent = Number.isNaN(budget) ? "Type the budget in dollars, such as 2,500,000 or 2.5 million." :
      isShare ? "" : "Type the share that the budget pays in per cent, from 1 to 100.";
    if (byId("plan-answer").hidden) {
      tellInShort([], budget);
      return;
    }

    planners = plannersFor(rules);
    shown = planners.rows(budget, beyond, Object.keys(CASES));
    tellPurchases(shown, budget);
    tellInShort(shown, budget);
    tellRest(shown, budget, beyond);
    tellHowSure(shown);
    fillTables(shown);
    drawCurve(shown, budget);
    const detail = new Set(shown.map((row) => communities.community_id[row.community]));
    document.dispatchEvent(new CustomEvent("atlas:plan", { detail }));
  }

  byId("plan-download").addEventListener("click", () => {
    const href = URL.createObjectURL(new Blob([asCsv(shown)], { type: "text/csv" }));
    element("a", { href, download: county ? `plan-${county}.csv` : "plan.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  byId("plan-form").addEventListener("input", update);
  byId("plan-form").addEventListener("submit", (event) => event.preventDefault());
  document.addEventListener("atlas:county", ({ detail }) => {
    if (detail === county) return;
    county = detail;
    update();
  });
  update();
})();
