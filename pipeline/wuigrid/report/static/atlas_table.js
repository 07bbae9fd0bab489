// The atlas's table of communities. All text goes in through textContent, never as markup.
"use strict";

const sumOf = (communities, key) => communities.reduce((sum, each) => sum + (each[key] ?? 0), 0);

function atlasTable(communities, pointAt) {
  const FIRST_ROWS = 12, MORE_ROWS = 100;
  const small = (text) => element("small", { textContent: text });
  // key, heading, and the cell's content where it is more than one rounded figure
  const COLUMNS = [
    ["name", "Community", (each) => [
      element("a", { href: each.page, textContent: each.name }),
      small([each.county, !each.name.includes(each.community_id) && each.community_id, each.remark].filter(Boolean).join(" · ")),
    ]],
    ["rank", "Rank", (each) => [Round.count(each.rank)]],
    ["n_homes", "Homes", (each) => [Round.count(each.n_homes)]],
    ["capital_usd", "Cost to build", (each) => [Round.usd(each.capital_usd)]],
    ["usd_per_home_month", "Per home per month", (each) => [
      Round.monthly_usd(each.usd_per_home_month),
      small(each.status === "designed" ? `against ${Round.monthly_usd(each.grid_only_usd_per_home_month)}` : ""),
    ]],
    ["net_usd_per_year", "Net cost a year", (each) => [Round.usd(each.net_usd_per_year)]],
    ["shutoff_served_share", "Demand met in shutoffs", (each) => [
      Round.percent(each.shutoff_served_share), small(each.lolp === null ? "" : `LOLP ${Round.percent(each.lolp)}`),
    ]],
    ["home_hours_per_1000_usd", "Home-hours a year per $1,000", (each) => [Round.number(each.home_hours_per_1000_usd)]],
    ["co2_saved_kg_per_year", "CO₂ saved, tonnes a year", (each) => [
      Round.large(each.co2_saved_kg_per_year === null ? null : each.co2_saved_kg_per_year / 1000),
    ]],
    ["vulnerability", "Vulnerability, percentile", (each) => [Round.count(each.vulnerability === null ? null : each.vulnerability * 100)]],
  ].filter(([key]) => communities.some((each) => each[key] !== null));

  const table = document.getElementById("communities"), more = document.getElementById("more");
  const collator = new Intl.Collator("en", { numeric: true });
  let shown = [], limit = FIRST_ROWS, sortKey = COLUMNS[1][0], ascending = sortKey === "rank";

  function inOrder(a, b) {
    const [first, second] = [a[sortKey], b[sortKey]];
    if (first === null || second === null) return (first === null) - (second === null); // blanks go last either way
    return (ascending ? 1 : -1) * (sortKey === "name" ? collator.compare(first, second) : first - second);
  }

  function cell(tag, key, ...content) {
    const made = element(tag, { className: key === "name" ? "text" : "" }, ...content);
    made.dataset.key = key;
    return made;
  }

  function row(community) {
    const made = element("tr", { onmouseenter: () => pointAt(community), onmouseleave: () => pointAt(null) },
      ...COLUMNS.map(([key, , content]) => cell("td", key, ...content(community))));
    made.dataset.id = community.community_id;
    return made;
  }

  function fill() {
    table.tBodies[0].replaceChildren(...[...shown].sort(inOrder).slice(0, limit).map(row));
    for (const heading of table.tHead.rows[0].cells) {
      if (heading.dataset.key === sortKey) heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    }
    more.hidden = shown.length <= limit;
    more.textContent = `Show ${Math.min(MORE_ROWS, shown.length - limit)} more`;
    const capital = sumOf(shown, "capital_usd");
    document.getElementById("shown").textContent = !shown.length ? "No community matches." :
      `${shown.length < communities.length ? Round.count(shown.length) + " of " : ""}` +
      `${Round.counted(communities.length, "community", "communities")}, with ${Round.counted(sumOf(shown, "n_homes"), "home")}` +
      (capital ? `; ${Round.usd(capital)} to build.` : ".");
  }

  function sortBy(key) {
    ascending = key === sortKey ? !ascending : key === "name" || key === "rank";
    sortKey = key;
    fill();
  }

  table.tHead.rows[0].append(...COLUMNS.map(([key, heading]) =>
    cell("th", key, element("button", { type: "button", textContent: heading, onclick: () => sortBy(key) }))));
  more.addEventListener("click", () => { limit += MORE_ROWS; fill(); });
  return { show(these) { shown = these; fill(); } };
}
