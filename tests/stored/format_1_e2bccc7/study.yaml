name: stored
inputs:
  footprints: demo:footprints
  hazard_zones: demo:hazard_zones
  weather: demo:weather
  counties: demo:counties
  elevation: demo:elevation
  climate_normals: demo:climate_normals
  billed_use: demo:billed_use
  zip_codes: demo:zip_codes
  utilities: demo:utilities
  circuits: demo:circuits
  outage_records: demo:outage_records
screening: {max_buildings: 11}
loads: {heating: [as_is]}
generator: {usd_per_kw: 900}
grid: {line_km: 0.4}
ownership: single
options: {allow: [microgrid_shared_meter, microgrid_own_meters, home_batteries, home_generators, off_grid]}
ranges: {burial_chance: 0.3}
search: {evaluations: 256, fresh_shutoffs: 200}
report: {figures: false}
facilities:
  - name: pump
    load: {kw: 4}
    weather: bundled
    outages: {utility: PG&E}
