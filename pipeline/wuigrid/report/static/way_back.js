// The atlas hands its view to a page that it opens, as the query. This page's links carry it on, and back.
"use strict";

for (const link of location.search ? document.querySelectorAll("a[href]") : []) {
  if (link.pathname === location.pathname || !link.pathname.endsWith(".html")) continue;
  link.search = location.search;
  if (link.matches(".back")) link.hash = "explore";
}
