FACILITIES = {facility.name: study.in_its_place(facility) for facility in study.facilities}
FACILITY_SUMMARIES = [LAYOUT.facility(name) / "summary.csv" for name in FACILITIES]
FACILITY_PLACES = "inputs/facility_places.json"


rule place_facilities:
    input:
        RECORDS_BEGUN,
        weather=located("weather"),
        local=[located(key) for key in CONDITION_KEYS if key not in ("billed_use", "zip_codes", "households")],
        again=unless_intact("place_facilities"),
    output:
        FACILITY_PLACES,
        receipt=LAYOUT.job_receipt("place_facilities"),
    log:
        log_of("place_facilities"),
    localrule: True  # it may download a station's year
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=60,
    params:
        whereabouts=[each.whereabouts for each in FACILITIES.values() if each.takes_from_place],
        options=LOCAL_OPTIONS,
        warming_c=study.climate.warming_c,
        code=code_of("backup.place"),
    message:
        "Finding each facility's weather, outages and utility"
    script:
        "../scripts/place_facilities.py"


rule size_facility:
    input:
        RECORDS_BEGUN,
        lambda wildcards: as_inputs(FACILITIES[wildcards.facility].files),
        places=lambda wildcards: [FACILITY_PLACES] * FACILITIES[wildcards.facility].takes_from_place,
        again=unless_intact("size_facility-{facility}"),
    output:
        # The summary is written last. Which tables lie beside it depends on the method.
        report(LAYOUT.facility("{facility}") / "summary.csv", category="Facilities", subcategory="{facility}"),
        update(directory(LAYOUT.facility("{facility}"))),
        receipt=LAYOUT.job_receipt("size_facility-{facility}"),
    log:
        log_of("size_facility-{facility}"),
    benchmark:
        benchmark_of("size_facility-{facility}")
    conda:
        "../envs/wuigrid.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        facility=lambda wildcards: dump_as_stated(FACILITIES[wildcards.facility]),
        files=lambda wildcards: stamp_of(FACILITIES[wildcards.facility].files),
        code=code_of("backup"),
    message:
        "Sizing backup power for {wildcards.facility}"
    script:
        "../scripts/size_facility.py"
