// What a mouse or fingers do on the map. Pixels count from its top left corner.
"use strict";

// `map` can `shift` while it is dragged, `pan` once that ends, `zoom` about a pixel, `hover` over one,
// and give the `pageAt` one.
function mapGestures(plot, map) {
  const DOUBLE_CLICK_MS = 500, DOUBLE_CLICK_PX = 30; // the time is the usual setting of a desktop
  const LEAST_DRAG_PX = 6;
  const pressed = new Map(); // where each finger, or the mouse, is now
  let start = null, isClick = false, lastClick = null, opening = null;

  function pixelOf({ clientX, clientY }) {
    const box = plot.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const dragTo = (at) => [at[0] - start[0], at[1] - start[1]];

  // A click opens its page only once it can no longer be the first of two.
  function click(at, { timeStamp, pointerType }) {
    const isSecond = lastClick && timeStamp - lastClick.timeStamp < DOUBLE_CLICK_MS && apart(at, lastClick.at) < DOUBLE_CLICK_PX;
    lastClick = { at, timeStamp };
    if (isSecond) return map.zoom(0.5, at);
    map.hover(at, pointerType);
    const page = map.pageAt(at, pointerType);
    if (page) opening = setTimeout(() => Address.open(page), DOUBLE_CLICK_MS);
  }

  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    clearTimeout(opening);
    if (pressed.size === 1 && !isClick) map.pan(...dragTo([...pressed.values()][0])); // a second finger ends the drag
    plot.setPointerCapture(event.pointerId);
    start = pixelOf(event);
    pressed.set(event.pointerId, start);
    isClick = pressed.size === 1;
    if (!isClick) map.hover(null);
  });

  plot.addEventListener("pointermove", (event) => {
    const at = pixelOf(event), before = pressed.get(event.pointerId);
    if (!before) return pressed.size || map.hover(at, event.pointerType);
    pressed.set(event.pointerId, at);
    if (pressed.size > 1) {
      const [, other] = [...pressed].find(([id]) => id !== event.pointerId);
      if (apart(at, other) && apart(before, other)) map.zoom(apart(before, other) / apart(at, other), other);
      return;
    }
    if (apart(at, start) >= LEAST_DRAG_PX) isClick = false;
    if (!isClick) map.shift(...dragTo(at));
  });

  function release(event) {
    const at = pressed.get(event.pointerId);
    if (!pressed.delete(event.pointerId)) return;
    if (pressed.size) [start] = pressed.values(); // the finger that stays drags on from where it is
    else if (!isClick) map.pan(...dragTo(at));
    else if (event.type === "pointerup") click(at, event);
  }
  for (const type of ["pointerup", "pointercancel"]) plot.addEventListener(type, release);
  plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || map.hover(null));

  // The wheel alone scrolls the page. With Ctrl, which is also what a pinch on a touchpad sends, it zooms.
  plot.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    map.zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY / 100))), pixelOf(event));
  }, { passive: false });
}
