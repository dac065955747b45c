"""An epsilon-constraint loop on OR-Tools CP-SAT, for knapsacks with two or three objectives.

It runs in a process of its own, because OR-Tools and highspy each bring a HiGHS library of the same name.
"""

import json
import subprocess
import sys
import time

Point = tuple[int, ...]


def front(weights: list[list[int]], capacities: list[int], values: list[list[int]]) -> tuple[set[Point], float]:
    """The nondominated points, and the seconds it took."""
    question = json.dumps([weights, capacities, values]).encode()
    answer = subprocess.run([sys.executable, __file__], input=question, stdout=subprocess.PIPE, check=True)
    points, seconds = json.loads(answer.stdout)
    return set(map(tuple, points)), seconds


def _search(weights: list[list[int]], capacities: list[int], values: list[list[int]]) -> tuple[list[Point], float]:
    from ortools.sat.python import cp_model

    answers: list[tuple[Point, Point | None]] = []

    def reaches(point: Point, floors: Point) -> bool:
        return all(value >= floor for value, floor in zip(point, floors, strict=True))

    def best_above(floors: Point) -> Point | None:
        for looser, known in answers:
            if reaches(floors, looser) and (known is None or reaches(known, floors)):
                return known
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        taken = [model.new_bool_var("") for _ in values[0]]
        for row, capacity in zip(weights, capacities, strict=True):
            model.add(cp_model.LinearExpr.weighted_sum(taken, row) <= capacity)
        totals = [cp_model.LinearExpr.weighted_sum(taken, row) for row in values]
        for total, floor in zip(totals, floors, strict=True):
            model.add(total >= floor)
        # The other objectives only break ties, so that no point is dominated.
        model.maximize((1 + sum(map(sum, values[1:]))) * totals[0] + sum(totals[1:]))
        solver.parameters.num_workers = 1
        is_found = solver.solve(model) == cp_model.OPTIMAL
        answers.append((floors, tuple(solver.value(total) for total in totals) if is_found else None))
        return answers[-1][1]

    def layer(outer_floors: Point) -> list[Point]:
        points: list[Point] = []
        while point := best_above((0, points[-1][1] + 1 if points else 0, *outer_floors)):
            points.append(point)
        return points

    started = time.perf_counter()
    points = found = layer((0,) * (len(values) - 2))
    while found and len(values) == 3:
        found = layer((min(point[2] for point in found) + 1,))
        points = points + found
    return points, time.perf_counter() - started


if __name__ == "__main__":
    json.dump(_search(*json.load(sys.stdin)), sys.stdout)
