#pragma once
#include <cstdio>
#include <ctime>
#include <string>

// Prints CPU microseconds per scenario, and a checksum that keeps the compiler from dropping the work.
template <class Run> void measure(int scenarios, int stride, Run run) {
    std::clock_t before = std::clock();
    double checksum = 0;
    for (int i = 0; i < scenarios; i += stride) checksum += run(i);
    std::printf("%.6g %.12g\n", 1e6 * (std::clock() - before) / CLOCKS_PER_SEC / scenarios, checksum);
}
