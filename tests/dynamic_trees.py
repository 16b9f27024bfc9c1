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


def racing_tree(seed):
    """Spare gates that share their spares, and whose primaries, nested to various depths, share some components."""
    random, lines = Random(seed), []

    def add(definition):
        lines.append(f"e{len(lines)} {definition};")
        return f"e{len(lines) - 1}"

    def component():
        if random.random() < 0.15:
            return add("prob=0.3")
        return add(f"lambda={random.choice([0.5, 1])} dorm={random.choice([0, 0, 0.5])}")

    def unit(depth):
        own = add(f"wsp {unit(depth - 1)} {random.choice([component(), *spares])}") if depth else component()
        return add(f"or {own} {random.choice(shared)}") if random.random() < 0.7 else own

    shared, spares = [component() for _ in range(random.randint(1, 2))], [component()]
    spares += [unit(random.randint(0, 1)) for _ in range(random.randint(0, 1))]
    gates = [
        add(f"wsp {unit(random.randint(0, 1))} {' '.join(random.sample(spares, random.randint(1, len(spares))))}")
        for _ in range(random.randint(2, 3))
    ]
    components = [line.split()[0] for line in lines if "lambda" in line]
    for _ in range(random.randint(0, 2) if components[2:] else 0):
        kind = random.choice(["fdep", "fdep", "pdep=0.4", "seq", "mutex"])
        add(f"{kind} {' '.join(random.sample(components, 2 + ('dep' in kind)))}")
    inputs = random.sample(gates, random.randint(1, 2))
    top = add(f"{random.choice(['and', 'or', 'pand', 'por'])} {' '.join(inputs)}")
    return "\n".join([f"toplevel {top};", *lines, ""])


def rearranged(text, seed):
    """The same tree: its statements and the operands of its static gates are shuffled, and some of those nested."""
    random, lines = Random(seed), []
    for line in text.splitlines():
        name, kind, *inputs = line.rstrip(";").split()
        if kind in ("and", "or"):
            random.shuffle(inputs)
            lines.append(f"{name}_inner {kind} {' '.join(inputs)};")
            inputs[1:] = [f"{name}_inner"]
        elif "dep" in kind:
            inputs[1:] = random.sample(inputs[1:], len(inputs) - 1)
        lines.append(f"{' '.join([name, kind, *inputs])};")
    return "\n".join(random.sample(lines, len(lines)))
