# The demo: a synthetic landscape in the hills near San Francisco, with real weather. It needs no network.
# For a study of your own, start from `wuigrid init`.
name: demo
inputs:
  footprints: demo:footprints
  hazard_zones: demo:hazard_zones
  weather: demo:weather
  wind_map: demo:wind_map
  counties: demo:counties
  places: demo:places
  elevation: demo:elevation
  climate_normals: demo:climate_normals
  billed_use: demo:billed_use
  zip_codes: demo:zip_codes
  households: demo:households
  utilities: demo:utilities
  circuits: demo:circuits
  outage_records: demo:outage_records
screening:
  min_wind_m_s: 4.5
