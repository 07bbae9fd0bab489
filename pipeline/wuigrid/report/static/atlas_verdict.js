// Prices each community's options again as the reader moves an assumption. options/pricing/ledger.py is the same sum.
"use strict";

// `moved` may hold controls and rate (multiples of the study's), buried (0 or 1) and grant (a share).
// The grant pays part of all first capital, as finance.incentive_share does: of every option, and of the
// panels that would be bought without backup.
function verdictOf(ledger, moved) {
  if (moved.rate === 0) return { option: "do_nothing", backup: 0, capital: 0, hours: 0 }; // nothing to back up
  const controls = (moved.controls ?? 1) * ledger.controls;
  const buried = moved.buried ?? ledger.buried;
  const rate = (moved.rate ?? 1) * ledger.rate;
  const grantPerMonth = (moved.grant ?? 0) / ledger.months;
  const total = (lines) => lines.rest + (lines.controls ?? 0) * controls + (lines.buried_wires ?? 0) * buried;
  let best = null;
  for (const [option, account] of Object.entries(ledger.accounts)) {
    const withBackup = total(account.monthly) + rate * total(account.outages) - grantPerMonth * total(account.unpaid);
    const withoutBackup = Math.min(...account.without.map((way) => way.monthly + rate * way.outages - grantPerMonth * way.unpaid));
    const backup = Math.round((withBackup - withoutBackup + account.offset) * 1e5) / 1e5;
    if (best && backup >= best.backup) continue;
    best = { option, backup, capital: total(account.capital) * ledger.payers, hours: account.hours * (moved.rate ?? 1) };
  }
  return best;
}

function atlasVerdicts(options, communities, onChange) {
  const byId = (id) => document.getElementById(id), form = byId("what-if");
  const judged = communities.filter((each) => each.ledger);
  const timesTheStudys = (times) => `${Round.number(times)} × the study's`;
  const WHAT_IFS = {
    controls: { asStudied: "10", read: (step) => step / 10, inWords: timesTheStudys },
    rate: { asStudied: "10", read: (step) => step / 10, inWords: (times) => (times ? timesTheStudys(times) : "none") },
    grant: { asStudied: "0", read: (step) => step / 100, inWords: (share) => `${Round.count(100 * share)}% of the cost to build` },
    buried: { asStudied: "", read: Number },
  };
  const AS_STUDIED = ["chance_best", "chance_near_top", "backup_usd_per_home_month_p10", "backup_usd_per_home_month_p90"];
  const FOLLOWING = ["best_option", "backup_usd_per_home_month", "best_capital_usd", "backup_usd_per_home_hour", "backup_rank"];
  for (const each of judged) each.studied = Object.fromEntries([...AS_STUDIED, ...FOLLOWING].map((key) => [key, each[key]]));
  let moved = {};
  const isMoved = () => Object.keys(moved).length > 0;

  function reprice(each) {
    Object.assign(each, each.studied);
    const best = isMoved() && verdictOf(each.ledger, moved);
    if (!best) return;
    for (const key of AS_STUDIED) each[key] = null; // the draws were made around the study's own figures
    Object.assign(each, {
      best_option: best.option, backup_usd_per_home_month: best.backup, best_capital_usd: best.capital,
      backup_usd_per_home_hour: best.hours > 0 ? (12 * best.backup) / best.hours : null,
    });
  }

  function rank() {
    const price = (each) => each.backup_usd_per_home_hour / each.weight;
    const ranked = judged.filter((each) => each.ranked && each.backup_usd_per_home_hour !== null);
    for (const each of judged) each.backup_rank = null;
    ranked.sort((a, b) => price(a) - price(b)).forEach((each, index) => { each.backup_rank = index + 1; });
  }

  function update() {
    moved = Object.fromEntries([...form.querySelectorAll("input, select")]
      .filter(({ name, value }) => value !== WHAT_IFS[name].asStudied)
      .map(({ name, value }) => [name, WHAT_IFS[name].read(value)]));
    for (const output of form.querySelectorAll("output")) {
      const name = output.dataset.for;
      output.textContent = name in moved ? WHAT_IFS[name].inWords(moved[name]) : output.dataset.studied;
    }
    judged.forEach(reprice);
    if (isMoved()) rank();
    byId("as-studied").hidden = !isMoved();
  }

  function totalsOf(these) {
    if (moved.rate === 0) return "With no outages there is nothing to back up, so nothing is built.";
    const built = these.filter((each) => each.best_capital_usd > 0);
    const payers = built.reduce((sum, each) => sum + each.ledger.payers, 0);
    const monthlyUsd = built.reduce((sum, each) => sum + Math.max(each.backup_usd_per_home_month, 0) * each.ledger.payers, 0);
    const changed = these.filter((each) => each.best_option !== each.studied.best_option).length;
    return [
      built.length && `${Round.usd(sumOf(built, "best_capital_usd"))} to build; ${Round.monthly_usd(monthlyUsd / payers)} per home per month.`,
      isMoved() && `Changed from the study: ${Round.counted(changed, "verdict")}. Its ranges no longer apply.`,
    ].filter(Boolean).join(" ");
  }

  // Adds up the communities that the filters leave.
  function show(shown) {
    const these = shown.filter((each) => each.ledger);
    const groups = Object.entries(options)
      .map(([name, { label, colour }]) => ({ label, colour, count: these.filter((each) => each.best_option === name).length }))
      .filter(({ count }) => count);
    byId("verdict-bar").replaceChildren(...groups.map(({ colour, count }) => element("i", { style: `background:${colour};flex:${count}` })));
    byId("verdict-counts").replaceChildren(...groups.map(({ label, colour, count }) => element("span", {},
      element("i", { className: "dot", style: `background:${colour}` }), `${label}: `, element("b", { textContent: Round.count(count) }))));
    byId("verdict-totals").textContent = totalsOf(these);
  }

  function changed() {
    update();
    onChange();
  }
  form.addEventListener("input", changed);
  byId("as-studied").addEventListener("click", () => {
    form.reset();
    changed();
  });
  Address.keepForm("if", form);
  update();
  return { show, isMoved };
}
