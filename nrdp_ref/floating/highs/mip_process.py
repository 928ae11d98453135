"""The script that runs HiGHS's MIP solver for `mip.py`. It imports nothing of this package.

Standard input gives one pickled request, and closing it ends the process. Each line of output is a JSON pair:
HiGHS's node count, and either an improving point or null, which only shows that HiGHS is still working.
"""

from __future__ import annotations

import json
import os
import pickle
import sys
from importlib import import_module
from itertools import accumulate, chain
from threading import Thread
from typing import Any


def main() -> None:
    sys.path[:], options, (columns, costs, lower, upper), integers = pickle.load(sys.stdin.buffer)
    Thread(target=_end_with_the_input, daemon=True).start()
    # HiGHS has stray print statements, which must not reach the reader.
    output = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    highspy = import_module("highspy")
    highs, lp, n = highspy.Highs(), highspy.HighsLp(), len(columns)
    for option, value in options.items():
        highs.setOptionValue(option, value)
    lp.num_col_, lp.num_row_ = n, len(lower) - n
    lp.col_cost_ = [costs.get(j, 0.0) for j in range(n)]
    lp.col_lower_, lp.row_lower_ = lower[:n], lower[n:]
    lp.col_upper_, lp.row_upper_ = upper[:n], upper[n:]
    lp.a_matrix_.start_ = [0, *accumulate(map(len, columns))]
    lp.a_matrix_.index_ = list(chain.from_iterable(columns))
    lp.a_matrix_.value_ = list(chain.from_iterable(map(dict.values, columns)))
    kinds, events = highspy.HighsVarType, highspy.cb.HighsCallbackType
    lp.integrality_ = [kinds.kInteger if j in integers else kinds.kContinuous for j in range(n)]

    def report(event: int, _message: object, state: Any, _control: object, _data: object) -> None:
        is_point = event == int(events.kCallbackMipImprovingSolution)
        point = list(map(float, state.mip_solution)) if is_point else None
        print(json.dumps([state.mip_node_count, point]), file=output)

    if highs.passModel(lp) != highspy.HighsStatus.kError:
        highs.setCallback(report, None)
        highs.startCallback(events.kCallbackMipImprovingSolution)
        highs.startCallback(events.kCallbackMipInterrupt)
        highs.run()
        # A point that presolve finds is not always announced.
        if (solution := highs.getSolution()).value_valid:
            print(json.dumps([0, list(solution.col_value)]), file=output)
    os._exit(0)


def _end_with_the_input() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    main()
