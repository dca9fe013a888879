"""R0 of an SEIRS model in many groups, by NumPy. Prints CPU microseconds per scenario, and then each R0.

usage: groups_r0.py eigvals|power CONTACTS.csv SIDE

The next-generation matrix is reduced by hand to one row for each group: K = diag(q (1 - shield i / n) / gamma) C.
"""
import sys
import time

import numpy as np

GAMMA = 0.2


def by_eigenvalues(contacts, scales):
    return np.abs(np.linalg.eigvals(scales[:, :, None] * contacts)).max(axis=1)


def by_power_method(contacts, scales):
    """Stops when the bounds of Collatz and Wielandt agree, which it looks at after every fourth product."""
    x = np.ones_like(scales)
    while True:
        for _ in range(4):
            last = x
            x = last @ contacts.T
            x *= scales
        ratios = x / last
        high = ratios.max(axis=1)
        if np.all(high - ratios.min(axis=1) <= 2e-13 * high):
            return high


method = {"eigvals": by_eigenvalues, "power": by_power_method}[sys.argv[1]]
contacts = np.loadtxt(sys.argv[2], delimiter=",")
side = int(sys.argv[3])
groups = np.arange(1, len(contacts) + 1) / len(contacts)
shields = np.linspace(0, 0.9, side)

# A row of the grid is one batch, which stays in the cache.
before = time.process_time()
values = [method(contacts, q / GAMMA * (1 - np.outer(shields, groups))) for q in np.linspace(0.02, 0.05, side)]
print(1e6 * (time.process_time() - before) / side**2, *np.concatenate(values))
