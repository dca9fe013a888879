// Boost.odeint's dopri5 on the SEIRS model of GroupsModel over 365 days, on a q/gamma grid. Compile with -DGROUPS=16.
// usage: groups grid SIDE                 prints CPU microseconds per scenario, and a checksum
//        groups recovered SIDE TOLERANCE  prints the final R of the first group in each cell
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>

#include "peer.h"

constexpr int G = GROUPS;
using State = std::array<double, 4 * G>;

// Stored by source group, so that the compiler vectorises the force of infection.
alignas(64) static double byColumn[G][G];

static double recovered(int cell, int side, double tolerance) {
    using namespace boost::numeric::odeint;
    const double q = 0.02 + 0.03 * (cell / side) / (side - 1), gamma = 0.15 + 0.1 * (cell % side) / (side - 1);
    State y{};
    for (int i = 0; i < G; i++) y[i] = 1 - 1e-5, y[2 * G + i] = 1e-5;
    auto rates = [=](const State& y, State& d, double) {
        double force[G] = {};
        for (int j = 0; j < G; j++)
            for (int i = 0; i < G; i++) force[i] += byColumn[j][i] * y[2 * G + j];
        for (int i = 0; i < G; i++) {
            const double infected = q * force[i] * y[i], onset = 0.25 * y[G + i];
            const double cured = gamma * y[2 * G + i], waned = 0.003 * y[3 * G + i];
            d[i] = waned - infected, d[G + i] = infected - onset;
            d[2 * G + i] = onset - cured, d[3 * G + i] = cured - waned;
        }
    };

    // Infection starts at 1e-5, so the absolute tolerance is that much tighter than the relative one.
    auto stepper = make_controlled(1e-5 * tolerance, tolerance, runge_kutta_dopri5<State>());
    integrate_adaptive(stepper, rates, y, 0.0, 365.0, 0.1);
    return y[3 * G];
}

int main(int, char** arguments) {
    for (int i = 0; i < G; i++)
        for (int j = 0; j < G; j++)
            byColumn[j][i] = (1 + 3 * std::exp(-std::abs(i - j) / 3.0) + 0.1 * ((7 * i + 3 * j) % 5)) * 8 / G;
    const int side = std::stoi(arguments[2]);
    if (std::string(arguments[1]) == "grid")
        measure(side * side, 1, [=](int cell) { return recovered(cell, side, 1e-8); });
    else
        for (int cell = 0; cell < side * side; cell++)
            std::printf("%.17g\n", recovered(cell, side, std::stod(arguments[3])));
}
