// Draws the atlas's map as SVG. plotly took 0.5 s for each redraw of a state's dots and roads.
"use strict";

// A `frame` has the map's `width` and `height`, and `pixelOf`, which counts from its top left corner.
function mapDrawing(plot, base) {
  function shape(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const name in attributes) made.setAttribute(name, attributes[name]);
    made.append(...children);
    return made;
  }
  const LAYERS = ["pictures", "borders", "roads", "counties", "rejected", "facilities", "communities", "names", "towns", "sought"]; // bottom up
  const layers = Object.fromEntries(LAYERS.map((name) => [name, shape("g", { class: name })]));
  const sheet = shape("g", {}, ...Object.values(layers));
  const tooltip = element("div", { className: "tooltip", hidden: true });
  plot.style.background = base.land;
  plot.append(shape("svg", {}, sheet), tooltip);

  // Half a map more is drawn on each side, for a drag to bring into view.
  const sideOf = (px, length) => (px < -length / 2 ? -1 : px > 1.5 * length ? 1 : 0);
  const isNear = (frame, [x, y]) => !sideOf(x, frame.width) && !sideOf(y, frame.height);

  // Lines are lists of x and of y, with null between lines. Corners within a pixel of the last are left out.
  function pathOf(frame, [xs, ys]) {
    const isBeyond = (a, b) =>
      sideOf(a[0], frame.width) * sideOf(b[0], frame.width) === 1 || sideOf(a[1], frame.height) * sideOf(b[1], frame.height) === 1;
    const written = ([x, y]) => `${Math.round(2 * x) / 2} ${Math.round(2 * y) / 2}`;
    let path = "", last = null, isPenDown = false;
    for (let row = 0; row < xs.length; row++) {
      const at = xs[row] === null ? null : frame.pixelOf({ x: xs[row], y: ys[row] });
      if (!at || !last || isBeyond(last, at)) isPenDown = false;
      else if (Math.abs(at[0] - last[0]) + Math.abs(at[1] - last[1]) < 1.5) continue;
      else {
        path += isPenDown ? `L${written(at)}` : `M${written(last)}L${written(at)}`;
        isPenDown = true;
      }
      last = at;
    }
    return path;
  }

  // A picture that stays keeps its element, or it would blink while it loads again.
  function drawPictures(frame, pictures) {
    const drawn = new Map([...layers.pictures.children].map((each) => [each.getAttribute("href"), each]));
    for (const [href, each] of drawn) if (!pictures.some(({ source }) => source === href)) each.remove();
    pictures.forEach(({ source, box: [west, south, east, north], opacity }, index) => {
      const [x, y] = frame.pixelOf({ x: west, y: north }), [right, bottom] = frame.pixelOf({ x: east, y: south });
      const picture = drawn.get(source) ?? shape("image", { href: source, preserveAspectRatio: "none" });
      for (const [name, value] of Object.entries({ x, y, width: right - x, height: bottom - y, opacity })) picture.setAttribute(name, value);
      const there = layers.pictures.children[index] ?? null;
      if (there !== picture) layers.pictures.insertBefore(picture, there);
    });
  }

  const mark = (at, outline) => shape("path", { d: `M${at}${outline}` });
  const label = ({ name, from: [x, y], anchor }) => shape("text", { x, y, "text-anchor": anchor }, name);
  const SQUARE = "m-2-2h4v4h-4z", DIAMOND = "m0-8 8 8-8 8-8-8z", CROSS = "m-3-3 6 6m0-6-6 6";
  const STAR = "m0-9 2.6 5.8 6.2.5-4.7 4.1 1.4 6.2-5.5-3.3-5.5 3.3 1.4-6.2-4.7-4.1 6.2-.5z";

  function draw(frame, { pictures, rejected, facilities, dots, names }) {
    const near = (places) => places.map((place) => ({ place, at: frame.pixelOf(place) })).filter(({ at }) => isNear(frame, at));
    const named = (labels, outline) => labels.flatMap((each) => [mark(each.at, outline), label(each)]);
    drawPictures(frame, pictures);
    const content = {
      borders: [shape("path", { d: pathOf(frame, base.county_lines) })],
      roads: [shape("path", { d: pathOf(frame, base.road_lines), stroke: base.road_colour })],
      counties: names.counties.map(label),
      rejected: rejected.length ? [shape("path", { d: near(rejected).map(({ at }) => `M${at}${CROSS}`).join("") })] : [],
      facilities: near(facilities).map(({ at }) => mark(at, DIAMOND)),
      communities: near(dots).map(({ place, at }) => shape("circle", { cx: at[0].toFixed(1), cy: at[1].toFixed(1), r: place.radius, fill: place.colour })),
      names: names.communities.map(label),
      towns: named(names.towns, SQUARE),
      sought: named(names.sought, STAR),
    };
    for (const [name, shapes] of Object.entries(content)) layers[name].replaceChildren(...shapes);
    shift(0, 0);
  }

  // Slides what is drawn, which is far quicker than drawing it again.
  function shift(rightPx, downPx) {
    sheet.setAttribute("transform", `translate(${rightPx} ${downPx})`);
    tell(null);
  }

  // Shows some lines of text beside a pixel, or with null hides them.
  function tell(text, [x, y] = []) {
    tooltip.hidden = text === null;
    if (text === null) return;
    tooltip.textContent = text;
    const within = (px, most) => `${Math.max(0, Math.min(px, most))}px`;
    tooltip.style.left = within(x + 14, plot.clientWidth - tooltip.offsetWidth);
    tooltip.style.top = within(y > tooltip.offsetHeight + 10 ? y - tooltip.offsetHeight - 10 : y + 10, plot.clientHeight);
  }

  return { draw, shift, tell };
}
