"""Python baselines for the seihcrd model. Prints CPU microseconds per scenario, and a checksum.

usage: seihcrd.py solve_ivp|odeint|numba|r0
"""
import sys
import time

import numpy as np

N, MU, GAMMA, ALPHA, KAPPA, OMEGA, DELTA, SIGMA = 2.702e8, 6.25e-3, 0.37, 0.13, 0.05, 0.064, 0.0035, 0.037
MU_I, MU_H, MU_C = 4e-4, 3e-4, 2e-4
START = np.array([2.7e8, 79585, 24836, 78927, 6274, 9874, 504])


def rates(y, t, eta, zeta):
    S, E, I, H, C, R, D = y
    infections = (1 - eta) / N * (0.15 * I + 0.09 * H + 0.009 * C) * S
    return (
        MU * N - infections - MU * S,
        infections - (GAMMA + MU) * E,
        (1 - zeta) * GAMMA * E - (ALPHA + KAPPA + MU_I + MU) * I,
        ALPHA * I + zeta * GAMMA * E + SIGMA * C - (OMEGA + DELTA + MU_H + MU) * H,
        DELTA * H - (SIGMA + MU_C + MU) * C,
        KAPPA * I + OMEGA * H - MU * R,
        MU_I * I + MU_H * H + MU_C * C,
    )


def scipy_solve_ivp():
    from scipy.integrate import solve_ivp

    return 8, each(lambda eta, zeta: solve_ivp(lambda t, y: rates(y, t, eta, zeta), (0, 365), START, rtol=1e-8, atol=1e-8).y[6, -1])


def scipy_odeint():
    from scipy.integrate import odeint

    return 16, each(lambda eta, zeta: odeint(rates, START, [0, 365], args=(eta, zeta), rtol=1e-8, atol=1e-8, mxstep=5000)[-1, 6])


def numba_rk4():
    from numba import njit

    slopes = njit(rates, fastmath=True, inline="always")

    @njit(fastmath=True, inline="always")
    def ahead(y, h, k):
        return (y[0] + h * k[0], y[1] + h * k[1], y[2] + h * k[2], y[3] + h * k[3], y[4] + h * k[4], y[5] + h * k[5], y[6] + h * k[6])

    start = tuple(START)

    @njit(fastmath=True)
    def integrate(eta, zeta):
        y, h, peak = start, 0.1, start[3]
        for _ in range(3650):
            k1 = slopes(y, 0.0, eta, zeta)
            k2 = slopes(ahead(y, h / 2, k1), 0.0, eta, zeta)
            k3 = slopes(ahead(y, h / 2, k2), 0.0, eta, zeta)
            k4 = slopes(ahead(y, h, k3), 0.0, eta, zeta)
            y = ahead(ahead(ahead(ahead(y, h / 6, k1), h / 3, k2), h / 3, k3), h / 6, k4)
            peak = max(peak, y[3])
        return peak + y[6]

    integrate(0.0, 0.0)
    return 96, each(integrate)


def numpy_r0():
    def mean_r0(eta, zeta):
        F, V = np.zeros((2, len(eta), 4, 4))
        F[:, 0, 1:] = (1 - eta)[:, None] * [0.15, 0.09, 0.009]
        V[:] = [
            [GAMMA + MU, 0, 0, 0],
            [0, ALPHA + KAPPA + MU_I + MU, 0, 0],
            [0, -ALPHA, OMEGA + DELTA + MU_H + MU, -SIGMA],
            [0, 0, -DELTA, SIGMA + MU_C + MU],
        ]
        V[:, 1, 0], V[:, 2, 0] = -(1 - zeta) * GAMMA, -zeta * GAMMA
        before = time.process_time()
        values = np.linalg.eigvals(F @ np.linalg.inv(V))
        return time.process_time() - before, np.abs(values).max(axis=1).mean()

    return 700, mean_r0


def each(run):
    def mean(etas, zetas):
        before = time.process_time()
        values = [run(eta, zeta) for eta, zeta in zip(etas, zetas)]
        return time.process_time() - before, np.mean(values)

    return mean


side, work = {"solve_ivp": scipy_solve_ivp, "odeint": scipy_odeint, "numba": numba_rk4, "r0": numpy_r0}[sys.argv[1]]()
axis = np.linspace(0, 1, side)
seconds, checksum = work(np.repeat(axis, side), np.tile(axis, side))
print(1e6 * seconds / side**2, checksum)
