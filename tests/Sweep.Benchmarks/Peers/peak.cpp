// The core's peak arithmetic rate: independent fused multiply-adds on the widest vectors.
// Prints CPU microseconds per vector operation, and a checksum.
#include "peer.h"

using Wide = double __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));

int main(int count, char**) {
    constexpr int chains = 12, rounds = 1000;
    measure(2'000'000'000, chains * rounds, [=](int seed) {
        Wide sums[chains], factor = Wide{} + 0.5 / count;
        for (int c = 0; c < chains; c++) sums[c] = Wide{} + double(seed + c);
        for (int round = 0; round < rounds; round++)
            for (auto& sum : sums) sum = sum * factor + factor;
        Wide total = {};
        for (auto& sum : sums) total += sum;
        double checksum = 0;
        for (unsigned lane = 0; lane < sizeof total / sizeof checksum; lane++) checksum += total[lane];
        return checksum;
    });
}
