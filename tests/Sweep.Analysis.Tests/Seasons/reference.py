"""Writes reference.json: R0 of the models in Models/, each coded afresh, from SciPy's monodromy matrix."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import cos, exp, log, pi, sin
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve

Array = np.ndarray
Jump = Callable[[Array], tuple[Array, Array]]


@dataclass
class Case:
    """Rates take the time, the middle of the present smooth stretch, and the uninfected states."""

    period: float
    matrices: Callable[[float, float, Array], tuple[Sequence, Sequence]]
    start: Sequence[float] = ()
    free: Callable[[float, Array], Sequence[float]] = lambda t, x: 0 * x
    stops: Sequence[tuple[float, Jump | None]] = ()
    settles: bool = False


def one_period(case: Case, x: Array, weight: float, size: int, rtol: float) -> tuple[Array, Array]:
    """The uninfected states after a period, and the monodromy matrix if its size is not zero."""
    k, w, now = len(x), np.eye(size), 0.0
    for end, jump in [*case.stops, (case.period, None)]:
        middle = (now + end) / 2

        def rates(t: float, y: Array) -> Array:
            if size == 0:
                return np.array(case.free(t, y))
            f, v = case.matrices(t, middle, y[:k])
            growth = (weight * np.array(f) - np.array(v)) @ y[k:].reshape(size, size)
            return np.concatenate([case.free(t, y[:k]), growth.ravel()])

        if end > now:
            y = solve_ivp(rates, (now, end), [*x, *w.ravel()], method="DOP853", rtol=rtol, atol=1e-40).y[:, -1]
            x, w, now = y[:k], y[k:].reshape(size, size), end
        if jump:
            x, matrix = jump(x)
            w = matrix @ w if size else w
    return x, w


def r0(case: Case, rtol: float = 1e-12) -> float:
    x = np.array(case.start, float)
    if case.settles:
        for _ in range(5):
            x = one_period(case, x, 0, 0, rtol)[0]
        x = fsolve(lambda y: one_period(case, y, 0, 0, rtol)[0] - y, x, xtol=1e-11)
    size = len(case.matrices(0, 0, x)[0])

    def growth(log_r0: float) -> float:
        return log(max(abs(np.linalg.eigvals(one_period(case, x, exp(-log_r0), size, rtol)[1]))))

    return exp(brentq(growth, log(0.5), log(8), xtol=rtol))


def seir(beta: float, sigma: float, gamma: float, mu: float = 0) -> tuple[Sequence, Sequence]:
    return [[0, beta], [0, 0]], [[sigma + mu, 0], [-sigma, gamma + mu]]


def seasonal_seir(beta: float = 0.25, season: float = 0.8, sigma: float = 0.05) -> Case:
    return Case(365, lambda t, _, x: seir(beta * (1 + season * cos(2 * pi * t / 365)), sigma, 0.1, 4e-5))


def mosquitoes(r: float = 0.15) -> Case:
    return Case(
        365,
        lambda t, _, x: ([[0, 0.1 * x[0] / 1e4], [0.075, 0]], [[0.1, 0], [0, 0.05]]),
        [5e4],
        lambda t, x: r * x * (1 - x / (2e5 * (1 + 0.7 * sin(2 * pi * t / 365)))) - 0.1 * x,
        settles=True,
    )


def terms() -> Case:
    stops = sorted([180, 240, *range(60, 365, 73), *range(73, 365, 73)])
    return Case(
        365,
        lambda t, at, x: seir(0.3 * (0.1 if 180 <= at < 240 else 1) * (0.7 if at % 73 >= 60 else 1), 0.125, 0.2),
        stops=[(stop, None) for stop in stops],
    )


def rounds(gap: float = 60, start: float = 10, p: float = 0.6) -> Case:
    def screen(x: Array) -> tuple[Array, Array]:
        return x, np.diag([0.8, 0.5])

    stops = [(start, screen), (start + gap / 2, screen), (gap, lambda x: ((1 - p) * x, np.eye(2)))]
    return Case(gap, lambda t, _, x: seir(0.4 * x[0], 0.1, 0.05), [1], lambda t, x: 0.01 * (1 - x), stops, True)


def slow() -> Case:
    return Case(
        1, lambda t, _, x: seir(3 * (1 + 0.9 * sin(2 * pi * t)), 0.004 * (1 + 0.5 * cos(2 * pi * t)), 0.3, 0.015)
    )


def hemispheres() -> Case:
    def matrices(t: float, _: float, x: Array) -> tuple[Sequence, Sequence]:
        a, b = 0.3 * (1 + 0.9 * cos(2 * pi * t / 365)), 0.27 * (1 - 0.9 * cos(2 * pi * t / 365))
        return [[a, 1e-6 * a], [1e-6 * b, b]], [[0.25, 0], [0, 0.25]]

    return Case(365, matrices)


def birth_pulse() -> Case:
    return Case(1, lambda t, _, x: seir(0.05 * 500 * exp(sin(2 * pi * t) / pi), 6, 12, 2))


def cholera() -> Case:
    return Case(
        365, lambda t, _, x: ([[0, 5e-10 * (1 + 0.8 * sin(2 * pi * t / 365))], [0, 0]], [[0.2, 0], [-2e7, 0.03]])
    )


def groups() -> Case:
    i = np.arange(1, 17)
    people = 1000.0 * (20 - i) + 10 * (i == 1)
    contacts = 0.04 * np.exp(-abs(i[:, None] - i) / 3) * ((1 + i / 16) * people)[:, None] / people
    v = np.kron([[0.25, 0], [-0.25, 0.2]], np.eye(16))
    f = [np.kron([[0, 1], [0, 0]], contacts * (1 + school * (i <= 4))[:, None]) for school in (0, 1.5)]
    return Case(365, lambda t, at, x: (f[int(at < 280)], v), stops=[(280, None)])


def elasticity(make: Callable[..., Case], name: str, value: float) -> float:
    at = {k: r0(make(**{name: value * (1 + k / 200)})) for k in (-2, -1, 0, 1, 2)}
    return (8 * (at[1] - at[-1]) - (at[2] - at[-2])) * 200 / 12 / at[0]


if __name__ == "__main__":
    values = [
        ("seasonal-seir", "R0", r0(seasonal_seir())),
        ("seasonal-seir", "elasticity(season)", elasticity(seasonal_seir, "season", 0.8)),
        ("mosquitoes", "R0", r0(mosquitoes())),
        ("terms", "R0", r0(terms())),
        ("holidays", "R0", r0(terms())),
        ("rounds", "R0", r0(rounds())),
        ("rounds", "elasticity(gap)", elasticity(rounds, "gap", 60)),
        ("rounds", "elasticity(start)", elasticity(rounds, "start", 10)),
        ("rounds", "threshold(gap)", brentq(lambda gap: r0(rounds(gap)) - 1, 30, 60, xtol=1e-10)),
        ("slow", "R0", r0(slow())),
        ("hemispheres", "R0", r0(hemispheres())),
        ("birth-pulse", "R0", r0(birth_pulse())),
        ("cholera", "R0", r0(cholera())),
        ("groups", "R0", r0(groups())),
    ]
    rows = [json.dumps({"model": model, "output": output, "value": value}) for model, output, value in values]
    Path(__file__).with_name("reference.json").write_text("[\n  " + ",\n  ".join(rows) + "\n]\n")
