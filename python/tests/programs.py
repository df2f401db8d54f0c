"""Programs in z3py's style. Each takes the module, bezout or z3, and returns what is listed with it."""

PROGRAMS = {}


def gives(*expected):
    return lambda program: PROGRAMS.setdefault(program.__name__, (program, list(expected)))


def verdict(z, *formulas):
    s = z.Solver()
    s.add(*formulas)
    return str(s.check())


def proves(z, claim):
    return verdict(z, z.Not(claim)) == "unsat"


@gives(9567, 1085, 10652)
def send_more_money(z):
    letters = dict(zip("SENDMORY", z.Ints("S E N D M O R Y"), strict=True))
    words = [z.Sum([letters[c] * 10**i for i, c in enumerate(word[::-1])]) for word in ("SEND", "MORE", "MONEY")]
    s = z.Solver()
    s.add(z.Distinct(list(letters.values())))
    s.add([z.And(v >= 0, v <= 9) for v in letters.values()])
    s.add(letters["S"] > 0, letters["M"] > 0, words[0] + words[1] == words[2])
    assert s.check() == z.sat
    return [s.model().eval(word).as_long() for word in words]


@gives(4)
def all_ways_of_six_queens(z):
    queens, s, count = z.IntVector("q", 6), z.Solver(), 0
    s.add([z.And(q >= 0, q < 6) for q in queens])
    for slope in (-1, 0, 1):
        s.add(z.Distinct([q + slope * i for i, q in enumerate(queens)]))
    while s.check() == z.sat:
        m, count = s.model(), count + 1
        s.add(z.Or([q != m[q] for q in queens]))
    return [count]


@gives(True)
def sudoku(z):
    grid = [[z.Int(f"x_{r}_{c}") for c in range(9)] for r in range(9)]
    boxes = [[grid[3 * (b // 3) + i // 3][3 * (b % 3) + i % 3] for i in range(9)] for b in range(9)]
    groups = grid + [list(column) for column in zip(*grid, strict=True)] + boxes
    s = z.Solver()
    s.add([z.And(x >= 1, x <= 9) for row in grid for x in row] + [z.Distinct(group) for group in groups])
    s.add([grid[r][c] == (3 * r + r // 3 + c) % 9 + 1 for r in range(9) for c in range(9) if (r * 4 + c * 7) % 5 < 2])
    assert s.check() == z.sat
    m = s.model()
    return [all(sorted(m.evaluate(x).as_long() for x in group) == list(range(1, 10)) for group in groups)]


@gives("sat", "unsat")
def magic_square(z):
    cells = z.IntVector("c", 9)
    lines = [cells[i : i + 3] for i in (0, 3, 6)] + [cells[i::3] for i in range(3)] + [cells[::4], cells[2:7:2]]
    rules = [z.Distinct(*cells), *(z.And(c > 0, c < 10) for c in cells), *(sum(line) == 15 for line in lines)]
    return [verdict(z, rules), verdict(z, *rules, cells[4] != 5)]


@gives("unsat")
def pigeons(z):
    holes = [z.BoolVector(f"p{pigeon}", 5) for pigeon in range(6)]
    return [verdict(z, *map(z.Or, holes), *(z.AtMost(*column, 1) for column in zip(*holes, strict=True)))]


@gives(False, True)
def knights_and_knaves(z):
    a, b = z.Bools("a b")
    s = z.Solver()
    s.add(a == z.And(z.Not(a), z.Not(b)), z.Xor(a, b))
    assert s.check() == z.sat
    return [z.is_true(s.model()[a]), bool(s.model()[b])]


@gives("unsat", "sat")
def colouring_a_wheel(z):
    def colours(count):
        sort, _ = z.EnumSort(f"Colour{count}", [f"c{count}_{i}" for i in range(count)])
        hub, *rim = z.Consts("hub r0 r1 r2 r3 r4", sort)
        return verdict(z, [z.And(hub != rim[i], rim[i] != rim[i - 1]) for i in range(5)])

    return [colours(3), colours(4)]


@gives("unsat", "sat")
def coins(z):
    a, b, c = z.Ints(["a", "b", "c"])
    return [verdict(z, a >= 0, b >= 0, c >= 0, 6 * a + 9 * b + 20 * c == n) for n in (43, 44)]


@gives(8)
def job_shop(z):
    jobs, o, end = [(2, 1), (3, 1), (2, 3)], z.Optimize(), z.Int("end")
    starts = [z.Ints(f"s{j}a s{j}b") for j in range(3)]
    for j, (first, second) in enumerate(starts):
        o.add(first >= 0, second >= first + jobs[j][0], end >= second + jobs[j][1])
        for i in range(j):
            for m in (0, 1):
                o.add(z.Or(starts[i][m] + jobs[i][m] <= starts[j][m], starts[j][m] + jobs[j][m] <= starts[i][m]))
    best = o.minimize(end)
    assert o.check() == z.sat
    return [best.value().as_long()]


@gives(15, 8)
def knapsack(z):
    items, o = [(12, 4), (2, 2), (1, 1), (1, 2), (4, 10)], z.Optimize()
    taken = z.BoolVector("take", 5)
    weight, worth = (z.Sum([z.If(t, item[k], 0) for t, item in zip(taken, items, strict=True)]) for k in (0, 1))
    o.add(weight <= 15)
    o.maximize(worth)
    assert o.check() == z.sat
    return [o.model().eval(worth).as_long(), o.model().eval(weight).as_long()]


@gives(2, 14)
def meeting_with_wishes(z):
    hour, o = z.Int("hour"), z.Optimize()
    o.add(hour >= 9, hour <= 17)
    o.add_soft(hour < 11, 2)
    o.add_soft(hour > 13, 3)
    cost = o.add_soft(hour % 2 == 0)
    o.minimize(hour)
    assert o.check() == z.sat
    return [cost.value().as_long(), o.model()[hour].as_long()]


@gives("sat", "unsat", "sat")
def roster(z):
    works, s = [z.BoolVector(f"n{nurse}", 7) for nurse in range(3)], z.Solver()
    s.add([z.PbEq([(week[day], 1) for week in works], 2) for day in range(7)])
    found = [str(s.check())]
    for most in (4, 5):
        s.push()
        s.add([z.Sum(week) <= most for week in works])
        found.append(str(s.check()))
        s.pop()
    return found


@gives("early", "late")
def clashing_deadlines(z):
    start, other = z.Ints("start other")
    s = z.Solver()
    s.set(unsat_core=True)
    s.assert_and_track(start + 5 <= 10, "early")
    s.assert_and_track(other > 3, "other")
    s.assert_and_track(start >= 8, z.Bool("late"))
    assert s.check() == z.unsat
    return sorted(map(str, s.unsat_core()))


@gives(23)
def chinese_remainders(z):
    x, s = z.Int("x"), z.Solver()
    s.add(x % 3 == 2, x % 5 == 3, x % 7 == 2, x >= 0, x < 105)
    assert s.check() == z.sat
    return [s.model()[x].as_long()]


@gives(3, 4, 5)
def right_triangle(z):
    a, b, c = z.Ints("a b c")
    s = z.Solver()
    s.set("timeout", 20000)
    s.add(a > 0, b > a, c > 0, c < 6, a * a + b * b == c * c)
    assert s.check() == z.sat
    return [s.model()[side].as_long() for side in (a, b, c)]


@gives(True, True, False)
def laws_of_division(z):
    x, y = z.Ints("x y")
    midpoint = z.Implies(x <= y, z.And(x <= (x + y) / 2, (x + y) / 2 <= y))
    return [proves(z, midpoint), proves(z, z.Abs(x + y) <= z.Abs(x) + z.Abs(y)), proves(z, -x / 2 == -(x / 2))]


@gives(True, False)
def swapping_in_an_array(z):
    a, (i, j) = z.Array("a", z.IntSort(), z.IntSort()), z.Ints("i j")

    def swap(array):
        return z.Store(z.Store(array, i, array[j]), j, z.Select(array, i))

    return [proves(z, swap(swap(a)) == a), proves(z, swap(a) == z.K(z.IntSort(), 0))]


@gives(True, False)
def cycles_of_a_function(z):
    thing = z.DeclareSort("Thing")
    f, x = z.Function("f", thing, thing), z.Const("x", thing)
    three, five = f(f(f(x))), f(f(f(f(f(x)))))
    return [proves(z, z.Implies(z.And(three == x, five == x), f(x) == x)), proves(z, z.Implies(three == x, f(x) == x))]


@gives(True, True)
def quantified_lemmas(z):
    f, (x, y, k) = z.Function("f", z.IntSort(), z.IntSort()), z.Ints("x y k")
    grows = z.ForAll([x], f(x) > x, patterns=[f(x)])
    parity = z.ForAll(x, z.Exists(k, z.Or(x == 2 * k, x == 2 * k + 1)))
    return [proves(z, z.Implies(grows, f(f(y)) >= y + 2)), proves(z, parity)]


@gives("sat", 7, "unsat")
def text_and_back(z):
    s, t, n = z.Solver(), z.Solver(), z.Int("n")
    s.from_string(
        "(declare-const n Int) (define-fun odd ((k Int)) Bool (= (mod k 2) 1)) (assert (and (odd n) (> n 5)))"
    )
    s.add(n < 9)
    t.from_string(s.to_smt2())
    return [str(t.check()), t.model()[n].as_long(), str(t.check(n != 7))]
