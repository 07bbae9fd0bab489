// Joins the atlas's filters, map, table and budget.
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
    return community;
  });

  const familyOf = (community) => data.options[community.best_option]?.family;
  const GROUPS = {
    all: ["All communities", () => true],
    funded: ["Best set for the budget", (each) => each.funded],
    microgrid: ["A microgrid is best", (each) => familyOf(each) === "microgrid", true],
    homes: ["Homes' own systems are best", (each) => familyOf(each) === "home", true],
    worth: ["Backup is worth its price", (each) => each.best_capital_usd > 0 && each.spared_usd_per_home_month >= each.backup_usd_per_home_month, true],
    steady: ["Near the top in most futures", (each) => each.chance_near_top > 0.5],
    large: ["20 homes or more", (each) => each.n_homes >= 20],
    vulnerable: ["Highly vulnerable", (each) => each.vulnerability !== null && each.vulnerability >= data.vulnerable_from],
    missing: ["No option meets the target", (each) => each.best_option === "none"],
    undesigned: ["Without a design", (each) => each.status !== "designed"],
  };
  const hasBudget = Boolean(byId("budget"));
  byId("group").append(...Object.entries(GROUPS)
    .filter(([key, [, holds, follows]]) => (key === "funded" ? hasBudget : follows ? byId("what-if") : communities.some(holds)))
    .map(([key, [label]]) => new Option(label, key)));
  const counties = [...new Set(communities.map((each) => each.county))].filter(Boolean).sort();
  byId("county").append(...counties.map((county) => new Option(county, county)));
  byId("county").hidden = counties.length < 2;

  const map = atlasMap(data.map, data.options, communities, () => byId("in-view").checked && fillTable());
  const table = communities.length ? atlasTable(communities, data.options, hasBudget, map.point) : null;

  function matching() {
    const words = searchable(byId("search").value).split(/\s+/), county = byId("county").value;
    const [, inGroup] = GROUPS[byId("group").value || "all"];
    return communities.filter((each) =>
      inGroup(each) && (!county || each.county === county) && words.every((word) => each.words.includes(word)));
  }
  const fillTable = () => table?.show(byId("in-view").checked ? matching().filter(map.inView) : matching());
  function refresh() {
    map.show(matching());
    fillTable();
  }

  byId("filters").addEventListener("input", (event) => {
    refresh();
    if (event.target.id === "county") map.fit();
  });
  for (const form of document.forms) form.addEventListener("submit", (event) => event.preventDefault());
  const rerank = hasBudget && atlasBudget(data, communities, (reranked) => (byId("group").value === "funded" ? refresh() : reranked && fillTable()));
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
