"""A reading of a .model file with SymPy and SciPy, which shares no code with Sweep.

Endemic branches are parametrised by prevalence, not by arclength, so that the method differs from the product's.
"""
import re

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

FUNCTIONS = {"exp": sp.exp, "log": sp.log, "sqrt": sp.sqrt, "sin": sp.sin, "cos": sp.cos, "max": sp.Max, "min": sp.Min,
             "if": lambda c, a, b: sp.Piecewise((a, c), (b, True)), "pi": lambda: sp.pi}
T = sp.Symbol("t")


def parse(text):
    text = re.sub(r"(?<![\w.])([^\W\d]\w*)(\s*\()?",
                  lambda m: f"FUNCTIONS['{m[1]}'](" if m[2] else f"Symbol('{m[1]}')", text.replace("^", "**"))
    return sp.sympify(eval(text, {"FUNCTIONS": FUNCTIONS, "Symbol": sp.Symbol}))


def newton(residual, jacobian, x, limit=60):
    for _ in range(limit):
        step = np.linalg.solve(jacobian(x), residual(x))
        x = x - step
        if np.all(abs(step) <= 1e-12 * abs(x) + 1e-16 * abs(x).max()):
            break
    return x


class Model:
    def __init__(self, path):
        self.rates, self.defaults, self.new, self.start, self.formulas = {}, {}, {}, {}, {}
        for line in open(path, encoding="utf-8"):
            line = re.sub(r"\s+in\s+\[.*\]", "", line.split("#")[0]).strip()
            if line.startswith("infected "):
                self.infected = re.split(r",\s*", line[9:])
            elif line:
                left, right = (part.strip() for part in line.split("=", 1))
                value = parse(right)
                if m := re.fullmatch(r"d(\w+)/dt|(\w+)'", left): self.rates[m[1] or m[2]] = value
                elif left.startswith("new "): self.new[left[4:]] = value
                elif left.endswith("(0)"): self.start[left[:-3]] = value
                elif value.free_symbols: self.formulas[sp.Symbol(left)] = value
                else: self.defaults[left] = float(value)
        self.states = list(self.rates)
        self.x, self.p = [sp.Symbol(s) for s in self.states], [sp.Symbol(s) for s in self.defaults]
        self.f = sp.Matrix([self.expand(e) for e in self.rates.values()])
        jacobian = self.f.jacobian(self.x)
        self.live = [i for i in range(len(self.x)) if any(jacobian[:, i])]
        self.sick = [self.states.index(s) for s in self.infected]
        new = sp.Matrix([self.expand(self.new.get(s, sp.S(0))) for s in self.infected])
        self.rate, self.jac = self.compile(self.f), self.compile(jacobian)
        self.F = self.compile(new.jacobian([self.x[i] for i in self.sick]))
        self.dp = self.compile(self.f.jacobian(self.p))

    def expand(self, e):
        while e.free_symbols & self.formulas.keys():
            e = e.xreplace(self.formulas)
        return e

    def compile(self, e):
        fn = sp.lambdify([T, self.x, self.p], e, ["math", "numpy"], dummify=True)
        return lambda x, p, t=0.0: np.asarray(fn(t, x, list(p.values())), float).squeeze() if not isinstance(e, sp.Matrix) \
            else np.asarray(fn(t, x, list(p.values())), float).reshape(e.shape if e.cols > 1 or e.rows == 1 else -1)

    def at(self, **changes):
        return {**self.defaults, **changes}

    def initial(self, p):
        return np.array([float(self.expand(self.start.get(s, sp.S(0))).subs(dict(zip(self.p, p.values())))) for s in self.states])

    def solve_for(self, x, p, free):
        def put(z):
            y = x.copy(); y[free] = z
            return y
        return put(newton(lambda z: self.rate(put(z), p)[free], lambda z: self.jac(put(z), p)[np.ix_(free, free)], x[free]))

    def disease_free(self, p):
        x = self.initial(p); x[self.sick] = 0
        return self.solve_for(x, p, [i for i in self.live if i not in self.sick])

    def r0(self, p):
        x = self.disease_free(p); F = self.F(x, p)
        return float(abs(np.linalg.eigvals(F @ np.linalg.inv(F - self.jac(x, p)[np.ix_(self.sick, self.sick)]))).max())

    def elasticity(self, p, name, h=1e-3):
        g = lambda k: np.log(self.r0({**p, name: p[name] * np.exp(k * h)}))
        return (8 * (g(1) - g(-1)) - g(2) + g(-2)) / (12 * h)

    def eigenvalues(self, x, p):
        return np.linalg.eigvals(self.jac(x, p)[np.ix_(self.live, self.live)])

    def threshold(self, p, name, low, high):
        return brentq(lambda v: self.r0({**p, name: v}) - 1, low, high, xtol=1e-15, rtol=1e-14)

    def on_branch(self, p, name, prevalence, guess):
        """The endemic point with this value of I: its state, its parameters and d(parameter)/dI."""
        k, j = self.states.index("I"), list(p).index(name)
        def put(z):
            x = np.zeros(len(self.x)); x[self.live] = z; value = x[k]; x[k] = prevalence
            return x, {**p, name: value}
        def jacobian(z):
            J = self.jac(*put(z)); J[:, k] = self.dp(*put(z))[:, j]
            return J[np.ix_(self.live, self.live)]
        z = guess[0].copy(); z[k] = guess[1][name]
        z = newton(lambda z: self.rate(*put(z))[self.live], jacobian, z[self.live])
        x, q = put(z)
        return x, q, -np.linalg.solve(jacobian(z), self.jac(x, q)[self.live, k])[self.live.index(k)]

    def branch(self, p, name, low, high, top, points=400):
        q = {**p, name: self.threshold(p, name, low, high)}
        point, out = (self.disease_free(q), q), []
        point[0][self.sick] = top * 1e-7
        for prevalence in np.geomspace(top * 1e-7, top, points):
            point = self.on_branch(p, name, prevalence, point)
            if not low <= point[1][name] <= high or point[0][self.live].min() < -1e-12:
                break
            out.append((prevalence, point))
        return out

    def zeros(self, p, name, branch, test):
        at = lambda v, guess: self.on_branch(p, name, v, guess)
        return [at(brentq(lambda v: test(at(v, a)), u, w, xtol=1e-16, rtol=1e-14), a)
                for (u, a), (w, b) in zip(branch, branch[1:]) if test(a) * test(b) < 0]

    def centre_manifold(self, p, name):
        """Castillo-Chavez and Song's a and b, with the infected entries of w summing to 1 and v.w = 1."""
        x = self.disease_free(p); J = self.jac(x, p)[np.ix_(self.live, self.live)]
        U, _, V = np.linalg.svd(J)
        w, v = np.zeros(len(x)), np.zeros(len(x)); w[self.live], v[self.live] = V[-1], U[:, -1]
        w /= w[self.sick].sum(); v /= v @ w
        s = sp.Symbol("s_")
        along = self.f.xreplace({**dict(zip(self.p, p.values())), **{y: x[i] + s * w[i] for i, y in enumerate(self.x)}})
        def growth(k):
            q = {**p, name: p[name] * (1 + k * 1e-4)}
            return np.linalg.eigvals(self.jac(self.disease_free(q), q)[np.ix_(self.sick, self.sick)]).real.max()
        return float(v @ np.array(along.diff(s, 2).subs(s, 0), float).ravel()), \
            (8 * (growth(1) - growth(-1)) - growth(2) + growth(-2)) / (12e-4 * p[name])

    def trajectory(self, p, until, breaks=(), method="DOP853"):
        x, pieces = self.initial(p), []
        edges = [0, *sorted(b for b in breaks if 0 < b < until), until]
        for a, b in zip(edges, edges[1:]):
            inside = lambda t, y: self.rate(y, p, min(max(t, a + 1e-11), b - 1e-11))
            run = solve_ivp(inside, (a, b), x, method=method, rtol=1e-12, atol=1e-16 * x.sum(), dense_output=True)
            x = run.y[:, -1]; pieces.append((b, run))
        self.times = np.concatenate([run.t for _, run in pieces])
        return lambda t: next(run for b, run in pieces if t <= b).sol(t)

    def peak(self, path, p, state):
        k = self.states.index(state); slope = lambda t: self.rate(path(t), p, t)[k]
        tops = [brentq(slope, a, b, xtol=1e-13) for a, b in zip(self.times, self.times[1:]) if slope(a) > 0 > slope(b)]
        when = max([*self.times, *tops], key=lambda t: path(t)[k])
        return float(path(when)[k]), float(when)
