"""A paper mill with 40 widths, nine knives, 5% on each quantity, and a cost for each change of pattern."""

import random
from pathlib import Path


def write(folder: Path) -> list[str]:
    draw = random.Random(1963)
    lines = ["Width,Quantity", *(f"{width},{draw.randint(10, 120)}" for width in draw.sample(range(400, 1605, 5), 40))]
    path = folder / "mill.csv"
    path.write_text("\n".join(lines) + "\n")
    rules = "--stock 5600:1000 --max-pieces 9 --underrun 5% --overrun 5% --change-cost 200"
    return ["cutstock", str(path), *rules.split()]
