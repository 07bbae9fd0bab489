RECORDS_BEGUN = ".snakemake/wuigrid-records-2"


rule begin_records:
    """Without records of these rules, as in a copy that lacks `.snakemake`, any old file would pass as current."""
    output:
        touch(RECORDS_BEGUN),
    localrule: True


rule ask_again:
    """A new input for a job whose receipt no longer holds."""
    output:
        touch(MARKERS / "{marker}"),
    localrule: True
    priority: 2000


rule keep_folder:
    """Jobs add to these folders and skip what is unchanged. As outputs, they go with `--delete-all-output`."""
    output:
        touch(update(directory("{folder}"))),
    wildcard_constraints:
        folder="|".join(
            name for stage in ("screen", "loads", "designs", "report") for name in kept_folders(stage)
        ),
    localrule: True
    priority: 2000
