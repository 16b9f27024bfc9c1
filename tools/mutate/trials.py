"""Tries mutants against the tests, in as many copies of the checkout as there are jobs."""

import contextlib
import queue
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from tools.mutate.checkout import mutated, temporary_copy
from tools.mutate.messages import Function, Request
from tools.mutate.mutants import Mutant
from tools.mutate.recording import file_of, record
from tools.mutate.runner import CollectionFailed, Runner
from tools.mutate.schedule import Plan, Schedule


class Outcome(NamedTuple):
    mutant: Mutant
    killer: str | None = None
    capped: bool = False


class _Bench(NamedTuple):
    copy: Path
    runner: Runner


def try_all(root: Path, mutants: list[Mutant], selection: Sequence[str], jobs: int, cap: float) -> Iterator[Outcome]:
    with contextlib.ExitStack() as stack:
        idle: queue.SimpleQueue[_Bench] = queue.SimpleQueue()
        for _ in range(jobs):
            copy = stack.enter_context(temporary_copy(root))
            runner = stack.enter_context(contextlib.closing(Runner(copy, selection, warm_up=True)))
            tests = runner.collect()
            idle.put(_Bench(copy, runner))
        schedule = Schedule(record(root, copy, runner, tests), cap)

        def on_an_idle_bench(mutant: Mutant) -> Outcome:
            bench = idle.get()
            try:
                return _try(mutant, bench, schedule)
            finally:
                idle.put(bench)

        pool = ThreadPoolExecutor(jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        yield from pool.map(on_an_idle_bench, mutants)


def _try(mutant: Mutant, bench: _Bench, schedule: Schedule) -> Outcome:
    plan = schedule.plan(mutant)
    with mutated(bench.copy, mutant):
        if mutant.in_function:
            killer = bench.runner.run(Request(plan.limits, Function(mutant.path, mutant.key.function))).failed
        else:
            try:
                killer = _killer_in_a_new_process(bench.copy, plan)
            except CollectionFailed:
                return Outcome(mutant, killer="the collection of tests")
    if killer:
        schedule.note_kill(killer)
    return Outcome(mutant, killer, plan.capped)


def _killer_in_a_new_process(copy: Path, plan: Plan) -> str | None:
    files = sorted(set(map(file_of, plan.limits)))
    with contextlib.closing(Runner(copy, files, warm_up=False)) as runner:
        runner.collect()
        return runner.run(Request(plan.limits)).failed
