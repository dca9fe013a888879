// Boost.odeint's dopri5 on the 64-state model of TestModels.AgeStructured over 365 days, on a beta/gamma grid.
// usage: ages grid SIDE                 prints CPU microseconds per scenario, and a checksum
//        ages recovered SIDE TOLERANCE  prints the sum of the final R of each cell
#include <array>
#include <boost/numeric/odeint.hpp>

#include "peer.h"

namespace odeint = boost::numeric::odeint;

constexpr int groups = 16, S = 0, E = groups, I = 2 * groups, R = 3 * groups;
using State = std::array<double, 4 * groups>;

// Stored by source group and divided by its size, so that the compiler vectorises the force of infection.
alignas(64) static double contact[groups][groups], size[groups];

struct Ages {
    double beta, gamma;

    void operator()(const State& y, State& d, double) const {
        constexpr double sigma = 0.25, mu = 4e-5;
        double force[groups] = {};
        for (int j = 0; j < groups; j++)
            for (int i = 0; i < groups; i++) force[i] += contact[j][i] * y[I + j];
        for (int i = 0; i < groups; i++) {
            double infections = beta * force[i] * y[S + i];
            d[S + i] = mu * size[i] - infections - mu * y[S + i];
            d[E + i] = infections - (sigma + mu) * y[E + i];
            d[I + i] = sigma * y[E + i] - (gamma + mu) * y[I + i];
            d[R + i] = gamma * y[I + i] - mu * y[R + i];
        }
    }
};

static double recovered(int cell, int side, double tolerance) {
    Ages model{0.02 + 0.08 * (cell / side) / (side - 1), 0.1 + 0.1 * (cell % side) / (side - 1)};
    State y = {};
    for (int i = 0; i < groups; i++) y[S + i] = size[i] - 10, y[I + i] = 10;
    odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_dopri5<State>()), model, y, 0.0, 365.0, 0.1);
    double sum = 0;
    for (int i = 0; i < groups; i++) sum += y[R + i];
    return sum;
}

int main(int, char** arguments) {
    for (int j = 0; j < groups; j++) {
        size[j] = 1e6 + 5e4 * (j + 1);
        for (int i = 0; i < groups; i++) contact[j][i] = 2 / (1 + std::abs(i - j) + 0.1 * (j + 1)) / size[j];
    }
    int side = std::stoi(arguments[2]);
    if (std::string(arguments[1]) == "grid")
        measure(side * side, 1, [=](int cell) { return recovered(cell, side, 1e-8); });
    else
        for (int cell = 0; cell < side * side; cell++) std::printf("%.17g\n", recovered(cell, side, std::stod(arguments[3])));
}
