SHARED_FILES = named_files([study.tariff, study.outages, study.wind])


rule locate_input:
    message:
        "Locating the inputs"
    input:
        local_files,
    output:
        "inputs/{key}.json",
    params:
        sources=lambda wildcards: study.inputs.sources[wildcards.key],
        box=lambda wildcards: study.region.box if wildcards.key == "hazard_zones" else None,
        table=study.inputs.downloads,
        addresses=addresses_of,
        weather=planted_beside,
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


rule check_shared_files:
    """A fault in a file that all communities use is told once, and before the long stages."""
    message:
        "Checking the tariff, outage and turbine files"
    input:
        SHARED_FILES,
    output:
        "inputs/shared_files_checked.json",
    params:
        settings=SHARED_SETTINGS.model_dump(mode="json", include={"tariff", "outages", "wind"}),
        stamp=stamp_of(SHARED_FILES),
    log:
        log_of("check_shared_files"),
    conda:
        "../envs/wuigrid.yaml"
    priority: 1000
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/check_shared_files.py"
