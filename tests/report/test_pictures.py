"""Drawings and the report, down to their layout in a browser."""

import hashlib
import html
import json
import math
import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ccdproof.report import gather
from ccdproof.report.time_plots import _curve
from ccdproof.semantics.bind import varying
from ccdproof.semantics.load import load
from ccdproof.workers.jobs import Job

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
MARKUP = "<img src=x onerror=alert(1)> & </svg><script>"
LONG = "emergency_diesel_generator_cooling_water_pump_discharge_valve"
AWKWARD = f"""
    param t = 1 * year
    component `{MARKUP}`, {LONG}, 冷却水ポンプの故障 = exponential(0.1 / year, t)
    component valve {{ works = rest, stuck_in_the_closed_position = 0.01, leaks = 0.02 }}
    component {", ".join(f"c{index}" for index in range(30))} = 0.001
    let many = any({", ".join(f"c{index}" for index in range(30))})
    let wide = atleast(3, {", ".join(f"c{index} and not c{index + 1}" for index in range(12))})
    diagram `<blink>` over `{MARKUP}` or 冷却水ポンプの故障, valve, {LONG} and many, wide {{
      yes skip skip skip -> `</text><blink>`
      no works skip skip -> {LONG}
      no no no skip -> lost
      no leaks skip no -> lost_too
    }}
    diagram long over {", ".join(f"c{index}" for index in range(16))} {{
      when any({", ".join(f"c{index}" for index in range(16))}) -> some
      otherwise -> none
    }}
    measure cost = 1000 * P(`<blink>`.lost)
    theorem titled "{MARKUP}" {{ show `<blink>`.lost => c0 }}
"""


def texts_of(svg, marked_only=False):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return [text.text for text in texts if not marked_only or text.get("font-weight")]


def test_a_diagram_has_its_boxes_exits_trees_and_probabilities(write, cli):
    cli("init")
    texts = texts_of(cli("draw", "model.ccd").out)
    assert {"cooling works?", "YES", "NO", "FT2", "OR", "AND", "Cooling pump A", "damage", "0.001048"} <= set(texts)
    assert {"Runaway reaction", "0.1 per year", "0.0001048 per year", "(shared)", "P = 0.02"} <= set(texts)
    assert texts_of(cli("draw", "model.ccd", "--complete").out).count("safe") == 2


def test_an_outcome_marks_its_failures_and_its_path(write, cli):
    cli("init")
    marked = set(texts_of(cli("draw", "model.ccd", "--failed", "pump_a,pump_b").out, marked_only=True))
    assert {"pump_a", "pump_b", "cooling", "vented"} <= marked
    assert not {"power", "venting", "safe", "damage"} & marked
    assert "did you mean 'power'" in cli("draw", "model.ccd", "--failed", "powr").err


def test_a_counterexample_marks_both_overlapping_paths(write, cli):
    name = write("component a, b = 0.1 diagram d over a, b { yes skip -> one  skip no -> two  no yes -> three }")
    marked = texts_of(cli("draw", name, "--counterexample", "d:disjoint").out, marked_only=True)
    assert {"one", "two", "three", "a", "b"} & set(marked) == {"one", "two"}
    assert "has no counterexample" in cli("draw", name, "--counterexample", "d:exhaustive").err


def test_a_gap_is_marked_at_the_exit_that_leads_nowhere(write, cli):
    name = write("component a, b = 0.1 diagram d over a, b { yes skip -> one  no yes -> two }")
    marked = texts_of(cli("draw", name, "--counterexample", "d:exhaustive").out, marked_only=True)
    assert marked[1:] == ["d", "NO", "0.1", "NO"]


@pytest.mark.parametrize("box", ["fire?", "not fire"])
def test_a_box_is_a_question_that_its_exits_answer(write, cli, box):
    name = write(f'component fire "Ignition" = 0.1 diagram d over {box} {{ yes -> burns  no -> clears }}')
    marked = texts_of(cli("draw", name, "--failed", "fire").out, marked_only=True)
    assert "Ignition?" in texts_of(cli("draw", name).out)
    assert marked[-3:] == ["YES", "0.1", "burns"]


def test_a_plot_goes_through_each_peak(write):
    model = load([write("param t = 1 * year component v = tested(1e-5, 730, t) measure m = P(v)")])
    model = varying(model, ["t"])
    curve = _curve(model, model.measures["m"].term, model.parameters["t"], Fraction(8760), 1)
    assert len({x for x, y in curve if y == pytest.approx(-math.expm1(-0.0073))}) == 12
    assert len({x for x, y in curve if y == 0}) == 12


def test_a_large_tree_is_folded(write, cli):
    chain = "".join(f"component c{i} = 0.1 let g{i + 1} = g{i} {'or' if i % 2 else 'and'} c{i}\n" for i in range(500))
    texts = texts_of(cli("draw", write(f"component g0 = 0.1 {chain}")).out)
    assert len(texts) < 40
    assert any(re.fullmatch(r"49\d components", text) for text in texts)


def test_the_report_has_its_parts_in_order_and_needs_nothing_else(write, cli, examples):
    assert cli("report", examples / "pressure.ccd").status == 0
    page = Path("report.html").read_text()
    digest = hashlib.sha256((examples / "pressure_rates.csv").read_bytes()).hexdigest()
    parts = ["proved", "Results at t = 8760 hours", "8.447e-6", "8.44673619736274e-6", "Inputs", "pressure_rates.csv:2"]
    parts += ["As written: 5 paths", "Complete: 12 paths", "FT1: trip", "power, relief.stuck_shut", "criticality"]
    parts += ["for t from 0 to 8760", "theorem rupture_is_rare", "8 elements", digest, "z3-solver"]
    assert re.search(".*".join(map(re.escape, parts)), page, re.DOTALL)
    assert not re.search(r"<script|<link|src=|url\(|href=\"[^#]", page)


def test_a_section_that_passes_its_limit_is_left_out_with_a_note(write, cli, monkeypatch):
    cli("init")
    monkeypatch.setattr(
        gather, "Job", lambda name, *rest: Job("faults:die_in_cut_sets" if "section_" in name else name, *rest)
    )
    assert cli("report", "model.ccd").status == 3
    assert re.search("Leading cut sets.*Left out.*Importance.*<svg", Path("report.html").read_text(), re.DOTALL)


def test_a_section_with_bad_input_does_not_cost_the_verdicts(write, cli):
    ran = cli("report", write("component z = 0 measure c = P(z | z) theorem fine { show P(z) == 0 }"))
    assert (ran.status, ran.err[:15]) == (2, "model.ccd:1:25:")
    assert "1 proved" in Path("report.html").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "param t = 709.7 measure m = exp(t)",
        "param t = 1 measure n = 1e-301 * exp(-20 * t)",
        "param t = 1e400 measure m = t",
    ],
)
def test_extreme_values_do_not_break_the_plot(write, cli, text):
    assert cli("report", write(text)).status == 0


def test_a_counterexample_is_shown_on_the_diagram_that_the_theorem_names(write, cli):
    diagrams = "diagram d over a { yes -> ok no -> bad } diagram e over b { yes -> ok no -> bad }"
    name = write(f"component a, b = 0.1 {diagrams} theorem th {{ show e.bad => a }}")
    cli("report", name)
    assert "On the diagram e<" in Path("report.html").read_text()
    assert "diagram e<" in cli("draw", name, "--counterexample", "th").out


def test_the_importance_chart_ranks_by_size(write, cli):
    cli("report", write("component a = 0.001 component b = 0.9 measure m = P(a and not b)"))
    assert re.findall(r">([ab]|-?[\d.]+)</text>", Path("report.html").read_text())[-4:] == ["b", "-9", "a", "1"]


def layout_of(body, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(f"{body}<script>{Path(__file__).with_name('layout_check.js').read_text()}</script>")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += f" disable-sync window-size=1200,900 dump-dom{' no-sandbox' * (os.geteuid() == 0)}"
    command = [
        BROWSER,
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={tmp_path / 'profile'}",
        page.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(html.unescape(dom.split("RESULT")[1]))


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
@pytest.mark.long
def test_nothing_overlaps_or_is_clipped_in_a_browser(write, cli, examples, tmp_path):
    assert cli("report", write(AWKWARD), examples / "ieee39.ccd", examples / "pressure.ccd").status == 1
    page = Path("report.html").read_text()
    assert html.escape(MARKUP) in page
    drawing = cli("draw", "model.ccd", "--failed", f"valve.leaks,{LONG}").out
    layout = layout_of(f'{page}<div class="scroll">{drawing}</div>', tmp_path)
    assert layout["problems"] == []
    assert layout["pictures"] > 30


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_the_layout_check_can_fail(tmp_path):
    svg = '<svg width="40" height="40"><text x="0" y="20">far too long a label</text><text x="0" y="22">x</text></svg>'
    assert layout_of(svg, tmp_path)["problems"] == ["clipped: far too long a label", "overlaps text: x"]
