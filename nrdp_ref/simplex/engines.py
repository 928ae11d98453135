"""The choice of engine."""

from __future__ import annotations

from nrdp_ref.result import Basis
from nrdp_ref.simplex.arithmetic import STANDARD, fastest
from nrdp_ref.simplex.clock import Clock
from nrdp_ref.simplex.dense import DenseTableau
from nrdp_ref.simplex.form import Form
from nrdp_ref.simplex.sparse import SparseTableau
from nrdp_ref.simplex.tableau import Tableau

_SMALL_TABLEAU = 1_000
_MANY_NONZEROS = 15_000


def new_tableau(engine: str, form: Form, clock: Clock, basis: Basis) -> Tableau:
    nonzeros = sum(map(len, form.rows))
    if engine == "dense" or (engine == "auto" and _suits_dense(form, basis, nonzeros)):
        return DenseTableau(form, basis, clock)
    return SparseTableau(form, basis, clock, fastest() if nonzeros > _MANY_NONZEROS else STANDARD)


def _suits_dense(form: Form, basis: Basis, nonzeros: int) -> bool:
    """A small tableau, or a full one from the slack basis, where many pivots are ahead."""
    cells = len(form.rows) * form.width
    return cells <= _SMALL_TABLEAU or (4 * nonzeros >= cells and min(basis.basic, default=0) >= form.width)
