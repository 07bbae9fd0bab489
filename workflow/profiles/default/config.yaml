# Snakemake reads this on every run. Its own arguments come first. cli/invocation.py repeats these settings.
keep-going: true
nolock: true  # a run locks its results folder itself, with a lock that a crash does not leave behind
rerun-incomplete: true  # that lock proves that no other run is still writing them
scheduler: greedy  # the default solves an integer program after every job
