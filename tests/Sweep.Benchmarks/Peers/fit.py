"""Fits a study with SciPy and samples its posterior with emcee, both on a likelihood that Numba compiles.

The study is the module that NumbaStudy.cs writes. Importing and compiling are not timed.

usage: fit.py STUDY.py starts COUNT
         prints the CPU seconds, the best log-likelihood, and how many starts came within 0.01 of it
       fit.py STUDY.py emcee POSTERIOR.csv CHAINS
         prints emcee's CPU seconds after its burn-in, its effective samples, those of Sweep's draws, and the largest
         gap between the two means in posterior standard deviations
"""
import csv
import math
import runpy
import sys
import time

import numpy as np
from numba import njit

study = runpy.run_path(sys.argv[1])
compiled = njit(error_model="numpy", fastmath={"contract", "arcp", "reassoc"})
initial, rates, switches, observe, ahead = (
    compiled(study[name]) for name in ("initial", "rates", "switches", "observe", "ahead")
)

NOISES = ("Poisson", "NegBin", "Normal", "LogNormal")
PRIORS = ("Uniform", "LogUniform", "Normal", "LogNormal", "Beta", "Gamma")
STATES, TIMES = study["STATES"], np.array(study["TIMES"])
NAMES, LOW, HIGH, IS_LOG, PRIOR, ARGUMENTS = zip(*study["INPUTS"])
SIZE, IS_LOG, ARGUMENTS = len(NAMES), np.array(IS_LOG), np.array(ARGUMENTS)
PRIOR = np.array([PRIORS.index(prior) for prior in PRIOR])
NOISE = np.array([NOISES.index(noise) for noise in study["NOISES"]])
OBSERVED = np.array(study["OBSERVED"])
with np.errstate(all="ignore"):
    LOW, HIGH = (np.where(IS_LOG, np.log(ends), ends) for ends in (LOW, HIGH))
    LOG_OBSERVED = np.log(OBSERVED)
LOG_FACTORIAL = np.vectorize(lambda y: math.lgamma(y + 1) if y >= 0 else 0.0)(np.nan_to_num(OBSERVED))
HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2

# A hundred times Sweep's tolerance.
TOLERANCE, MAX_STEPS = 1e-6, 5000


@compiled
def advance(t, end, step, y, p):
    """Takes y to the end by Dormand and Prince's pair. Gives it with the next step, which is 0 after a failure."""
    # The equations may switch at either end, so they are read just inside.
    last = end - 1e-12 * end
    a = rates(t + 1e-12 * t, y, p)
    for _ in range(MAX_STEPS):
        h = min(step, end - t)
        b = rates(t + h / 5, ahead(y, h / 5, a), p)
        c = rates(t + h * 3 / 10, ahead(ahead(y, h * 3 / 40, a), h * 9 / 40, b), p)
        d = rates(t + h * 4 / 5, ahead(ahead(ahead(y, h * 44 / 45, a), h * -56 / 15, b), h * 32 / 9, c), p)
        z = ahead(ahead(y, h * 19372 / 6561, a), h * -25360 / 2187, b)
        e = rates(t + h * 8 / 9, ahead(ahead(z, h * 64448 / 6561, c), h * -212 / 729, d), p)
        z = ahead(ahead(ahead(y, h * 9017 / 3168, a), h * -355 / 33, b), h * 46732 / 5247, c)
        f = rates(min(t + h, last), ahead(ahead(z, h * 49 / 176, d), h * -5103 / 18656, e), p)
        z = ahead(ahead(ahead(y, h * 35 / 384, a), h * 500 / 1113, c), h * 125 / 192, d)
        z = ahead(ahead(z, h * -2187 / 6784, e), h * 11 / 84, f)
        g = rates(min(t + h, last), z, p)
        squares = 0.0
        for i in range(STATES):
            error = 71 / 57600 * a[i] - 71 / 16695 * c[i] + 71 / 1920 * d[i] - 17253 / 339200 * e[i]
            error += 22 / 525 * f[i] - g[i] / 40
            squares += (h * error / (TOLERANCE * (1e-3 + max(abs(y[i]), abs(z[i]))))) ** 2
        factor = min(5.0, max(0.2, 0.9 * (squares / STATES + 1e-30) ** -0.1))
        if squares <= STATES:
            if step >= end - t:
                return z, max(step, h * factor)
            t, y, a = t + h, z, g
        step = h * factor if squares < math.inf else h / 5
    return y, 0.0


@compiled
def log_density(column, row, mean, noise):
    y, kind = OBSERVED[column, row], NOISE[column]
    if kind == 0:
        return (y * math.log(mean) if y > 0 else 0.0) - mean - LOG_FACTORIAL[column, row]
    if kind == 1:
        shape = math.lgamma(y + noise) - math.lgamma(noise) - LOG_FACTORIAL[column, row]
        return shape - noise * math.log1p(mean / noise) + (y * math.log(mean / (mean + noise)) if y > 0 else 0.0)
    if kind == 2:
        return -(((y - mean) / noise) ** 2) / 2 - math.log(noise) - HALF_LOG_TWO_PI
    log_y = LOG_OBSERVED[column, row]
    return -(((log_y - math.log(mean)) / noise) ** 2) / 2 - math.log(noise) - HALF_LOG_TWO_PI - log_y


@compiled
def values_at(unit):
    """The inputs at a point of the unit cube, which spans their bounds on the study's scales."""
    p = np.empty(SIZE)
    for i in range(SIZE):
        x = LOW[i] + unit[i] * (HIGH[i] - LOW[i])
        p[i] = math.exp(x) if IS_LOG[i] else x
    return p


@compiled
def log_likelihood(p):
    t, y, step, total = 0.0, initial(p), TIMES[-1] / 100, 0.0
    for row in range(len(TIMES)):
        t_before, y_before = t, y
        while t < TIMES[row]:
            end = TIMES[row]
            for stop in switches(p):
                if t < stop < end:
                    end = stop
            y, step = advance(t, end, step, y, p)
            t = end
            if step == 0:
                return -math.inf
        read = observe(t, y, t_before, y_before, p)
        for column in range(len(NOISE)):
            if not math.isnan(OBSERVED[column, row]):
                total += log_density(column, row, read[2 * column], read[2 * column + 1])
    return -math.inf if math.isnan(total) else total


@compiled
def cost_and_gradient(unit):
    """Forward differences are taken here, since SciPy's own would cost more than the likelihood."""
    cost, gradient = min(1e12, -log_likelihood(values_at(unit))), np.empty(SIZE)
    for i in range(SIZE):
        moved, move = unit.copy(), 1e-8 if unit[i] < 0.5 else -1e-8
        moved[i] += move
        gradient[i] = (min(1e12, -log_likelihood(values_at(moved))) - cost) / move
    return cost, gradient


@compiled
def log_prior(p):
    """Up to a constant, as a density on the unit cube."""
    total = 0.0
    for i in range(SIZE):
        x, a, b, kind = p[i], ARGUMENTS[i, 0], ARGUMENTS[i, 1], PRIOR[i]
        power = 1.0 if IS_LOG[i] else 0.0
        if kind == 1:
            power -= 1
        elif kind == 2:
            total -= ((x - a) / b) ** 2 / 2
        elif kind == 3:
            total, power = total - (math.log(x / a) / b) ** 2 / 2, power - 1
        elif kind == 4:
            total, power = total + (b - 1) * math.log1p(-x), power + a - 1
        elif kind == 5:
            total, power = total - x / b, power + a - 1
        if power != 0:
            total += power * math.log(x)
    return total


@compiled
def log_posteriors(units):
    results = np.empty(len(units))
    for n in range(len(units)):
        results[n] = -math.inf
        if units[n].min() > 0 and units[n].max() < 1:
            p = values_at(units[n])
            results[n] = log_prior(p) + log_likelihood(p)
    return results


def effective_size(draws):
    """The least over the inputs of draws[step, chain, input], as Stan counts it (Vehtari and others, 2021)."""
    steps, chains, _ = draws.shape
    spectrum = np.fft.rfft(draws - draws.mean(axis=0), n=2 * steps, axis=0)
    covariance = np.fft.irfft((abs(spectrum) ** 2).mean(axis=1), axis=0)[:steps] / steps
    variance = covariance[0] + draws.mean(axis=0).var(axis=0, ddof=1)
    correlation = 1 - (covariance[0] - covariance) * steps / (steps - 1) / variance
    pairs = correlation[: steps // 2 * 2].reshape(-1, 2, SIZE).sum(axis=1)
    lengths = 2 * np.minimum.accumulate(pairs.clip(min=0)).sum(axis=0) - 1
    return steps * chains / max(1, lengths.max())


def search(count):
    from scipy.optimize import minimize

    starts = np.random.default_rng(0).random((count, SIZE))
    cost_and_gradient(starts[0])
    before = time.process_time()
    costs = np.array([
        minimize(cost_and_gradient, start, jac=True, method="L-BFGS-B", bounds=[(0, 1)] * SIZE).fun for start in starts
    ])
    print(time.process_time() - before, -costs.min(), (costs < costs.min() + 0.01).sum())


def sample(path, chains, walkers=128, burn_in=200, steps=4000):
    import emcee

    with open(path, newline="") as file:
        ours = np.array([[float(row[name]) for name in NAMES] for row in csv.DictReader(file)])
    ours[:, IS_LOG] = np.log(ours[:, IS_LOG])
    ours = (ours - LOW) / (HIGH - LOW)

    # The walkers start at Sweep's draws, which spares emcee nearly all of its burn-in.
    np.random.seed(0)
    sampler = emcee.EnsembleSampler(walkers, SIZE, log_posteriors, vectorize=True)
    state = sampler.run_mcmc(ours[:walkers], burn_in, store=False)
    before = time.process_time()
    sampler.run_mcmc(state, steps)
    seconds = time.process_time() - before
    theirs = sampler.get_chain()
    gap = abs(theirs.mean(axis=(0, 1)) - ours.mean(axis=0)) / ours.std(axis=0)
    by_chain = ours[: len(ours) // chains * chains].reshape(-1, chains, SIZE)
    print(seconds, effective_size(theirs), effective_size(by_chain), gap.max())


if sys.argv[2] == "starts":
    search(int(sys.argv[3]))
else:
    sample(sys.argv[3], int(sys.argv[4]))
