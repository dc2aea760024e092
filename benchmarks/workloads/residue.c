/* The textbook way to 1^m + ... + n^m modulo 998244353: a linear sieve for the powers, then
 * Lagrange's interpolation on m + 2 points with prefix and suffix products.
 *
 * Usage: residue N M
 */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define P UINT64_C(998244353)

static uint64_t power(uint64_t base, uint64_t exponent) {
    uint64_t result = 1;
    for (; exponent; exponent >>= 1, base = base * base % P)
        if (exponent & 1) result = result * base % P;
    return result;
}

static uint32_t *zeros(size_t count) {
    uint32_t *array = calloc(count, sizeof *array);
    if (!array) exit(EXIT_FAILURE);
    return array;
}

/* Return the sums of m-th powers up to 0, 1, ..., last. */
static uint32_t *partial_sums(uint64_t m, uint64_t last) {
    uint32_t *y = zeros(last + 1), *primes = zeros(last / 2 + 1);
    size_t found = 0;
    y[1] = 1;
    for (uint64_t k = 2; k <= last; k++) {
        if (!y[k]) {
            primes[found++] = k;
            y[k] = power(k, m);
        }
        for (size_t i = 0; i < found && k * primes[i] <= last; i++) {
            y[k * primes[i]] = (uint64_t)y[k] * y[primes[i]] % P;
            if ((uint32_t)k % primes[i] == 0) break;
        }
    }
    for (uint64_t k = 1; k <= last; k++) y[k] = (y[k - 1] + y[k]) % P;
    free(primes);
    return y;
}

int main(int argc, char **argv) {
    if (argc != 3) return EXIT_FAILURE;
    uint64_t x = strtoull(argv[1], NULL, 10) % P, m = strtoull(argv[2], NULL, 10), d = m + 1;
    uint32_t *y = partial_sums(m, d), *over_factorial = zeros(d + 1), *suffix = zeros(d + 1);

    uint64_t factorial = 1;
    for (uint64_t i = 1; i <= d; i++) factorial = factorial * i % P;
    over_factorial[d] = power(factorial, P - 2);
    suffix[d] = 1;
    for (uint64_t i = d; i; i--) {
        over_factorial[i - 1] = over_factorial[i] * i % P;
        suffix[i - 1] = suffix[i] * (x + P - i) % P;
    }

    uint64_t total = 0, prefix = 1;
    for (uint64_t i = 0; i <= d; i++) {
        uint64_t weight = prefix * suffix[i] % P * over_factorial[i] % P * over_factorial[d - i] % P;
        uint64_t term = weight * y[i] % P;
        total += (d - i) % 2 ? P - term : term;
        prefix = prefix * (x + P - i) % P;
    }
    printf("%" PRIu64 "\n", total % P);
    return EXIT_SUCCESS;
}
