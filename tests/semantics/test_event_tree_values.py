"""A sequence has one value, whoever asks for it and however its paths are laid out."""

import pytest

HALF = '<float value="0.5"/>'
EVENTS = "".join(f'<define-basic-event name="{name}">{HALF}</define-basic-event>' for name in "xy")
DATA = f'<model-data>{EVENTS}<define-parameter name="k"><float value="1"/></define-parameter></model-data>'
PHASES = (
    '<define-alignment name="year"><define-phase name="short" time-fraction="0.25"/>'
    '<define-phase name="long" time-fraction="0.75"/></define-alignment>'
)
END = '<sequence name="S"/>'
X, Y = (f'<collect-formula><basic-event name="{name}"/></collect-formula>' for name in "xy")


def weighs(expression):
    return f"<collect-expression>{expression}</collect-expression>"


def fork(event, *ways):
    paths = "".join(f'<path state="s{index}">{way}</path>' for index, way in enumerate(ways))
    return f'<fork functional-event="{event}">{paths}</fork>'


def tree(name, start, definitions='<define-sequence name="S"/>'):
    events = '<define-functional-event name="F"/><define-functional-event name="G"/>'
    body = f"{events}{definitions}<initial-state>{start}</initial-state>"
    return f'<define-event-tree name="{name}">{body}</define-event-tree>'


def document(*parts):
    return f"<opsa-mef>{''.join(parts)}{DATA}</opsa-mef>"


def test_weights_that_only_turn_out_equal_add_everywhere(write, cli):
    chosen = f'<ite><gt><parameter name="k"/><float value="0"/></gt>{HALF}<float value="0.1"/></ite>'
    write(document(tree("T", fork("F", weighs(chosen) + X + END, weighs(HALF) + Y + END)), PHASES), "tree.xml")
    ran = cli("eval", write('import "tree.xml" measure m = year.short.T.S'), "--json")
    assert [ran.values[name] for name in ("m", "year.short.T.S", "year.T.S")] == [0.5] * 3
    assert "counted twice" in ran.err + ran.out


@pytest.mark.parametrize("named", [False, True])
def test_a_named_branch_only_abbreviates(write, cli, named):
    ways = {name: weighs(HALF) + fork("G", formula + END) for name, formula in (("A", X), ("B", Y))}
    branches = "".join(f'<define-branch name="{name}">{way}</define-branch>' for name, way in ways.items())
    start = fork("F", *(f'<branch name="{name}"/>' if named else way for name, way in ways.items()))
    text = document(tree("T", start, '<define-sequence name="S"/>' + branches))
    assert cli("eval", write(text, "tree.xml"), "--json").values["T.S"] == 0.5


def test_a_linked_sequence_has_one_name_in_all_phases(write, cli):
    late = '<if><gt><system-mission-time/><float value="4000"/></gt><event-tree name="U"/></if>'
    ends = f'<define-sequence name="L">{late}</define-sequence>'
    ends += '<define-sequence name="K"><event-tree name="V"/></define-sequence>'
    not_x = '<collect-formula><not><basic-event name="x"/></not></collect-formula>'
    first = tree("T", fork("F", X + '<sequence name="L"/>', not_x + '<sequence name="K"/>'), ends)
    text = document(first, tree("U", Y + END), tree("V", END), PHASES)
    values = cli("eval", write(text, "tree.xml"), "--json").values
    assert (values["year.T.V.S"], values["year.T.S"]) == (0.5, 0.1875)
    assert "year.U.S" not in values
