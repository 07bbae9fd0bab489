// What a mouse or fingers do on the map, besides the drag that plotly knows.
"use strict";

// `zoom` takes a factor and where to zoom. `pageAt` gives the page of what a plotly event is on, if it has one.
function mapGestures(plot, zoom, pageAt) {
  const DOUBLE_CLICK_MS = 500, DOUBLE_CLICK_PX = 30; // the time is the usual setting of a desktop
  let fingersPx = 0, lastPress = null, isDouble = false, opening = null;

  // A click opens its page only once it can no longer be the first of two.
  plot.addEventListener("pointerdown", (press) => {
    clearTimeout(opening);
    isDouble = Boolean(lastPress) && press.isPrimary && press.timeStamp - lastPress.timeStamp < DOUBLE_CLICK_MS &&
      Math.hypot(press.clientX - lastPress.clientX, press.clientY - lastPress.clientY) < DOUBLE_CLICK_PX;
    lastPress = press;
  }, { capture: true });
  addEventListener("pointerup", () => isDouble && setTimeout(() => { // after plotly has ended its drag
    if (isDouble) zoom(0.5, lastPress);
    isDouble = false;
  }), { capture: true });
  plot.on("plotly_relayouting", () => { // a drag is no click
    lastPress = null;
    isDouble = false;
  });
  plot.on("plotly_click", (event) => {
    const page = pageAt(event);
    clearTimeout(opening);
    if (page && !isDouble && !fingersPx) opening = setTimeout(() => Address.open(page), DOUBLE_CLICK_MS);
  });
  plot.on("plotly_hover", (event) => plot.classList.toggle("pointing", Boolean(pageAt(event))));
  plot.on("plotly_unhover", () => plot.classList.remove("pointing"));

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
    lastPress = null;
    if (before) zoom(before / fingersPx, { clientX: (a.clientX + b.clientX) / 2, clientY: (a.clientY + b.clientY) / 2 });
    else document.dispatchEvent(new MouseEvent("mouseup", { clientX: a.clientX, clientY: a.clientY })); // ends that drag
    Plotly.Fx.unhover(plot);
  }
  for (const type of ["touchstart", "touchmove", "touchend"]) addEventListener(type, pinch, { capture: true, passive: false });
}
