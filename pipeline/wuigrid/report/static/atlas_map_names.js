// Chooses the names that the map has room for, and the side of its place on which each stands.
"use strict";

// `frame` has the map's `width` and `height`, and `pixelOf`, which counts from its bottom left corner.
// The lists hold what is in view, each with `name`, `x` and `y`, and the towns come largest first.
function mapNames(frame, { sought, towns, communities, facilities, counties }) {
  const MOST_LABELS = 20, PX_PER_TOWN = 22_000, LEAST_TOWNS = 12, LETTER_PX = 6.6, LINE_PX = 14, DOT_PX = 7;
  const around = ([x, y], across, up) => ({ left: x - across, right: x + across, bottom: y - up, top: y + up });
  const overlap = (a, b, clear = 0) =>
    a.left < b.right + clear && a.right > b.left - clear && a.bottom < b.top + clear && a.top > b.bottom - clear;
  const isInFrame = (box) => box.left > 0 && box.right < frame.width && box.bottom > 0 && box.top < frame.height;
  const dots = [...communities, ...facilities].map((each) => around(frame.pixelOf(each), DOT_PX, DOT_PX));
  const buttons = around([frame.width - 25, frame.height - 65], 25, 65);
  const taken = [buttons];
  const areFew = communities.length <= MOST_LABELS;

  // The sides on which a name would touch no other, with the number of dots that it would cover there.
  function freeSides(place, gap, clear) {
    const [x, y] = frame.pixelOf(place), half = (LETTER_PX * place.name.length) / 2;
    const middles = {
      "middle right": [x + gap + half, y],
      "middle left": [x - gap - half, y],
      "top center": [x, y + gap + LINE_PX / 2],
      "bottom center": [x, y - gap - LINE_PX / 2],
    };
    return Object.entries(middles)
      .map(([side, middle]) => ({ side, box: around(middle, half, LINE_PX / 2) }))
      .filter(({ box }) => isInFrame(box) && !taken.some((other) => overlap(box, other, clear)))
      .map(({ side, box }) => ({ side, box, covered: dots.filter((dot) => overlap(box, dot)).length }))
      .sort((a, b) => a.covered - b.covered);
  }

  function placed(place, { side, box }) {
    taken.push(box, around(frame.pixelOf(place), 3, 3));
    return { name: place.name, x: place.x, y: place.y, side };
  }

  const names = { sought: [], towns: [], communities: [], counties: [] };
  for (const place of sought) {
    const [best] = freeSides(place, 10, 0);
    names.sought.push(best ? placed(place, best) : { ...place, side: "top center" });
  }
  // Only the name of a larger town can crowd a town's out. If dots could, a city among them would go unnamed.
  const mostTowns = Math.max(LEAST_TOWNS, (frame.width * frame.height) / PX_PER_TOWN);
  for (const town of towns) {
    if (names.towns.length >= mostTowns) break;
    if (sought.some(({ x, y }) => x === town.x && y === town.y)) continue;
    const [best] = freeSides(town, 4, areFew ? 0 : 10);
    if (best) names.towns.push(placed(town, best));
  }
  for (const community of areFew ? communities : []) {
    const [best] = freeSides(community, 11, 0);
    if (best?.covered === 0) names.communities.push(placed(community, best));
  }
  names.counties = counties.length > MOST_LABELS ? [] : counties.filter((county) =>
    !taken.some((other) => overlap(around(frame.pixelOf(county), 4 * county.name.length, LINE_PX / 2), other)));
  return names;
}
