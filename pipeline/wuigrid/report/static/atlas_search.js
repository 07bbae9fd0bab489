// The atlas's search: for a town, a county or a community.
"use strict";

// Web Mercator kilometres, in which the map and all positions are given.
const Mercator = (() => {
  const EARTH_RADIUS_KM = 6378.137, MEAN_RADIUS_KM = 6371.0088;
  const latitudeOf = ({ y }) => Math.atan(Math.sinh(y / EARTH_RADIUS_KM));

  // On the ground, by the haversine formula
  function kmBetween(a, b) {
    const [from, to] = [latitudeOf(a), latitudeOf(b)], east = (a.x - b.x) / EARTH_RADIUS_KM;
    const haversine = Math.sin((to - from) / 2) ** 2 + Math.cos(from) * Math.cos(to) * Math.sin(east / 2) ** 2;
    return 2 * MEAN_RADIUS_KM * Math.asin(Math.sqrt(haversine));
  }

  return { WORLD_KM: 2 * Math.PI * EARTH_RADIUS_KM, kmBetween, groundKmPerKm: (y) => 1 / Math.cosh(y / EARTH_RADIUS_KM) };
})();

// Returns a function of the typed text. What that finds has `holds`, a test of a community, and `isFilter`
// unless every community passes it. It has a `place` where the nearest communities are wanted instead.
function atlasSearch(base, communities) {
  const SHORTEST_START = 3; // letters, before the start of a town's name is taken for the town
  const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s,.]+/g, " ").trim();
  const withoutState = (text) => text.replace(/ (ca|calif|california)( \d{5})?( us| usa)?$/, "");
  const wordsOf = new Map(communities.map((each) => [each, searchable(`${each.name} ${each.county} ${each.community_id}`)]));
  const towns = base.towns.map(([name, x, y]) => ({ name, x, y, key: searchable(name) }));
  const counties = base.county_centres.map(([name, x, y]) => ({ name: `${name} County`, x, y, key: searchable(name) }));
  const EVERYTHING = { holds: () => true, isFilter: false };

  function townCalled(name) {
    const kmToTheStudy = (town) => Math.min(...communities.map((each) => Mercator.kmBetween(town, each)));
    const namesakes = towns.filter(({ key }) => key === name);
    const [place] = namesakes.sort((a, b) => kmToTheStudy(a) - kmToTheStudy(b));
    return place && { ...EVERYTHING, place };
  }

  function countyCalled(name) {
    const wanted = name.replace(/^county of | (county|co)$/, "");
    const county = [...new Set(communities.map((each) => each.county))].find((each) => each && searchable(each) === wanted);
    if (county) return { holds: (each) => each.county === county, isFilter: true };
    const place = counties.find(({ key }) => key === wanted);
    return place && { ...EVERYTHING, place };
  }

  function communitiesWith(text) {
    const words = text.split(" "), holds = (each) => words.every((word) => wordsOf.get(each).includes(word));
    return communities.some(holds) && { holds, isFilter: true };
  }

  function largestTownStarting(name) {
    const place = name.length >= SHORTEST_START && towns.find(({ key }) => key.startsWith(name));
    return place && { ...EVERYTHING, place };
  }

  return (typed) => {
    const whole = withoutState(searchable(typed));
    if (!whole) return EVERYTHING;
    const name = withoutState(searchable(typed.split(",")[0])); // as in "Magalia, Butte County"
    return townCalled(name) || countyCalled(whole) || communitiesWith(whole) || largestTownStarting(name) ||
      { holds: () => false, isFilter: true };
  };
}
