// Speed baselines for the seihcrd model over 365 days, on an eta/zeta grid or on random draws.
// usage: seihcrd rk4|grid|random SIDE    prints CPU microseconds per scenario over SIDE x SIDE of them, and a checksum
//        seihcrd deaths SIDE TOLERANCE   prints final(D) of each cell
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <random>

#include "peer.h"

namespace odeint = boost::numeric::odeint;

#if defined(__AVX512F__)
constexpr int lanes = 8;
#elif defined(__AVX2__)
constexpr int lanes = 4;
#else
constexpr int lanes = 2;
#endif
using Wide = double __attribute__((vector_size(8 * lanes)));
template <class T> using State = std::array<T, 7>;

static int side;
constexpr int steps = 3650;
constexpr double h = 0.1;
constexpr State<double> start{2.7e8, 79585, 24836, 78927, 6274, 9874, 504};

template <class T> struct Seihcrd {
    T eta, zeta;

    [[gnu::always_inline]] void operator()(const State<T>& y, State<T>& d, double = 0) const {
        constexpr double N = 2.702e8, mu = 6.25e-3, gamma = 0.37, alpha = 0.13, kappa = 0.05, omega = 0.064,
                         delta = 0.0035, sigma = 0.037, muI = 4e-4, muH = 3e-4, muC = 2e-4;
        const auto& [S, E, I, H, C, R, D] = y;
        T infections = (1 - eta) * (1 / N) * (0.15 * I + 0.09 * H + 0.009 * C) * S;
        d[0] = mu * N - infections - mu * S;
        d[1] = infections - (gamma + mu) * E;
        d[2] = (1 - zeta) * gamma * E - (alpha + kappa + muI + mu) * I;
        d[3] = alpha * I + zeta * gamma * E + sigma * C - (omega + delta + muH + mu) * H;
        d[4] = delta * H - (sigma + muC + mu) * C;
        d[5] = kappa * I + omega * H - mu * R;
        d[6] = muI * I + muH * H + muC * C;
    }
};

static Seihcrd<double> scenario(int i) { return {i / side / (side - 1.0), i % side / (side - 1.0)}; }

static double dopri5(Seihcrd<double> model, double tolerance) {
    State<double> y = start;
    auto stepper = odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_dopri5<State<double>>());
    odeint::integrate_adaptive(stepper, model, y, 0.0, 365.0, h);
    return y[6];
}

static double wideRk4(int first) {
    State<Wide> y, k, stage, next;
    Seihcrd<Wide> model;
    for (int lane = 0; lane < lanes; lane++) {
        model.eta[lane] = scenario(first + lane).eta;
        model.zeta[lane] = scenario(first + lane).zeta;
        for (int c = 0; c < 7; c++) y[c][lane] = start[c];
    }
    Wide peak = y[3];
    for (int s = 0; s < steps; s++) {
        model(y, k);
        for (int c = 0; c < 7; c++) next[c] = y[c] + h / 6 * k[c], stage[c] = y[c] + h / 2 * k[c];
        model(stage, k);
        for (int c = 0; c < 7; c++) next[c] += h / 3 * k[c], stage[c] = y[c] + h / 2 * k[c];
        model(stage, k);
        for (int c = 0; c < 7; c++) next[c] += h / 3 * k[c], stage[c] = y[c] + h * k[c];
        model(stage, k);
        for (int c = 0; c < 7; c++) y[c] = next[c] + h / 6 * k[c];
        peak = peak > y[3] ? peak : y[3];
    }
    double sum = 0;
    for (int lane = 0; lane < lanes; lane++) sum += peak[lane] + y[6][lane];
    return sum;
}

int main(int, char** arguments) {
    std::string mode = arguments[1];
    side = std::stoi(arguments[2]);
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> share;
    if (mode == "rk4") measure(side * side, lanes, wideRk4);
    if (mode == "grid") measure(side * side, 1, [](int i) { return dopri5(scenario(i), 1e-8); });
    if (mode == "random") measure(side * side, 1, [&](int) { return dopri5({share(random), share(random)}, 1e-8); });
    if (mode == "deaths")
        for (int i = 0; i < side * side; i++) std::printf("%.17g\n", dopri5(scenario(i), std::stod(arguments[3])));
}
