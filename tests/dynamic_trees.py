"""Random dynamic fault trees, as Galileo text."""

from random import Random


def random_tree(seed, *, overlapping=False):
    """Unless `overlapping`, each input of a spare gate has components of its own, as Storm demands."""
    random, lines = Random(seed), []

    def add(definition):
        lines.append(f"e{len(lines)} {definition};")
        return f"e{len(lines) - 1}"

    def component(on_demand=0.0):
        if random.random() < on_demand:
            return add(f"prob={random.choice([0.3, 1])} dorm=1")
        return add(f"lambda={random.choice([0.5, 1, 1])} dorm={random.choice([0, 0.5, 1])}")

    def unit():
        if random.random() < 0.7:
            return component()
        other = random.choice(plain) if overlapping else component()
        return add(f"{random.choice(['and', 'or', 'wsp', 'pand'])} {component()} {other}")

    plain = [component(0.15) for _ in range(random.randint(2, 4))]
    spares, events = [unit() for _ in range(random.randint(0, 2))], list(plain)
    for _ in range(random.randint(1, 3) if spares else 0):
        events.append(add(f"wsp {unit()} {' '.join(random.sample(spares, random.randint(1, len(spares))))}"))
    for _ in range(random.randint(1, 3)):
        inputs = random.sample(events[-5:], random.randint(2, min(3, len(events))))
        events.append(add(f"{random.choice(['and', 'or', 'vot2', 'pand', 'por'])} {' '.join(inputs)}"))
    components = [line.split()[0] for line in lines if "lambda" in line]
    for _ in range(random.randint(0, 2) if components[1:] else 0):
        kind, pair = random.choice(["fdep", "fdep", "pdep=0.4", "seq", "mutex"]), random.sample(components, 2)
        trigger = [random.choice([event for event in events if event not in pair] or events)] if "dep" in kind else []
        add(f"{kind} {' '.join(trigger + pair)}")
    return "\n".join([f"toplevel {events[-1]};", *lines, ""])
