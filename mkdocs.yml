# The manual as a site: `make docs`, then open build/site/index.html. It needs no network and no server.
site_name: wuigrid
site_description: Where in fire country money for backup power does the most good, and what it should buy
site_dir: build/site

theme:
  name: material
  font: false  # the theme's own would come from the network
  palette: {primary: blue grey, accent: deep orange}
  features: [navigation.tabs, navigation.footer, content.code.copy]
extra_css: [assets/manual.css]
extra:
  generator: false
  polyfills: [assets/iframe-worker.js]

plugins: [search, offline]

markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 2}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guide:
      - guide/install.md
      - guide/county-to-plan.md
      - guide/worked-example.md
      - guide/atlas.md
      - guide/fire-country.md
      - guide/glossary.md
  - How-to:
      - how-to/rerun-a-community.md
      - how-to/town-or-parks.md
      - how-to/clean-options.md
      - how-to/homes-only.md
      - how-to/facility.md
      - how-to/own-data.md
      - how-to/run-again.md
      - how-to/cluster.md
  - Methods:
      - methods/index.md
      - methods/screening.md
      - methods/weather.md
      - methods/places.md
      - methods/households.md
      - methods/house.md
      - methods/renewables.md
      - methods/tariffs.md
      - methods/outages.md
      - methods/microgrid.md
      - methods/search.md
      - methods/options.md
      - methods/advice.md
      - methods/plan.md
      - methods/backup.md
      - methods/validation.md
      - methods/performance.md
      - methods/limitations.md
      - methods/references.md
  - Reference:
      - study-file.md
      - reference/commands.md
      - reference/geodata.md
      - reference/tables.md
      - reference/downloads.md
      - reference/report.md
      - reference/results.md
      - reference/screening-results.md
      - reference/design-results.md
      - reference/facility-results.md
      - python.md
  - Developing:
      - developing/architecture.md
      - developing/add-an-option.md
      - developing/add-a-group.md
      - developing/add-a-reader.md
      - developing/changes.md
  - Appendix:
      - appendix/perera.md
      - appendix/backup-papers.md
