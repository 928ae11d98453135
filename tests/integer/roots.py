"""The root of a search, just after it has been prepared with no incumbent."""

import pytest

from nrdp_ref import solve
from nrdp_ref.integer import preparation, tuning


class _Prepared(Exception):
    pass


def prepared_root(problem, techniques=tuning.TECHNIQUES):
    """`None` if the solve ends sooner."""

    def stop(self, node):
        raise _Prepared(self._root)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(preparation.Preparation, "look_for_a_point", stop)
        patch.setattr(tuning, "EXACT_NODES", 0)
        patch.setattr(tuning, "TURNED_OFF", set(tuning.TECHNIQUES) - set(techniques))
        try:
            solve(problem)
        except _Prepared as stopped:
            return stopped.args[0]
    return None


def holds(fact, x, root):
    return sum(a * x[j] for j, a in fact.terms.items()) * root.domain.unit >= fact.bound
