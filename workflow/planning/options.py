"""Reads how Snakemake was called. No other code does, and this changes none of it."""

import sys
from typing import Any


def _for_rule(given: Any) -> Any:
    """Turn a value or an expression of the command line into a value or a function for a rule."""
    if not hasattr(given, "evaluate"):
        return given
    return lambda wildcards, **known: given.evaluate(wildcards, **known).value


class Options:
    """The options of Snakemake's command line and profile that the rules need to know.

    Snakemake applies an option only to the rule that it names. The methods here let one name, such
    as `simulate_CASE` or `study`, stand for several rules.

    Args:
        workflow: Snakemake's object of that name.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def resources(self, *rules: str) -> dict[str, Any]:
        """Return what `--set-resources` gives these `rules`, by resource. A later rule wins."""
        given = self._workflow.resource_settings.overwrite_resources
        resources = {}
        for rule in rules:
            if rule in given:
                for name, value in given[rule].items():
                    resources[name] = _for_rule(value)
        return resources

    def threads(self, *rules: str) -> Any:
        """Return what `--set-threads` gives these `rules`, or else None. A later rule wins."""
        given = self._workflow.resource_settings.overwrite_threads
        for rule in reversed(rules):
            if rule in given:
                return _for_rule(given[rule])
        return None

    def forces(self, *rules: str) -> bool:
        """Tell whether `--forcerun` names any of these `rules`."""
        forced = self._workflow.dag_settings.forcerun
        return not set(rules).isdisjoint(forced)

    @property
    def on_cluster(self) -> bool:
        """Whether jobs run on other machines. It is known only once the Snakefile is parsed."""
        return self._workflow.non_local_exec

    @property
    def limits_memory(self) -> bool:
        """Whether `--resources` says how much memory all jobs may take together."""
        return "mem_mb" in self._workflow.resource_settings.resources

    @property
    def python(self) -> str:
        """The Python that `script:` takes, for a `shell:` rule to take too."""
        methods = {method.name for method in self._workflow.deployment_settings.deployment_method}
        return "python" if "CONDA" in methods else sys.executable
