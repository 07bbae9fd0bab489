# Section 6 of Perera et al. 2023, on seven made-up hamlets beside real weather stations.
# See docs/appendix/perera.md.
#
#     wuigrid run config/paper.yaml --weather FOLDER
#
# FOLDER holds EPW files; the seven most unlike in climate are used. Or write its path as `weather` below.
name: paper
inputs:
  weather: NAME_YOUR_EPW_FOLDER_HERE_OR_WITH_--weather
  footprints: demo:beside_stations
  hazard_zones: demo:beside_stations
paper_studies: true
loads: {homes: prototype}
search:  # Nearly off the grid, where a generator runs for months, the default budget leaves gaps in a front.
  evaluations: 25600
outages:
  model: season
island:  # The paper's Eq. 8 serves part of a load, which takes load control.
  load_control: true
grid:  # It has no cost of controls, and the usual figure would swamp the differences that it studies.
  controls_usd: 75000
generator:  # The paper has no tank. Over a day's fuel, delivered daily, never runs out.
  tank_hours: 25
  refuel_every_h: 24
