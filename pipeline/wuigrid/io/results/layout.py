"""Where each file lies in a results folder."""

from dataclasses import dataclass
from pathlib import Path

from wuigrid.io.results.receipts import SUFFIX

FORMAT_VERSION = 1  # of run.json and the files that it stands for
# The columns of sites.csv that a community's design depends on, with their types
SITE_COLUMNS_OF_DESIGN = {
    "community_id": str,
    "n_homes": int,
    "wire_m": float,
    "wind_m_s": float,
    "station": str,
    "climate_zone": str,
    "latitude": float,
    "larger_settlement_km": float,
    "hazard_share": float,
}


@dataclass(frozen=True)
class Layout:
    """Paths under one results folder. Arguments may be Snakemake wildcards.

    A `variant` is the digest of the settings that shape a file, so a community that overrides them gets a
    file of its own and leaves the shared one alone.
    """

    root: Path

    @property
    def run(self) -> Path:
        return self.root / "run.json"

    @property
    def screening(self) -> Path:
        return self.root / "screening"

    @property
    def sites(self) -> Path:
        """Every community to design: the eligible ones, and those that the study names or draws."""
        return self.screening / "sites.csv"

    @property
    def site_buildings(self) -> Path:
        return self.screening / "site_buildings.parquet"

    @property
    def conditions(self) -> Path:
        return self.root / "conditions.csv"

    @property
    def conditions_warnings(self) -> Path:
        return self.root / "conditions" / "warnings.json"

    @property
    def places(self) -> Path:
        """All that the local inputs say of each community, before any setting is laid over it."""
        return self.root / "conditions" / "places.parquet"

    @property
    def place_digests(self) -> Path:
        return self.root / "conditions" / "digests.json"

    @property
    def hubs(self) -> Path:
        """Each community's nearest site for a hub. It is there only if the study has such sites."""
        return self.root / "conditions" / "hubs.csv"

    @property
    def report(self) -> Path:
        return self.root / "report"

    @property
    def paper(self) -> Path:
        return self.root / "paper"

    def epw(self, station: str) -> Path:
        """The station's weather, checked and with short gaps filled."""
        return self.root / "weather" / station / "weather.epw"

    def weather(self, station: str) -> Path:
        return self.root / "weather" / station / "weather.parquet"

    def solar(self, station: str, variant: str) -> Path:
        return self.root / "weather" / station / f"solar-{variant}.parquet"

    def house(self, station: str, zone: str, run: str, variant: str) -> Path:
        return self.root / "houses" / station / zone / f"{run}-{variant}.parquet"

    def given(self, name: str) -> Path:
        """What was read from a user's tariff, outage log, power curve or meter."""
        return self.root / "inputs" / "given" / f"{name}.json"

    @property
    def report_memory(self) -> Path:
        """What one report keeps for the next. It lies outside the report, which is for sending to people."""
        return self.root / ".report"

    def community(self, community_id: str) -> Path:
        return self.root / f"communities/{community_id}"

    def community_record(self, community_id: str) -> Path:
        """The community's status, warnings and list of files."""
        return self.community(community_id) / "community.json"

    def community_conditions(self, community_id: str) -> Path:
        """The climate and the load that the community is designed for."""
        return self.root / "conditions" / "communities" / f"{community_id}.parquet"

    def design_receipt(self, community_id: str) -> Path:
        return self.community(community_id) / f"design{SUFFIX}"

    def pricing_receipt(self, community_id: str) -> Path:
        return self.community(community_id) / f"pricing{SUFFIX}"

    def job_receipt(self, job: str) -> Path:
        """`job` is the name of its log: the rule's, followed by any wildcard."""
        return self.root / "receipts" / f"{job}{SUFFIX}"

    def facility(self, name: str) -> Path:
        return self.root / "facilities" / name
