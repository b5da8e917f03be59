"""Records what made the results: commit, packages, resolved config, and each output's checksum."""

import platform
from importlib.metadata import distributions
from pathlib import Path

from planning.checksums import sha256_of
from scripts.job import Job, run_script


def _visible_files(paths: list[Path]) -> list[Path]:
    """List the files at these `paths` in order, with a folder's files in place of the folder."""
    files: list[Path] = []
    for path in paths:
        files += path.iterdir() if path.is_dir() else [path]
    return sorted(file for file in files if not file.name.startswith("."))


def main(job: Job) -> None:
    """Write the manifest to the output `json`.

    It has the params `origin` and `cases`, and the checksum of each file in the input `results`.
    """
    root = job.output.json.parent
    files = _visible_files(job.input.results)
    versions = sorted((package.name, package.version) for package in distributions())
    job.write(
        {
            **job.params.origin,
            "python": platform.python_version(),
            "packages": dict(versions),
            "cases": job.params.cases,
            "sha256": {str(file.relative_to(root)): sha256_of(file) for file in files},
        }
    )


if __name__ == "__main__":
    run_script(main, globals())
