"""Products with chosen rows of a matrix. Four rows go together, to share each load of the vector."""

from unripple.core.arrays import Floats, Ints
from unripple.core.compiled import kernel


@kernel
def dot_rows(matrix: Floats, rows: Ints, vector: Floats, out: Floats) -> None:
    """out[i] = matrix[rows[i]] · vector."""
    last = len(rows) - 1
    for first in range(0, len(rows), 4):
        second, third, fourth = min(first + 1, last), min(first + 2, last), min(first + 3, last)
        a, b, c, d = matrix[rows[first]], matrix[rows[second]], matrix[rows[third]], matrix[rows[fourth]]
        sum_a = sum_b = sum_c = sum_d = matrix.dtype.type(0)
        for i in range(len(vector)):
            sum_a += a[i] * vector[i]
            sum_b += b[i] * vector[i]
            sum_c += c[i] * vector[i]
            sum_d += d[i] * vector[i]
        out[fourth], out[third], out[second], out[first] = sum_d, sum_c, sum_b, sum_a


@kernel
def residual_of(matrix: Floats, target: int, rows: Ints, weights: Floats, out: Floats) -> None:
    """out = matrix[target] − Σ weights[i] · matrix[rows[i]]."""
    real = matrix.dtype.type
    for i in range(len(out)):
        out[i] = matrix[target, i]
    in_fours = len(rows) - len(rows) % 4
    for k in range(0, in_fours, 4):
        a, b, c, d = matrix[rows[k]], matrix[rows[k + 1]], matrix[rows[k + 2]], matrix[rows[k + 3]]
        wa, wb, wc, wd = real(weights[k]), real(weights[k + 1]), real(weights[k + 2]), real(weights[k + 3])
        for i in range(len(out)):
            out[i] -= wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i]
    for k in range(in_fours, len(rows)):
        a, wa = matrix[rows[k]], real(weights[k])
        for i in range(len(out)):
            out[i] -= wa * a[i]


@kernel
def dot(left: Floats, right: Floats) -> float:
    """left · right over the length of `left`, summed in double precision."""
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total
