"""Print the benchmarks as a Markdown table."""

import argparse
from importlib import import_module

from kvn_plasma.support.threads import thread_count

GROUPS = {
    "case_d": "case_d.evolution",
    "hamiltonian": "hamiltonian.build",
    "circuit": "circuit.step",
    "price": "circuit.price",
    "prediction": "prediction.prediction",
    "plasma": "plasma.targets",
    "tuning": "tuning.targets",
    "workflow": "workflow.paper",
    "kernel": "case_d.bandwidth",
    "scaling": "scaling.growth",
    "sectors": "sectors.runs",
    "sectors_memory": "sectors.growth",
    "sectors_kernel": "sectors.bandwidth",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    chosen = [GROUPS[name].split(".") for name in parser.parse_args().only]
    try:
        groups = [getattr(import_module(f"benchmarks.{file}"), name) for file, name in chosen]
    except ModuleNotFoundError as error:
        raise SystemExit(f"{error}. Run: ./run pip install -e '.[benchmarks]'") from None
    print(f"On {thread_count()} threads.\n")
    print("| work | baseline | measured | target | met |\n| --- | --- | --- | --- | --- |")
    for group in groups:
        for *cells, met in group():
            verdict = "" if met is None else "yes" if met else "no"
            print(f"| {' | '.join([*map(str, cells), verdict])} |", flush=True)


if __name__ == "__main__":
    main()
