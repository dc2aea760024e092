"""What the first release was asked. `record.py` keeps its answers and its pickles."""

from itertools import product

FORMS = ["expanded", "factored", "faulhaber", "jacobi", "central", "stirling", "stirling-rising"]
PRINTED = ["text", "unicode", "latex", "json"]

FORMULAS = r"""
0
1
k
k^2
k^30
k^31
k^200
'k^3 - k'
'(2k-1)^3'
'k(k+1)(k+2)'
'k^2/3 + 0.25k'
'binomial(k, 3)'
'k²+3k'
-k^2
'a*k^2 + b*k + c'
'(a + k*d)^2' --from 0
'(x+k)^3' --form expanded
'pi*k + sqrt(2)'
'(1+I*k)^2'
'alpha*k^2'
'j^2' --to m
'i*x' --index i
k --to n^2
k^2 --to 2n+1
k^2 --from n --to 2n
k^3 --from a --to b
k^2 --from 0 --to n-1
k^2 --from -n
k^2 --from 5
k --step 2
k^2 --step 3 --from 2
k^2 --step 2 --to 2n-1
k --step h
k --from a --to b --step h
k^2 --from n --to 1 --step -1
k --from 1/2 --to n+1/2
k --to n/2
k --step 2 --form expanded
k^2 --repeat 0
k^2 --repeat 2
k^6 --repeat 11 --form expanded
'2k+1' --repeat 3 --from 0
2^k --repeat 2
k --repeat 2 --step 2
k --backwards empty
k^2 --from a --to b --backwards empty
2^k --to n-3 --backwards empty
k --step 2 --backwards empty
2^k
'k*2^k'
'k^2/3^k'
'(-1)^k'
'(-1)^k*k^2'
'(-1)^(k+1)*k^3'
'2^k + 3^k + k'
'2^(n-k)*k'
'4^(k/2)'
'sqrt(2)^k'
'I^k'
'e^k'
'exp(-k)*k'
x^k
x^k --from 0 --to n-1
'k*x^k'
'k^2*x^k' --form expanded
'(2k-1)^3 x^k' --from a --to b --let x=2
'x^k + y^k'
'x^(2k)'
'P*(1+r)^k'
'P/(1+r)^k'
'x^k' --step 2
'x^k' --from 0 --to inf
'k*x^k' --to inf
'k^2/2^k' --from a --to inf
'x^k' --to 4
'x/k' --to 5
1/k
1/k^2
1/k^3 --from 2
'1/(2k-1)'
'1/(k+3)^2'
'1/k' --from n+1 --to 2n
'(k+1)/k'
'1/k' --repeat 2
k^m
k^-s
'k^-s' --to inf
'(k+a)^-s' --from 0 --to inf
'1/k^3' --to inf --form factored
'1/k^3' --from n --to inf
'sqrt(k)' --form factored
'sqrt(k)' --to 4 --form factored
'k^m' --let m=4
'sum(j, j, 1, k)'
'sum(sum(i*j, j, 1, i), i, 1, n)'
'sum(sum(i*j, j, 1, m), i, 1, n)'
'sum(sum(1, j, i, n), i, 1, n)'
'sum(sum(sum(1, k, 1, j), j, 1, i), i, 1, n)'
'sum(sum(2^j, j, 0, i), i, 0, n)'
'sum(sum(x^j, j, 0, i), i, 0, n)'
'sum(sum((i-j)^2, j, i+1, n), i, 1, n)' --backwards empty
'sum(k, k, 1, n)^2 - sum(k^3, k, 1, n)'
'sum(k^2, k, 1, n)/n'
'sum(k, k, 1, m)' --from 1 --index m
'\sum_{i=1}^{n} \sum_{j=1}^{i} ij'
'\sum_{k=0}^{n} \frac{k^2}{2^k}'
'\sum_{k=1}^{n} \binom{k}{2}'
'\sum_{k=1}^{n} \left(2k-1\right)^{2}'
'Sum(k**2, (k, 1, n))'
"""

NUMBERS = r"""
k^2 --to 100
k^100 --to 10^18
k^1000 --to 1000
k^3 --to 0
k^3 --to -5
k^3 --from 7 --to 2
k^3 --from 7 --to 2 --backwards empty
k^0 --from 0 --to 3
k^5 --from -10 --to 12 --step 3
k^2 --from 10 --to 1 --step -2
k^2 --from 1/2 --to 5 --step 1/3
k^4 --to 1e6 --repeat 7
k^4 --to -9 --repeat 3
1/k --to 30
1/k --to 2000
1/k^2 --to 10 --repeat 2
'1/(3k+1)^2' --to 12
'(-1)^k*k^5' --to 1e9
'k*2^k' --to 100
'k^3*(2/3)^k' --from 4 --to 40
'k^2/2^k' --to inf
'k*x^k' --to inf --let x=1/3
'x^k' --to 9 --let x=1
'a*k^m' --let a=0.5 --let m=3 --let n=10
'sum(sum(i*j, j, 1, i), i, 1, 10^6)'
'sum(sum(1/j, j, 1, i), i, 1, 20)'
'sum(sum(1, j, i, 3), i, 1, 8)'
'sum(sum(1, j, i, 3), i, 1, 8)' --backwards empty
k^1000 --to 1e18 --mod 1e9+7
k^20000 --to 1e18 --mod 998244353
'k^(10^9)' --to 987654321 --mod 10^4
k^50 --to 10^30 --mod 2^64
k^7 --to -100 --mod 360
k^3 --to 5 --mod 1
k^5 --to 1e12 --repeat 4 --mod 1001
1/k --to 100 --mod 101^2
1/k^2 --to 1000 --mod 1e9+7
'k^2*3^k' --to 1e18 --mod 1e9+7
'k/2^k' --to inf --mod 7
'(2k+1)^9' --from -50 --to 1e15 --step 7 --mod 10^20+39
k^-0.99 --to 1e12
'sqrt(k)' --to 100
'k^(-1/3)' --to 1e12 --digits 50
'k^(-1/2-14i)' --to 1e6 --digits 12
'k^pi' --to 1000 --digits 20
'k^0.5' --to 1000 --repeat 2 --digits 15
1/k --to 1e100 --digits 25
1/k^2 --to inf
1/k^3 --to inf --digits 100
'(-1)^k/k' --to inf --digits 20
'1/(2k+1)^2' --from 0 --to inf --digits 20
'pi*k/2^k' --to inf --digits 20
'e^(-k)*k' --to 50
'I^k*k' --to 10
k^100 --to 1e18 --digits 10
k --to 4 --digits 5
'1/10^k' --from 20 --to 30 --digits 3
'sqrt(k)'
'k^(-1/3)' --terms 3
'k^(3/2)' --terms 4 --variable n
1/k --terms 4 --variable n
1/k^3 --terms 3
1/k^3 --terms 3 --from 4
k^3 --terms 5
k^a --terms 3
'k^(1/2) + 2/k^3' --terms 4
'k^(1+I)' --terms 2
1/k^2 --terms 3 --to 100
1/k --terms 2 --to 10 --variable n
k^3 --to 100 --check
'k*x^k' --check
"""

EXPLAINED = ["k", "k^4", "k^5", "'(2k-1)^2'", "k^2 --repeat 2", "'k*2^k'", "k^2 --from a --to b"]
IN_EVERY_FORMAT = [
    "k^7",
    "'k*x^k'",
    "k^2 --step 2",
    "k^2 --from a --to b --backwards empty",
    "'k*x^k' --to inf",
    "k^-s",
    "'alpha*k^2/2^k'",
    "'1/(2k-1)'",
    "1/k --to 10",
    "k^9 --to 1e9 --mod 97",
    "'k^(1/2+I)' --to 50 --digits 8",
    "'k^(-1/3)' --terms 3",
    "k^3 --explain",
]
AS_CODE = [
    "k^2",
    "k^9 --form faulhaber",
    "k^4 --repeat 2 --form central",
    "k^5 --form stirling",
    "k^2 --from a --to b",
    "k --step 2",
    "k --backwards empty",
    "'a*k + b'",
    "'sum(sum(i*j, j, 1, i), i, 1, n)'",
]
TABLES = [
    "sums --to 5",
    "sums --from 3 --to 5 --form faulhaber",
    "sums --to 3 --repeat 2 --form central",
    "values --to 4",
    "values 1/k 2^k --to 3 --repeat 2",
    "bernoulli --to 12",
    "coefficients --to 5",
    "central --to 5",
    "central --to 3 --polynomials",
    "staircases --to 6",
]
OTHERS = [
    "coefficient 3",
    "coefficient 3 --w -1/2",
    "decompose n^3 --r 1 --s 0",
    "decompose 'a*n^2' --r 2 --s 2",
    "decompose 2^n --r 0 --s 1 --from -2 --to 3",
    "staircases 5 2 --first 2",
    "riddle",
]

COMMANDS = [
    *(f"sum {line}" for line in (FORMULAS + NUMBERS).splitlines() if line),
    *(f"sum {line} --explain" for line in EXPLAINED),
    *(
        f"sum {line} --form {form}"
        for line, form in product(
            ["k^0", "k^6", "k^7", "k^4 --repeat 2", "k^5 --repeat 3", "'(2k-1)^2'"], FORMS
        )
    ),
    *(f"sum k^5 --form {form} --format {style}" for form, style in product(FORMS, PRINTED[1:])),
    *(f"sum {line} --format {style}" for line, style in product(IN_EVERY_FORMAT, PRINTED[1:])),
    *(f"sum {line} --format {style}" for line, style in product(AS_CODE, ["python", "c"])),
    *(f"sum {line} --format python" for line in ["'k*x^k'", "1/k^2", "'k/2^k'"]),
    *(f"table {line} --format {style}" for line, style in product(TABLES, ["text", "latex"])),
    *(
        f"table {line} --format {style}"
        for line, style in product(TABLES[::3], ["unicode", "csv", "markdown", "json"])
    ),
    "table bernoulli --from 1 --to 2 --plus",
    "table bernoulli --from 300 --to 302",
    "table values k^2 --from -2 --to 3 --format b-file",
    *(f"{line} --format {style}" for line, style in product(OTHERS, PRINTED)),
]

# Each of these is pickled too.
OBJECTS = [
    *(f"Sum('k^7').formula({form!r})" for form in FORMS),
    *(f"Sum('k^4', repeat=2).formula({form!r})" for form in FORMS),
    *(f"Sum('(2k-1)^2').formula({form!r})" for form in FORMS),
    *r"""
Sum('k^2')
Sum('k^3*x^k', start='a', stop='b', step=2, repeat=2, backwards='empty')
Sum('sum(i*j, j, 1, i)', stop=10**30)
Sum('sum(k, k, 1, n)/n')
Sum('1/k^2', stop='inf')
Sum('k^m').at(m=Fraction(1, 3))
Sum(k**2 * x**k, stop=n)
Sum('k^40').formula()
Sum('k^3', stop=10).formula()
Sum('k*x^k').formula()
Sum('k*x^k').formula('expanded')
Sum('x^k + y^k').formula()
Sum('k*x^k', stop='inf').formula()
Sum('k^2', start='a', stop='b', backwards='empty').formula()
Sum('k^2', backwards='empty').formula('faulhaber')
Sum('k^2', step=2).formula()
Sum('k', step='h').formula()
Sum('2^k*k', repeat=2).formula()
Sum('1/k^2').formula()
Sum('1/(2k-1)').formula()
Sum('k^m').formula()
Sum('k^-s', stop='inf').formula()
Sum('sqrt(2)*k + pi*I^k').formula()
Sum('sqrt(k)', stop=3).formula()
Sum('sum(sum(i*j, j, 1, m), i, 1, n)').formula()
Sum(k**2 * x**k, stop=n).formula()
Sum(k**3, stop=n).formula('faulhaber')
Sum(k**3, stop=n).formula('faulhaber').where['N']
Sum('k^5').formula('jacobi').where['u']
Sum('k', step=2).formula().where['c']
Sum('k', start='a', stop='b', step=3).formula().where['c']
faulhaber_coefficient(3)
faulhaber_coefficient(3).to('expanded')
Sum('1/k^2', stop='inf').approx(20)
Sum('k^(1/2+I)', stop=50).approx(8)
Sum('1/k^3').series(3)
Sum('1/k', stop='m').series(3, 'n')
Sum('sqrt(k) + 2/k^3', start=3).series(4)
Sum('k^3').series()
Sum('k^a').series(2)
Sum('k^(1+I)').series(2)
Sum('k^(-1/3)').series(2).constant
Sum('k^a').series(2).terms
Sum('1/k^3').series(3).terms
Sum('k^4').explain()
Sum('k*2^k').explain()
riddle()
symmetry('n(n+1)(2n+1)')
decompose('n^3', 1, 0)
decompose('2^n', 0, 1, free={0: 5})
decompose(abs, 2, 2)
decompose(Sum('2^k').formula(), 3, 0)
decompose(2**n, 1, 0)
decompose(sympy.sin(n), 1, 1)
""".strip().splitlines(),
]

CALLS = [
    *OBJECTS,
    *r"""
[power_sum(n, m) for n in (-3, 0, 1, 10, 10**20) for m in (0, 1, 5)]
power_sum(4, -2), power_sum(10, 3, repeat=0), power_sum(10, 3, repeat=4), power_sum(5, -1, repeat=2)
power_sum('1e18', 1000, mod='10^9+7'), power_sum(100, -1, mod=101)
power_sum(10.0, Fraction(4, 2)), power_sum(Decimal('1E3'), numpy.int64(2))
power_sum(sympy.Integer(7), numpy.array(3)), power_sum(numpy.float32(8), 2)
[bernoulli(k) for k in (0, 1, 2, 3, 30)], bernoulli(1, plus=True)
faulhaber_coefficient(2, 4), faulhaber_coefficient(3, '-1/2'), faulhaber_coefficient(2, 0.1)
[round(harmonic(*pair), 9) for pair in [(10, 1), (10**9, 0.99), (1e6, 2), (5, -2)]]
harmonic([1, 2, 10], 2, start=2).round(12).tolist()
Sum('k*x').at(x=0.1, n=4).exact(), Sum('k*x').at(x=numpy.float32(0.1), n=4).exact()
Sum('k*x').at(x=1e22, n=1).exact(), Sum('k*x').at(x=1e23, n=1).exact(), Sum(-2.5e-7, stop=1).exact()
Sum('k*x').at(x=Decimal('-0.125'), n=3).exact(), Sum('k*x').at(x=1.5+2j, n=3).approx(5)
Sum('k^2', stop=10**9).mod(97), Sum('1/2^k', stop=float('inf')).exact()
Sum('k^5').formula()(10), Sum('k^5').formula()(-4), Sum('k', step=2).formula()(10)
[Sum('x^k', start=0).formula()(n=3, x=x) for x in (2, 1, 0, -1, Fraction(1, 2))]
[Sum('k', start='a', stop='b', backwards=way).formula()(7, 2) for way in ('signed', 'empty')]
Sum('1/k^2').formula()(4), Sum('k^m').formula()(3, 4), Sum('k*x^k', stop='inf').formula()(0.5)
faulhaber_coefficient(2)(Fraction(1, 2)), Sum('k^3').formula('faulhaber').where['N'](4)
[Sum('k^5').formula(form).coefficients for form in ('expanded', 'faulhaber', 'jacobi', 'central')]
[Sum('k^4').formula(form).coefficients for form in ('stirling', 'stirling-rising')]
Sum('k^2').formula().form, Sum('k^31').formula().form, Sum('k^6').formula('jacobi').where
Sum('k^3').formula('faulhaber').to_sympy(), Sum('k*2^k').formula().to_sympy()
Sum(k * x**k, stop=n).formula().to_sympy()
Sum('k', step=2).formula().to_sympy(), Sum('1/k^2').formula().to_sympy()
Sum('k', backwards='empty').formula().to_sympy()
Sum(sympy.Sum(k**2, (k, 1, n))).formula(), Sum(Sum('k').formula()).formula()
Sum('k^2', start='a', step=2).render('json')
[Sum('k^2/x', start=0, repeat=2).render(style) for style in ('unicode', 'latex')]
Sum('k^2').formula()._repr_latex_()
float(Sum('sqrt(k)', stop=10).approx(12)), Sum('sqrt(k)', stop=10).approx(12).real
Sum('1/k^3').series(3)(10, 12), Sum('1/k').series(2).log, Sum('1/k').series(2).variable
central_factorial(8, 4), central_factorial(5, 3), staircase_count(6, 3), list(staircases(4, 2))
expand('n^5', 7), expand(abs, 6, basis='TU'), expand('2^n', 5), expand(lambda n: n / 2, 3)
symmetry('n^2 + n'), symmetry(lambda n: n**3 + 1), riddle().repaired, riddle().letters
""".strip().splitlines(),
]
