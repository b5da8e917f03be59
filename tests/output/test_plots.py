import numpy as np
import pytest
import xarray as xr

from helpers import sine
from kvn_plasma import InteractionSystem, KvnError, plot_trajectory, run_case
from kvn_plasma.output.fields import moving_fields
from kvn_plasma.output.waves import draw_cut, draw_spectrum, wave_spectrum

TIME = {"dt": 0.25, "steps": 8}
TURN = {"equations": {"a_b_c": "p", "p": "-a_b_c"}, "time": TIME}


def test_the_spectrum_finds_a_wave_with_its_direction_and_amplitude():
    t, x = xr.DataArray(np.arange(200) / 4, dims="time"), xr.DataArray(np.arange(16.0), dims="x")
    k = 3 * np.pi / 8
    field = 5 + 0.2 * np.cos(k * x - 1.7 * t) + 0.05 * np.cos(k * x + 4 * t)
    spectrum = wave_spectrum(field.T.assign_coords(time=t, x=x))
    for own, omega, amplitude in ((k, 1.7, 0.2), (-k, 4, 0.05)):
        line = spectrum.sel(k=own, method="nearest")
        assert float(line.idxmax()) == pytest.approx(omega, abs=0.04)
        assert float(line.max()) == pytest.approx(amplitude, rel=0.04)


def test_own_names_are_drawn_as_text(tmp_path):
    wave = run_case(TURN | {"grid": {"points": 4}, "initial": {"p": "sin(2*pi*x/Lx)"}}, "rk4")
    figure = plot_trajectory(wave, tmp_path / "wave.svg")
    assert [axes.get_title() for axes in figure.axes[:2]] == ["a_b_c", "$p$"]
    ordinary = run_case(TURN | {"initial": {"p": 1}}, "rk4")
    figure = plot_trajectory(ordinary, str(tmp_path / "turn.png"))
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["a_b_c", "p"]
    assert (draw_cut({"rk4": ordinary}), draw_spectrum(ordinary)) == (None, None)
    with pytest.raises(KvnError, match="must end in"):
        plot_trajectory(wave, tmp_path / "wave.txt")


def test_a_systems_variables_are_curves():
    case = InteractionSystem(2, [([0, 1], [1, -1])]).case([0, 1], time=TIME)
    assert len(plot_trajectory(run_case(case, "spectral")).axes[0].lines) == 2


def test_a_cut_has_each_method_and_each_field_that_moves_in_any_units():
    plasma = {"density": 1e24, "charge": -1e-12, "continuity": True}
    case = sine(plasma=plasma, initial={"u_x": "0.01*sin(2*pi*x/Lx)", "E_x": 0, "B_z": 0})
    case["time"] = TIME | {"save_steps": [3], "save_every": 2, "steps": 17}
    runs = {method: run_case(case, method) for method in ("rk4", "spectral")}
    assert moving_fields(runs["rk4"]) == ["u_x", "E_x", "n"]
    assert [len(axes.lines) for axes in draw_cut(runs).axes] == [2, 2, 2]
    assert draw_spectrum(runs["rk4"]) is not None
