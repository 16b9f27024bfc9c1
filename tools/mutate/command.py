"""The command line. Run it from the root of the checkout."""

import argparse
import random
import time
from collections.abc import Sequence
from pathlib import Path

from tools.mutate.mutants import Key, Mutant, mutants_of
from tools.mutate.report import table
from tools.mutate.runner import CollectionFailed
from tools.mutate.survivors import SURVIVORS, explanations
from tools.mutate.targets import PACKAGE, trusted_modules
from tools.mutate.trials import Outcome, try_all


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    root = Path.cwd()
    trusted = trusted_modules(root)
    modules = [module.resolve() for module in options.modules] or trusted
    if not modules or not all(module.is_file() and module.is_relative_to(root / PACKAGE) for module in modules):
        parser.error(f"run this from the root of the checkout, on files under {PACKAGE}/")
    known = {module: mutants_of(root, module) for module in {*trusted, *modules}}
    mutants = _sample([mutant for module in modules for mutant in known[module]], options.sample, options.seed)
    if options.list:
        print(*mutants, sep="\n")
        return 0
    explained = explanations(root)
    for key in sorted(explained.keys() - {mutant.key for found in known.values() for mutant in found}):
        print(f"matches no mutant, in {SURVIVORS}: {key}")
    try:
        return _run(root, mutants, explained, options)
    except CollectionFailed:
        parser.error("pytest cannot collect the tests; run it to see why")


def _run(root: Path, mutants: list[Mutant], explained: dict[Key, str], options: argparse.Namespace) -> int:
    started = time.monotonic()
    skipped = explained if options.skip_explained else {}
    to_try = [mutant for mutant in mutants if mutant.key not in skipped]
    outcomes = {mutant: Outcome(mutant) for mutant in mutants}
    status = 0
    for outcome in try_all(root, to_try, options.tests, options.jobs, options.cap):
        outcomes[outcome.mutant] = outcome
        has_reason = outcome.mutant.key in explained
        if outcome.killer and has_reason:  # the reason is out of date, or the test is unreliable
            print(f"explained, yet killed by {outcome.killer}: {outcome.mutant}", flush=True)
        elif not outcome.killer and not has_reason:
            print(outcome.mutant, flush=True)
            status = 1
    print(table(list(outcomes.values()), explained))
    seconds = time.monotonic() - started
    print(f"{len(to_try)} tried in {seconds:.0f} s, with a cap of {options.cap:g} s of tests for each")
    return status


def _sample(mutants: list[Mutant], size: int | None, seed: int) -> list[Mutant]:
    """In their own order, which keeps those of one function together."""
    if size is None or size >= len(mutants):
        return mutants
    chosen = set(random.Random(seed).sample(mutants, size))
    return [mutant for mutant in mutants if mutant in chosen]


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m tools.mutate", description=f"Fails if a mutant passes the tests with no reason in {SURVIVORS}."
    )
    add = parser.add_argument
    add("modules", nargs="*", type=Path, metavar="MODULE_PATH", help="default: the trusted modules")
    add("--sample", type=_positive, metavar="N", help="try only N mutants, picked at random")
    add("--seed", type=int, default=0, metavar="S", help="for --sample (default: 0)")
    add("--jobs", type=_positive, default=1, metavar="J", help="mutants to try at once (default: 1)")
    add("--cap", type=float, default=20, metavar="SECONDS", help="of tests for each mutant (default: 20)")
    add("--tests", nargs="+", default=[], metavar="PATH", help="use only these tests (default: all)")
    add("--skip-explained", action="store_true", help="count explained mutants as survivors without trying them")
    add("--list", action="store_true", help="print the mutants, and try none")
    return parser
