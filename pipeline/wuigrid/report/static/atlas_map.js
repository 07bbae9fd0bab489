// The atlas's map: plain plotly axes in Web Mercator kilometres, so it needs neither a network nor WebGL.
"use strict";

function atlasMap(base, units, colours, communities, onMove) {
  const TILE_PX = 256, PAPER_PX = 690, SCALE_BAR_PX = 130, NARROWEST_KM = 2, WIDEST_KM = 8000;
  const HALO = "0 0 2px #fff, 0 0 2px #fff, 0 0 3px #fff";
  const byId = (id) => document.getElementById(id), plot = byId("map");
  const named = (rows) => rows.map(([name, x, y]) => ({ name, x, y }));
  const [towns, counties, facilities] = [base.towns, base.county_labels, base.facilities].map(named);
  const smallestDot = communities.length > 300 ? 5 : 10;
  let shown = [], sought = null, dots = {}, isDrawn = false, hasMoved = false;

  // A view is the ranges of x and y. This one holds a box, and has the shape of the map.
  function viewOf([west, south, east, north]) {
    const kmPerPx = Math.max((east - west) / plot.clientWidth, (north - south) / plot.clientHeight);
    const around = (middle, px) => [middle - (kmPerPx * px) / 2, middle + (kmPerPx * px) / 2];
    return [around((west + east) / 2, plot.clientWidth), around((south + north) / 2, plot.clientHeight)];
  }
  const boxOf = ([[west, east], [south, north]]) => [west, south, east, north];
  const givenBox = Address.keep("view", () => (hasMoved ? boxOf(view).map((km) => km.toFixed(2)).join() : null))?.split(",").map(Number);
  const hasViewFromAddress = givenBox?.length === 4 && givenBox.every((km) => Math.abs(km) < Mercator.WORLD_KM) &&
    givenBox[0] < givenBox[2] && givenBox[1] < givenBox[3];
  let view = viewOf(hasViewFromAddress ? givenBox : base.view);
  hasMoved = hasViewFromAddress;

  function inView({ x, y }) {
    return x >= view[0][0] && x <= view[0][1] && y >= view[1][0] && y <= view[1][1];
  }

  function viewAround(places) {
    if (!places.length || (places.length === communities.length && !places.includes(sought))) return viewOf(base.view);
    const [xs, ys] = ["x", "y"].map((axis) => places.map((each) => each[axis]));
    const [west, south, east, north] = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    const margin = Math.max(4, 0.12 * (east - west), 0.12 * (north - south));
    return viewOf([west - margin, south - margin, east + margin, north + margin]);
  }

  function moveTo(wanted) {
    view = wanted;
    hasMoved = true;
    draw();
    Address.changed();
    onMove();
  }

  function zoom(factor, event) {
    const box = plot.getBoundingClientRect(), [[west, east]] = view;
    const at = event ? [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height] : [0.5, 0.5];
    const bounded = Math.min(Math.max(factor, NARROWEST_KM / (east - west)), WIDEST_KM / (east - west));
    moveTo(view.map(([low, high], axis) => {
      const fixed = low + at[axis] * (high - low);
      return [fixed + (low - fixed) * bounded, fixed + (high - fixed) * bounded];
    }));
  }

  const image = (source, [west, south, east, north], opacity) => ({
    source, opacity, x: west, y: north, sizex: east - west, sizey: north - south, xref: "x", yref: "y", sizing: "stretch", layer: "below",
  });
  function tiles() {
    const [[west, east], [south, north]] = view, { WORLD_KM } = Mercator, found = [];
    const z = Math.max(0, Math.min(18, Math.round(Math.log2((WORLD_KM * plot.clientWidth) / TILE_PX / (east - west)))));
    const km = WORLD_KM / 2 ** z, tile = (value) => Math.max(0, Math.min(2 ** z - 1, Math.floor((value + WORLD_KM / 2) / km)));
    for (let x = tile(west); x <= tile(east); x++) {
      for (let y = tile(-north); y <= tile(-south); y++) {
        const left = x * km - WORLD_KM / 2, top = WORLD_KM / 2 - y * km;
        found.push(image(base.tiles.replace("{z}", z).replace("{x}", x).replace("{y}", y), [left, top - km, left + km, top], 1));
      }
    }
    return found;
  }
  function images() {
    const online = byId("tiles")?.checked;
    if (byId("tiles")) byId("tiles-credit").hidden = !online;
    return [...(online ? tiles() : []), image(base.picture, base.picture_box, online ? 0.55 : 1),
      ...(base.terrain && !online ? [image(base.terrain, base.terrain_box, 1)] : [])];
  }

  function drawScaleBar() {
    const [[west, east], [south, north]] = view;
    const kmPerPx = ((east - west) / plot.clientWidth) * Mercator.groundKmPerKm((south + north) / 2), mostKm = SCALE_BAR_PX * kmPerPx;
    const [unit, unitKm] = mostKm >= units.distance.size ? [units.distance, units.distance.size] : [units.height, units.height.size / 1000];
    const power = 10 ** Math.floor(Math.log10(mostKm / unitKm));
    const length = power * [5, 2, 1].find((step) => step * power <= mostKm / unitKm);
    byId("scale-bar").style.width = `${(length * unitKm) / kmPerPx}px`;
    byId("scale-bar").textContent = Round.counted(length, unit.one, unit.many);
  }

  const positions = (places) => ({ x: places.map(({ x }) => x), y: places.map(({ y }) => y) });
  const lines = ([x, y], line) => ({ x, y, mode: "lines", line, hoverinfo: "skip" });
  const labels = (places, marker, textfont) => ({
    ...positions(places), mode: "markers+text", hoverinfo: "skip", marker, textfont,
    text: places.map(({ name }) => Charts.plain(name)), textposition: places.map(({ side }) => side ?? "middle center"),
  });
  function rejectedSettlements() {
    const { x, y, rejected_because, community_id, n_buildings } = base.rejected;
    return {
      x, y, mode: "markers", hoverinfo: "text", marker: { symbol: "x-thin", size: 7, line: { color: "#55626b", width: 1.3 } },
      hovertext: rejected_because.map((reason, row) => Charts.plain(
        `${community_id[row]}: ${Round.counted(n_buildings[row], "building")}\n${base.rejections[reason] ?? reason}`)),
    };
  }

  // From the bottom up. Each layer's name is also a class of its part of the drawing.
  function layers() {
    const [[west, east], [south]] = view, pxPerKm = plot.clientWidth / (east - west);
    const frame = { width: plot.clientWidth, height: plot.clientHeight, pixelOf: ({ x, y }) => [(x - west) * pxPerKm, (y - south) * pxPerKm] };
    const everything = { sought: sought ? [sought] : [], towns, communities: shown, facilities, counties };
    const names = mapNames(frame, Object.fromEntries(Object.entries(everything).map(([kind, places]) => [kind, places.filter(inView)])));
    return {
      borders: lines(base.county_lines, { color: "#6d787f", width: 0.8, dash: "4px,2px" }),
      roads: lines(base.road_lines, { color: base.road_colour, width: 1.1 }),
      counties: labels(names.counties, { opacity: 0 }, { size: 11, color: "#7a7068" }),
      rejected: byId("rejected").checked ? rejectedSettlements() : { x: [], y: [] },
      facilities: {
        ...positions(facilities), mode: "markers", hoverinfo: "text", hovertext: facilities.map(({ name }) => Charts.plain(name)),
        marker: { symbol: "diamond", size: 12, color: "#1d2830", line: { color: "#fff", width: 1.2 } },
      },
      communities: dots,
      names: labels(names.communities, { size: 16, opacity: 0 }, { size: 11, color: "#39444c", shadow: HALO }),
      towns: labels(names.towns, { symbol: "square", size: 4, color: "#39444c" }, { size: 12, color: "#1d2830", weight: 600, shadow: HALO }),
      sought: labels(names.sought, { symbol: "star", size: 15, color: "#c2185b", line: { color: "#fff", width: 1 } },
        { size: 13, color: "#8c1043", weight: 600, shadow: HALO }),
    };
  }

  function draw() {
    const traces = Object.entries(layers()).map(([uid, trace]) => ({ ...trace, uid: `-${uid}` }));
    const [across, up] = view.map((range) => [...range]);
    if (isDrawn) Plotly.Fx.unhover(plot); // a tooltip would be left where its dot was
    Plotly.react(plot, traces, {
      font: Charts.FONT, hoverlabel: Charts.HOVER, margin: { l: 0, r: 0, t: 0, b: 0 }, plot_bgcolor: base.land,
      showlegend: false, dragmode: "pan", hovermode: "closest", images: images(),
      xaxis: { visible: false, range: across }, yaxis: { visible: false, range: up, scaleanchor: "x" },
    }, { ...Charts.CONFIG, doubleClick: false, showAxisDragHandles: false });
    drawScaleBar();
    if (!isDrawn) listen();
    isDrawn = true;
  }

  // `place` is one that was sought, and `destination` any places to bring into view.
  function show(these, place, destination) {
    shown = [...these].sort((a, b) => b.n_homes - a.n_homes); // small dots on top
    sought = place;
    dots = {
      ...positions(shown), mode: "markers", hoverinfo: "text",
      marker: {
        color: shown.map(colours.choose()), opacity: 1, line: { color: "#1d2830", width: 0.7 },
        size: shown.map((each) => smallestDot * (1 + Math.sqrt(Math.min(each.n_homes, 150)) / 9)),
      },
      hovertext: shown.map((each) => Charts.plain([
        each.name, Round.counted(each.n_homes, "home"), each.remark, each.advice && `Advice: ${each.advice}`, colours.describe(each),
      ].filter(Boolean).join("\n"))),
    };
    if (destination) {
      view = viewAround(destination);
      hasMoved = false; // the address has the search and the county, from which this view follows
    }
    draw();
  }

  function pageAt({ points: [{ data, pointNumber }] }) {
    if (data.uid === "-facilities") return `facilities/${encodeURIComponent(facilities[pointNumber].name)}.html`;
    return data.uid === "-communities" && shown[pointNumber].page;
  }

  function listen() {
    mapGestures(plot, zoom, pageAt);
    plot.on("plotly_relayout", (changes) => { // after a drag, or a change of size
      const drawn = [plot.layout.xaxis.range, plot.layout.yaxis.range].map((range) => [...range]);
      if (!changes.autosize) return moveTo(drawn);
      view = drawn;
      draw();
      onMove();
    });
  }

  // On paper the whole frame shrinks to fit, so that no edge is cut off and the scale bar stays true.
  function tellPaper() {
    if (matchMedia("print").matches) return;
    const frame = plot.closest(".map-frame");
    frame.style.setProperty("--screen-width", `${frame.offsetWidth}px`);
    frame.style.setProperty("--screen-height", `${plot.offsetHeight}px`);
    frame.style.setProperty("--paper-zoom", Math.min(1, PAPER_PX / frame.offsetWidth));
  }
  tellPaper();
  addEventListener("resize", tellPaper);
  byId("zoom-in").addEventListener("click", () => zoom(0.5));
  byId("zoom-out").addEventListener("click", () => zoom(2));
  byId("zoom-fit").addEventListener("click", () => moveTo(viewAround(shown)));
  Address.keepControl("rejected", byId("rejected"));
  byId("rejected").addEventListener("input", draw);
  byId("tiles")?.addEventListener("input", draw); // not in the address: only its reader may take the map online

  function point(community) {
    const curveNumber = plot.data.findIndex(({ uid }) => uid === "-communities");
    if (community && inView(community)) Plotly.Fx.hover(plot, [{ curveNumber, pointNumber: shown.indexOf(community) }]);
    else Plotly.Fx.unhover(plot);
  }
  return { show, inView, point, hasViewFromAddress };
}
