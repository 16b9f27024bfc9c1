"""Describes what programs can rely on, through the public interfaces alone, so that it runs on any release.

`python surface.py > release_N.json`, run in this folder with a release installed, records that release.
The files named `*_written.*` are what the second release's `convert` wrote. They stay as they are.
"""

import contextlib
import functools
import inspect
import io
import json
import re

import ccdproof
from ccdproof import claims
from ccdproof.cli.main import main

RUNS = [
    "check model.ccd --explain --cross-check --bound 3",
    "prove -k ft_not",
    "diff model.ccd model.xml",
    "eval model.ccd --rates rates.csv",
    "eval model.xml",
    "eval model.ccd --sweep t=1,2",
    "formula model.ccd",
    "simulate model.ccd --samples 100",
    "cutsets model.ccd",
    "importance model.ccd",
    "check lists.ccd study.ccd standby.ccd --bound 3",
    "check study_written.xml",
    "eval lists.ccd",
    "eval study.ccd",
    "eval study.ccd --rates drift.csv",
    "eval standby.ccd",
    "eval lift.dft",
    "eval lift.dft --set mission_time=3",
    "eval workbook.ccd",
    "eval study_written.xml",
    "eval study_written.ccd",
    "eval standby_written.ccd",
    "eval standby_written.dft --set mission_time=500",
    "eval lift_written.ccd",
    "uncertainty study_written.ccd --samples 100",
    "cutsets study.ccd --event kiln.blast --minimal --cutoff 1e-12",
]
# The `bounded` theorem of this run is false, and is now refuted. Another shows that a `bounded` result keeps its keys.
STILL_BOUNDED = {RUNS[0]: RUNS[0].replace("model.ccd", "bounded.ccd")}


def output_of(command):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main(command.split())
    return output.getvalue()


def flags():
    commands = re.findall(r"^    (\w+)\s", output_of("--help"), re.MULTILINE)
    usages = {command: output_of(f"{command} --help").partition("\n\n")[0] for command in commands}
    return [
        f"{command} {flag}" for command, usage in usages.items() for flag in re.findall(r"(?<![\w-])--?[a-z-]+", usage)
    ]


@functools.cache
def document_of(run):
    return json.loads(output_of(f"{run} --json"))


def keys_in(value, path):
    if isinstance(value, dict):
        return [key for name, inner in value.items() for key in keys_in(inner, f"{path}.{name}")]
    if isinstance(value, list):
        return [f"{path}[]", *(key for inner in value for key in keys_in(inner, f"{path}[]"))]
    return [f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"]


def python_names():
    for module in (ccdproof, claims):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}"
            if inspect.isclass(thing):
                members = [*vars(thing), *getattr(thing, "__annotations__", ())]
                yield from (f"{name}.{member}" for member in members if not member.startswith("_"))
            elif inspect.isfunction(thing):
                for position, argument in enumerate(inspect.signature(thing).parameters.values()):
                    where = "keyword" if argument.kind is argument.KEYWORD_ONLY else position
                    yield f"{name}({where}: {argument.replace(annotation=argument.empty)})"


def stored_values():
    for run in (run for run in RUNS if run.startswith("eval") and "--sweep" not in run):
        for name, entry in document_of(run)["values"].items():
            yield f"{run}: {name} = {entry['value']:.12g}"
            if "frequency" in entry:
                yield f"{run}: frequency({name}) = {entry['frequency']['value']:.12g}"


def stored_verdicts():
    """Only decided ones: a later release may decide what this one left `bounded` or `unknown`."""
    for run in (run for run in RUNS if run.startswith("check")):
        for result in document_of(run)["results"]:
            if result["verdict"] not in ("bounded", "unknown"):
                yield f"{run}: {result['name']} is {result['verdict']}"


def surface():
    keys = [key for run in RUNS for key in keys_in(document_of(run), run)]
    keys += [key for run, other in STILL_BOUNDED.items() for key in keys_in(document_of(other), run)]
    parts = {
        "flags": flags(),
        "json": keys,
        "python": python_names(),
        "stored files": stored_values(),
        "stored verdicts": stored_verdicts(),
    }
    return {part: sorted(set(items)) for part, items in parts.items()}


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
