rule design_communities:
    message:
        "Designing communities, and sizing their options"
    input:
        lambda wildcards: plan().inputs_of([batch_of(wildcards)]),
        again=unless_intact("design_communities-{batch}", force=bool(REDO)),
    output:
        receipt=LAYOUT.job_receipt("design_communities-{batch}"),
    params:
        communities=lambda wildcards: [asdict(each) for each in plan().communities_of(batch_of(wildcards))],
        settings=lambda wildcards: batch_of(wildcards).design_settings.model_dump(mode="json"),
        named=lambda wildcards: batch_of(wildcards).named,
        wind_map_height_m=study.inputs.wind_map_height_m,
        code=DESIGN_CODE,
    log:
        log_of("design_communities-{batch}"),
    conda:
        "../envs/wuigrid.yaml"
    priority: lambda wildcards: batch_of(wildcards).priority
    threads: 1
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: batch_of(wildcards).runtime_minutes,
    script:
        "../scripts/design_communities.py"


rule price_options:
    """It simulates nothing, so a changed value or range repeats no search."""
    message:
        "Pricing the options, and recording the run"
    input:
        batch_receipts,
        rules.select_communities.output,
        rules.write_conditions.output,
        rules.find_hubs.output if study.inputs.hub_sites else [],
        [located(key) for key in study.inputs.sources],
        again=unless_intact("price_options"),
    output:
        LAYOUT.run,
        receipt=LAYOUT.job_receipt("price_options"),
    params:
        study=dump_as_stated(study, exclude={"results"}),  # moving the folder changes nothing
        design_code=DESIGN_CODE,
        code=code_of("runner.pricing", "runner.run_record"),
        pricing_code=code_of("communities.price"),
    log:
        log_of("price_options"),
    conda:
        "../envs/wuigrid.yaml"
    threads: 4
    resources:
        mem_mb=1000,
        runtime=30,
    script:
        "../scripts/price_options.py"


rule record_run:
    """The earlier name of `price_options`, as a target."""
    input:
        LAYOUT.run,
