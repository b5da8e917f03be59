"""Random equations that conserve a norm, each written once as text and once as NumPy."""

from collections.abc import Callable
from typing import Any

from numpy.random import Generator

from benchmarks.audit.problem import Box, Equations, Fields, Space, System
from benchmarks.audit.shapes import coefficient, constant, log_uniform, one_of, uniform

#: Dispersion makes the harmonics far faster than the wave, so its rate counts this many times.
HARMONICS_RATE = 8


def _system(
    rng: Generator, texts: dict[str, str], rates: Callable[[Fields, Space], Fields], **known: Any
) -> System:
    """By default the norm has equal weights, and all fields start at like sizes."""
    excited = {field: uniform(rng, 0.3, 1) for field in texts}
    defaults: dict[str, Any] = {"scales": dict.fromkeys(texts, 1.0), "excited": excited}
    return System({"equations": texts}, Equations(rates), **(defaults | known))


def advection(rng: Generator, box: Box, wavenumber: float) -> System:
    """Transport along x at a speed that may vary, in the form that conserves ∫u²."""
    mean = uniform(rng, 0.3, 2)
    varies = rng.random() < 0.6
    speed = coefficient(rng, box, mean) if varies else constant(mean)

    def rates(f: Fields, space: Space) -> Fields:
        """The mean of the advective and the conservative form."""
        c = speed.at(space.x)
        return {"u": -(c * space.slope(f["u"]) + space.slope(c * f["u"])) / 2}

    texts = {"u": f"-(({speed.text})*dx(u) + dx(({speed.text})*u))/2"}
    steady = () if varies else ("u",)
    return _system(rng, texts, rates, frequency=mean * wavenumber, nonlinearity=0, steady=steady)


def burgers(rng: Generator, box: Box, wavenumber: float) -> System:
    """Burgers' equation along every axis, at times on a mean flow."""
    drift = one_of(rng, (0, 0, uniform(rng, 0.3, 1.5)))
    axes = range(len(box.lengths))

    def rates(f: Fields, space: Space) -> Fields:
        """The flow's transport of itself."""
        return {"u": -f["u"] * sum(space.slope(f["u"], axis) for axis in axes)}

    return _system(
        rng,
        {"u": "-u*dx(u)" if len(axes) == 1 else "-u*(dx(u) + dy(u))"},
        rates,
        frequency=drift * wavenumber,
        nonlinearity=len(axes) * wavenumber,
        steady=("u",),
        background={"u": drift} if drift else {},
    )


def kdv(rng: Generator, box: Box, wavenumber: float) -> System:
    """The Korteweg-de Vries equation."""
    steepening = one_of(rng, (1, 6))
    dispersion = log_uniform(rng, 0.01, 1)

    def rates(f: Fields, space: Space) -> Fields:
        """Steepening and dispersion."""
        u = f["u"]
        return {"u": -steepening * u * space.slope(u) - dispersion * space.slope(u, order=3)}

    return _system(
        rng,
        {"u": f"-{steepening}*u*dx(u) - {dispersion}*dx(dx(dx(u)))"},
        rates,
        frequency=HARMONICS_RATE * dispersion * wavenumber**3,
        nonlinearity=steepening * wavenumber,
        steady=("u",),
    )


def three_wave(rng: Generator, box: Box, wavenumber: float) -> System:
    """A pump that decays into two waves of other speeds, of which one may be a faint seed."""
    speeds = {field: uniform(rng, -1, 1) for field in "abc"}
    gain = uniform(rng, 0.5, 2)

    def rates(f: Fields, space: Space) -> Fields:
        """Each wave's transport, and the product of the other two."""
        products = {"a": -2 * f["b"] * f["c"], "b": f["a"] * f["c"], "c": f["a"] * f["b"]}
        return {name: speeds[name] * space.slope(f[name]) + gain * products[name] for name in f}

    texts = {
        "a": f"{speeds['a']}*dx(a) - 2*{gain}*b*c",
        "b": f"{speeds['b']}*dx(b) + {gain}*a*c",
        "c": f"{speeds['c']}*dx(c) + {gain}*a*b",
    }
    excited = {"a": 1.0, "b": one_of(rng, (0.5, log_uniform(rng, 1e-4, 0.1)))}
    return _system(rng, texts, rates, frequency=wavenumber, nonlinearity=2 * gain, excited=excited)


def sound(rng: Generator, box: Box, wavenumber: float) -> System:
    """The wave equation with a speed that varies, in q = p/c and a velocity for each axis."""
    mean = uniform(rng, 0.5, 2)
    speed = coefficient(rng, box, mean)
    velocities = ("v", "w")[: len(box.lengths)]

    def rates(f: Fields, space: Space) -> Fields:
        """Compression, and the pressure's gradient."""
        c = speed.at(space.x)
        divergence = sum(space.slope(f[name], axis) for axis, name in enumerate(velocities))
        forces = {name: space.slope(c * f["q"], axis) for axis, name in enumerate(velocities)}
        return {"q": c * divergence} | forces

    slopes = dict(zip(velocities, ("dx", "dy"), strict=False))
    divergence = " + ".join(f"{slope}({name})" for name, slope in slopes.items())
    texts = {"q": f"({speed.text})*({divergence})"}
    texts |= {name: f"{slope}(({speed.text})*q)" for name, slope in slopes.items()}
    return _system(
        rng,
        texts,
        rates,
        frequency=mean * wavenumber,
        nonlinearity=0,
        excited=dict.fromkeys(one_of(rng, [("q",), ("q", "v")]), 1.0),
        steady=velocities,
    )


def shallow_water(rng: Generator, box: Box, wavenumber: float) -> System:
    """Long waves that steepen, in the symmetric form that conserves ∫g·h² + u²."""
    gravity = uniform(rng, 0.5, 4)

    def rates(f: Fields, space: Space) -> Fields:
        """The flux of the height, and the forces on the flow."""
        depth = 1 + f["h"] / 2
        force = -gravity * depth * space.slope(f["h"])
        return {"h": -space.slope(depth * f["u"]), "u": force - 1.5 * f["u"] * space.slope(f["u"])}

    return _system(
        rng,
        {"h": "-dx((1 + h/2)*u)", "u": f"-{gravity}*(1 + h/2)*dx(h) - 1.5*u*dx(u)"},
        rates,
        scales={"h": gravity**0.5, "u": 1.0},
        frequency=gravity**0.5 * wavenumber,
        nonlinearity=2 * gravity**0.5 * wavenumber,
        steady=("h", "u"),
    )


def spin_wave(rng: Generator, box: Box, wavenumber: float) -> System:
    """The Landau-Lifshitz equation, about a uniform spin along its third axis."""
    cycles = [("a", "b", "c"), ("b", "c", "a"), ("c", "a", "b")]

    def rates(f: Fields, space: Space) -> Fields:
        """The spin crossed with its curvature."""
        curvature = {name: space.slope(f[name], order=2) for name in f}
        return {i: f[j] * curvature[k] - f[k] * curvature[j] for i, j, k in cycles}

    return _system(
        rng,
        {i: f"{j}*lap({k}) - {k}*lap({j})" for i, j, k in cycles},
        rates,
        frequency=2 * wavenumber**2,
        nonlinearity=2 * wavenumber**2,
        excited={"a": 1.0, "b": uniform(rng, 0.3, 1)},
        steady=("a", "b", "c"),
        background={"c": 1.0},
    )


def top(rng: Generator, box: Box, wavenumber: float) -> System:
    """Euler's equations for a rigid body's angular momentum."""
    first = uniform(rng, 0.2, 1)
    second = uniform(rng, 0.2, 1)

    def rates(f: Fields, space: Space) -> Fields:
        """Each component's product of the other two."""
        return {
            "a": -first * f["b"] * f["c"],
            "b": (first + second) * f["a"] * f["c"],
            "c": -second * f["a"] * f["b"],
        }

    texts = {"a": f"-{first}*b*c", "b": f"({first} + {second})*a*c", "c": f"-{second}*a*b"}
    return _system(rng, texts, rates, frequency=0, nonlinearity=first + second)


def oscillators(rng: Generator, box: Box, wavenumber: float) -> System:
    """One oscillator that drives another through its square, at times in resonance."""
    second = one_of(rng, (2.0, uniform(rng, 0.3, 3)))
    gain = uniform(rng, 0.3, 2)

    def rates(f: Fields, space: Space) -> Fields:
        """Two rotations, and their coupling."""
        return {
            "a": f["b"] - gain * f["a"] * f["p"],
            "b": -f["a"],
            "p": second * f["q"] + gain * f["a"] ** 2,
            "q": -second * f["p"],
        }

    texts = {
        "a": f"b - {gain}*a*p",
        "b": "-a",
        "p": f"{second}*q + {gain}*a^2",
        "q": f"-{second}*p",
    }
    excited = {field: uniform(rng, 0.3, 1) for field in one_of(rng, ("a", "ab", "abp"))}
    return _system(rng, texts, rates, frequency=max(1, second), nonlinearity=gain, excited=excited)


def weak_beside_strong(rng: Generator, box: Box, wavenumber: float) -> System:
    """A fast and faint oscillator, whose frequency a slow and strong one moves."""
    fast = log_uniform(rng, 1, 20)
    gain = uniform(rng, 0.3, 2)

    def rates(f: Fields, space: Space) -> Fields:
        """Two rotations, of which the second follows the first."""
        turning = fast + gain * f["a"]
        return {"a": f["b"], "b": -f["a"], "p": turning * f["q"], "q": -turning * f["p"]}

    texts = {"a": "b", "b": "-a", "p": f"({fast} + {gain}*a)*q", "q": f"-({fast} + {gain}*a)*p"}
    excited = {"a": 1.0, "p": log_uniform(rng, 1e-8, 1e-2)}
    return _system(rng, texts, rates, frequency=fast**0.5, nonlinearity=gain, excited=excited)
