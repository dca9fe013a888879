"""The periodic R0 by SciPy's monodromy matrix and a root search.

usage: periodic.py seasons|campaigns FIRST,SECOND...

Prints CPU microseconds per scenario, and then the R0 of each. The disease-free solutions are taken in closed form, and
the search starts from the R0 of the mean rates.
"""
import sys
import time
from collections.abc import Callable
from math import cos, exp, expm1, log, pi

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

TOLERANCE = 1e-7


def seir_r0(
    force: Callable[[float], float], mean: float, sigma: float, gamma: float, mu: float, period: float
) -> float:
    """For E' = force(t) I - (sigma + mu) E and I' = sigma E - (gamma + mu) I."""
    leave_e, leave_i = sigma + mu, gamma + mu

    def rates(t: float, m: np.ndarray, weight: float) -> list[float]:
        e1, e2, i1, i2 = m.tolist()
        f = weight * force(t)
        return [f * i1 - leave_e * e1, f * i2 - leave_e * e2, sigma * e1 - leave_i * i1, sigma * e2 - leave_i * i2]

    def growth(r0: float) -> float:
        end = solve_ivp(
            rates, (0, period), [1, 0, 0, 1], "DOP853", args=(1 / r0,), rtol=TOLERANCE, atol=1e-100,
            first_step=0.01 / leave_i,
        ).y[:, -1]
        return log(max(abs(np.linalg.eigvals(end.reshape(2, 2)))))

    guess = mean * sigma / (leave_e * leave_i)
    return brentq(growth, 0.7 * guess, 1.1 * guess, rtol=TOLERANCE)


def seasons(season: float, sigma: float) -> float:
    return seir_r0(lambda t: 0.25 * (1 + season * cos(2 * pi * t / 365)), 0.25, sigma, 0.1, 4e-5, 365)


def campaigns(p: float, season: float) -> float:
    mu, gap = 0.02, 2
    immune = p / (1 - (1 - p) * exp(-mu * gap))
    mean = 1200 * (1 + immune * expm1(-mu * gap) / (mu * gap))

    def force(t: float) -> float:
        return 1200 * (1 + season * cos(2 * pi * t)) * (1 - immune * exp(-mu * t))

    return seir_r0(force, mean, 365 / 8, 365 / 5, mu, gap)


if __name__ == "__main__":
    solve = {"seasons": seasons, "campaigns": campaigns}[sys.argv[1]]
    scenarios = [[float(value) for value in pair.split(",")] for pair in sys.argv[2:]]
    solve(*scenarios[0])
    began = time.process_time()
    values = [solve(*scenario) for scenario in scenarios]
    print(1e6 * (time.process_time() - began) / len(scenarios), *values)
