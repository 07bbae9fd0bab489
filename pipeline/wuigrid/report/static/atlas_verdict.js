// Prices each community's options again as the reader moves an assumption. options/ledger.py is the same sum.
"use strict";

// `moved` may hold controls and rate (multiples of the study's), buried (0 or 1) and grant (a share).
// `options` is the table of options, by name.
function verdictOf(ledger, moved, options) {
  const controls = (moved.controls ?? 1) * ledger.controls;
  const buried = moved.buried ?? ledger.buried;
  const rate = (moved.rate ?? 1) * ledger.rate;
  const total = (lines) => lines.rest + (lines.controls ?? 0) * controls + (lines.buried_wires ?? 0) * buried;
  const monthly = (costs) => total(costs.monthly) + rate * total(costs.outages);
  let best = null;
  for (const [option, account] of Object.entries(ledger.accounts)) {
    const grantShare = options[option].family === "microgrid" ? (moved.grant ?? 0) : 0;
    const grant = (grantShare * total(account.unpaid)) / ledger.months;
    const withoutBackup = Math.min(...account.without.map((way) => way.monthly + rate * way.outages));
    const backup = Math.round((monthly(account) - grant - withoutBackup + account.offset) * 1e5) / 1e5;
    if (best && backup >= best.backup) continue;
    best = { option, backup, capital: total(account.capital) * ledger.payers, hours: account.hours * (moved.rate ?? 1) };
  }
  return best;
}

function atlasVerdicts(data, communities, onChange) {
  const byId = (id) => document.getElementById(id), form = byId("what-if"), moved = {};
  const judged = communities.filter((each) => each.ledger);
  const READ = {
    controls: [(step) => step / 10, (times) => `${Round.number(times)} × the study's`],
    rate: [(step) => step / 10, (times) => `${Round.number(times)} × the study's`],
    grant: [(step) => step / 100, (share) => `${Round.count(100 * share)}% of the cost to build`],
    buried: [(choice) => (choice === "" ? undefined : Number(choice))],
  };
  const AS_STUDIED = ["chance_best", "chance_near_top", "backup_usd_per_home_month_p10", "backup_usd_per_home_month_p90"];
  const FOLLOWING = ["best_option", "backup_usd_per_home_month", "best_capital_usd", "best_hours_spared_per_home", "backup_usd_per_home_hour"];
  for (const each of judged) each.studied = Object.fromEntries([...AS_STUDIED, ...FOLLOWING].map((key) => [key, each[key]]));
  const isMoved = () => Object.values(moved).some((value) => value !== undefined);

  function reprice(each) {
    Object.assign(each, each.studied);
    const best = isMoved() && verdictOf(each.ledger, moved, data.options);
    if (!best) return;
    for (const key of AS_STUDIED) each[key] = null; // the draws were made around the study's own figures
    Object.assign(each, {
      best_option: best.option, backup_usd_per_home_month: best.backup, best_capital_usd: best.capital,
      best_hours_spared_per_home: best.hours,
      backup_usd_per_home_hour: best.hours > 0 ? (12 * best.backup) / best.hours : null,
    });
  }

  function tell() {
    const groups = Object.entries(data.options).map(([name, { label, colour }]) =>
      ({ label, colour, members: judged.filter((each) => each.best_option === name) })).filter(({ members }) => members.length);
    byId("verdict-bar").replaceChildren(...groups.map(({ colour, members }) =>
      element("i", { style: `background:${colour};flex:${members.length}` })));
    byId("verdict-counts").replaceChildren(...groups.map(({ label, colour, members }) => element("span", {},
      element("i", { className: "dot", style: `background:${colour}` }), `${label}: `, element("b", { textContent: Round.count(members.length) }))));
    const built = judged.filter((each) => each.best_capital_usd > 0), payers = built.reduce((sum, each) => sum + each.ledger.payers, 0);
    const monthly = built.reduce((sum, each) => sum + Math.max(each.backup_usd_per_home_month, 0) * each.ledger.payers, 0) / payers;
    const changed = judged.filter((each) => each.best_option !== each.studied.best_option).length;
    byId("verdict-totals").textContent = (built.length ? `${Round.usd(sumOf(built, "best_capital_usd"))} to build; ` +
      `${Round.monthly_usd(monthly)} per home per month. ` : "") +
      (isMoved() ? `Changed from the study: ${Round.counted(changed, "verdict")}. Its ranges no longer apply.` : "");
    byId("as-studied").hidden = !isMoved();
  }

  function update() {
    for (const output of form.querySelectorAll("output")) {
      const value = moved[output.dataset.for];
      output.textContent = value === undefined ? output.dataset.studied : READ[output.dataset.for][1](value);
    }
    judged.forEach(reprice);
    tell();
  }
  form.addEventListener("input", ({ target }) => {
    moved[target.name] = READ[target.name][0](target.value);
    update();
    onChange();
  });
  form.addEventListener("reset", () => {
    for (const key of Object.keys(moved)) delete moved[key];
    update();
    onChange();
  });
  update();
}
