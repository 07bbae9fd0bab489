# Rules run in the environment that Snakemake runs in. Under `--sdm conda` those with a `script:` get this one,
# and wuigrid.post-deploy.sh installs into it the checkout that WUIGRID_SOURCE names.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
