"""Makes a model of a user's own equations: reads them, finds their norm, and puts them on a grid.

| step | modules |
| --- | --- |
| Multiply the formulas out into polynomials. | `expansion`, with `coefficients` for what varies |
| Find the norm that they conserve. | `conservation`, on the values of `trials` |
| Write each term in distinct variables. | `by_parts`, and then `stencils` or `triples` |

`model` takes these steps in turn. docs/equations.md has the user's view of them.
"""
