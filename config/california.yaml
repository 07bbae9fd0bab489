# Every eligible community in California, from public data. The first run downloads over 1.2 GB into a
# shared cache. The names are rows of resources/downloads.csv; docs/reference/downloads.md says how to
# change them. Any input can be a local file instead.
name: california
inputs:
  footprints: california_footprints
  hazard_zones: [hazard_zones_2024_state, hazard_zones_2025_local]
  # The 2007 maps, which Perera et al. used:
  # hazard_zones: [hazard_zones_2007_state, hazard_zones_2007_local]
  weather: energyplus_stations  # only the stations nearest to a community are fetched
  wind_map: usa_wind_100m
  wind_map_height_m: 100
  counties: usa_counties
  places: california_places
  roads: california_roads
  elevation: copernicus_elevation  # only the tiles near a community are fetched
  climate_normals: usa_climate_normals
  utilities: [california_utilities, california_cooperatives]
  zip_codes: usa_zip_codes
  # Bills lie behind a form (docs/reference/downloads.md). With them, each community's use is that of its ZIP code:
  # billed_use: data/bills
  # Shutoffs from October 2021, so without the worst years. Faults and storms are then each utility's default,
  # from resources/outage_defaults.csv.
  outage_records: california_shutoff_areas
  # The CPUC's record by circuit, PG&E's fast trips and its circuits' SAIDI have no fixed address. If you add
  # any of them to the records (docs/methods/outages.md), this places them:
  # circuits: pge_feeders

# For every home in the hazard zones, and not only the small communities. There will be thousands, which take hours.
# screening: {scope: all_homes}

# To start smaller:
# region: {counties: [Butte, Nevada]}
