from wuigrid.screening.files import ScreeningFiles

SCREENING = ScreeningFiles(LAYOUT.screening)
IN_REPORT = ("funnel.csv", "communities.csv")
SURROUNDINGS = [located(key) for key in ("weather", "wind_map", "counties", "places")]
SURROUNDING_OPTIONS = reading_options(("wind_map", "counties", "places"))
ZONE_OPTIONS = {"downloads", *(f"hazard_zones_{option}" for option in ("crs", "layer", "scale", "column"))}
ENTRIES = {name: entry.own_keys for name, entry in sorted(study.communities.items())}
OUTLINE_FILES = files_behind(keys["outline"] for keys in ENTRIES.values() if isinstance(keys["outline"], str))
GIVEN = SCREENING.given if study.inputs.communities else []
GIVEN_FOR_BUILDINGS = [] if study.inputs.footprints else GIVEN


rule read_communities:
    message:
        "Reading the table of communities"
    input:
        communities=located("communities"),
        again=unless_intact("read_communities"),
    output:
        SCREENING.given,
        receipt=LAYOUT.job_receipt("read_communities"),
    params:
        options=reading_options(["communities"]),
        homes_column=study.inputs.communities_homes_column,
        name_column=study.inputs.communities_name_column,
        has_footprints=bool(study.inputs.footprints),
        code=code_of("screening.forming.given"),
    log:
        log_of("read_communities"),
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/read_communities.py"


rule read_buildings:
    message:
        "Reading the buildings"
    input:
        footprints=located("footprints"),
        given=GIVEN_FOR_BUILDINGS,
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
        GIVEN_FOR_BUILDINGS,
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
        given=GIVEN,
        hazard_zones=located("hazard_zones"),
        surroundings=SURROUNDINGS,
        again=unless_intact("select_communities"),
    output:
        [
            report(path, category="Screening") if path.name in IN_REPORT else path
            for path in SCREENING.selection
        ],
        receipt=LAYOUT.job_receipt("select_communities"),
    params:
        screening=study.screening_in_effect.model_dump(mode="json"),
        region=study.region.model_dump(mode="json"),
        entries=ENTRIES,
        zone_options=study.inputs.model_dump(include=ZONE_OPTIONS),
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
        mem_mb=3000,
        runtime=30,
    script:
        "../scripts/select_communities.py"
