PAPER_FINDINGS = [LAYOUT.paper / "findings.csv"] if study.paper_studies else []


rule run_paper_studies:
    message:
        "Running the studies of Perera et al. 2023"
    input:
        lambda wildcards: screened_plan().inputs_of(plan().paper_places),
        again=unless_intact("run_paper_studies"),
    output:
        report(LAYOUT.paper / "findings.csv", category="Tables"),  # written last, after the tables beside it
        update(directory(LAYOUT.paper)),
        receipt=LAYOUT.job_receipt("run_paper_studies"),
    params:
        communities=lambda wildcards: [
            asdict(*plan().communities_of(place)) for place in screened_plan().paper_places
        ],
        settings=lambda wildcards: {
            place.ids[0]: place.settings.model_dump(mode="json") for place in screened_plan().paper_places
        },
        wind_map_height_m=study.inputs.wind_map_height_m,
        code=code_of("microgrid.paper"),
    log:
        log_of("run_paper_studies"),
    benchmark:
        benchmark_of("run_paper_studies")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30 + study.search.evaluations // 300,
    script:
        "../scripts/run_paper_studies.py"
