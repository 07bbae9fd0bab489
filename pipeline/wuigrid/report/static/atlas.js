// Joins the atlas's search, filters, map, tables, headline and plan.
"use strict";

(() => {
  const N_FOUND_LISTED = 5;
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("atlas-data").textContent);
  if (!data.map) return;

  const communities = data.communities.community_id.map((id, row) => {
    const community = Object.fromEntries(Object.entries(data.communities).map(([key, values]) => [key, values[row]]));
    community.page = `communities/${encodeURIComponent(id)}.html`;
    community.remark = community.status !== "designed" ? data.statuses[community.status] : "";
    community.distance_km = null;
    community.advice = community.purchases &&
      (community.purchases.map(({ option }) => data.options[option].label).join(", ") || data.options.do_nothing.label);
    return community;
  });
  let funded = new Set();

  const familyOf = (option) => data.options[option]?.family;
  const GROUPS = {
    all: { label: "All communities", holds: () => true },
    plan: { label: "In the plan", holds: (each) => funded.has(each.community_id), follows: "plan" },
    advised: { label: "Some backup is advised", holds: (each) => each.purchases?.length > 0 },
    shared: { label: "A microgrid is advised", holds: (each) => each.purchases?.some(({ option }) => familyOf(option) === "microgrid") },
    nothing: { label: "Doing nothing is advised", holds: (each) => each.purchases?.length === 0 },
    large: { label: "20 homes or more", holds: (each) => each.n_homes >= 20 },
    vulnerable: { label: "Highly vulnerable", holds: (each) => each.vulnerability !== null && each.vulnerability >= data.vulnerable_from },
    microgrid: { label: "Whole homes: a microgrid is cheapest", holds: (each) => familyOf(each.best_option) === "microgrid", follows: "what-if" },
    homes: { label: "Whole homes: their own systems are cheapest", holds: (each) => familyOf(each.best_option) === "home", follows: "what-if" },
    steady: { label: "Whole homes: near the top in most trials", holds: (each) => (each.studied ?? each).chance_near_top > 0.5 },
    missing: { label: "Whole homes: no option meets the target", holds: (each) => (each.studied ?? each).best_option === "none" },
    undesigned: { label: "Without a design", holds: (each) => each.status !== "designed" },
  };
  byId("group").append(...Object.entries(GROUPS)
    .filter(([, { holds, follows }]) => (follows ? byId(follows) : communities.some(holds)))
    .map(([key, { label }]) => new Option(label, key)));
  const group = () => GROUPS[byId("group").value || "all"];
  for (const id of ["search", "county", "group", "in-view"]) Address.keepControl(id, byId(id));

  const find = atlasSearch(data.map, communities);
  const showHeadline = atlasHeadline();
  const verdicts = byId("what-if") && atlasVerdicts(data.options, communities, whatIfsChanged);
  const colours = mapColours(data.map.ramp, data.options, communities);
  const map = atlasMap(data.map, data.units, colours, communities, () => byId("in-view").checked && fillTables());
  const columns = atlasColumns(communities, data.options, distanceInWords);
  const tables = [
    byId("communities") && atlasTable("communities", columns.advice, map.point),
    byId("verdicts") && atlasTable("verdicts", columns.wholeHomes, () => {}),
  ].filter(Boolean);
  let found;

  function distanceInWords(km) {
    const { one, many, size } = data.units.distance, figure = Round.number(Math.max(0.1, Math.round((10 * km) / size) / 10));
    return `${figure} ${figure === "1" ? one : many}`;
  }

  function search() {
    found = find(byId("search").value);
    for (const each of communities) each.distance_km = found.place ? Mercator.kmBetween(found.place, each) : null;
  }

  function matching() {
    const county = byId("county").value, { holds } = group();
    return communities.filter((each) => holds(each) && (!county || each.county === county) && found.holds(each));
  }

  // The nearest to the place that was sought, or else the largest that match.
  const foremost = (these) => [...these]
    .sort((a, b) => (found.place ? a.distance_km - b.distance_km : b.n_homes - a.n_homes)).slice(0, N_FOUND_LISTED);

  // The answer stands right under the search box, since on a phone the table is out of sight.
  function tellFound(these) {
    const box = byId("found"), { place } = found;
    box.hidden = !place && !found.isFilter;
    if (box.hidden) return;
    const areOthersFiltered = byId("county").value || group() !== GROUPS.all;
    const heading = !these.length ? "No town, county or community matches" :
      place ? `Nearest to ${place.name}` :
        `${Round.counted(these.length, "community matches", "communities match")}${these.length > N_FOUND_LISTED ? "; these are the largest" : ""}`;
    box.replaceChildren(
      element("b", { textContent: heading + (areOthersFiltered ? ", within your filters" : "") }),
      element("ol", {}, ...foremost(these).map((each) => element("li", {},
        element("a", { href: each.page, textContent: each.name }), " ",
        element("small", { textContent: [place && distanceInWords(each.distance_km), Round.counted(each.n_homes, "home")].filter(Boolean).join(" · ") })))));
  }

  function tellTotals(shown) {
    const usd = (key) => Round.usd(sumOf(shown, key));
    const which = !shown.length ? "No community matches." :
      `${shown.length < communities.length ? Round.count(shown.length) + " of " : ""}` +
      `${Round.counted(communities.length, "community", "communities")}, with ${Round.counted(sumOf(shown, "n_homes"), "home")}.`;
    const advice = `All that is advised there takes ${usd("advised_capital_usd")} to buy, costs ${usd("advised_cost_usd_per_year")} a year ` +
      `and avoids ${usd("advised_benefit_usd_per_year")} a year in losses.` + (group() === GROUPS.plan ? " What the plan funds there may differ." : "");
    const wholeHomes = `Backing up all their whole homes would cost ${usd("best_capital_usd")} to build.`;
    if (byId("communities-shown")) byId("communities-shown").textContent = sumOf(shown, "advised_capital_usd") ? `${which} ${advice}` : which;
    if (byId("verdicts-shown")) byId("verdicts-shown").textContent = sumOf(shown, "best_capital_usd") ? `${which} ${wholeHomes}` : which;
  }

  // A figure that does not follow some control has a note, which shows while that control is in use.
  function tellWhatStays() {
    const inUse = {
      county: Boolean(byId("county").value),
      filters: found.isFilter || group() !== GROUPS.all || byId("in-view").checked,
      "what-ifs": Boolean(verdicts?.isMoved()),
    };
    for (const note of document.querySelectorAll("[data-ignores]")) note.hidden = !note.dataset.ignores.split(" ").some((name) => inUse[name]);
  }

  function fillTables() {
    const shown = byId("in-view").checked ? matching().filter(map.inView) : matching();
    for (const table of tables) table.show(shown);
    verdicts?.show(shown);
    tellTotals(shown);
    tellWhatStays();
  }

  function refresh({ goThere = false } = {}) {
    const these = matching();
    tellFound(these);
    const destination = found.place ? [found.place, ...foremost(these)] : these;
    map.show(these, found.place, goThere && destination);
    fillTables();
  }

  function whatIfsChanged() {
    if (group().follows === "what-if" || colours.followWhatIfs()) refresh();
    else fillTables();
  }

  function tellCounty() {
    const county = byId("county").value;
    if (byId("headline-county")) byId("headline-county").value = county;
    showHeadline(county);
    document.dispatchEvent(new CustomEvent("atlas:county", { detail: county }));
  }

  function chooseCounty({ target }) {
    const topPx = target.getBoundingClientRect().top;
    byId("county").value = target.value;
    tellCounty();
    refresh({ goThere: true });
    scrollBy(0, target.getBoundingClientRect().top - topPx); // what stands above it has changed its height
  }

  byId("search").addEventListener("input", () => {
    search();
    if (found.place) for (const table of tables) table.forgetOrder();
    refresh({ goThere: true });
  });
  for (const id of ["county", "headline-county"]) byId(id)?.addEventListener("input", chooseCounty);
  for (const id of ["group", "measure"]) byId(id).addEventListener("input", () => refresh());
  byId("in-view").addEventListener("input", fillTables);
  for (const form of document.forms) form.addEventListener("submit", (event) => event.preventDefault());

  document.addEventListener("atlas:plan", ({ detail }) => {
    funded = detail;
    if (found && group() === GROUPS.plan) refresh();
  });
  if (byId("plan-form")) Address.keepForm("plan", byId("plan-form"));

  // The plan's script runs after this one, so that it finds its form filled in. By this event it is listening.
  document.addEventListener("DOMContentLoaded", () => {
    tellCounty();
    search();
    refresh({ goThere: !map.hasViewFromAddress && Boolean(found.place || found.isFilter || byId("county").value) });
  });
})();
