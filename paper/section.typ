// The section on one of the user's cases.
#import "common.typ": *

#let heads = (
  algorithm_error: "algorithm",
  grid_error: "grid",
  model_error: "model",
  total_error: "total",
  value: "value at the end",
  moving_norm_drift: "norm drift",
  truncation_error: "circuit’s error",
  truncation_kind: "found as",
  t: "T gates",
)

#let case-table(rows, caption) = if rows.len() > 0 {
  // A scanned key may break after its section.
  let head(key) = heads.at(key, default: key.replace(".", ".\u{200B}"))
  let renamed(row) = row.pairs().map(((key, cell)) => (head(key), cell)).to-dict()
  // A short table stays on one page.
  block(width: 100%, breakable: rows.len() > 12, figure(ruled(rows.map(renamed)), caption: caption, kind: table))
}

#let case-section(case) = {
  let shows = (
    fields: [the physical fields],
    cut: [each field at the end, by each method, on the line along $x$ where it varies most],
    spectrum: [the amplitude of each wave, by its wavenumber along $x$ and its frequency],
    errors: [the errors over time, and the change $Delta(t)$ of the norm, which the equations conserve],
    vorticity: [the vorticity beside that of `rk4`],
  )
  let groups = case.groups.join(", ", last: " and ")
  let worst = if case.groups.len() > 1 [the worst of #groups, each over its own size] else [
    #groups, over its own size]
  let subject = if case.subjects.len() > 0 [
    the observable (#case.subjects.join("; ")) at the end, over its largest size] else [
    #worst, at the worst time]
  heading(case.title)
  par(case.description)
  for warning in case.warnings { par[*Warning:* #warning] }
  case-table(case.budget, [
    The whole error of #raw(case.name): that of #subject. _Algorithm_ is the run against `rk4`, which solves
    the same equations on the same grid. _Grid_ is `rk4` against those equations without a grid, and _model_ is
    those against the real ones. _Total_ is the run against `spectral`, the converged solution of the real
    equations. #if case.estimated [An asterisk marks an estimate.]
  ])
  for remedy in case.remedies { par[*Remedy* for #remedy] }
  case-table(case.price, [
    The price of one number on an error-corrected quantum computer, read to #case.price_error. The circuit’s
    error is against `rk4`, and comes on top of that and of the grid’s and the model’s.
  ])
  par(case.price_notes.join(" "))
  case-table(case.errors, [
    The errors against `rk4`. Each is that of #worst\; the whole-state error is over the norm of all the
    variables. The norm’s drift leaves out any background.
  ])
  case-table(case.settings, [The settings.])
  case-table(case.sizes, [The sizes.])
  case-table(case.engines, [The circuit against the polynomial, where the circuit can be simulated.])
  for (file, run, kind, protocol) in case.figures {
    study-figure(
      image(data.results + "/cases/" + case.name + "/figures/" + file),
      if kind == "scan" [The error of each run of the scan.] else [
        Run #raw(run)#if protocol != "" [, under #raw(protocol)]: #shows.at(kind).
      ],
    )
  }
}
