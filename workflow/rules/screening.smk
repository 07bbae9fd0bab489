from wuigrid.screening.files import ScreeningFiles

SCREENING = ScreeningFiles(LAYOUT.screening)
IN_REPORT = ("funnel.csv", "communities.csv")
SURROUNDINGS = [located(key) for key in ("weather", "wind_map", "counties", "places")]
SURROUNDING_OPTIONS = reading_options(("wind_map", "counties", "places"))
ZONE_OPTIONS = {"downloads", *(f"hazard_zones_{option}" for option in ("crs", "layer", "scale", "column"))}
OUTLINES = {
    name: entry.model_dump(mode="json")["outline"] for name, entry in sorted(study.communities.items())
}
OUTLINE_FILES = files_behind(outline for outline in OUTLINES.values() if isinstance(outline, str))


rule read_buildings:
    message:
        "Reading the buildings"
    input:
        footprints=located("footprints"),
        again=unless_intact("read_buildings"),
    output:
        SCREENING.buildings,
        receipt=LAYOUT.job_receipt("read_buildings"),
    params:
        options=study.inputs.model_dump(include={"footprints_crs", "footprints_layer"}),
        projection=study.screening.projection,
        code=code_of("screening.buildings"),
    log:
        log_of("read_buildings"),
    benchmark:
        benchmark_of("read_buildings")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=60,
    script:
        "../scripts/read_buildings.py"


rule zone_buildings:
    message:
        "Finding each building's hazard zone"
    input:
        SCREENING.buildings,
        hazard_zones=located("hazard_zones"),
        again=unless_intact("zone_buildings"),
    output:
        SCREENING.building_hazard,
        SCREENING.hazard_zones,
        receipt=LAYOUT.job_receipt("zone_buildings"),
    params:
        options=study.inputs.model_dump(include=ZONE_OPTIONS),
        folder=SCREENING.folder,
        code=code_of("screening.hazard"),
    log:
        log_of("zone_buildings"),
    benchmark:
        benchmark_of("zone_buildings")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=30,
    script:
        "../scripts/zone_buildings.py"


rule cluster_buildings:
    message:
        "Grouping buildings into settlements"
    input:
        SCREENING.buildings,
        again=unless_intact("cluster_buildings"),
    output:
        SCREENING.building_clusters,
        receipt=LAYOUT.job_receipt("cluster_buildings"),
    params:
        eps_m=study.screening.eps_m,
        min_samples=study.screening.min_samples,
        clustering=study.screening.clustering,
        folder=SCREENING.folder,
        code=code_of("screening.clusters"),
    log:
        log_of("cluster_buildings"),
    benchmark:
        benchmark_of("cluster_buildings")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/cluster_buildings.py"


rule measure_clusters:
    message:
        "Measuring the settlements"
    input:
        SCREENING.buildings,
        SCREENING.building_hazard,
        SCREENING.building_clusters,
        surroundings=SURROUNDINGS,
        again=unless_intact("measure_clusters"),
    output:
        SCREENING.measured,
        SCREENING.counties,
        receipt=LAYOUT.job_receipt("measure_clusters"),
    params:
        options=SURROUNDING_OPTIONS,
        region=study.region.model_dump(mode="json"),
        min_home_m2=study.screening.min_home_m2,
        max_home_m2=study.screening.max_home_m2,
        folder=SCREENING.folder,
        code=code_of("screening.measure"),
    log:
        log_of("measure_clusters"),
    benchmark:
        benchmark_of("measure_clusters")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=30,
    script:
        "../scripts/measure_clusters.py"


rule select_communities:
    """Cheap, so that a new threshold or a newly named community reruns little."""
    message:
        "Selecting the eligible communities"
    input:
        SCREENING.buildings,
        SCREENING.building_hazard,
        SCREENING.building_clusters,
        SCREENING.measured,
        as_inputs(OUTLINE_FILES),
        surroundings=SURROUNDINGS,
        again=unless_intact("select_communities"),
    output:
        [
            report(path, category="Screening") if path.name in IN_REPORT else path
            for path in SCREENING.selection
        ],
        receipt=LAYOUT.job_receipt("select_communities"),
    params:
        screening=study.screening.model_dump(mode="json"),
        outlines=OUTLINES,
        stamp=stamp_of(OUTLINE_FILES),
        options=SURROUNDING_OPTIONS,
        folder=SCREENING.folder,
        code=code_of("screening.select"),
    log:
        log_of("select_communities"),
    benchmark:
        benchmark_of("select_communities")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/select_communities.py"
