// What the map's dots can be coloured by, and the legend of their colours.
"use strict";

function mapColours(ramp, options, communities) {
  const NO_FIGURE = { label: "No figure", colour: "#fff" };
  const isKnown = (value) => value !== null && value !== "";
  const MEASURES = Object.fromEntries(Object.entries({
    advised_net_benefit_usd_per_home_year: { title: "Net benefit of the advice, per home a year", format: Round.usd },
    advised_capital_usd: { title: "Cost to buy what is advised", format: Round.usd },
    grid_only_dark_hours_per_year: { title: "Hours dark a year", format: Round.number },
    vulnerability: { title: "Social vulnerability", format: Round.percent },
    n_homes: { title: "Homes", format: Round.count },
    best_option: { title: "Whole homes: cheapest option", format: (name) => options[name].label, followsWhatIfs: true },
    backup_usd_per_home_month: { title: "Whole homes: backup, per home per month", format: Round.monthly_usd, followsWhatIfs: true },
    backup_usd_per_home_hour: { title: "Whole homes: backup, per dark hour spared", format: Round.usd, followsWhatIfs: true },
    best_capital_usd: { title: "Whole homes: cost to build", format: Round.usd, followsWhatIfs: true },
  }).filter(([key]) => communities.some((each) => isKnown(each[key]))));
  const measure = document.getElementById("measure");
  measure.append(...Object.entries(MEASURES).map(([key, { title }]) => new Option(title, key)));
  Address.keepControl("colour", measure);

  // Up to five classes with about as many communities in each. Values that read the same share a class.
  // Places that should buy nothing have one of their own.
  function classesOf(key) {
    if (key === "best_option") {
      return Object.entries(options).filter(([name]) => communities.some((each) => each[key] === name))
        .map(([name, option]) => ({ ...option, holds: (value) => value === name }));
    }
    const { format } = MEASURES[key], classes = [];
    const isNothing = (value) => key.startsWith("advised_") && value === 0;
    const all = communities.map((each) => each[key]).filter(isKnown);
    const nothing = all.some(isNothing) ? [{ ...options.do_nothing, holds: isNothing }] : [];
    const values = all.filter((value) => !isNothing(value)).sort((a, b) => a - b);
    values.forEach((value, index) => {
      const last = classes.at(-1), full = index >= (classes.length * values.length) / ramp.length;
      if (!last || (full && value !== last.high && format(value) !== format(last.high))) classes.push({ low: value, high: value });
      else last.high = value;
    });
    return nothing.concat(classes.map(({ low, high }, index) => ({
      holds: (value) => value <= high,
      label: [...new Set([format(low), format(high)])].join(" to "),
      colour: ramp[classes.length > 1 ? Math.round((index * (ramp.length - 1)) / (classes.length - 1)) : 3],
    })));
  }

  const classesByKey = new Map(); // no filter moves them

  // Draws the legend of the chosen measure, and returns a function that gives a community's colour.
  function choose() {
    const key = measure.value;
    if (!key) return () => NO_FIGURE.colour;
    if (MEASURES[key].followsWhatIfs || !classesByKey.has(key)) classesByKey.set(key, classesOf(key));
    const classes = classesByKey.get(key);
    const listed = communities.every((each) => isKnown(each[key])) ? classes : [...classes, NO_FIGURE];
    document.getElementById("classes").replaceChildren(
      ...listed.map(({ label, colour }) => element("span", {}, element("i", { className: "dot", style: `background:${colour}` }), label)),
      element("span", { textContent: "Larger dots have more homes" }));
    return (each) => (isKnown(each[key]) ? classes.find(({ holds }) => holds(each[key])) : NO_FIGURE).colour;
  }

  function describe(community) {
    const key = measure.value, { title, format } = MEASURES[key];
    return key !== "n_homes" && isKnown(community[key]) ? `${title}: ${format(community[key])}` : "";
  }

  return { choose, describe, followWhatIfs: () => Boolean(MEASURES[measure.value]?.followsWhatIfs) };
}
