"""50 plants that together hold three times the demand of 800 customers, each served from one plant."""

import random
from pathlib import Path


def write(folder: Path) -> list[str]:
    draw = random.Random(1963)
    demands = [draw.randint(5, 35) for _ in range(800)]
    mean = 3 * sum(demands) / 50

    def place() -> str:
        return f"{draw.uniform(0, 1000):.1f},{draw.uniform(0, 1000):.1f}"

    lines = ["cost per distance,0.01", "", "Plants", "plant,fixed cost,capacity,x,y"]
    for number in range(1, 51):
        size = draw.uniform(0.2, 1.8)
        lines.append(f"P{number},{900 * size**0.5:.0f},{mean * size:.0f},{place()}")
    lines += ["", "Customers", "customer,demand,x,y"]
    lines += [f"C{number},{demand},{place()}" for number, demand in enumerate(demands, 1)]
    path = folder / "depots.csv"
    path.write_text("\n".join(lines) + "\n")
    return ["locate", str(path), "--single-source"]
