"""300 products in whole units on 3 machines for 26 weeks, with a season that passes the regular hours.

A third of the products have a second, slower machine, and a third have a least lot.
"""

import math
import random
from pathlib import Path

WEEKS = 26


def write(folder: Path) -> list[str]:
    draw, hours = random.Random(1963), [0.0] * 3
    demands = ["Demand", "product," + ",".join(f"W{week + 1}" for week in range(WEEKS))]
    products = ["Products", "product,setup cost,holding cost,opening stock,least lot"]
    routings = ["Routings", "product,machine,setup hours,unit hours"]
    for number in range(300):
        setup, unit, volume = draw.randint(2, 12) / 4, draw.randint(1, 8) / 100, draw.choice([20, 50, 100, 400])
        seasons = (1 + 0.3 * math.sin(week / 4 - 1.5) for week in range(WEEKS))
        demand = [0 if draw.random() < 0.2 else round(season * volume * draw.uniform(0.2, 1.8)) for season in seasons]
        name, home = f"Part {number + 1}", number % 3
        hours[home] += unit * sum(demand) / WEEKS + 0.3 * setup
        demands.append(",".join(map(str, [name, *demand])))
        least = 2 * volume if draw.randrange(3) == 0 else 0
        products.append(
            f"{name},{draw.randint(50, 400)},{draw.randint(2, 12) / 10},{draw.randint(0, 2 * volume)},{least}"
        )
        routings.append(f"{name},{'ABC'[home]},{setup},{unit}")
        if draw.randrange(3) == 0:
            routings.append(f"{name},{'BCA'[home]},{setup},{1.25 * unit:.4f}")
    machines = ["Machines", "machine,regular hours,overtime cost,overtime limit"]
    machines += [f"{name},{round(regular)},60,10%" for name, regular in zip("ABC", hours)]
    path = folder / "factory.csv"
    path.write_text("\n\n".join("\n".join(table) for table in (demands, products, routings, machines)) + "\n")
    return ["lotsize", str(path), "--whole-units", "--machines", "either"]
