// The atlas's tables of communities. All text goes in through textContent, never as markup.
"use strict";

const sumOf = (communities, key) => communities.reduce((sum, each) => sum + (each[key] ?? 0), 0);

// `columns` holds a key, a heading and a cell's content for each column. The first after the name sorts at the start.
// `spending` names the figure that the line above the table adds up, and the words that follow the sum.
function atlasTable(id, communities, columns, spending, pointAt) {
  const FIRST_ROWS = 12, MORE_ROWS = 100;
  const isText = (key) => ["name", "advice", "best_option"].includes(key);
  const isRank = (key) => ["rank", "advice_rank"].includes(key);
  const table = document.getElementById(id), more = document.getElementById(`${id}-more`);
  const collator = new Intl.Collator("en", { numeric: true });
  let shown = [], limit = FIRST_ROWS, sortKey = columns[1][0], ascending = isRank(sortKey);

  function inOrder(a, b) {
    const [first, second] = [a[sortKey], b[sortKey]];
    if (first === null || second === null) return (first === null) - (second === null); // blanks go last either way
    return (ascending ? 1 : -1) * (isText(sortKey) ? collator.compare(first, second) : first - second);
  }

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
    table.tBodies[0].replaceChildren(...[...shown].sort(inOrder).slice(0, limit).map(row));
    for (const heading of table.tHead.rows[0].cells) {
      if (heading.dataset.key === sortKey) heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    }
    more.hidden = shown.length <= limit;
    more.textContent = `Show ${Math.min(MORE_ROWS, shown.length - limit)} more`;
    const capital = sumOf(shown, spending.key);
    document.getElementById(`${id}-shown`).textContent = !shown.length ? "No community matches." :
      `${shown.length < communities.length ? Round.count(shown.length) + " of " : ""}` +
      `${Round.counted(communities.length, "community", "communities")}, with ${Round.counted(sumOf(shown, "n_homes"), "home")}` +
      (capital ? `; ${Round.usd(capital)} ${spending.words}.` : ".");
  }

  function sortBy(key) {
    ascending = key === sortKey ? !ascending : isText(key) || isRank(key);
    sortKey = key;
    fill();
  }

  table.tHead.rows[0].append(...columns.map(([key, heading]) =>
    cell("th", key, element("button", { type: "button", textContent: heading, onclick: () => sortBy(key) }))));
  more.addEventListener("click", () => { limit += MORE_ROWS; fill(); });
  return { show(these) { shown = these; fill(); } };
}
