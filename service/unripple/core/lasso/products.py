"""Products with chosen rows of a padded matrix. Several go together, so that each load serves several sums."""

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.simd import filled, lanes, load, multiply_add, store, total


@routine
def dot_rows(matrix: Floats, rows: Ints, vector: Floats, out: Floats) -> None:
    """out[i] = matrix[rows[i]] · vector."""
    last, width = len(rows) - 1, matrix.shape[1]
    for first in range(0, len(rows), 4):
        second, third, fourth = min(first + 1, last), min(first + 2, last), min(first + 3, last)
        a, b, c, d = rows[first] * width, rows[second] * width, rows[third] * width, rows[fourth] * width
        sum_a = sum_b = sum_c = sum_d = filled(matrix, 0)
        for i in range(0, width, lanes(matrix)):
            part = load(vector, i)
            sum_a = multiply_add(load(matrix, a + i), part, sum_a)
            sum_b = multiply_add(load(matrix, b + i), part, sum_b)
            sum_c = multiply_add(load(matrix, c + i), part, sum_c)
            sum_d = multiply_add(load(matrix, d + i), part, sum_d)
        out[fourth], out[third], out[second], out[first] = total(sum_d), total(sum_c), total(sum_b), total(sum_a)


@routine
def dot_table(matrix: Floats, rows: Ints, columns: Ints, out: Floats) -> None:
    """out[i, j] = matrix[rows[i]] · matrix[columns[j]]. Three rows meet two columns at a time, in six sums."""
    last, width = len(rows) - 1, matrix.shape[1]
    for first in range(0, len(rows), 3):
        second, third = min(first + 1, last), min(first + 2, last)
        a, b, c = rows[first] * width, rows[second] * width, rows[third] * width
        for left in range(0, len(columns), 2):
            right = min(left + 1, len(columns) - 1)
            x, y = columns[left] * width, columns[right] * width
            ax = bx = cx = ay = by = cy = filled(matrix, 0)
            for i in range(0, width, lanes(matrix)):
                of_x, of_y = load(matrix, x + i), load(matrix, y + i)
                of_a, of_b, of_c = load(matrix, a + i), load(matrix, b + i), load(matrix, c + i)
                ax, ay = multiply_add(of_a, of_x, ax), multiply_add(of_a, of_y, ay)
                bx, by = multiply_add(of_b, of_x, bx), multiply_add(of_b, of_y, by)
                cx, cy = multiply_add(of_c, of_x, cx), multiply_add(of_c, of_y, cy)
            out[first, left], out[second, left], out[third, left] = total(ax), total(bx), total(cx)
            out[first, right], out[second, right], out[third, right] = total(ay), total(by), total(cy)


@routine
def residual_of(matrix: Floats, target: int, rows: Ints, weights: Floats, out: Floats) -> None:
    """out = matrix[target] − Σ weights[i] · matrix[rows[i]]."""
    width, in_fours = matrix.shape[1], len(rows) - len(rows) % 4
    for i in range(0, width, lanes(matrix)):
        store(out, i, load(matrix, target * width + i))
    for k in range(0, in_fours, 4):
        a, b, c, d = rows[k] * width, rows[k + 1] * width, rows[k + 2] * width, rows[k + 3] * width
        wa, wb = filled(matrix, -weights[k]), filled(matrix, -weights[k + 1])
        wc, wd = filled(matrix, -weights[k + 2]), filled(matrix, -weights[k + 3])
        for i in range(0, width, lanes(matrix)):
            part = multiply_add(load(matrix, b + i), wb, multiply_add(load(matrix, a + i), wa, load(out, i)))
            store(out, i, multiply_add(load(matrix, d + i), wd, multiply_add(load(matrix, c + i), wc, part)))
    for k in range(in_fours, len(rows)):
        a, wa = rows[k] * width, filled(matrix, -weights[k])
        for i in range(0, width, lanes(matrix)):
            store(out, i, multiply_add(load(matrix, a + i), wa, load(out, i)))


@routine
def dot(left: Floats, right: Floats) -> float:
    """left · right over the length of `left`, which need not be padded."""
    whole, sums = len(left) - len(left) % lanes(left), filled(left, 0)
    for i in range(0, whole, lanes(left)):
        sums = multiply_add(load(left, i), load(right, i), sums)
    result = float(total(sums))
    for i in range(whole, len(left)):
        result += left[i] * right[i]
    return result
