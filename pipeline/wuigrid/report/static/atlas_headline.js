// Gives the headline and the table of advice for the chosen county. The page holds each county's in a template.
"use strict";

function atlasHeadline() {
  const parts = [...document.querySelectorAll("[data-by-county]")];
  const wholeStudy = new Map(parts.map((part) => [part, [...part.childNodes]]));
  const templates = new Map([...document.querySelectorAll("template[data-county]")].map((each) => [each.dataset.county, each]));

  return (county) => {
    for (const part of parts) {
      const own = templates.get(county)?.content.querySelector(`[data-part="${part.dataset.byCounty}"]`);
      part.replaceChildren(...(own ? own.cloneNode(true).childNodes : wholeStudy.get(part)));
    }
  };
}
