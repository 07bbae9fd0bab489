// Keeps the reader's place in the page's address, so that a view can be sent, reloaded or gone back to.
// It lives in the query, which a page opened from disk may rewrite, and leaves # to the page's own links.
"use strict";

const Address = (() => {
  const WAIT_MS = 350; // browsers refuse an address that changes with every step of a slider
  const given = new URLSearchParams(location.search);
  const readers = new Map();
  let waiting = null;

  // `read` gives the text to keep under the key, or null for what the page starts with.
  // Returns the text that the address had there when the page opened, or null.
  function keep(key, read) {
    readers.set(key, read);
    return given.get(key);
  }

  // Sets a control from the address, and keeps it there.
  function keepControl(key, control) {
    const isTicked = control.type === "checkbox" || control.type === "radio";
    const valueNow = () => (isTicked ? (control.checked ? "yes" : "no") : control.value);
    const atStart = valueNow();
    const wanted = keep(key, () => (valueNow() === atStart ? null : valueNow()));
    if (wanted === null) return;
    if (isTicked) control.checked = wanted === "yes";
    else if (!control.options || [...control.options].some(({ value }) => value === wanted)) control.value = wanted;
  }

  // The same for every control of a form, under keys such as plan.budget.
  function keepForm(prefix, form) {
    const nameOf = ({ type, name, id, value }) => (type === "radio" ? `${name}.${value}` : name || id);
    for (const control of form.querySelectorAll("input, select")) keepControl(`${prefix}.${nameOf(control)}`, control);
  }

  function query() {
    const pairs = [...readers].map(([key, read]) => [key, read()]).filter(([, text]) => text !== null);
    return new URLSearchParams(pairs).toString().replaceAll("%2C", ",");
  }

  function write() {
    clearTimeout(waiting);
    waiting = null;
    const address = new URL(location.href);
    address.search = query();
    if (address.href !== location.href) history.replaceState(null, "", address);
  }

  function changed() {
    waiting ??= setTimeout(write, WAIT_MS);
  }

  // Another page of the report is handed the query, and way_back.js puts it on that page's link to the atlas.
  function open(page) {
    write();
    location.assign(page + location.search);
  }

  function handOver({ target }) {
    const link = target.closest?.("a[href]");
    if (!link) return;
    write();
    if (link.pathname !== location.pathname && link.pathname.endsWith(".html")) link.search = location.search;
  }

  for (const type of ["click", "auxclick", "contextmenu"]) addEventListener(type, handOver, { capture: true });
  for (const type of ["input", "change", "click", "reset"]) addEventListener(type, changed);
  addEventListener("popstate", write); // going back over a link within the page changes no control
  return { keep, keepControl, keepForm, changed, open };
})();
