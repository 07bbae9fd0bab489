// Draws the charts that report/charts.py describes, in one style.
"use strict";

// Strings among the children become text, never markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const Charts = (() => {
  const INK = "#1d2830", MUTED = "#55626b", RULE = "#e6e8e6";
  const COLOURS = document.body.dataset.seriesColours.split(" ");
  const SYMBOLS = { star: "★", square: "■", diamond: "◆", "triangle-up": "▲", x: "✖", cross: "✚" };
  const CONFIG = { displayModeBar: false, responsive: true };
  const PRINT = { width: 335, wideWidth: 690, thirdWidth: 220, height: 145 };
  const FONT = { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED };
  const HOVER = { bgcolor: "#fff", bordercolor: "#c5cbcd", align: "left", font: { ...FONT, color: INK } };

  // plotly reads tags in its text, and names may come from users' files.
  const plain = (text) =>
    String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("\n", "<br>");
  const plainValues = (values) => values.map((value) => (typeof value === "string" ? plain(value) : value));

  function axis(spec, values) {
    const style = {
      title: { text: plain(spec.title ?? ""), standoff: 8, font: { size: 12 } },
      automargin: true, fixedrange: true, gridcolor: RULE, zerolinecolor: "#b9c0c3", separatethousands: true,
      exponentformat: "B", minexponent: 4, hoverformat: ",.3~r", ticklabelstandoff: 4,
    };
    // A prefix allows $2M, but puts the sign in the wrong place.
    if (spec.unit === "usd") Object.assign(style, values.some((value) => value < 0) ? { tickformat: "$,.2~f", hoverformat: "$,.3~r" } : { tickprefix: "$" });
    if (spec.unit === "share") Object.assign(style, { tickformat: ".3~%", hoverformat: ".1~%" });
    if (spec.unit === "category") Object.assign(style, { type: "category", showgrid: false, hoverformat: "" });
    if (spec.unit === "year") Object.assign(style, { tickformat: "d", hoverformat: "d", separatethousands: false, dtick: 1, showgrid: false });
    if (spec.log) style.type = "log";
    if (spec.limits) style.range = spec.limits;
    if (spec.from_zero) style.rangemode = "tozero";
    if (spec.tick_step) style.dtick = spec.tick_step;
    return style;
  }

  function look(series, colour, symbol) {
    switch (series.kind) {
      case "dashed": return { mode: "lines", line: { color: colour, width: 2, dash: "dot" } };
      case "step": return { mode: "lines", line: { color: colour, width: 2, shape: "hv" } };
      case "area": return {
        mode: "lines", stackgroup: series.stack ?? "areas", fillcolor: colour, line: { width: 0, color: colour, shape: "hv" },
      };
      case "points": return { mode: "markers", marker: { color: colour, size: 7, opacity: 0.55 } };
      case "marked": return {
        mode: "markers", cliponaxis: false, zorder: symbol === "star" ? 1 : 0,
        marker: { color: colour, symbol, size: symbol === "star" ? 18 : 11, line: { color: "#fff", width: 1 } },
      };
      case "bar": return { type: "bar", marker: { color: colour }, textposition: "none" };
      case "hbar": return { type: "bar", orientation: "h", marker: { color: colour }, textposition: "none" };
      default: return { mode: "lines", line: { color: colour, width: 2 } };
    }
  }

  function traces(spec) {
    let marked = 0;
    return spec.series.map((series, index) => ({
      name: plain(series.name), x: plainValues(series.x), y: plainValues(series.y),
      ...look(series, series.colour ?? COLOURS[index % COLOURS.length],
        series.kind === "marked" ? Object.keys(SYMBOLS)[marked++ % Object.keys(SYMBOLS).length] : null),
      ...(series.hover ? { hovertext: series.hover.map(plain), hoverinfo: "text" } : {}),
    }));
  }

  function layout(spec) {
    const alongX = spec.series.every((series) => ["line", "dashed", "step", "area"].includes(series.kind) && !series.hover);
    const along = (key) => spec.series.flatMap((series) => series[key]);
    const shaded = spec.shaded ?? [];
    const result = {
      font: FONT, hoverlabel: HOVER, paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
      margin: { l: 8, r: 12, t: 8, b: 8 }, dragmode: false, hovermode: alongX ? "x unified" : "closest",
      xaxis: axis(spec.x, along("x")), yaxis: axis(spec.y, along("y")), barmode: spec.stacked_bars ? "relative" : "group", bargap: 0.2,
      showlegend: false,
      shapes: shaded.map(([x0, x1]) => ({
        type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, fillcolor: "#1d28300f", line: { width: 0 }, layer: "below",
      })),
      annotations: shaded.map(([x0, , text]) => ({
        x: x0, xanchor: "left", yref: "paper", y: 1, yanchor: "top", text: plain(text), showarrow: false,
      })),
    };
    if (spec.series.some((series) => series.kind === "hbar")) result.yaxis.autorange = "reversed";
    return result;
  }

  // Our own legend, since it wraps like text on a phone and on paper, where plotly's crowds out the chart.
  function legend(spec, drawn) {
    const keys = spec.series.map((series, index) => {
      const { marker, line } = drawn[index], swatch = element("i", { className: `key ${series.kind}` });
      swatch.style.color = (marker ?? line).color;
      swatch.textContent = SYMBOLS[marker?.symbol] ? SYMBOLS[marker.symbol] + "\ufe0e" : "";
      return element("span", {}, swatch, series.name);
    });
    return element("div", { className: "legend" }, ...(keys.length > 1 ? keys : []));
  }

  function drawNow(plot, spec) {
    const drawn = traces(spec);
    if (plot.previousElementSibling?.matches(".legend")) plot.previousElementSibling.remove();
    plot.before(legend(spec, drawn));
    if (!window.Plotly) window.startPlotly();
    Plotly.react(plot, drawn, layout(spec), CONFIG);
  }

  // plotly is slow to start, so a page may leave it out. It is then fetched once the page is open, and started
  // when the reader comes near a chart or prints. Printing cannot wait for a file.
  const hasLibrary = () => Boolean(window.startPlotly);
  const isOnDemand = !hasLibrary(), LIBRARY = new URL("plotly.min.js", document.currentScript.src);
  const waiting = new Map(), near = new Set();

  function drawWaiting(plots) {
    if (!hasLibrary()) return;
    for (const plot of [...plots].filter((each) => waiting.has(each))) {
      drawNow(plot, waiting.get(plot));
      waiting.delete(plot);
    }
  }
  if (isOnDemand) addEventListener("load", () => document.head.append(element("script", { src: LIBRARY, onload: () => drawWaiting(near) })));
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) near[isIntersecting ? "add" : "delete"](target);
    drawWaiting(near);
  }, { rootMargin: "100px" });
  addEventListener("beforeprint", () => drawWaiting(waiting.keys()));

  function draw(plot, spec) {
    if (!isOnDemand) return drawNow(plot, spec);
    waiting.set(plot, spec);
    watcher.observe(plot);
    drawWaiting(near);
  }

  for (const data of document.querySelectorAll("figure.chart > script")) {
    draw(data.parentElement.querySelector(".plot"), JSON.parse(data.textContent));
  }

  // The browser gives no resize event for paper, so the charts are told its width.
  const drawn = () => document.querySelectorAll(".plot.js-plotly-plot");
  addEventListener("beforeprint", () => drawn().forEach((plot) => Plotly.relayout(plot, {
    width: plot.closest(".wide") ? PRINT.wideWidth : plot.closest(".thirds") ? PRINT.thirdWidth : PRINT.width, height: PRINT.height, "font.size": 9,
    "xaxis.title.font.size": 9, "yaxis.title.font.size": 9,
  })));
  addEventListener("afterprint", () => drawn().forEach((plot) => Plotly.relayout(plot, {
    width: null, height: null, autosize: true, "font.size": FONT.size,
    "xaxis.title.font.size": FONT.size, "yaxis.title.font.size": FONT.size,
  })));

  return { draw, COLOURS };
})();
