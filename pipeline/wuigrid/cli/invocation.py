"""Starting Snakemake in this process. The result is its exit status, or the message that it ended with."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from wuigrid.bundle import bundled

_CLUSTER_ARGUMENTS = {"--profile", "--executor", "--max-jobs-per-timespan"}


@dataclass(frozen=True)
class Invocation:
    """One run of the workflow."""

    target: str
    study_file: Path
    cores: int
    profile: Path | None = None
    further_arguments: Sequence[str] = ()  # Snakemake's own

    def run(self) -> str | int:
        try:
            if self.profile or self.further_arguments or os.environ.get("SNAKEMAKE_PROFILE"):
                return self._through_its_command_line()
            return self._through_its_api()
        except SystemExit as ending:
            return ending.code or 0

    def _through_its_api(self) -> int:
        """A plain local run, which is spared the half second that Snakemake takes to build its parser.

        The settings are those of workflow/profiles/default.
        """
        from snakemake.api import SnakemakeApi
        from snakemake.scheduling import greedy
        from snakemake.settings import types as settings

        with SnakemakeApi(settings.OutputSettings()) as api:
            try:
                workflow = api.workflow(
                    settings.ResourceSettings(cores=self.cores),
                    settings.ConfigSettings(configfiles=[self.study_file]),
                    snakefile=bundled("workflow/Snakefile"),
                )
                dag = workflow.dag(
                    settings.DAGSettings(targets=frozenset({self.target}), force_incomplete=True)
                )
                dag.execute_workflow(
                    execution_settings=settings.ExecutionSettings(
                        keep_going=True, lock=False, latency_wait=5
                    ),
                    scheduling_settings=settings.SchedulingSettings(scheduler="greedy"),
                    scheduler_settings=greedy.SchedulerSettings(),
                )
            except Exception as error:
                api.print_exception(error)
                return 1
        return 0

    def _through_its_command_line(self) -> int:
        from snakemake.cli import args_to_api, parse_args
        from snakemake.exceptions import print_exception

        arguments = [self.target, "--snakefile", str(bundled("workflow/Snakefile"))]
        if self.profile:
            arguments += ["--profile", str(self.profile), "--local-cores", str(self.cores)]
        else:
            arguments += ["--cores", str(self.cores)]
        arguments += ["--workflow-profile", str(bundled("workflow/profiles/default/config.yaml"))]
        arguments += ["--configfile", str(self.study_file), *self.further_arguments]
        try:
            parser, options = parse_args(arguments)
            if not _CLUSTER_ARGUMENTS & {argument.split("=")[0] for argument in arguments}:
                # Only a cluster's queue needs a rate limit, and no argument lifts it. Under one,
                # Snakemake 9.27 wakes once more a second for every job that has ended.
                options.max_jobs_per_timespan = None
            return 0 if args_to_api(options, parser) else 1
        except Exception as error:
            print_exception(error)
            return 1
