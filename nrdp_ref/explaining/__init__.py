"""Why a problem is infeasible or unbounded, or which constraints determine its optimum."""

from nrdp_ref.explaining.explainer import explain
from nrdp_ref.explaining.explanation import Change, Explanation, Repair
from nrdp_ref.explaining.infeasibility import Inequality, InfeasibleSubsystem
from nrdp_ref.explaining.integer_infeasibility import NoIntegerPoint
from nrdp_ref.explaining.integer_optimum import IntegerOptimum
from nrdp_ref.explaining.ranging import Range
from nrdp_ref.explaining.sensitivity import Sensitivity
from nrdp_ref.explaining.unboundedness import UnboundedRay

__all__ = [
    "Change",
    "Explanation",
    "Inequality",
    "InfeasibleSubsystem",
    "IntegerOptimum",
    "NoIntegerPoint",
    "Range",
    "Repair",
    "Sensitivity",
    "UnboundedRay",
    "explain",
]
