# A wuigrid study. Paths are relative to this file. Only `name` and the first three inputs are required;
# the values shown in comments are examples. docs/study-file.md lists every key with its default.
#
#   wuigrid check study.yaml    says what is understood of each input
#   wuigrid run study.yaml      screens, designs and writes the report

name: my-county
# results: results/my-county

inputs:                               # each is a file, a folder, an address, a named download, or a list
  footprints: data/buildings.geojson  # polygons or points; or california_footprints
  hazard_zones: data/hazard_zones.zip # or [hazard_zones_2024_state, hazard_zones_2025_local]
  weather: data/weather               # EPW, NSRDB or TMY3 files; or energyplus_stations
  # hazard_zones_column: tier         # for a map that does not say "Very High" itself
  # hazard_zones_scale: {Tier 3: very_high, Tier 2: high}
  # wind_map: data/wind.tif           # mean speed in m/s; or usa_wind_100m
  # wind_map_height_m: 100
  # counties: data/counties.zip       # names, climate zones and maps; or usa_counties
  # places: data/places.csv           # "3 km NE of Magalia"; or california_places
  # roads: data/roads.zip             # for the maps; or california_roads
  # # What makes each community's answer its own:
  # elevation: data/elevation.tif     # in metres; or copernicus_elevation
  # climate_normals: data/normals.csv # or usa_climate_normals
  # billed_use: data/bills            # kWh by ZIP code and month, as the utility gives it
  # zip_codes: data/zip_codes.zip     # or usa_zip_codes
  # hub_sites: [data/schools.csv]     # buildings that could become hubs
  # households: [data/DP04.csv]       # vacant, mobile and medical homes by ZIP code
  # utilities: data/territories.zip   # or california_utilities
  # circuits: data/feeders.zip        # or pge_feeders
  # outage_records: [data/psps.csv]   # logs, dated polygons or SAIDI tables; or california_shutoff_areas

# region:
#   counties: [Butte]                 # or box: [west, south, east, north]

# plan:
#   budget_usd: 10000000              # cash to spend; without it, the plan is all that pays
#   clean_only: true

screening:
  scope: all_homes                    # small_communities keeps only the hamlets, as the paper does
#   max_buildings: 99
#   max_area_km2: 1.0
#   min_hazard_share: 80%
#   hazard_classes: [very_high]

# loads:
#   heating: [as_is, gas, resistance, heat_pump]
#   design_for: [as_is, heat_pump]    # as_is is today's mix of heating
#   yearly_kwh_per_home: 7550         # a known use with the first `heating`; for bills, put as_is first

# ownership: single                   # one parcel, whose homes may share a meter

# grid:
#   controls_usd: 300000              # what the study states is certain,
#   controls_range_usd: [150000, 900000]  # unless it gives a range
#   line_km: 3                        # that leaving the grid would remove

# options:
#   allow: [microgrid_own_meters, home_batteries]

# climate:
#   warming_c: 1.5

# outages:
#   first_year: 2020                  # of the records; the period changes the answer

# tariff:
#   urdb: data/tariff.json            # a record from the Utility Rate Database

# battery:
#   usd_per_kwh: 500

# finance:
#   discount_rate: 5%

# search:
#   target_served_share: 99%          # of demand in shutoffs, for the recommended design
#   max_generator_hours: 200

# communities:                        # by the ids in screening/clusters.csv, eligible or not
#   9r0m4pq:
#     battery: {usd_per_kwh: 400}
#     load_file: data/meter.csv
#   ridge-road:                       # or drawn, under a name of your choosing
#     outline: [[-121.60, 39.80], [-121.59, 39.80], [-121.59, 39.81], [-121.60, 39.81]]
