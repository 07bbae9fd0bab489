// A brief's trade-off chart: the front and the picks, on axes that the reader chooses.
"use strict";

(() => {
  const MEASURES = {
    usd_per_home_month: { title: "Cost per home per month", unit: "usd" },
    capital_usd: { title: "Cost to build", unit: "usd" },
    unmet_share: { title: "Demand unmet (0.01% means that or less)", option: "Demand unmet in outages", unit: "share", log: true, tick_step: 1 },
    co2_kg_per_kwh: { title: "CO₂, kg per kWh" },
    renewable_share: { title: "Power from sun and wind", unit: "share" },
    grid_integration: { title: "Reliance on the grid", unit: "share" },
  };
  const SIZES = [["pv_kw", "kW solar", 2], ["wind_kw", "kW wind", 2], ["battery_kwh", "kWh battery", 2], ["generator_kw", "kW generator", 3]];
  const { front, picks } = JSON.parse(document.getElementById("trade-off-data").textContent);
  const figure = document.getElementById("trade-off");
  const hasShutoffs = picks[0].design.shutoff_served_share[0] !== null;
  if (!hasShutoffs) delete MEASURES.unmet_share;
  // Nearly all good designs serve over 90%, so only a scale of powers of ten tells them apart.
  for (const designs of [front, ...picks.map((pick) => pick.design)]) {
    designs.unmet_share = designs.shutoff_served_share.map((share) => Math.max(1 - share, 1e-4));
  }

  const describe = (designs, heading) => designs.capital_usd.map((capital, row) => [
    heading,
    ...SIZES.filter(([key]) => designs[key][row] > 0).map(([key, unit, digits]) => `${Round.number(designs[key][row], digits)} ${unit}`),
    `${Round.usd(capital)} to build`,
    `${Round.monthly_usd(designs.usd_per_home_month[row])} per home per month`,
    hasShutoffs && `${Round.percent(designs.shutoff_served_share[row])} met in outages (LOLP ${Round.percent(designs.lolp[row])})`,
    `${Round.number(designs.co2_kg_per_kwh[row])} kg of CO₂ per kWh`,
  ].filter(Boolean).join("\n"));

  const [up, across] = figure.querySelectorAll("select");
  function draw() {
    const series = (name, designs, kind, colour, heading) => (
      { name, kind, colour, x: designs[across.value], y: designs[up.value], hover: describe(designs, heading) });
    Charts.draw(figure.querySelector(".plot"), {
      x: MEASURES[across.value], y: MEASURES[up.value],
      series: [
        series("Other designs", front, "points", "#9aa4aa"),
        ...picks.map((pick) => series(pick.name, pick.design, "marked", pick.colour, pick.name)),
      ],
    });
  }

  for (const select of [up, across]) {
    select.append(...Object.entries(MEASURES).map(([key, { title, option }]) => new Option(option ?? title, key)));
    select.addEventListener("change", draw);
  }
  across.value = hasShutoffs ? "unmet_share" : "co2_kg_per_kwh";
  draw();
})();
