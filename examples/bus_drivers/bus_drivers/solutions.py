"""The two forms of a solution: `shifts.csv`, and the benchmark's matrix of a row per shift and a column per leg."""

from __future__ import annotations

from crewlab.plugin import Solution, require

SHIFTS = "shifts.csv"
MATRIX = "matrix.csv"


def shifts_table(shifts: list[list[int]]) -> Solution:
    records = [(number, leg + 1) for number, legs in enumerate(shifts, 1) for leg in legs]
    return Solution(SHIFTS, ("shift", "leg"), records)


def matrix_text(shifts: list[list[int]], leg_count: int) -> str:
    rows = (("1" if leg in legs else "0" for leg in range(leg_count)) for legs in map(set, shifts))
    return "".join(",".join(row) + "\n" for row in rows)


def shifts_in(solution: Solution, leg_count: int) -> dict[str, list[int]]:
    """From either form: by the name of each shift, its legs from 0 and in order of time."""
    if any(_whole(title) is not None for title in solution.header):
        return _shifts_in_matrix(solution, leg_count)
    table = Solution(solution.filename, tuple(title.strip().lower() for title in solution.header), solution.records)
    shifts: dict[str, list[int]] = {}
    for name, cell in zip(table.column("shift"), table.column("leg"), strict=True):
        leg = _whole(cell) or 0
        require(bool(name.strip()), f"leg {cell} has no shift")
        require(1 <= leg <= leg_count, f"shift {name}: there is no leg {cell!r}; they go from 1 to {leg_count}")
        shifts.setdefault(name.strip(), []).append(leg - 1)
    return {name: sorted(legs) for name, legs in shifts.items()}


def _shifts_in_matrix(solution: Solution, leg_count: int) -> dict[str, list[int]]:
    """A matrix has no header, so what was read as one is its first shift."""
    rows = [[str(cell) for cell in row] for row in (solution.header, *solution.records)]
    # A separator at the end of each line makes no column.
    if not any(row[-1].strip() for row in rows):
        rows = [row[:-1] for row in rows]
    width = len(rows[0])
    wrong_width = f"a matrix needs a column for each of the {leg_count} legs, but this has {width}"
    require(width == leg_count, f"{wrong_width}; a list of legs needs the header shift,leg")
    shifts = {}
    for number, row in enumerate(rows, 1):
        cells = [_whole(cell) for cell in row]
        require(set(cells) <= {0, 1}, f"row {number} of the matrix holds something other than 0 and 1")
        if any(cells):
            shifts[str(number)] = [leg for leg, cell in enumerate(cells) if cell]
    return shifts


def _whole(cell: str) -> int | None:
    try:
        number = float(cell)
    except ValueError:
        return None
    return int(number) if number.is_integer() else None
