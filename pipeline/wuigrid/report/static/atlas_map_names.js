// Chooses the names that the map has room for, and the side of its place on which each stands.
"use strict";

// The lists hold what is in view, each with `name`, `x` and `y`, and the towns come largest first.
// Each name that is chosen has the pixel that its place is `at`, and the one that it is written `from`.
function mapNames(frame, { sought, towns, communities, facilities, counties }) {
  const MOST_LABELS = 20, PX_PER_TOWN = 22_000, LEAST_TOWNS = 12, LETTER_PX = 6.6, LINE_PX = 14, DOT_PX = 7;
  const around = ([x, y], across, down) => ({ left: x - across, right: x + across, top: y - down, bottom: y + down });
  const overlap = (a, b, clear = 0) =>
    a.left < b.right + clear && a.right > b.left - clear && a.top < b.bottom + clear && a.bottom > b.top - clear;
  const isInFrame = (box) => box.left > 0 && box.right < frame.width && box.top > 0 && box.bottom < frame.height;
  const dots = [...communities, ...facilities].map((each) => around(frame.pixelOf(each), DOT_PX, DOT_PX));
  const buttons = around([frame.width - 25, 65], 25, 65);
  const taken = [buttons];
  const areFew = communities.length <= MOST_LABELS;

  function sidesOf(place, gap) {
    const at = frame.pixelOf(place), [x, y] = at, half = (LETTER_PX * place.name.length) / 2;
    const side = (anchor, from, toMiddle) =>
      ({ name: place.name, at, from, anchor, box: around([from[0] + toMiddle, from[1]], half, LINE_PX / 2) });
    return [
      side("start", [x + gap, y], half),
      side("end", [x - gap, y], -half),
      side("middle", [x, y - gap - LINE_PX / 2], 0),
      side("middle", [x, y + gap + LINE_PX / 2], 0),
    ];
  }

  // Of the sides on which a name would touch no other, the one where it covers fewest dots.
  function bestSide(place, gap, clear) {
    return sidesOf(place, gap)
      .filter(({ box }) => isInFrame(box) && !taken.some((other) => overlap(box, other, clear)))
      .map((side) => ({ ...side, covered: dots.filter((dot) => overlap(side.box, dot)).length }))
      .sort((a, b) => a.covered - b.covered)[0];
  }

  const names = { sought: [], towns: [], communities: [], counties: [] };
  function write(kind, side) {
    taken.push(side.box, around(side.at, 3, 3));
    names[kind].push(side);
  }

  for (const place of sought) write("sought", bestSide(place, 11, 0) ?? sidesOf(place, 11)[0]);
  // Only the name of a larger town can crowd a town's out. If dots could, a city among them would go unnamed.
  const mostTowns = Math.max(LEAST_TOWNS, (frame.width * frame.height) / PX_PER_TOWN);
  for (const town of towns) {
    if (names.towns.length >= mostTowns) break;
    const side = !sought.some(({ x, y }) => x === town.x && y === town.y) && bestSide(town, 4, areFew ? 0 : 10);
    if (side) write("towns", side);
  }
  for (const community of areFew ? communities : []) {
    const side = bestSide(community, 13, 0);
    if (side?.covered === 0) write("communities", side);
  }
  for (const county of counties.length <= MOST_LABELS ? counties : []) {
    const at = frame.pixelOf(county), box = around(at, 4 * county.name.length, LINE_PX / 2);
    if (!taken.some((other) => overlap(box, other))) write("counties", { name: county.name, at, from: at, anchor: "middle", box });
  }
  return names;
}
