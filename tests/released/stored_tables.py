"""Tables in each form that a release's manual promised, and the values that the installed ccdproof gives for them.

`python stored_tables.py N > tables_N.json`, run in this folder with release N installed, records that release. What it
refuses is left out. No table here needs a title or a row's name to decide a value.
"""

import contextlib
import io
import json
import sys
import tempfile
from pathlib import Path

from ccdproof.cli.main import main

HERE = Path(__file__).parent
MEASURES = "measure first = {a} measure second = {b}"
MODELS = {
    "import": 'import "{file}" ' + MEASURES,
    "parameters": "param {a} param {b} = 7 " + MEASURES,
    "rates": "param {a} = 1 / hour param {b} = 1 / year " + MEASURES,
    "a rate and a time": "param {a} = 1 / year param {b} = 1 * hour " + MEASURES,
    "components": "component {a} component {b} = 0.5 measure first = P({a}) measure second = P({b})",
    "imported law": 'import "{file}" component c = exponential({a}, {b}) measure first = P(c)',
    "imported components": 'import "{file}" component c = {a} component d = {b} measure first = P(c and d)',
}
NUMBERS = ("import", "parameters")
RATES = (*NUMBERS, "rates")
LAW = (*NUMBERS, "a rate and a time", "imported law")
CHANCES = (*NUMBERS, "components", "imported components")


def table(data, uses, a="a", b="b", since=1):
    """`data` is the text, the bytes or the path of a table whose rows are named `a` and `b`."""
    return {"data": data, "uses": uses, "names": {"a": a, "b": b}, "since": since}


TABLES = {
    "values": table("name,value\na,0.02\nb,3e-4\n", (*CHANCES, "rates")),
    "probabilities": table("component,probability\na,0.02\nb,1.5%\n", CHANCES),
    "per cent in the header": table("parameter,value (%)\na,2\nb,0.5\n", CHANCES),
    "units of plain numbers": table("id,value,unit\na,0.02,per demand\nb,0.3,-\n", CHANCES),
    "a column of units": table("name,rate,unit\na,0.04,per year\nb,250,FIT\n", RATES),
    "a long title of units": table("param,lambda,Unit of measure\na,0.04,1/yr\nb,2e-3,failures per day\n", RATES),
    "a unit in the header": table("name,rate (per year)\na,0.04\nb,0.7\n", RATES),
    "a unit in brackets": table("Name,Failure_rate [FIT]\na,40\nb,700\n", RATES),
    "a unit after the header": table("name,rate per year\na,0.04\nb,0.7\n", RATES),
    "a unit twice": table("name,λ (1/a),unit\na,0.04,per year\nb,0.7,-\n", RATES),
    "a rate and a time": table("name,value,unit\na,0.04,per year\nb,30,days\n", LAW),
    "other columns": table("no,name,maker,rate (FIT),count\n1,a,Acme,40,2\n2,b,,700,1\n", RATES),
    "titles and blank rows": table("Plant data\nRevision 2,,\n\nname,value\n\na,0.02\n,,\nb,0.3\n", CHANCES),
    "comments and a repeated header": table("name,value\n# Pumps\na,0.02\nname,value\nb,0.3\n", CHANCES),
    "semicolons": table("name;rate;unit\na;0,04;per year\nb;2,5E-06;1/h\n", RATES),
    "tabs": table("name\tvalue\na\t0,02\nb\t0,3\n", CHANCES),
    "bars": table("name|value\na|0.02\nb|0.3\n", CHANCES),
    "quoted decimal commas": table('sep=,\n"name", "value"\n"a","0,02"\n"b","0,3"\n', CHANCES),
    "a mark that another value settles": table("name;rate (FIT)\na;1,234\nb;0,5\n", RATES),
    "a point among commas": table("name,rate (FIT)\na,1.234\nb,50\n", RATES),
    "UTF-16": table("name\tλ (FIT)\r\na\t40\r\nb\t700\r\n".encode("utf-16"), RATES),
    "Windows-1252": table("name;value;source\r\na;0,02;Müller\r\nb;0,3;café\r\n".encode("cp1252"), CHANCES),
    "a byte-order mark": table("name,value\ra,0.02\rb,0.3\r".encode("utf-8-sig"), CHANCES),
    "names with spaces": table("name,value\nFeed pump,0.02\nPT-7,0.3\n", CHANCES, "`Feed pump`", "`PT-7`"),
    "a column of tags too": table("tag,name,value\nP-1,a,0.02\nP-2,b,0.3\n", CHANCES),
    "a column of MTBFs too": table("name,rate (per year),MTBF (years)\na,0.04,25\nb,0.5,2\n", RATES),
    # The second release refused some uses of these, or all.
    "rates without a unit": table("name,rate\na,0.02\nb,3e-4\n", (*CHANCES, "rates")),
    "rates with a unit for components": table("name,rate,unit\na,0.04,per year\nb,2e-5,1/h\n", CHANCES),
    "a time without a unit": table("name,value,unit\na,300,FIT\nrun_time,720,\n", LAW, b="run_time"),
    "a rate without a unit": table("name,rate,unit\na,0.04,per year\nb,2e-6,\n", RATES),
    "a probability among rates": table("name,rate,unit\na,0.04,per year\nb,0.01,\n", NUMBERS),
    "a time under 'rate'": table("name,rate,unit\na,0.04,per year\nb,30,days\n", LAW),
    "a time named like a rate": table("name,value,unit\na,40,FIT\noperate,30,days\n", LAW, b="operate"),
    "a title with a period": table("Inspected once per year\nname,value\na,0.02\nb,0.3\n", CHANCES),
    "a title with a percentage": table("Upper 95% limits\nname,probability\na,0.02\nb,0.3\n", CHANCES),
    "a title with another unit": table("Tested once per year\nname,rate (FIT)\na,40\nb,700\n", RATES),
    "a comment with a factor": table("name,rate\n# annual review\na,2e-6\nb,3e-5\n", RATES),
    # The second release brought these.
    "units in the cells": table("tag,rate\na,0.04 per year\nb,250 FIT\n", RATES, since=2),
    "a row of units": table("tag,failure rate\n,(1/yr)\na,0.04\nb,0.7\n", RATES, since=2),
    "millions of hours": table("item,rate,unit\na,4,FPMH\nb,15,per 10^6 hours\n", RATES, since=2),
    "more units": table("event,value,unit\na,0.04,f/yr\nb,6,months\n", LAW, since=2),
    "powers of ten": table("name,rate (h⁻¹)\na,2.5 x 10^-6\nb,4×10⁻⁷\n", RATES, since=2),
    "labels": table("Tag,Description,λDU (FIT)\na,Level switch,40\nb,Trip valve,700\n", RATES, since=2),
    "PFD": table("Tag No.,Label,PFDavg\na,Loop 1,0.002\nb,Loop 2,0.03\n", CHANCES, since=2),
    "MTBF": table("component,MTBF (h)\na,50000\nb,8000\n", RATES, since=2),
    "MTTF with units": table("name,MTTF,unit\na,20,years\nb,400,days\n", RATES, since=2),
    "a rate or an MTBF": table("name,rate (FIT),MTBF (years)\na,40,\nb,-,25\n", RATES, since=2),
    "a rate or a probability": table("name,rate (FIT),probability\na,40,\nb,,0.01\n", NUMBERS, since=2),
    "a title that agrees": table("Rates per year\nname,rate (per year)\na,0.04\nb,0.7\n", RATES, since=2),
    "several sheets": table(HERE / "sheets.xlsx", RATES, since=2),
    "cells shown as percentages": table(HERE / "percentages.xlsx", CHANCES, since=2),
    "OpenDocument": table(HERE / "sheet.ods", RATES, since=2),
}


def read(title, use):
    """The values, or the error's text."""
    data, names = TABLES[title]["data"], TABLES[title]["names"]
    with tempfile.TemporaryDirectory() as folder:
        file, model = Path(folder, data.name if isinstance(data, Path) else "table.csv"), Path(folder, "model.ccd")
        file.write_bytes(
            data.read_bytes() if isinstance(data, Path) else data.encode() if isinstance(data, str) else data
        )
        model.write_text(MODELS[use].format(file=file.name, **names), encoding="utf-8")
        flags = [] if use.startswith("import") else ["--rates", str(file)]
        with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as errors:
            status = main(["eval", str(model), "--json", *flags])
    if status:
        return errors.getvalue()
    return ", ".join(
        f"{name} = {entry['value']:.12g}" for name, entry in json.loads(output.getvalue())["values"].items()
    )


def record(release):
    promised = {title: entry["uses"] for title, entry in TABLES.items() if entry["since"] <= release}
    answers = {title: {use: read(title, use) for use in uses} for title, uses in promised.items()}
    return {
        title: accepted
        for title, by_use in answers.items()
        if (accepted := {use: answer for use, answer in by_use.items() if answer.startswith("first = ")})
    }


if __name__ == "__main__":
    print(json.dumps(record(int(sys.argv[1])), indent=1))
