"""Each weather station's checked weather, solar output and houses, and its communities' conditions.

They depend on the station's own file and not on stations.csv, so that screening again reruns nothing for a
station that is still in use. Where there are many stations, a few share a job.
"""


rule fetch_weather:
    message:
        "Fetching the weather of {wildcards.station}"
    input:
        again=unless_intact("fetch_weather-{station}"),
    output:
        FETCHED,
        receipt=LAYOUT.job_receipt("fetch_weather-{station}"),
    params:
        source=lambda wildcards: plan().weather_sources[wildcards.station],
    log:
        log_of("fetch_weather-{station}"),
    conda:
        "../envs/wuigrid.yaml"
    localrule: True  # a cluster's nodes often have no way out to the network
    threads: 1
    resources:
        mem_mb=400,
        runtime=15,
    script:
        "../scripts/fetch_weather.py"


rule simulate_station:
    message:
        "Simulating sun and houses at {wildcards.station}"
    input:
        RECORDS_BEGUN,
        fetched=fetched_weather,
        again=unless_intact("simulate_station-{station}"),
    output:
        receipt=LAYOUT.job_receipt("simulate_station-{station}"),
    params:
        needs=lambda wildcards: list(map(asdict, needs_of(wildcards))),
        code=STATION_CODE,
    log:
        log_of("simulate_station-{station}"),
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: 15 + 120 * sum(len(needs.homes) for needs in needs_of(wildcards)),
    script:
        "../scripts/simulate_station.py"
