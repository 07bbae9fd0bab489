rule write_report:
    message:
        "Writing the report"
    input:
        LAYOUT.run,
        located("vulnerability"),
        LAYOUT.screening / "hazard_zones.parquet",
        LAYOUT.screening / "counties.parquet",
        FACILITY_SUMMARIES,
        PAPER_FINDINGS,
    output:
        # The first page alone: Snakemake deletes outputs before a job, and unchanged briefs must stay.
        LAYOUT.report / "index.html",
    params:
        code=code_of("report"),
        script=text_of("write_report.py"),
    log:
        log_of("write_report"),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        run_in_worker(input, output, params, wildcards, log)
