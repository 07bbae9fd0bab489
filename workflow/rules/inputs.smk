DRAWN_SOURCES = {
    key: drawn
    for key, sources in study.inputs.sources.items()
    if (drawn := [source for source in sources if source.startswith(DEMO_PREFIX) and source != PLANTED])
}


rule draw_demo:
    """One job draws all the made-up inputs, since its imports take longer than the drawing."""
    message:
        "Drawing the demo's landscape"
    input:
        RECORDS_BEGUN,
        again=unless_intact("draw_demo"),
    output:
        "inputs/demo.json",
        receipt=LAYOUT.job_receipt("draw_demo"),
    params:
        sources=DRAWN_SOURCES,
        code=code_of("demo") if DRAWN_SOURCES else "",
    log:
        log_of("draw_demo"),
    conda:
        "../envs/wuigrid.yaml"
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/draw_demo.py"


rule locate_input:
    message:
        "Locating the inputs"
    input:
        RECORDS_BEGUN,
        lambda wildcards: as_inputs(local_files(wildcards)),
        drawn=lambda wildcards: [rules.draw_demo.output[0]] * (wildcards.key in DRAWN_SOURCES),
        sites=sites_for_tiles,
        again=unless_intact("locate_input-{key}"),
    output:
        "inputs/{key}.json",
        receipt=LAYOUT.job_receipt("locate_input-{key}"),
    params:
        sources=lambda wildcards: study.inputs.sources[wildcards.key],
        box=lambda wildcards: layer_box(study, wildcards.key),
        table=study.inputs.downloads,
        addresses=addresses_of,
        weather=planted_beside,
        facilities=lambda wildcards: [
            dict(each.position) for each in study.facilities if each.position and sites_for_tiles(wildcards)
        ],
        stamp=lambda wildcards: stamp_of(local_files(wildcards)),
        code=locating_code,
    log:
        log_of("locate_input-{key}"),
    benchmark:
        benchmark_of("locate_input-{key}")
    conda:
        "../envs/wuigrid.yaml"
    localrule: True  # a cluster's nodes often have no way out to the network
    threads: 1
    resources:
        mem_mb=1000,
        runtime=120,
    script:
        "../scripts/locate_input.py"


rule read_given_file:
    message:
        "Reading the tariff, outage, turbine and meter files"
    input:
        given_inputs,
        again=unless_intact("read_given_file-{given}"),
    output:
        LAYOUT.given("{given}"),
        receipt=LAYOUT.job_receipt("read_given_file-{given}"),
    params:
        kind=lambda wildcards: given_file(wildcards).kind,
        options=lambda wildcards: given_file(wildcards).options,
        stamp=lambda wildcards: stamp_of(given_file(wildcards).paths),
        shared=lambda wildcards: wildcards.given in SHARED_FILES,
        code=code_of("conditions.given"),
    log:
        log_of("read_given_file-{given}"),
    conda:
        "../envs/wuigrid.yaml"
    priority: 1000  # a fault is told before the long stages
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/read_given_file.py"


rule check_shared_files:
    input:
        [LAYOUT.given(name) for name in SHARED_FILES],
