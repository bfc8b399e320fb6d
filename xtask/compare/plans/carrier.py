"""50 nodes that all send to one another at once, over links to each node's six nearest.

Half the links have free capacity and most have a limit, so shortest paths alone do not solve it.
"""

import math
import random
from itertools import combinations
from pathlib import Path

NODES = 50


def write(folder: Path) -> list[str]:
    draw = random.Random(1963)
    places = [(draw.uniform(0, 1000), draw.uniform(0, 1000)) for _ in range(NODES)]
    sizes = [draw.randint(1, 6) for _ in range(NODES)]
    ends = set()
    for node, place in enumerate(places):
        nearest = sorted(range(NODES), key=lambda other: math.dist(place, places[other]))
        ends |= {(min(node, other), max(node, other)) for other in nearest[1:7]}
    links = ["Links", "from,to,cost,installed,limit,routing cost"]
    for one, other in sorted(ends):
        length, installed = math.dist(places[one], places[other]), draw.choice([0, draw.randint(100, 400)])
        limit = installed + draw.randint(600, 1500) if draw.randrange(5) else ""
        links.append(f"N{one},N{other},{length / 10:.1f},{installed},{limit},{length / 200:.2f}")
    traffic = ["Requirements", "from,to,requirement"]
    for one, other in combinations(range(NODES), 2):
        traffic.append(f"N{one},N{other},{sizes[one] * sizes[other] * draw.uniform(0.5, 1.5):.1f}")
    path = folder / "carrier.csv"
    path.write_text("\n".join([*links, "", *traffic]) + "\n")
    return ["network", str(path), "--together"]
