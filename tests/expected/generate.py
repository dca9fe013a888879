#!/usr/bin/env python3
"""Works out the reference values in this folder. It needs NumPy, SciPy and SymPy.

    generate.py            compares the stored files with a fresh computation, and fails if they differ
    generate.py --write    replaces the stored files
"""
import csv
import functools
import io
import json
import math
import sys
from pathlib import Path

import numpy as np
from scipy.integrate import quad

from oracle import Model

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# A hundredth of the tightest tolerance of any test, apart from the values that are known less well.
TOLERANCE = 1e-10
LOOSE = {
    "elasticities": 2e-9,  # Finite differences, stored to nine decimals.
    "b": 1e-8,  # A finite difference.
    "outbreak.mean": 1e-7,  # Stored to seven decimals.
}

# For each model, the parameter that moves along its endemic branch, that parameter's range, and the greatest I.
BRANCHES = {
    "sir": ("beta", 1e-4, 1, 0.05),
    "ssmir": ("beta2", 1e-10, 1e-7, 8000),
    "seiqr": ("beta", 1e-3, 1, 0.03),
    "seihcrd": ("beta1", 1e-3, 3, 4e6),
    "sveiqmr": ("beta", 0.1, 3, 0.04),
    "sveiqmr-capacity": ("beta", 0.1, 3, 0.06),
    "sisv": ("beta", 0.5, 20, 0.9),
}

ANALYSES = {
    "sir": [{}, {"beta": 0.1}],
    "ssmir": [{}, {"beta2": 6e-9}],
    "seiqr": [{}, {"beta": 0.01}],
    "seihcrd": [{}, {"eta": 0.5, "zeta": 0.1}],
    "sveiqmr": [{}, {"beta": 0.95, "xi": 0.005}],
    "sveiqmr-capacity": [{"beta": 0.8}],
    "sisv": [{}],
}

BIFURCATIONS = {
    "seihcrd": [({}, ("eta", 0, 0.99, 4e6))],
    "sveiqmr": [({}, BRANCHES["sveiqmr"])],
    "sveiqmr-capacity": [
        *(({"crowding": crowding}, BRANCHES["sveiqmr-capacity"]) for crowding in (50, 100, 1000)),
        ({"beta": 0.8}, ("xi", 1e-4, 1, 0.06)),
    ],
    "sisv": [({}, BRANCHES["sisv"])],
}

SIMULATIONS = {
    "sir": [({}, 25)],
    "ssmir": [({}, 100)],
    "seiqr": [({}, 1000)],
    "seihcrd": [({}, 3650)],
    "seihcrd-living": [({}, 3650)],
    "sveiqmr": [({"beta": 0.95, "xi": 0.005}, 1000)],
}


@functools.cache
def load(name):
    return Model(ROOT / "src" / "Sweep.Models" / "BuiltIn" / f"{name}.model")


def each_case(cases, compute):
    return {name: [compute(name, case) for case in listed] for name, listed in cases.items()}


def equilibrium(model, x, p):
    eigenvalues = model.eigenvalues(x, p)
    leading = eigenvalues.real.max()
    return {
        "state": {model.states[i]: x[i] for i in model.live},
        "stability": "stable" if leading < 0 else "unstable",
        "leading_real_part": leading,
        "characteristic": list(np.poly(eigenvalues).real),
    }


def analysis(name, changes):
    model = load(name)
    p = model.at(**changes)
    moving = BRANCHES[name][0]
    endemic = model.zeros(p, moving, model.branch(p, *BRANCHES[name]), lambda point: point[1][moving] - p[moving])

    # A parameter at the end of its range, such as a share of 1, has no two-sided derivative.
    inner = [key for key in p if (name, key) != ("ssmir", "p")]
    return {
        "set": changes,
        "R0": model.r0(p),
        "elasticities": {key: round(model.elasticity(p, key), 9) + 0.0 for key in inner},
        "equilibria": [equilibrium(model, x, p) for x in [model.disease_free(p), *(point[0] for point in endemic)]],
    }


def special_points(model, p, reach):
    """The folds and the Hopf points of the endemic branch."""
    def pair_sums(point):
        values = model.eigenvalues(*point[:2])
        return np.prod([a + b for i, a in enumerate(values) for b in values[:i]]).real

    def is_hopf(point):
        values = model.eigenvalues(*point[:2])
        return any(abs(value.real) < 1e-6 * abs(value.imag) for value in values)

    def describe(point):
        return {"parameter": point[1][reach[0]], "R0": model.r0(point[1]), "I": point[0][model.states.index("I")]}

    branch = model.branch(p, *reach)
    folds = model.zeros(p, reach[0], branch, lambda point: point[2])
    hopf = filter(is_hopf, model.zeros(p, reach[0], branch, pair_sums))
    return list(map(describe, folds)), list(map(describe, hopf))


def critical_r0(folds):
    return min([1.0, *(fold["R0"] for fold in folds)])


def bifurcation(name, case):
    model = load(name)
    changes, reach = case
    p = model.at(**changes)
    threshold = model.threshold(p, *reach[:3])
    a, b = model.centre_manifold({**p, reach[0]: threshold}, reach[0])
    folds, hopf = special_points(model, p, reach)
    return {
        "set": changes,
        "parameter": reach[0],
        "threshold": threshold,
        "a": a,
        "b": b,
        "direction": "backward" if a > 0 else "forward",
        "R0c": critical_r0(folds),
        "folds": folds,
        "hopf": hopf,
    }


def simulation(name, case):
    model = load(name)
    changes, until = case
    p = model.at(**changes)
    path = model.trajectory(p, until)
    peak, when = model.peak(path, p, "I")
    final = dict(zip(model.states, path(until)))
    return {"set": changes, "until": until, "peak_I": peak, "peak_time_I": when, "final": final}


def backward_map():
    model = load("sveiqmr-capacity")
    critical = {
        crowding: critical_r0(special_points(model, model.at(crowding=crowding), BRANCHES["sveiqmr-capacity"])[0])
        for crowding in (10.0, 100.0, 1000.0, 10000.0)
    }
    for beta in (0.5, 0.66, 0.8, 0.89, 1.0):
        for crowding, r0c in critical.items():
            r0 = model.r0(model.at(beta=beta, crowding=crowding))
            regime = "endemic" if r0 > 1 else "backward" if r0 >= r0c else "disease-free"
            yield {"beta": beta, "crowding": crowding, "R0": r0, "R0c": r0c, "regime": regime}


def eta_zeta():
    model = load("seihcrd")
    with open(ROOT / "examples" / "data" / "indonesia-2021.csv", encoding="utf-8") as file:
        days = list(csv.DictReader(file))

    def mape(path, state, column):
        k = model.states.index(state)
        return 100 * np.mean([abs(path(t)[k] / float(day[column]) - 1) for t, day in enumerate(days)])

    steps = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]
    published = [(0.5, 0.1), (0.09, 0.5), (0.2, 0.9), (0.55, 0.2), (0.9, 0.55)]
    for eta, zeta in [(eta, zeta) for eta in steps for zeta in steps] + published:
        p = model.at(eta=eta, zeta=zeta)
        path = model.trajectory(p, 365)
        beds, beds_day = model.peak(path, p, "H")
        errors = [mape(path, "I", "new_cases"), mape(path, "H", "hospital_beds"), mape(path, "C", "icu_beds")]
        yield {
            "eta": eta,
            "zeta": zeta,
            "R0": model.r0(p),
            "beds": beds,
            "beds_day": beds_day,
            "icu": model.peak(path, p, "C")[0],
            "deaths": path(365)[model.states.index("D")],
            "misfit": np.mean(errors),
        }


def threshold_risk():
    """R0 is linear in beta0 ~ U(0.10, 0.20) and beta1 ~ U(0.06, 0.12), so no draws are needed."""
    model = load("seihcrd")
    for eta in (0.0, 0.2, 0.3, 0.4, 0.8):
        for zeta in (0.0, 0.5, 0.9):
            def r0(beta0, beta1):
                return model.r0(model.at(eta=eta, zeta=zeta, beta0=beta0, beta1=beta1))

            least = r0(0.10, 0.06)
            rise0, rise1 = r0(0.20, 0.06) - least, r0(0.10, 0.12) - least
            kinks = [u for u in ((1 - least) / rise0, (1 - least - rise1) / rise0) if 0 < u < 1]
            chance = quad(lambda u: np.clip(1 - (1 - least - u * rise0) / rise1, 0, 1), 0, 1, points=kinks or None)[0]
            yield {
                "eta": eta,
                "zeta": zeta,
                "R0.mean": least + (rise0 + rise1) / 2,
                "R0.sd": math.hypot(rise0, rise1) / math.sqrt(12),
                "outbreak.mean": round(chance, 7),
            }


FILES = {
    "analyze.json": lambda: each_case(ANALYSES, analysis),
    "bifurcate.json": lambda: each_case(BIFURCATIONS, bifurcation),
    "simulate.json": lambda: each_case(SIMULATIONS, simulation),
    "backward-map.csv": lambda: list(backward_map()),
    "eta-zeta.csv": lambda: list(eta_zeta()),
    "threshold-risk.csv": lambda: list(threshold_risk()),
}


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [rounded(item) for item in value]
    return float(f"{value:.11g}") if isinstance(value, float) else value


def text_of(name, content):
    if name.endswith(".json"):
        return json.dumps(content, indent=1) + "\n"
    return "".join(",".join(map(str, row)) + "\n" for row in [content[0], *(row.values() for row in content)])


def read(name):
    text = (HERE / name).read_text(encoding="utf-8")
    return json.loads(text) if name.endswith(".json") else list(csv.DictReader(io.StringIO(text)))


def differences(stored, fresh, path):
    if isinstance(fresh, dict) and list(stored) == list(fresh):
        for key in fresh:
            yield from differences(stored[key], fresh[key], [*path, key])
    elif isinstance(fresh, list) and len(stored) == len(fresh):
        for i, pair in enumerate(zip(stored, fresh)):
            yield from differences(*pair, [*path, i])
    elif isinstance(fresh, float):
        slack = max(LOOSE.get(key, 0) for key in path)
        if not math.isclose(float(stored), fresh, rel_tol=TOLERANCE, abs_tol=slack):
            yield f"{path}: {stored} is stored, and {fresh} computed"
    elif stored != fresh:
        yield f"{path}: {stored} is stored, and {fresh} computed"


def main():
    is_same = True
    for name, compute in FILES.items():
        fresh = rounded(compute())
        if sys.argv[1:] == ["--write"]:
            (HERE / name).write_text(text_of(name, fresh), encoding="utf-8")
            continue
        found = list(differences(read(name), fresh, [name]))
        print(*found or [f"{name} is reproduced"], sep="\n", flush=True)
        is_same &= not found
    return 0 if is_same else 1


if __name__ == "__main__":
    sys.exit(main())
