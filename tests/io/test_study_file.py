import codecs
import re
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.io.study_file import read_study
from wuigrid.io.yaml_file import read_yaml
from wuigrid.runner.startup import resolved_copy
from wuigrid.settings.reference import reference_page
from wuigrid.settings.study import Study, named_files

BASE = """\
name: Peña Ridge
inputs:
  footprints: datos/año.csv
  hazard_zones: zones.zip
  weather: datos
"""


@pytest.fixture
def read(tmp_path):
    (tmp_path / "datos").mkdir()
    for name in ("datos/año.csv", "zones.zip", "meter.csv", "rate.json"):
        (tmp_path / name).touch()

    def read(text):
        path = tmp_path / "study.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_study(path)

    return read


def test_paths_follow_the_study_file_and_results_the_working_directory(read, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    study = read(BASE)
    assert study.inputs.footprints == [str(tmp_path / "datos/año.csv")]
    assert study.results == tmp_path / "here/results/Peña_Ridge"
    assert read(BASE + "results: out").results == tmp_path / "out"


def test_a_name_cannot_lead_the_results_out_of_their_folder(read):
    study = read(BASE.replace("Peña Ridge", "../../$(x)"))
    assert study.results == Path("results/x").resolve()


CLEAN = BASE + "screening:\n  min_hazard_share: 0.75\n"


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.encode() + "# café".encode("cp1252"),
        CLEAN.encode().replace("ñ".encode(), "ñ".encode("cp1252"), 1).replace(b"Ridge", "Ridge # é".encode()),
        CLEAN.replace("0.75", "75%"),
        CLEAN.replace("0.75", "75,0 %"),
        CLEAN.replace("0.75", '"0.75"'),
        CLEAN.replace("0.75", "75e-2"),
        CLEAN.replace("  ", "\xa0\xa0"),
        CLEAN.replace("\n", " \t\n"),
        f"---\n{CLEAN}battery:\n  # usd_per_kwh: 1\ncommunities:\n...\n",
        CLEAN.replace("zones.zip", "[zones.zip]"),
    ],
    ids=range(16),
)
def test_a_study_reads_the_same_however_it_was_saved(read, saved):
    study = read(saved)
    assert study == read(CLEAN)
    assert (study.name, study.screening.min_hazard_share) == ("Peña Ridge", 0.75)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("batery: {}", "line 6: batery: unknown key. Did you mean battery?"),
        ("screening:\n  eps: 3", "line 7: screening.eps: unknown key. Did you mean eps_m?"),
        ("screening:\neps_m: 3", "line 7: eps_m: unknown key here. Did you mean screening.eps_m?"),
        ("search: {zzz: 1}", "search.zzz: unknown key. The keys here are objectives, "),
        ("name: again", "line 6: name is given twice (first on line 1)"),
        ("search:\n  seed: 1\n  seed: 2", "line 8: search.seed is given twice (first on line 7)"),
        ("screening: {min_hazard_share: 80}", "not 80. Write a share as 0.8 or 80%."),
        ("screening:\n  max_area_km2: 1,5", "not '1,5'. Write numbers with a decimal point"),
        ("screening:\n  eps_m: 8:20", "not '8:20'"),
        ("screening:\n  eps_m: .nan", "screening.eps_m: should be a finite number"),
        ("screening:\n\teps_m: 3", "line 7: not valid YAML"),
        ("```", "Remove the lines of ``` that came"),
        ("battery: 400", "battery: should be a group of `key: value` lines"),
        ("communities: {a: {battery: {usd_kwh: 1}}}", "a.battery.usd_kwh: unknown key. Did you mean usd_"),
        ("communities: {a: {load_unit: kW}}", "communities.a: load_unit has no effect without load_file"),
        ("communities: {a: {load_file: meters.csv}}", "meters.csv does not exist. Did you mean meter.csv?"),
        ("communities: {../a: {}}", "'../a' cannot name a folder"),
        ("tariff: {urdb: elsewhere/rate.json}", "tariff.urdb: "),
        ("region: {counties: [Butte]}", "Add inputs.counties"),
        ("screening: {min_wind_m_s: 5}", "Add inputs.wind_map"),
        ("  wind_map_height_m: 50", "wind_map_height_m has no effect without wind_map"),
        ("  wind_map: http://127.0.0.1/speed_10m.tif", "speeds at 10 m, not at the default 100 m. Set"),
        ("  vulnerability_layer: tracts", "vulnerability_layer has no effect without vulnerability"),
        ("  counties: usa_county", "no file or named download. Did you mean usa_counties?"),
        ("  counties: dato", "dato does not exist. Did you mean datos?"),
        ("results: datos/out", "datos would also hold the results"),
        ("  places: towns.csv", "inputs.places: "),
        ("search: !!python/object/apply:os.getcwd []", "search: should be a group"),
    ],
)
def test_a_mistake_is_told_in_one_line_with_its_place(read, extra, message):
    with pytest.raises(InputError) as raised:
        read(BASE + extra)
    assert message in str(raised.value)
    assert "study.yaml" in str(raised.value) and "\n" not in str(raised.value)


def test_a_stated_height_goes_before_the_one_in_a_wind_maps_name(read):
    text = BASE + "  wind_map: http://127.0.0.1/speed_250m_cells.tif\n  wind_map_height_m: 100"
    assert read(text).inputs.wind_map_height_m == 100


def test_a_mistyped_required_key_is_not_also_called_missing(read):
    with pytest.raises(InputError, match=r"^[^\n]*Did you mean footprints\?$"):
        read(BASE.replace("footprints", "footprint"))


def test_ids_that_look_like_numbers_stay_as_typed(read):
    assert list(read(BASE + "communities:\n  0123:\n  9e12:\n  1_0:\n  no:\n").communities) == [
        "0123",
        "9e12",
        "1_0",
        "no",
    ]


def test_an_override_changes_its_keys_alone_and_its_community_alone(read, tmp_path):
    study = read(
        BASE
        + """\
battery: {usd_per_kwh: 600, usd_per_kw: 700}
outages: {utility: SCE}
communities:
  a: {battery: {usd_per_kwh: 400}, load_file: meter.csv, tariff: {urdb: rate.json}}
  b: {outages: {model: none, utility: null}}
  c:
"""
    )
    a = study.site_settings("a")
    assert (a.battery.usd_per_kwh, a.battery.usd_per_kw, a.outages.utility) == (400, 700, "SCE")
    assert named_files(a) == [tmp_path / "meter.csv", tmp_path / "rate.json"]
    assert study.site_settings("b").outages.model == "none"
    assert study.site_settings("c").digest() == study.site_settings("other").digest() != a.digest()
    again = Study.model_validate(study.model_dump(mode="json"))
    assert again == study and again.site_settings("a") == a


def test_the_copy_that_snakemake_gets_reads_back_the_same(read, tmp_path):
    study = read(
        BASE.replace("Peña Ridge", '"16:00\\_🔥"')
        + "results: out\nfinance: {discount_rate: 1.0e-5}\ncommunities: {007: {battery: {usd_per_kwh: null}}}"
    )
    with resolved_copy(study) as copy:
        assert read_study(copy) == study


def test_communities_can_share_overrides_through_an_anchor(read):
    study = read(
        BASE + "communities:\n  a: &cheap {battery: {usd_per_kwh: 1}}\n  b: {<<: *cheap, search: {seed: 5}}"
    )
    assert (study.site_settings("b").battery.usd_per_kwh, study.site_settings("b").search.seed) == (1, 5)


def test_a_facility_file_keeps_paths_relative_to_itself(read, tmp_path):
    (tmp_path / "datos/load.csv").touch()
    (tmp_path / "datos/pump.yaml").write_text("name: pump\nmethod: coverage\nload: {file: load.csv}")
    assert read(BASE + "facilities: [datos/pump.yaml]").facilities[0].load.file == tmp_path / "datos/load.csv"
    with pytest.raises(InputError, match="two facilities are named pump"):
        read(BASE + "facilities: [datos/pump.yaml, datos/pump.yaml]")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 50 + "]" * 50, "nested more than"),
        ("a: " + "[" * 600, "nested more than"),
        ("a: &a [*a]", "nested more than"),
        (
            "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)),
            "fewer aliases",
        ),
        ("#" * 5_000_001, "too large"),
        ("", "holds no settings"),
        ("name: Форт-Росс".encode("cp1251"), "code page"),
        (b"PK\x03\x04\x01", "not a text file"),
    ],
    ids=range(8),
)
def test_what_is_no_study_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


words = st.text("abc xyz-é:#%'", min_size=1, max_size=6)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | words,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3),
)


@given(content=st.dictionaries(words, values, min_size=1), flow=st.booleans())
def test_the_reader_returns_what_pyyaml_wrote(tmp_path_factory, content, flow):
    path = tmp_path_factory.getbasetemp() / "round-trip.yaml"
    path.write_text(yaml.safe_dump(content, default_flow_style=flow, allow_unicode=True), encoding="utf-8")
    assert read_yaml(path).content == content


def test_any_value_under_any_key_is_read_or_refused_plainly(read):
    from wuigrid.io.study_file import settings_from
    from wuigrid.settings.schema import dotted_keys

    base, refused = read(BASE).model_dump(mode="json", include={"name", "inputs"}), 0
    keys = [
        *Study.model_fields,
        *dotted_keys(Study),
        "communities.a",
        "communities.a.outline",
        "communities.a.pv",
    ]
    for key in keys:
        for value in (None, -1, "x%", [None], {"a": [1]}):
            for step in reversed(key.split(".")):
                value = {step: value}
            try:
                settings_from(base | value, Study, "study.yaml")
            except InputError as error:
                refused += 1
                assert str(error).startswith("study.yaml")
    assert refused > 3 * len(keys)


@given(place=st.integers(0, len(CLEAN)), typed=st.text("[]{}:,&*!|>-?'\"\\\n\t <%0\0", max_size=4))
def test_a_slip_of_the_hand_never_crashes_the_reader(tmp_path_factory, place, typed):
    path = tmp_path_factory.getbasetemp() / "slip.yaml"
    path.write_text(CLEAN[:place] + typed + CLEAN[place:], encoding="utf-8")
    with pytest.raises(InputError, match=r"slip\.yaml"):  # at the least, its inputs are not there
        read_study(path)


@pytest.mark.parametrize("name", ["config.yaml", "california.yaml"])
def test_the_shipped_studies_are_valid(name):
    assert read_study(bundled(f"config/{name}")).inputs.synthetic == (name == "config.yaml")


def test_every_commented_line_of_the_template_is_valid(tmp_path):
    text = bundled("resources/study_template.yaml").read_text().split("\n\n", 1)[1]
    content = yaml.safe_load(re.sub(r"^( *)# ", r"\1", text, flags=re.MULTILINE))
    study = Study.model_validate(content)
    assert (study.finance.discount_rate, len(study.communities)) == (0.05, 2)


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs/study-file.md"
    assert page.read_text(encoding="utf-8") == reference_page(), "run `make docs`"
