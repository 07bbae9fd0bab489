// The atlas's tables of communities. All text goes in through textContent, never as markup.
"use strict";

const sumOf = (communities, key) => communities.reduce((sum, each) => sum + (each[key] ?? 0), 0);

// `columns` holds a key, a heading and a cell's content for each column. The first after the name sorts at the start.
// Once a place is sought, communities have a `distance_km`, and the nearest come first until the reader sorts.
function atlasTable(id, columns, pointAt) {
  const FIRST_ROWS = 12, MORE_ROWS = 100, DISTANCE = "distance_km";
  const isText = (key) => ["name", "advice", "best_option"].includes(key);
  const startsAscending = (key) => isText(key) || ["backup_rank", "advice_rank", DISTANCE].includes(key);
  const table = document.getElementById(id), more = document.getElementById(`${id}-more`);
  const collator = new Intl.Collator("en", { numeric: true });
  let shown = [], limit = FIRST_ROWS, chosenOrder = null;

  const sortedBy = Address.keep(`${id}.sort`, () => chosenOrder && (chosenOrder.ascending ? "" : "-") + chosenOrder.key);
  const sortedColumn = columns.find(([key]) => key === sortedBy?.replace(/^-/, ""));
  if (sortedColumn) chosenOrder = { key: sortedColumn[0], ascending: !sortedBy.startsWith("-") };
  limit = Math.max(FIRST_ROWS, Number(Address.keep(`${id}.rows`, () => (limit === FIRST_ROWS ? null : String(limit)))) || 0);

  function order() {
    const key = shown.some((each) => each[DISTANCE] !== null) ? DISTANCE : columns[1][0];
    return chosenOrder ?? { key, ascending: startsAscending(key) };
  }

  const comparison = ({ key, ascending }) => (a, b) => {
    const first = a[key], second = b[key];
    if (first === null || second === null) return (first === null) - (second === null); // blanks go last either way
    return (ascending ? 1 : -1) * (typeof first === "string" ? collator.compare(first, second) : first - second);
  };

  function cell(tag, key, ...content) {
    const made = element(tag, { className: isText(key) ? "text" : "" }, ...content);
    made.dataset.key = key;
    return made;
  }

  function row(community) {
    const made = element("tr", { onmouseenter: () => pointAt(community), onmouseleave: () => pointAt(null) },
      ...columns.map(([key, , content]) => cell("td", key, ...content(community))));
    made.dataset.id = community.community_id;
    return made;
  }

  function fill() {
    const { key, ascending } = order();
    table.tBodies[0].replaceChildren(...[...shown].sort(comparison({ key, ascending })).slice(0, limit).map(row));
    for (const heading of table.tHead.rows[0].cells) {
      if (heading.dataset.key === key) heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    }
    more.hidden = shown.length <= limit;
    more.textContent = `Show ${Math.min(MORE_ROWS, shown.length - limit)} more`;
  }

  function sortBy(key) {
    const before = order();
    chosenOrder = { key, ascending: key === before.key ? !before.ascending : startsAscending(key) };
    fill();
  }

  table.tHead.rows[0].append(...columns.map(([key, heading]) =>
    cell("th", key, element("button", { type: "button", textContent: heading, onclick: () => sortBy(key) }))));
  more.addEventListener("click", () => { limit += MORE_ROWS; fill(); });
  return {
    show(these) { shown = these; fill(); },
    forgetOrder() { chosenOrder = null; },
  };
}
