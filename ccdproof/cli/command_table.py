"""The commands: where each one's work is, and its flags, summary and example."""


class Command:
    """`work` is the command's first job, and `handler` runs that and whatever follows.

    In `flags`, `a|b` is one or the other, and `a:b` is a variant of the flag `a`.
    It is no `NamedTuple`, since a worker is started only once this module has been imported.
    """

    def __init__(
        self,
        handler: str,
        work: str,
        flags: str,
        summary: str,
        example: str,
        *,
        is_per_theorem: bool = False,
        prints_document: bool = False,
    ) -> None:
        self.handler, self.work, self.flags = handler, work, flags
        self.summary, self.example = summary, example
        self.is_per_theorem = is_per_theorem  # its time limit, that is
        self.prints_document = prints_document or "-o" in flags.split()  # for a program to read


_CHECKING = "--bound --strict --timeout --memory --jobs -k --json --explain --export --cross-check --certify"
_MODEL = "FILE... --set --rates --timeout --memory"
COMMANDS = {
    "check": Command(
        "checking:check",
        "reading:named_files",
        f"PATH... --set --rates {_CHECKING}",
        "prove or refute theorems, and check diagrams",
        "identities.ccd --explain",
        is_per_theorem=True,
    ),
    "prove": Command(
        "checking:check",
        "reading:theory",
        _CHECKING,
        "check the theory that ships with ccdproof",
        "-k thm07",
        is_per_theorem=True,
    ),
    "diff": Command(
        "checking:diff",
        "planning:diff",
        "OLD NEW --set --rates --timeout --memory --jobs --json",
        "prove that a revision kept the logic, or show where not",
        "old.xml new.xml",
        is_per_theorem=True,
    ),
    "eval": Command(
        "one_job:run",
        "analyses:evaluate",
        f"{_MODEL} --sweep|--bounds --json|--csv",
        "compute each path, consequence and measure",
        "model.ccd --sweep t=0:1*year:5",
    ),
    "formula": Command(
        "one_job:run",
        "analyses:formula",
        f"{_MODEL} --event --parameters --latex --json",
        "print closed forms",
        "model.ccd --latex",
        prints_document=True,
    ),
    "simulate": Command(
        "one_job:run",
        "analyses:simulate",
        f"{_MODEL} --samples --seed --confidence --json",
        "estimate by Monte Carlo, beside the exact values",
        "model.ccd --samples 100000 --seed 7",
    ),
    "uncertainty": Command(
        "one_job:run",
        "analyses:uncertainty",
        f"{_MODEL} --event --samples:draws --seed --json",
        "sample the uncertain numbers, and give each result's spread",
        "model.ccd --samples 100000 --seed 7",
    ),
    "cutsets": Command(
        "one_job:run",
        "analyses:cutsets",
        f"{_MODEL} --event --minimal --cutoff --max-order --max-count --json",
        "list minimal failure combinations, most likely first",
        "model.ccd --event plant.damage --max-order 3",
    ),
    "importance": Command(
        "one_job:run",
        "analyses:importance",
        f"{_MODEL} --event --json",
        "tabulate each component's effects and importance",
        "model.ccd --event plant.damage",
    ),
    "reduce": Command(
        "producing:reduce",
        "rewriting:reduce",
        f"{_MODEL} --jobs --complete -o",
        "remove irrelevant boxes, and prove each consequence unchanged",
        "model.ccd -o reduced.ccd",
    ),
    "convert": Command(
        "one_job:run",
        "rewriting:convert",
        f"{_MODEL} --to --event -o",
        "convert between .ccd, Open-PSA XML and Galileo",
        "model.ccd -o model.xml",
    ),
    "draw": Command(
        "producing:draw",
        "draw:draw",
        f"{_MODEL} --name --complete|--reduced --failed|--counterexample --width -o",
        "draw a diagram or fault tree as SVG",
        "model.ccd --failed power -o plant.svg",
    ),
    "report": Command(
        "producing:report",
        "planning:report",
        "PATH... --set --rates --bound --strict --timeout --memory --jobs --certify -o",
        "write a self-contained HTML report",
        "model.ccd -o report.html",
        is_per_theorem=True,
    ),
    "init": Command("starter:init", "", "[FILE]", "write a small model to start from", "model.ccd"),
}
