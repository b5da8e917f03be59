# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
"""
# Explore a case

The workflow writes this notebook afresh when the case changes, so work on a copy in this folder.
"""

# %%
# %matplotlib inline
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display

from kvn_plasma import field_errors, open_trajectory

# %% tags=["parameters"]
files = []  # the case's trajectories, each at RUN/METHOD.nc
project = "."  # the workflow's folder, which data files are relative to

# %%
runs = {}  # the trajectories, by run and then by method
for file in map(Path, files):
    runs.setdefault(file.parent.name, {})[file.stem] = open_trajectory(file)

run = next(iter(runs.values()))  # choose another by name: runs["..."]
truth = run["rk4"]  # the same equations on the same grid; the table has the total error too
print(truth.attrs["title"])
print({name: list(methods) for name, methods in runs.items()})

warnings = []
for trajectory in run.values():
    warnings += trajectory.attrs["warnings"].splitlines()
for line in dict.fromkeys(warnings):  # each only once
    if line:
        print("warning:", line)

# %% [markdown]
# ## Parameters and errors

# %%
pd.read_csv("table.csv").drop(columns=["case", "title"])

# %% [markdown]
# ## One trajectory
#
# Each is an xarray dataset of the physical fields. Its `case` attribute holds the resolved case.

# %%
display(truth)

# %% [markdown]
# ## A field
#
# Over time, and over space too in 1D. At the end in 2D, and in the middle plane in 3D.

# %%
variation = {field: float(truth[field].std("time").max()) for field in truth.data_vars}
name = max(variation, key=variation.get)  # or choose a field by its name
figure, grid = plt.subplots(
    1, len(run), figsize=(3.6 * len(run), 3), squeeze=False, layout="constrained"
)
for axes, (method, trajectory) in zip(grid[0], run.items(), strict=True):
    field = trajectory[name]
    if "y" in field.dims:
        field = field.isel(time=-1)
    if "z" in field.dims:
        field = field.isel(z=field.sizes["z"] // 2)
    if field.ndim > 1:
        field.plot(ax=axes, y=field.dims[1])
    else:
        field.plot(ax=axes)
    axes.set_title(f"{method} {trajectory.attrs.get('engine', '')}")

# %% [markdown]
# ## The error against `rk4`
#
# Each field or vector is measured against its own size, and the worst is shown.

# %%
figure, axes = plt.subplots(layout="constrained")
for method, trajectory in run.items():
    if method != "rk4":
        worst = field_errors(trajectory, truth).to_dataarray().max("variable")
        axes.semilogy(truth["time"][1:], worst[1:], label=method)
axes.set(xlabel="time", ylabel="worst field error")
if len(run) > 1:
    figure.legend(loc="outside upper center", ncols=3)

# %% [markdown]
# ## Next
#
# `run_case` takes a mapping with the keys of a case file, so a variation needs no new file:
#
# ```python
# import contextlib, json
# from kvn_plasma import run_case
#
# case = json.loads(run.get("qsvt", truth).attrs["case"])
# case["kvn"]["rescale"] = 10
# with contextlib.chdir(project):
#     other = run_case(case, "expm")
# ```
