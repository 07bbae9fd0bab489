// Joins the atlas's filters, map, tables and budget.
"use strict";

(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("atlas-data").textContent);
  if (!data.map) return;

  const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const communities = data.communities.community_id.map((id, row) => {
    const community = Object.fromEntries(Object.entries(data.communities).map(([key, values]) => [key, values[row]]));
    community.page = `communities/${encodeURIComponent(id)}.html`;
    community.words = searchable(`${community.name} ${community.county} ${id}`);
    community.remark = community.status !== "designed" ? data.statuses[community.status] : "";
    community.rank = null;
    community.advice = community.purchases &&
      (community.purchases.map(({ option }) => data.options[option].label).join(", ") || data.options.do_nothing.label);
    return community;
  });

  const familyOf = (community) => data.options[community.best_option]?.family;
  const GROUPS = {
    all: ["All communities", () => true],
    advised: ["Some backup is advised", (each) => each.purchases?.length > 0],
    shared: ["A microgrid is advised", (each) => each.purchases?.some(({ option }) => data.options[option].family === "microgrid")],
    nothing: ["Doing nothing is advised", (each) => each.purchases?.length === 0],
    large: ["20 homes or more", (each) => each.n_homes >= 20],
    vulnerable: ["Highly vulnerable", (each) => each.vulnerability !== null && each.vulnerability >= data.vulnerable_from],
    funded: ["Whole homes: best set for the budget", (each) => each.funded],
    microgrid: ["Whole homes: a microgrid is cheapest", (each) => familyOf(each) === "microgrid", true],
    homes: ["Whole homes: their own systems are cheapest", (each) => familyOf(each) === "home", true],
    steady: ["Whole homes: near the top in most trials", (each) => each.chance_near_top > 0.5],
    missing: ["Whole homes: no option meets the target", (each) => each.best_option === "none"],
    undesigned: ["Without a design", (each) => each.status !== "designed"],
  };
  const hasBudget = Boolean(byId("budget"));
  byId("group").append(...Object.entries(GROUPS)
    .filter(([key, [, holds, follows]]) => (key === "funded" ? hasBudget : follows ? byId("what-if") : communities.some(holds)))
    .map(([key, [label]]) => new Option(label, key)));
  const counties = [...new Set(communities.map((each) => each.county))].filter(Boolean).sort();
  byId("county").append(...counties.map((county) => new Option(county, county)));
  byId("county").hidden = counties.length < 2;

  const map = atlasMap(data.map, data.options, communities, () => byId("in-view").checked && fillTables());
  const columns = atlasColumns(communities, data.options, hasBudget);
  const tables = [
    byId("communities") && atlasTable("communities", communities, columns.advice, { key: "advised_capital_usd", words: "to buy what is advised" }, map.point),
    byId("verdicts") && atlasTable("verdicts", communities, columns.wholeHomes, { key: "best_capital_usd", words: "to build" }, () => {}),
  ].filter(Boolean);

  function matching() {
    const words = searchable(byId("search").value).split(/\s+/), county = byId("county").value;
    const [, inGroup] = GROUPS[byId("group").value || "all"];
    return communities.filter((each) =>
      inGroup(each) && (!county || each.county === county) && words.every((word) => each.words.includes(word)));
  }
  function fillTables() {
    const shown = byId("in-view").checked ? matching().filter(map.inView) : matching();
    for (const table of tables) table.show(shown);
  }
  function refresh() {
    map.show(matching());
    fillTables();
  }

  byId("filters").addEventListener("input", (event) => {
    refresh();
    if (event.target.id === "county") map.fit();
  });
  for (const form of document.forms) form.addEventListener("submit", (event) => event.preventDefault());
  const rerank = hasBudget && atlasBudget(data, communities, (reranked) => (byId("group").value === "funded" ? refresh() : reranked && fillTables()));
  if (byId("what-if")) {
    atlasVerdicts(data, communities, () => {
      if (rerank) rerank();
      refresh();
    });
  }
  if (hasBudget) {
    byId("show-set").addEventListener("click", () => {
      byId("filters").reset();
      byId("group").value = "funded";
      refresh();
      map.fit();
      byId("explore").scrollIntoView();
    });
  }
  refresh();
})();
