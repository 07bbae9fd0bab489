from functools import partial
from pathlib import Path

from wuigrid.communities.design import design_communities
from wuigrid.communities.fingerprints import DesignOrder, PlannedCommunity
from wuigrid.io.results.layout import Layout
from wuigrid.runner.job import communities_to_redo, is_forced, job
from wuigrid.settings.design.site import SiteSettings

with job(snakemake) as work:
    params = snakemake.params
    work.receipts = design_communities(
        DesignOrder(Layout(Path()), SiteSettings(**params.settings), params.wind_map_height_m, params.code),
        [PlannedCommunity(**community) for community in params.communities],
        named=params.named,
        force=bool(communities_to_redo()) or is_forced(snakemake),
        progress=partial(print, flush=True),
    )
