// The atlas's map: what it shows, and where it looks. Positions are in Web Mercator kilometres.
"use strict";

function atlasMap(base, units, colours, communities, onMove) {
  const TILE_PX = 256, PAPER_PX = 690, SCALE_BAR_PX = 130, NARROWEST_KM = 2, WIDEST_KM = 8000;
  const REACH_PX = { touch: 14, mouse: 6 }; // from the edge of a mark
  const byId = (id) => document.getElementById(id), plot = byId("map");
  const drawing = mapDrawing(plot, base);
  const named = (rows) => rows.map(([name, x, y]) => ({ name, x, y }));
  const towns = named(base.towns), counties = named(base.county_labels);
  // A mark is what can be pointed at. It has a `radius` in pixels, `words` for its tooltip, and perhaps a `page`.
  const facilities = named(base.facilities).map((each) =>
    ({ ...each, radius: 7, words: () => each.name, page: `facilities/${encodeURIComponent(each.name)}.html` }));
  const rejected = base.rejected.rejected_because.map((reason, row) => ({
    x: base.rejected.x[row], y: base.rejected.y[row], radius: 3,
    words: () => `${base.rejected.community_id[row]}: ${Round.counted(base.rejected.n_buildings[row], "building")}\n${base.rejections[reason] ?? reason}`,
  }));
  const rejectedShown = () => (byId("rejected").checked ? rejected : []);
  let dots = [], sought = null;

  // The map holds `box`, which is [west, south, east, north], and more on two sides if its shape differs.
  let box = base.view, hasMoved = false, frame;
  const givenBox = Address.keep("view", () => (hasMoved ? box.map((km) => km.toFixed(3)).join() : null))?.split(",").map(Number);
  const hasViewFromAddress = givenBox?.length === 4 && givenBox.every((km) => Math.abs(km) < Mercator.WORLD_KM) &&
    givenBox[0] < givenBox[2] && givenBox[1] < givenBox[3];
  if (hasViewFromAddress) {
    box = givenBox;
    hasMoved = true;
  }

  function frameNow() {
    const width = plot.clientWidth || 1, height = plot.clientHeight || 1; // a hidden page has no size
    const kmPerPx = Math.max((box[2] - box[0]) / width, (box[3] - box[1]) / height);
    const west = (box[0] + box[2] - kmPerPx * width) / 2, north = (box[1] + box[3] + kmPerPx * height) / 2;
    return {
      width, height, kmPerPx, west, north, east: west + kmPerPx * width, south: north - kmPerPx * height,
      pixelOf: ({ x, y }) => [(x - west) / kmPerPx, (north - y) / kmPerPx],
    };
  }
  const inView = ({ x, y }) => x >= frame.west && x <= frame.east && y >= frame.south && y <= frame.north;

  function boxAround(places) {
    if (!places.length || (places.length === communities.length && !places.includes(sought))) return base.view;
    const [xs, ys] = ["x", "y"].map((axis) => places.map((each) => each[axis]));
    const [west, south, east, north] = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    const share = places.includes(sought) ? 0.3 : 0.08; // the place's name must clear the buttons
    const margin = Math.max(4, share * (east - west), share * (north - south));
    return [west - margin, south - margin, east + margin, north + margin];
  }

  function moveTo(wanted) {
    box = wanted;
    hasMoved = true;
    draw();
    Address.changed();
    onMove();
  }

  function zoom(factor, [across, down] = [frame.width / 2, frame.height / 2]) {
    const widthKm = frame.east - frame.west;
    const bounded = Math.min(Math.max(factor, NARROWEST_KM / widthKm), WIDEST_KM / widthKm);
    const fixed = [frame.west + across * frame.kmPerPx, frame.north - down * frame.kmPerPx];
    moveTo(box.map((km, side) => fixed[side % 2] + (km - fixed[side % 2]) * bounded));
  }

  function pan(rightPx, downPx) {
    const stepKm = [-rightPx * frame.kmPerPx, downPx * frame.kmPerPx];
    moveTo(box.map((km, side) => km + stepKm[side % 2]));
  }

  function tiles() {
    const { WORLD_KM } = Mercator, found = [];
    const z = Math.max(0, Math.min(18, Math.round(Math.log2(WORLD_KM / TILE_PX / frame.kmPerPx))));
    const km = WORLD_KM / 2 ** z, tile = (value) => Math.max(0, Math.min(2 ** z - 1, Math.floor((value + WORLD_KM / 2) / km)));
    for (let x = tile(frame.west); x <= tile(frame.east); x++) {
      for (let y = tile(-frame.north); y <= tile(-frame.south); y++) {
        const left = x * km - WORLD_KM / 2, top = WORLD_KM / 2 - y * km;
        found.push({ source: base.tiles.replace("{z}", z).replace("{x}", x).replace("{y}", y), box: [left, top - km, left + km, top], opacity: 1 });
      }
    }
    return found;
  }

  function pictures() {
    const hazard = { source: base.picture, box: base.picture_box, opacity: 1 };
    if (byId("tiles")?.checked) return [...tiles(), { ...hazard, opacity: 0.55 }];
    const ground = (source) => ({ source, box: base.terrain_box, opacity: 1 });
    return [ground(base.sea), hazard, ground(base.terrain)].filter((picture) => picture.source);
  }

  function drawScaleBar() {
    const kmPerPx = frame.kmPerPx * Mercator.groundKmPerKm((frame.south + frame.north) / 2), mostKm = SCALE_BAR_PX * kmPerPx;
    const [unit, unitKm] = mostKm >= units.distance.size ? [units.distance, units.distance.size] : [units.height, units.height.size / 1000];
    const power = 10 ** Math.floor(Math.log10(mostKm / unitKm));
    const length = power * [5, 2, 1].find((step) => step * power <= mostKm / unitKm);
    byId("scale-bar").style.width = `${(length * unitKm) / kmPerPx}px`;
    byId("scale-bar").textContent = Round.counted(length, unit.one, unit.many);
  }

  // On paper the whole map shrinks to fit, so that no edge is cut off and the scale bar stays true.
  function tellPaper() {
    const { style } = plot.closest(".map-frame");
    style.setProperty("--screen-width", `${frame.width + 2}px`); // with its border
    style.setProperty("--screen-height", `${frame.height}px`);
    style.setProperty("--paper-zoom", Math.min(1, PAPER_PX / (frame.width + 2)));
  }

  function draw() {
    frame = frameNow();
    const everything = { sought: sought ? [sought] : [], towns, communities: dots, facilities, counties };
    const names = mapNames(frame, Object.fromEntries(Object.entries(everything).map(([kind, places]) => [kind, places.filter(inView)])));
    drawing.draw(frame, { pictures: pictures(), rejected: rejectedShown(), facilities, dots, names });
    drawScaleBar();
    tellPaper();
  }

  function dotOf(community, colour) {
    const { name, x, y, page, n_homes: homes, remark, advice } = community;
    const smallestRadius = communities.length > 300 ? 2.5 : 5;
    const words = () => [name, Round.counted(homes, "home"), remark, advice && `Advice: ${advice}`, colours.describe(community)].filter(Boolean).join("\n");
    return { community, name, x, y, page, colour, words, radius: Math.round(10 * smallestRadius * (1 + Math.sqrt(Math.min(homes, 150)) / 9)) / 10 };
  }

  // `place` is one that was sought, and `destination` any places to bring into view.
  function show(these, place, destination) {
    const colourOf = colours.choose();
    dots = [...these].sort((a, b) => b.n_homes - a.n_homes).map((each) => dotOf(each, colourOf(each))); // small dots on top
    sought = place;
    if (destination) {
      box = boxAround(destination);
      hasMoved = true;
    }
    draw();
  }

  function markAt([across, down], pointerType) {
    let nearest = null, nearestPx = Infinity;
    for (const mark of [...dots, ...facilities, ...rejectedShown()]) {
      const [x, y] = frame.pixelOf(mark), px = Math.hypot(x - across, y - down);
      if (px < nearestPx && px <= mark.radius + (REACH_PX[pointerType] ?? REACH_PX.mouse)) [nearest, nearestPx] = [mark, px];
    }
    return nearest;
  }

  function tellOf(mark) {
    if (mark && inView(mark)) drawing.tell(mark.words(), frame.pixelOf(mark));
    else drawing.tell(null);
  }

  function hover(at, pointerType) {
    const mark = at && markAt(at, pointerType);
    plot.classList.toggle("pointing", Boolean(mark?.page));
    tellOf(mark);
  }

  mapGestures(plot, { shift: drawing.shift, pan, zoom, hover, pageAt: (at, pointerType) => markAt(at, pointerType)?.page });
  addEventListener("resize", () => {
    if (!frame || matchMedia("print").matches || (plot.clientWidth === frame.width && plot.clientHeight === frame.height)) return;
    draw();
    onMove();
  });
  byId("zoom-in").addEventListener("click", () => zoom(0.5));
  byId("zoom-out").addEventListener("click", () => zoom(2));
  byId("zoom-fit").addEventListener("click", () => moveTo(boxAround(dots)));
  Address.keepControl("rejected", byId("rejected"));
  byId("rejected").addEventListener("input", draw);
  byId("tiles")?.addEventListener("input", ({ target }) => { // not in the address: only its reader may take the map online
    byId("tiles-credit").hidden = !target.checked;
    draw();
  });

  return { show, inView, point: (community) => tellOf(dots.find((dot) => dot.community === community)), hasViewFromAddress };
}
