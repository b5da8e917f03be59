"""The paper's plasma: a cold electron fluid and its electromagnetic field, on a periodic grid.

With the electrons' density n = n₀ + ε₀∇·E/q, their charge q and their mass m, it obeys

    ∂u/∂t = -u·∇u + (q/m)(E + u×B),    ∂E/∂t = ∇×B/(ε₀μ₀) - (q/ε₀)·n·u,    ∂B/∂t = -∇×E.

docs/method.md says how the stencils approximate n.
"""
