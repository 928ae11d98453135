"""The choice of engine."""

from __future__ import annotations

from nrdp_ref.linalg.arithmetic import STANDARD, fastest
from nrdp_ref.result import Basis
from nrdp_ref.runtime.clock import Clock
from nrdp_ref.simplex import tuning
from nrdp_ref.simplex.engines.dense import DenseTableau
from nrdp_ref.simplex.engines.tableau import Tableau
from nrdp_ref.simplex.form import Form


def new_tableau(engine: str, form: Form, clock: Clock, basis: Basis) -> Tableau:
    if engine == "dense" or (engine == "auto" and _suits_dense(form, basis)):
        return DenseTableau(form, basis, clock)
    # A small solve never loads the factorisations.
    from nrdp_ref.simplex.engines.sparse import SparseTableau

    return SparseTableau(
        form, basis, clock, fastest() if solving_work(form, basis) > tuning.WORK_FOR_GMP else STANDARD
    )


def _suits_dense(form: Form, basis: Basis) -> bool:
    """A small tableau, or a full one from the slack basis, where many pivots are ahead."""
    cells, nonzeros = len(form.rows) * form.num_columns, sum(map(len, form.rows))
    return cells <= tuning.SMALL_TABLEAU or (
        4 * nonzeros >= cells and min(basis.basic, default=0) >= form.num_columns
    )


def solving_work(form: Form, basis: Basis) -> int:
    """An estimate for an exact solve: the nonzeros of B times the likely bits of det B."""
    columns = [form.columns[variable].values() for variable in basis.basic]
    bits = sum(max(map(abs, column)).bit_length() - 1 for column in columns if len(column) > 1)
    return bits * sum(map(len, columns))
