LOCAL_OPTIONS = reading_options(CONDITION_KEYS)

OF_DESIGN_ALONE = dict.fromkeys(
    ("battery", "island", "finance", "search", "ownership", "options", "ranges", "outage_cost"), True
)
NO_CONDITIONS = OF_DESIGN_ALONE | dict.fromkeys(("results", "report", "facilities", "hubs"), True)
NO_CONDITIONS["communities"] = {"__all__": OF_DESIGN_ALONE}


checkpoint find_conditions:
    """Later jobs are planned from its files, so a community whose own row is unchanged reruns nothing."""
    message:
        "Finding each community's climate, homes, outages and utility"
    input:
        LAYOUT.sites,
        LAYOUT.site_buildings,
        local=[located(key) for key in CONDITION_KEYS],
        again=unless_intact("find_conditions"),
    output:
        LAYOUT.places,
        LAYOUT.places.with_suffix(".warnings.json"),
        LAYOUT.place_digests,
        receipt=LAYOUT.job_receipt("find_conditions"),
    params:
        options=LOCAL_OPTIONS,
        outage_years=study.outage_years,
        code=code_of("conditions.find"),
    log:
        log_of("find_conditions"),
    conda:
        "../envs/wuigrid.yaml"
    threads: 2
    resources:
        mem_mb=3000,
        runtime=60,
    script:
        "../scripts/find_conditions.py"


rule find_hubs:
    message:
        "Finding each community's nearest site for a hub"
    input:
        LAYOUT.sites,
        LAYOUT.site_buildings,
        hub_sites=located("hub_sites"),
        again=unless_intact("find_hubs"),
    output:
        LAYOUT.hubs,
        LAYOUT.hubs.with_suffix(".warnings.json"),
        receipt=LAYOUT.job_receipt("find_hubs"),
    params:
        options=reading_options(["hub_sites"]),
        code=code_of("conditions.hubs"),
    log:
        log_of("find_hubs"),
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    script:
        "../scripts/find_hubs.py"


rule write_conditions:
    message:
        "Writing the table of conditions"
    input:
        conditions_inputs,
        rules.find_conditions.output,
        again=unless_intact("write_conditions"),
    output:
        report(LAYOUT.conditions, category="Tables"),
        LAYOUT.conditions_warnings,
        receipt=LAYOUT.job_receipt("write_conditions"),
    params:
        study=study.model_dump(mode="json", exclude=NO_CONDITIONS),
        station_code=STATION_CODE,
        code=code_of("runner.conditions_table"),
    log:
        log_of("write_conditions"),
    conda:
        "../envs/wuigrid.yaml"
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/write_conditions.py"
