# The demo: a synthetic landscape in the hills near San Francisco, with real weather. It needs no network.
# For a study of your own, start from `wuigrid init`.
name: demo
inputs:
  footprints: demo:footprints
  hazard_zones: demo:hazard_zones_with_town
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
  scope: all_homes
  min_wind_m_s: 4.5
  wire_m_per_home: 15  # in the park, which has no footprints
plan:
  budget_usd: 100000
communities:
  manzanita_park:  # a mobile-home park, whose one owner may put it on one meter
    outline: [[-122.368, 37.453], [-122.364, 37.453], [-122.364, 37.455], [-122.368, 37.455]]
    homes: 160
    ownership: single
    households: {mobile_share: 100%}
