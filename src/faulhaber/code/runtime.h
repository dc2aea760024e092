/* Return 1/x modulo 2^64, for odd x. Each step doubles the number of right bits. */
static uint64_t inverse(uint64_t x)
{
    uint64_t y = x;
    for (int i = 0; i < 5; i++)
        y *= 2 - x * y;
    return y;
}

/* Set row[k] = C(n, k) modulo 2^64 for k <= top, counting the twos apart from the odd part. */
static void binomials(uint64_t n, uint64_t top, uint64_t *row)
{
    uint64_t odd = 1, twos = 0;
    row[0] = 1;
    for (uint64_t k = 1; k <= top; k++) {
        uint64_t above = n - k + 1, below = k;
        row[k] = 0;
        if (k > n)
            continue;
        for (; above % 2 == 0; above /= 2)
            twos++;
        for (; below % 2 == 0; below /= 2)
            twos--;
        odd *= above * inverse(below);
        if (twos < 64)
            row[k] = odd << twos;
    }
}

/* An integer modulo 2^(32 LIMBS), lowest limb first: wide enough to divide exactly at the end. */
typedef struct {
    uint32_t limb[LIMBS];
} wide;

static wide widen(uint64_t x)
{
    return (wide){{(uint32_t)x, (uint32_t)(x >> 32)}};
}

static wide add(wide x, wide y)
{
    uint64_t carry = 0;
    for (int i = 0; i < LIMBS; i++, carry >>= 32) {
        carry += (uint64_t)x.limb[i] + y.limb[i];
        x.limb[i] = (uint32_t)carry;
    }
    return x;
}

static wide negate(wide x)
{
    for (int i = 0; i < LIMBS; i++)
        x.limb[i] = ~x.limb[i];
    return add(x, widen(1));
}

static wide times(wide x, wide y)
{
    wide z = {{0}};
    for (int i = 0; i < LIMBS; i++) {
        uint64_t carry = 0;
        for (int j = 0; i + j < LIMBS; j++, carry >>= 32) {
            carry += (uint64_t)x.limb[i] * y.limb[j] + z.limb[i + j];
            z.limb[i + j] = (uint32_t)carry;
        }
    }
    return z;
}

static wide divide(wide x, uint32_t divisor)
{
    uint64_t rest = 0;
    for (int i = LIMBS - 1; i >= 0; i--, rest %= divisor) {
        rest = rest << 32 | x.limb[i];
        x.limb[i] = (uint32_t)(rest / divisor);
    }
    return x;
}

static int sign(wide x)
{
    uint32_t any = 0;
    for (int i = 0; i < LIMBS; i++)
        any |= x.limb[i];
    return x.limb[LIMBS - 1] >> 31 ? -1 : any != 0;
}

static wide power(wide x, wide exponent)
{
    wide y = widen(1);
    for (; sign(exponent); exponent = divide(exponent, 2), x = times(x, x))
        if (exponent.limb[0] % 2)
            y = times(y, x);
    return y;
}

/* Return x/y modulo 2^64, where y divides x. */
static uint64_t quotient(wide x, wide y)
{
    for (; y.limb[0] % 2 == 0 && sign(y); y = divide(y, 2))
        x = divide(x, 2);
    return ((uint64_t)x.limb[1] << 32 | x.limb[0]) * inverse((uint64_t)y.limb[1] << 32 | y.limb[0]);
}

/* Return floor(x/divisor), for x of either sign. */
static wide floor_divide(wide x, uint32_t divisor)
{
    if (sign(x) >= 0)
        return divide(x, divisor);
    return negate(divide(add(negate(x), widen(divisor - 1)), divisor));
}

static wide least(wide x, wide y)
{
    return sign(add(x, negate(y))) < 0 ? x : y;
}

static wide greatest(wide x, wide y)
{
    return sign(add(x, negate(y))) > 0 ? x : y;
}

/* Return (-1)^x. */
static wide alternate(wide x)
{
    return x.limb[0] % 2 ? negate(widen(1)) : widen(1);
}

/* Return the greatest y below 2^bits with y^order <= x; -1 if x is negative. */
static wide floor_root(wide x, uint32_t order, int bits)
{
    wide y = widen(0);
    while (bits--) {
        wide more = y;
        more.limb[bits / 32] |= (uint32_t)1 << bits % 32;
        if (sign(add(x, negate(power(more, widen(order))))) >= 0)
            y = more;
    }
    return sign(x) < 0 ? negate(widen(1)) : y;
}

/* Return the greatest y with base^y <= x; -1 if x is not positive. */
static wide floor_log(wide x, uint32_t base)
{
    wide y = negate(widen(1));
    for (; sign(x) > 0; x = divide(x, base))
        y = add(y, widen(1));
    return y;
}

/* Return x!. It soon has so many factors of two that it is 0 here. */
static wide factorial(wide x)
{
    wide y = widen(1);
    for (; sign(x) && sign(y); x = add(x, negate(widen(1))))
        y = times(y, x);
    return y;
}

static wide fibonacci(wide x)
{
    wide a = widen(0), b = widen(1), n = sign(x) < 0 ? negate(x) : x;
    for (int i = 32 * LIMBS - 1; i >= 0; i--) {
        wide even = times(a, add(add(b, b), negate(a))), odd = add(times(a, a), times(b, b));
        int bit = n.limb[i / 32] >> i % 32 & 1;
        a = bit ? odd : even;
        b = bit ? add(even, odd) : odd;
    }
    return sign(x) < 0 && x.limb[0] % 2 == 0 ? negate(a) : a;
}
