// The columns of the atlas's two tables: the advice, and the cheapest way to back up whole homes.
"use strict";

function atlasColumns(communities, options, distanceInWords) {
  const small = (text) => element("small", { textContent: text });
  const named = (option) => [element("i", { className: "dot", style: `background:${options[option].colour}` }), options[option].label];
  const ends = (...both) => (new Set(both.map(Round.monthly_usd)).size > 1 ? both.map(Round.monthly_usd).join(" to ") : "");
  const figure = (key, heading, format) => [key, heading, (each) => [format(each[key])]];
  const isKnown = ([key]) => communities.some((each) => (each.studied?.[key] ?? each[key] ?? "") !== "");

  const name = ["name", "Community", (each) => [
    element("a", { href: each.page, textContent: each.name }),
    small([each.distance_km !== null && `${distanceInWords(each.distance_km)} away`, each.county, each.remark].filter(Boolean).join(" · ")),
  ]];
  const homes = figure("n_homes", "Homes", Round.count);

  function adviceFor({ purchases }) {
    if (!purchases) return ["–"];
    if (!purchases.length) return named("do_nothing");
    return purchases.map(({ option, who, fuel }) =>
      element("div", {}, ...named(option), fuel ? ` (${fuel})` : "", ...who.map(small)));
  }

  return {
    advice: [
      name,
      figure("advice_rank", "Rank", Round.count),
      homes,
      figure("grid_only_dark_hours_per_year", "Hours dark a year", Round.number),
      ["advice", "Advice, and for how many", adviceFor],
      figure("advised_capital_usd", "To buy", Round.usd),
      figure("advised_cost_usd_per_year", "Cost a year", Round.usd),
      figure("advised_benefit_usd_per_year", "Benefit a year", Round.usd),
      figure("advised_net_benefit_usd_per_home_year", "Net a year, per home", Round.usd),
      figure("vulnerability", "Vulnerability, percentile", (share) => Round.count(share === null ? null : share * 100)),
    ].filter(isKnown),
    wholeHomes: [
      name,
      ["backup_rank", "Rank", (each) => [Round.count(each.backup_rank), small(each.chance_near_top === null ? "" : `${Round.chance(each.chance_near_top)} near the top`)]],
      homes,
      ["best_option", "Cheapest option", (each) => (each.best_option ? [
        ...named(each.best_option), small(each.chance_best === null ? "" : `best in ${Round.chance(each.chance_best)} of trials`),
      ] : ["–"])],
      ["backup_usd_per_home_month", "Backup, per home per month", (each) => [
        Round.monthly_usd(each.backup_usd_per_home_month),
        small(ends(each.backup_usd_per_home_month_p10, each.backup_usd_per_home_month_p90)),
      ]],
      figure("best_capital_usd", "Cost to build, for whole homes", Round.usd),
      figure("backup_usd_per_home_hour", "Per dark hour spared", Round.usd),
    ].filter(isKnown),
  };
}
