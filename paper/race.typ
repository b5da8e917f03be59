#import "common.typ": *

#let power(density, side, window) = "race." + density + "." + side + "." + window + ".power"
#let far(density, key) = "race." + density + ".far." + key
#let densities = ("uniform", "varying")

= A fair race <race>

*At $m = 2$ the method is second-order perturbation theory.* Write @system as $dot(bold(x)) = L bold(x) + Q(bold(x), bold(x))$. As $Lambda$ grows,
the terms that turn one particle into two fade. The states with two particles then hold the square of the linear solution $bold(x)_1$,
and those with one hold $bold(x)_1 + bold(x)_2$, where $dot(bold(x))_2 = L bold(x)_2 + Q(bold(x)_1, bold(x)_1)$. If the density is uniform, a Fourier mode $bold(q)$
of $bold(x)_2$ is a sum over the pairs of waves $(bold(k), bold(q) - bold(k))$, and its integral over time has a closed form.
#given(n("law.pairs.carleman") < 1e-12, calc.abs(n("law.pairs.power") + 2) < 0.05, n("law.pairs.expm") < 1e-9)[
  That sum equals Carleman's limit to #rough("law.pairs.carleman"), and `expm` approaches it as $1 slash Lambda^2$ (@law-figure).
]
So the circuit's rival need not step through time at all.

*The rules.* Following Montanaro and Pallister @montanaro2016, we fix the answer and its error, and let each side choose its means. The
plasma starts with $bold(E) = bold(B) = 0$, and with a flow of equal amplitudes and random phases in all modes up to $k_max = omega_p slash c$. The cube is
$K$ of those wavelengths a side, and we scan $K$, not the grid. The run lasts while light crosses a quarter of the cube, and the RMS speed is such
that $u k_max T$ = #f("race.strength"). The density is uniform, or varies by #percent("race.contrast") as one cosine. The answer is the mode $(K, K, 0)$ of $bold(B)$, which
the flow drives at second order. Its total error, against the converged true fluid, may be #percent("race.error") of its difference from the linear answer. We take both as
an RMS over the six modes of that kind, since one could be right by chance.

The classical side takes the cheapest of four methods: a pseudo-spectral solver with the coarsest grid and fewest steps that suffice, `rk4`, `upwind`, and the sum over pairs. We run them,
count their operations, and assume #f("race.operations_per_second") a second. The circuit has the evolving density of @density, and its gates are counted as in @price.
No simulator could run it, so we compute its answer by perturbation theory on its grid, and predict $Lambda$'s part from the stencil. The readout has the rest of the
error, and no part of that may cancel another. We price it twice: as built, and with a _free preparation_ of the initial state, which no better loader could beat. The circuit takes the stencil, grid and $Lambda$ that make
the second price least. For the varying density that search starts from the uniform one's choice.
Before the race we fixed what would count as a speed-up: for either density, the circuit's time must grow as a power of $K$ that is
below the classical one, by a margin for which we try 0.1 and 0.5. That must hold in a fit to the small sizes, and again from there to a larger one, the _far point_.
The mode and the density were chosen later, after trial runs, and both choices favour the circuit.

#study-figure(picture("quantum_advantage"))[
  The race. Each marker is a count of gates or operations at settings that meet the error; those from $K$ = #f("race.first_recorded") were #recorded("large_race"). The circuit's
  times are those of the modelled machine. Solid lines are fits up to $K$ = #f("race.largest_fitted"), and dotted lines extrapolate them to the far point. Crosses are CPU times
  of our NumPy code on one core.
] <advantage>

#figure(
  ruled(data.tables.race.filter(row => row.size in ("2", f("race.largest_fitted"), f(far("uniform", "size")))).map(row => (
    density: row.density,
    size: row.size,
    "classical method": row.method,
    "its error": row.method_error,
    "its time (s)": row.classical_seconds,
    points: row.points,
    "stencil's order": row.accuracy,
    rescale: row.rescale,
    "error before readout": row.error,
    repetitions: row.repetitions,
    "circuit (s)": row.seconds,
    "with free preparation (s)": row.free_seconds,
  ))),
  caption: [Each side's choice at three sizes $K$ of the race. The columns from $N_x$ on are the circuit's, at $m = 2$.],
  kind: table,
) <race-table>

#given(
  f(far("uniform", "method")) == "pairs", f(far("varying", "method")) == "spectral",
  n("race.control.least_error") > 2 * n("race.error"), n("race.rk4.least_error") > n("race.error"), n("race.upwind.least_error") > n("race.error"),
)[
  *The outcome* is in @advantage and @race-table. With a uniform density the sum over pairs is the cheapest classical method, except at the smallest size. It misses the varying density's answer by
  at least #percent("race.control.least_error"), and there the pseudo-spectral solver is the cheapest; for the same work, `rk4` and `upwind` are far off.
]
#given(n("race.free.least_ratio") > 1e9)[
  The circuit is slower at every size of the race, by a factor of at least #f("race.free.least_ratio"), even with a free preparation. At $K$ = #f(far("varying", "size"))
  with the varying density it takes #rough(far("varying", "years")) years, or #rough(far("varying", "free_years")) without the preparation, for a number that our classical code gave in
  #rough(far("varying", "cpu_seconds")) s.
]
#given(calc.abs(n("race.checked.expm.over_predicted") - 1) < 0.25, n("race.checked.expm.error") < n("race.error"), n("race.checked.truth.error") < 0.02 * n("race.error"))[
  A real `expm` run at the settings chosen for $K$ = #f("race.checked.size") and the uniform density has the error #percent("race.checked.expm.error"), where we predict #percent("race.checked.predicted").
]
#given(n("race.third_order") > 1)[At the same $Lambda$, $m = 3$ costs at least #rough("race.third_order") times more.]

#given(n("race.gain.prepared.fitted") < 0, n("race.gain.prepared.far") < 0)[
  With its preparation the circuit also falls further behind as $K$ grows, since every repetition must load all the phases. For the varying density its time has the fitted power
  #rough(power("varying", "prepared", "fitted")), against the classical #rough(power("varying", "classical", "fitted")).
]
#given(verdict("speedup") == "undecided", n("race.gain.free.fitted") > 0.5, n("race.gain.free.far") < 0.1)[
  With a free preparation the fitted power is #rough(power("varying", "free", "fitted")), which would count as a speed-up. But it fails its check: the far point lies
  #rough("race.varying.free.far_over_fit") times above that fit, and up to it the powers are #rough(power("varying", "free", "far")) and #rough(power("varying", "classical", "far")).
  By our criterion the speed-up is therefore _undecided_, and we extrapolate to no break-even.
]
A tie in the powers is what one would expect. The queries grow as $K$. Since $Lambda$ grows as $K$ while the speed falls as $1 slash K$, the repetitions grow as $K^3$: half of that
power is from the root of the number of cells, and half from the smallness of one mode among $K^3$. That makes $K^4$, which is the pseudo-spectral solver's cost but for a logarithm.
This is one family of flows and one draw of their phases, and its answer is weak: at most #percent("race.signal") of an initial wave.
