"""What the Coq and VIPR exports share."""

from __future__ import annotations

from fractions import Fraction

from nrdp_ref.certificate import Certificate, Vector
from nrdp_ref.checker import check
from nrdp_ref.errors import InputError
from nrdp_ref.modelling.algebra import cost_terms
from nrdp_ref.problem import Problem


def require_proof(problem: Problem, certificate: Certificate) -> None:
    for violation in check(problem, certificate):
        raise InputError(
            f"the certificate does not prove its claim, so it is not exported ({violation}); "
            "solve the model again"
        )


def objective_at(problem: Problem, x: Vector) -> Fraction:
    return cost_terms(problem, x).total() + problem.constant


def escape(name: str, reserved: str) -> str:
    r"""Spell reserved and unprintable characters as `\u{20}`. Distinct names stay distinct."""
    return "".join(
        rf"\u{{{ord(letter):x}}}"
        if letter in reserved or letter == "\\" or not letter.isprintable()
        else letter
        for letter in name
    )
