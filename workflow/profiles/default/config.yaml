# Snakemake reads this on every run. Its own arguments come first.
force-use-threads: true  # `run:` rules hand their script to a worker, and need no second Snakemake for that
keep-going: true
rerun-incomplete: true  # the folder's lock proves that no other run is still writing them
scheduler: greedy  # the default solves an integer program after every job
