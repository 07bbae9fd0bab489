rule write_report:
    message:
        "Writing the report"
    input:
        rules.price_options.output,  # with its receipt, since run.json may stay the same as designs change
        [located(key) for key in ("vulnerability", "elevation", "places", "roads")],
        LAYOUT.screening / "hazard_zones.parquet",
        LAYOUT.screening / "counties.parquet",
        FACILITY_SUMMARIES,
        PAPER_FINDINGS,
        again=unless_intact("write_report"),
    output:
        # The briefs are in a kept folder, since those that are unchanged must stay.
        LAYOUT.report / "index.html",
        update(str(LAYOUT.report / "communities.gpkg")),
        report(update(str(LAYOUT.report / "advice.csv")), category="Tables"),
        report(update(str(LAYOUT.report / "options.csv")), category="Tables"),
        report(update(str(LAYOUT.report / "plan.csv")), category="Tables"),
        report(update(str(LAYOUT.report / "summary.csv")), category="Tables"),
        report(update(str(LAYOUT.report / "summary.xlsx")), category="Tables"),
        figures=report(
            update(directory(LAYOUT.report / "figures")), patterns=["{figure}.png"], category="Figures"
        ),
        sources=record_of(LAYOUT),
        receipt=LAYOUT.job_receipt("write_report"),
    params:
        code=code_of("report"),
        study_stamp=lambda wildcards: report_state().study_stamp,
    log:
        log_of("write_report"),
    conda:
        "../envs/wuigrid.yaml"
    threads: 2  # each adds to its memory
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/write_report.py"
