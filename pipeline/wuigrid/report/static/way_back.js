// The atlas hands its view to a page that it opens, as the query. This page's links carry it on, and back.
// It listens from the start, since a reader may leave before the page's charts have loaded.
"use strict";

for (const type of ["click", "auxclick", "contextmenu"]) {
  addEventListener(type, ({ target }) => {
    const link = target.closest?.("a[href]");
    if (!location.search || !link || link.pathname === location.pathname || !link.pathname.endsWith(".html")) return;
    link.search = location.search;
    if (link.matches(".back")) link.hash = "explore";
  }, { capture: true });
}
