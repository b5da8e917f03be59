#import "common.typ": *

Of #f("claims.all") checkable claims, *#f("claims.reproduced") are reproduced*,
*#f("claims.reproduced with other settings") are reproduced with other settings*, and
*#f("claims.not reproduced") are not*. The mapping, the circuit and the bounds hold, and all six
figures can be redrawn. The main difference is the protocol. The paper analyses an algorithm that
encodes once (`coherent`); at these orders it loses the nonlinear solution early, with a relative
error of #f("case_b.m4_coherent.qsvt.max_error") in Case B at the highest order. The accurate published curves
decode and re-encode at each step (`reencode`, error #f("case_b.m4_reencode.qsvt.max_error")), which
the claimed speed-up does not cover. We thank the authors for publishing their data, without which
the settings behind the figures could not have been found.

#let marks = (
  "reproduced": (rgb("0072B2"), "yes"),
  "reproduced with other settings": (rgb("A36200"), "other settings"),
  "not reproduced": (rgb("B02A00"), "no"),
)
#let mark(key, value) = if key == "verdict" {
  text(fill: marks.at(value).at(0), weight: "bold", marks.at(value).at(1))
} else { value }

#tabulate(
  "claims",
  size: 7.8pt,
  keys: ("claim", "paper", "measured", "verdict"),
  columns: (2.6fr, 0.95fr, 1.35fr, auto),
  cell: mark,
)[
  The ledger. The column "paper" is quoted or paraphrased from it; the measurements are computed. The verdict says
  whether the claim is reproduced. @evidence says what each measurement is.
]

#pagebreak()

#tabulate(
  "claims",
  size: 7.6pt,
  keys: ("claim", "evidence"),
  columns: (1fr, 1.5fr),
)[
  The evidence for each verdict. The tests and their tolerances are in `config/claims.yaml`.
] <evidence>
