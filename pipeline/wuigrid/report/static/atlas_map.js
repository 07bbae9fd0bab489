// The atlas's map: plain plotly axes in Web Mercator kilometres, so it needs neither a network nor WebGL.
"use strict";

function atlasMap(base, options, communities, onMove) {
  const EARTH_RADIUS_KM = 6378.137, WORLD_KM = 2 * Math.PI * EARTH_RADIUS_KM, TILE_PX = 256, MOST_LABELS = 20, MOST_TOWNS = 30, PAPER_PX = 690;
  const [COUNTIES, ROADS, LABELS, TOWNS, REJECTED, FACILITIES, COMMUNITIES] = [0, 1, 2, 3, 4, 5, 6];
  const MEASURES = Object.fromEntries(Object.entries({
    advised_net_benefit_usd_per_home_year: ["Net benefit of the advice, per home a year", Round.usd],
    advised_capital_usd: ["Cost to buy what is advised", Round.usd],
    grid_only_dark_hours_per_year: ["Hours dark a year", Round.number],
    vulnerability: ["Social vulnerability", Round.percent],
    n_homes: ["Homes", Round.count],
    best_option: ["Whole homes: cheapest option", (name) => options[name].label],
    backup_usd_per_home_month: ["Whole homes: backup, per home per month", Round.monthly_usd],
    backup_usd_per_home_hour: ["Whole homes: backup, per home-hour spared", Round.usd],
    best_capital_usd: ["Whole homes: cost to build", Round.usd],
  }).filter(([key]) => communities.some((each) => each[key] !== null && each[key] !== "")));
  const byId = (id) => document.getElementById(id);
  const plot = byId("map"), measure = byId("measure");
  const smallestDot = communities.length > 300 ? 5 : 10;
  let shown = [], styles = {}, fingersPx = 0;

  // Up to five classes with about as many communities in each. Values that read the same share a class.
  // Places that should buy nothing have one of their own.
  function classesOf(key) {
    if (key === "best_option") {
      return Object.entries(options).filter(([name]) => communities.some((each) => each[key] === name))
        .map(([name, option]) => ({ ...option, holds: (value) => value === name }));
    }
    const format = MEASURES[key][1], classes = [];
    const isNothing = (value) => key.startsWith("advised_") && value === 0;
    const all = communities.map((each) => each[key]).filter((value) => value !== null);
    const nothing = all.some(isNothing) ? [{ ...options.do_nothing, holds: isNothing }] : [];
    const values = all.filter((value) => !isNothing(value)).sort((a, b) => a - b);
    values.forEach((value, index) => {
      const last = classes.at(-1), full = index >= (classes.length * values.length) / base.ramp.length;
      if (!last || (full && format(value) !== format(last.high))) classes.push({ low: value, high: value });
      else last.high = value;
    });
    return nothing.concat(classes.map(({ low, high }, index) => ({
      holds: (value) => value <= high,
      label: [...new Set([format(low), format(high)])].join(" to "),
      colour: base.ramp[classes.length > 1 ? Math.round((index * (base.ramp.length - 1)) / (classes.length - 1)) : 3],
    })));
  }

  function show(these) {
    shown = [...these].sort((a, b) => b.n_homes - a.n_homes); // small dots on top
    const key = measure.value;
    if (!key) return nameThings();
    const classes = classesOf(key), [title, format] = MEASURES[key], known = (each) => each[key] !== null && each[key] !== "";
    const keys = communities.every(known) ? classes : [...classes, { label: "No figure", colour: "#fff" }];
    byId("classes").replaceChildren(...keys.map(({ label, colour }) =>
      element("span", {}, element("i", { className: "dot", style: `background:${colour}` }), label)),
      element("span", { textContent: "Larger dots have more homes" }));
    styles = { // for the towns, which keep theirs, and the communities
      "marker.color": [undefined, shown.map((each) => (known(each) ? classes.find(({ holds }) => holds(each[key])).colour : "#fff"))],
      "marker.size": [undefined, shown.map((each) => smallestDot * (1 + Math.sqrt(Math.min(each.n_homes, 150)) / 9))],
      hovertext: [undefined, shown.map((each) => Charts.plain([
        each.name, Round.counted(each.n_homes, "home"), each.remark, each.advice && `Advice: ${each.advice}`,
        known(each) && key !== "n_homes" && `${title}: ${format(each[key])}`,
      ].filter(Boolean).join("\n")))],
    };
    nameThings();
  }

  // Names go where there is room: first the towns, largest first, and then the communities once few are in view.
  function nameThings() {
    const [[west, east], [south]] = view(), pxPerKm = plot.clientWidth / (east - west);
    const dot = ({ x, y }) => [(x - west) * pxPerKm, (y - south) * pxPerKm];
    const visible = shown.filter(inView), few = visible.length <= MOST_LABELS;
    // A box is [left, right, level] in pixels. The buttons take the top right corner.
    const dots = [...visible, ...base.facilities.map(([, x, y]) => ({ x, y }))].map(dot).map(([x, y]) => [x - 8, x + 8, y]);
    const taken = [20, 45, 70, 95, 120].map((down) => [plot.clientWidth - 50, plot.clientWidth, plot.clientHeight - down]);
    const hits = (boxes, from, to, y, clear = 0) =>
      boxes.some(([left, right, level]) => left < to + clear && right > from - clear && Math.abs(level - y) < 13 + clear);
    function sideFor(place, name, gap, clear) {
      const [x, y] = dot(place), width = 6.4 * name.length;
      const [side, left, right] = [["right", x + gap, x + gap + width], ["left", x - gap - width, x - gap]].find(([, from, to]) =>
        from > 0 && to < plot.clientWidth && y > 8 && y < plot.clientHeight - 8 &&
        !hits(taken, from, to, y, clear) && !hits(dots, from, to, y)) ?? [];
      if (side) taken.push([Math.min(left, x), Math.max(right, x), y]);
      return side && `middle ${side}`;
    }
    const towns = [];
    for (const [name, x, y] of base.towns) {
      const side = towns.length < MOST_TOWNS && inView({ x, y }) && sideFor({ x, y }, name, 4, few ? 0 : 10);
      if (side) towns.push({ x, y, text: Charts.plain(name), textposition: side });
    }
    const sides = shown.map((each) => few && inView(each) && sideFor(each, each.name, 10, 0));
    const counties = base.county_labels.map(([name, x, y]) => {
      const [across, up] = dot({ x, y }), half = 4 * name.length;
      return hits(taken, across - half, across + half, up) ? "" : Charts.plain(name);
    });
    const column = (key) => towns.map((town) => town[key]);
    Plotly.restyle(plot, {
      x: [column("x"), shown.map((each) => each.x), undefined], y: [column("y"), shown.map((each) => each.y), undefined],
      text: [column("text"), shown.map((each, row) => (sides[row] ? Charts.plain(each.name) : "")), counties],
      textposition: [column("textposition"), sides.map((side) => side || "middle right"), undefined],
      mode: ["markers+text", sides.some(Boolean) ? "markers+text" : "markers", undefined],
      ...styles,
    }, [TOWNS, COMMUNITIES, LABELS]);
  }

  const view = () => [plot.layout.xaxis.range, plot.layout.yaxis.range];
  function inView({ x, y }) {
    const [[west, east], [south, north]] = view();
    return x >= west && x <= east && y >= south && y <= north;
  }
  function ranges([west, south, east, north]) {
    const kmPerPx = Math.max((east - west) / plot.clientWidth, (north - south) / plot.clientHeight);
    const around = (middle, px) => [middle - (kmPerPx * px) / 2, middle + (kmPerPx * px) / 2];
    return [around((west + east) / 2, plot.clientWidth), around((south + north) / 2, plot.clientHeight)];
  }
  const moveTo = ([across, up]) => Plotly.relayout(plot, { "xaxis.range": across, "yaxis.range": up });
  function fit() {
    if (!shown.length || shown.length === communities.length) return moveTo(ranges(base.view));
    const [xs, ys] = ["x", "y"].map((axis) => shown.map((each) => each[axis]));
    const [west, south, east, north] = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    const margin = Math.max(6, 0.08 * (east - west), 0.08 * (north - south));
    return moveTo(ranges([west - margin, south - margin, east + margin, north + margin]));
  }
  function zoom(factor, event) {
    const box = plot.getBoundingClientRect(), [[west, east]] = view();
    const at = event ? [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height] : [0.5, 0.5];
    const bounded = Math.min(Math.max(factor, 2 / (east - west)), 8000 / (east - west));
    moveTo(view().map(([low, high], axis) => {
      const fixed = low + at[axis] * (high - low);
      return [fixed + (low - fixed) * bounded, fixed + (high - fixed) * bounded];
    }));
  }

  const image = (source, [west, south, east, north], opacity) => ({
    source, opacity, x: west, y: north, sizex: east - west, sizey: north - south, xref: "x", yref: "y", sizing: "stretch", layer: "below",
  });
  function tiles() {
    const [[west, east], [south, north]] = view(), found = [];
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
    return [...(online ? tiles() : []), image(base.picture, base.picture_box, online ? 0.55 : 1),
      ...(base.terrain && !online ? [image(base.terrain, base.terrain_box, 1)] : [])];
  }

  function moved() {
    const [[west, east], [south, north]] = view();
    const kmPerPx = (east - west) / plot.clientWidth / Math.cosh((south + north) / 2 / EARTH_RADIUS_KM);
    const power = 10 ** Math.floor(Math.log10(130 * kmPerPx));
    const km = power * [5, 2, 1].find((step) => step * power <= 130 * kmPerPx);
    byId("scale-bar").style.width = `${km / kmPerPx}px`;
    byId("scale-bar").textContent = km >= 1 ? `${Round.number(km)} km` : `${Round.number(km * 1000)} m`;
    const few = base.county_labels.filter(([, x, y]) => inView({ x, y })).length <= MOST_LABELS;
    if (plot.data[LABELS].visible !== few) Plotly.restyle(plot, { visible: few }, LABELS);
  }

  const [across, up] = ranges(base.view), labels = base.county_labels, rejected = base.rejected;
  const traces = [], HALO = "0 0 2px #fff, 0 0 2px #fff, 0 0 3px #fff";
  traces[COUNTIES] = { x: base.county_lines[0], y: base.county_lines[1], mode: "lines", line: { color: "#6d787f", width: 0.8, dash: "4px,2px" }, hoverinfo: "skip" };
  traces[ROADS] = { x: base.road_lines[0], y: base.road_lines[1], mode: "lines", line: { color: base.road_colour, width: 1.1 }, hoverinfo: "skip" };
  traces[TOWNS] = {
    x: [], y: [], mode: "markers+text", hoverinfo: "skip", marker: { symbol: "square", size: 4, color: "#39444c" },
    textfont: { size: 12, color: "#1d2830", weight: 600, shadow: HALO },
  };
  traces[LABELS] = {
    x: labels.map(([, x]) => x), y: labels.map(([, , y]) => y), text: labels.map(([name]) => Charts.plain(name)),
    mode: "text", textfont: { size: 11, color: "#7a7068" }, hoverinfo: "skip", visible: false,
  };
  traces[REJECTED] = {
    x: rejected.x, y: rejected.y, mode: "markers", visible: byId("rejected").checked, hoverinfo: "text",
    marker: { symbol: "x-thin", size: 7, line: { color: "#55626b", width: 1.3 } },
    hovertext: rejected.rejected_because.map((reason, row) => Charts.plain(
      `${rejected.community_id[row]}: ${Round.counted(rejected.n_buildings[row], "building")}\n${base.rejections[reason] ?? reason}`)),
  };
  traces[COMMUNITIES] = { x: [], y: [], mode: "markers", hoverinfo: "text", textfont: { size: 11, color: "#39444c", shadow: HALO }, marker: { opacity: 1, line: { color: "#1d2830", width: 0.7 } } };
  const [facilities, facilityXs, facilityYs] = [0, 1, 2].map((at) => base.facilities.map((facility) => facility[at]));
  traces[FACILITIES] = {
    x: facilityXs, y: facilityYs, mode: "markers", hoverinfo: "text", hovertext: facilities.map((name) => Charts.plain(name)),
    marker: { symbol: "diamond", size: 12, color: "#1d2830", line: { color: "#fff", width: 1.2 } },
  };
  Plotly.newPlot(plot, traces, {
    font: Charts.FONT, hoverlabel: Charts.HOVER, margin: { l: 0, r: 0, t: 0, b: 0 }, plot_bgcolor: base.land,
    showlegend: false, dragmode: "pan", hovermode: "closest", images: images(),
    xaxis: { visible: false, range: across }, yaxis: { visible: false, range: up, scaleanchor: "x" },
  }, { ...Charts.CONFIG, doubleClick: false, showAxisDragHandles: false }).then(moved);

  const pageAt = ({ points: [{ curveNumber, pointNumber }] }) => (curveNumber === FACILITIES
    ? `facilities/${encodeURIComponent(facilities[pointNumber])}.html`
    : curveNumber === COMMUNITIES && shown[pointNumber].page);
  plot.on("plotly_click", (event) => !fingersPx && pageAt(event) && location.assign(pageAt(event)));
  plot.on("plotly_hover", (event) => plot.classList.toggle("pointing", Boolean(pageAt(event))));
  plot.on("plotly_unhover", () => plot.classList.remove("pointing"));
  plot.on("plotly_relayout", (changes) => {
    if ("images" in changes) return;
    moved();
    nameThings();
    if (byId("tiles")?.checked) Plotly.relayout(plot, { images: images() });
    onMove();
  });
  plot.on("plotly_doubleclick", () => zoom(0.5));
  // The wheel alone scrolls the page. With Ctrl, which is also what a pinch on a touchpad sends, it zooms.
  plot.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY / 100))), event);
  }, { passive: false });
  // Two fingers zoom. plotly takes the first for a drag and covers the page, so they are caught at the window.
  function pinch(event) {
    if (event.touches.length !== 2 || !plot.contains(event.touches[0].target)) return void (fingersPx = 0);
    event.preventDefault();
    event.stopPropagation();
    const [a, b] = event.touches, apartPx = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY), before = fingersPx;
    fingersPx = apartPx || 1;
    if (before) zoom(before / fingersPx, { clientX: (a.clientX + b.clientX) / 2, clientY: (a.clientY + b.clientY) / 2 });
    else document.dispatchEvent(new MouseEvent("mouseup", { clientX: a.clientX, clientY: a.clientY })); // ends that drag
  }
  for (const type of ["touchstart", "touchmove", "touchend"]) addEventListener(type, pinch, { capture: true, passive: false });
  // On paper the whole frame shrinks to fit, so that no edge is cut off and the scale bar stays true.
  const frame = plot.closest(".map-frame");
  function tellPaper() {
    if (matchMedia("print").matches) return;
    frame.style.setProperty("--screen-width", `${frame.offsetWidth}px`);
    frame.style.setProperty("--screen-height", `${plot.offsetHeight}px`);
    frame.style.setProperty("--paper-zoom", Math.min(1, PAPER_PX / frame.offsetWidth));
  }
  tellPaper();
  addEventListener("resize", tellPaper);
  byId("zoom-in").addEventListener("click", () => zoom(0.5));
  byId("zoom-out").addEventListener("click", () => zoom(2));
  byId("zoom-fit").addEventListener("click", fit);
  byId("rejected").addEventListener("change", (event) => Plotly.restyle(plot, { visible: event.target.checked }, REJECTED));
  byId("tiles")?.addEventListener("change", (event) => {
    byId("tiles-credit").hidden = !event.target.checked;
    Plotly.relayout(plot, { images: images() });
  });
  measure.append(...Object.entries(MEASURES).map(([key, [title]]) => new Option(title, key)));
  measure.addEventListener("change", () => show(shown));

  function point(community) {
    if (community && inView(community)) Plotly.Fx.hover(plot, [{ curveNumber: COMMUNITIES, pointNumber: shown.indexOf(community) }]);
    else Plotly.Fx.unhover(plot);
  }
  return { show, fit, inView, point };
}
