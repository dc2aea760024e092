"""The functions as generated programs define them, on `Fraction`s. Each uses only those below."""

# For a finite sum of rational terms, in which the value at x mod 1 cancels, as it does for zeta.
HARMONIC_OF_A_FRACTION = """
    def harmonic(x, s=1):
        return -zeta(s, x + 1)
"""

PYTHON = {
    "binomial": """
        def binomial(x, k):
            return prod([(x - i) / Fraction(i + 1) for i in range(whole(k))]) * Fraction(k >= 0)
    """,
    "factorial": """
        def factorial(x):
            return gamma(x + 1)
    """,
    "gamma": """
        def gamma(x):
            return Fraction(prod(range(1, whole(x))), int(x > 0))
    """,
    "fibonacci": """
        def fibonacci(x):
            a, b = 0, 1
            for bit in bin(abs(whole(x)))[2:]:
                a, b = a * (2 * b - a), a * a + b * b
                a, b = (b, a + b) if bit == "1" else (a, b)
            return Fraction(-a if x < 0 and x % 2 == 0 else a)
    """,
    "bernoulli": """
        def bernoulli(m, x):
            row, total = [power(x + j, m) for j in range(whole(m) + 1)], 0
            for i in range(len(row)):
                total, row = total + row[0] / (i + 1), [a - b for a, b in zip(row, row[1:])]
            return total
    """,
    "harmonic": """
        def harmonic(x, s=1):
            return -zeta(s, whole(x) + 1)
    """,
    "digamma": """
        def digamma(x):
            return -zeta(1, x)
    """,
    "zeta": """
        def zeta(s, x=1):  # Less its value at x mod 1, which cancels in a finite sum.
            steps = -(-x // 1) - 1
            total = sum((power(x + i, -s) for i in range(-steps)), Fraction())
            return total - sum(power(x - 1 - i, -s) for i in range(steps))
    """,
    "floor_root": """
        def floor_root(x, d, up):  # Or the ceiling, if up is 1.
            if x < 0 and d % 2 == 0:
                raise ValueError(f"{x} has no real root")
            if x < 0:
                return -floor_root(-x, d, 1 - up)
            y = 1 << (x // 1).bit_length() // d + 1
            while y**d > x:
                y = ((d - 1) * y + x // y ** (d - 1)) // d
            return Fraction(y + up * (y**d < x))
    """,
    "floor_log": """
        def floor_log(x, base, up):  # Or the ceiling, if up is 1.
            if x <= 0:
                raise ValueError(f"{x} has no real logarithm")
            y, x = 0, Fraction(x)
            while not 1 <= x < base:
                y, x = (y + 1, x / base) if x > 1 else (y - 1, x * base)
            return Fraction(y + up * (x > 1))
    """,
    "power": """
        def power(x, exponent):
            return Fraction(x) ** whole(exponent)
    """,
    "floor": """
        def floor(x):
            return Fraction(x // 1)
    """,
    "ceil": """
        def ceil(x):
            return Fraction(-(-x // 1))
    """,
    "mod": """
        def mod(a, b):
            return Fraction(a % b)
    """,
    "whole": """
        def whole(x):
            if x % 1:
                raise ValueError(f"{x} must be an integer")
            return int(x)
    """,
    "rational": """
        def rational(x):  # In Python's own integers, which do not overflow.
            return Fraction(int(Fraction(x).numerator), int(Fraction(x).denominator))
    """,
}
