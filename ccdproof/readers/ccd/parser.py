"""The grammar of statements. Only the words of `KEYWORDS` are reserved; the others depend on position."""

from __future__ import annotations

import re
import textwrap

from ccdproof.core.deviates import MEANS
from ccdproof.core.dynamics import CONSTRAINTS, DEPENDENCY
from ccdproof.core.names import COMMON_CAUSE_MODELS
from ccdproof.core.places import Place, Source, suggestion
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.expression_parser import ExpressionParser, decimal_comma
from ccdproof.readers.ccd.syntax import Expr, Name

_STATEMENTS = ("theorem", "let", "param", "component", "diagram", "measure", "import", "subsystem", "instance", "table")
_CHOICES = ("yes", "no", "skip")


def parse_file(source: Source) -> list[syntax.Statement]:
    parser = _Parser(source)
    statements = []
    while parser.token.kind != "end":
        statements.append(parser.statement((*_STATEMENTS, *CONSTRAINTS)))
    return statements


def parse_expression(source: Source) -> Expr:
    parser = ExpressionParser(source)
    expression = parser.expression()
    parser.expect("end", "the end of the expression")
    return expression


class _Parser(ExpressionParser):
    def _word(self, *allowed: str) -> str:
        """Take one of the allowed words."""
        word = self.token.text
        if word not in allowed or self.token.kind == "text":
            listed = ", ".join(f"'{option}'" for option in allowed[:-1])
            wanted = f"{listed} or '{allowed[-1]}'" if listed else f"'{allowed[0]}'"
            raise self.unexpected(wanted, suggestion(word, allowed) if self.token.kind == "name" else "")
        self.advance()
        return word

    def statement(self, allowed: tuple[str, ...]) -> syntax.Statement:
        start = self.token.start
        match word := self._word(*allowed):
            case "theorem":
                return self._theorem(start)
            case "let":
                return self._let()
            case "param" | "component":
                return self._declaration(word)
            case "diagram":
                return self._diagram()
            case "measure":
                name = self._labelled()
                self.expect("=")
                return syntax.MeasureStatement(name, self.expression())
            case "import":
                at = self.token.start
                paths = self.separated(lambda: self.expect("text", "a file name in double quotes").text)
                return syntax.Import(paths, at)
            case "subsystem":
                return self._subsystem()
            case "table":
                return self._table()
        return self._constraint(word, start) if word in CONSTRAINTS else self._instance()

    def _takes(self, word: str) -> bool:
        """No statement starts with the words that this is used for, so they need not be keywords."""
        return (self.token.kind, self.token.text) == ("name", word) and bool(self.advance())

    def _quoted(self, wanted: str) -> Name:
        token = self.expect("text", f"{wanted} in double quotes")
        return Name(token.text, token.start)

    def _table(self) -> syntax.Table:
        name, sheet = self.name("a name for the table"), None
        self._word("from")
        path = self._quoted("a file name")
        if self._word("sheet", "by") == "sheet":
            sheet = self._quoted("a sheet's name")
            self._word("by")
        key = self._quoted("the heading of the column of names")
        self.expect("{")
        fields: list[syntax.Field] = []
        while not (fields and self.accept("}")):
            field = self.name("a name for a column" + " or '}'" * bool(fields))
            self.expect("=")
            heading = self._quoted("the column's heading")
            fields.append(syntax.Field(field, heading, self.expression() if self.accept("in") else None))
            self.accept(",")
        return syntax.Table(name, path, sheet, key, tuple(fields))

    def _constraint(self, kind: str, at: int) -> syntax.Constraint:
        if kind != DEPENDENCY:
            return syntax.Constraint(kind, self.separated(self.expression), None, at)
        trigger = self.expression()
        self.expect("->", "'->' and the components that fail with it")
        events = (trigger, *self.separated(self.expression))
        has_one = self._takes("with") and self._word("probability")
        return syntax.Constraint(kind, events, self.expression() if has_one else None, at)

    def _dormancy(self) -> Expr | None:
        if not self._takes("standby"):
            return None
        at = self.token.start
        if (word := self._word("cold", "warm", "hot")) != "warm":
            return Expr("number", "0" if word == "cold" else "1", (), at)
        self.expect("(", "'(' and its rate on standby, as a share of that in service")
        share = self.expression()
        self.expect(")")
        return share

    def _labelled(self, wanted: str = "a name") -> Name:
        """A name that is being declared."""
        name = self.name(wanted)
        if self.token.kind == "-" and self.token.start == self.previous.end:
            tag = re.match(r"[\w.-]+", self.source.text[name.at : name.at + 80])
            raise self.error(f"a name with a '-' in it goes in backticks: `{tag[0] if tag else name.text}`", name.at)
        return self._with_label(name)

    def _with_label(self, name: Name) -> Name:
        return name._replace(label=self.advance().text) if self.token.kind == "text" and not name.label else name

    def _parameters(self) -> tuple[Name, ...] | None:
        if not self.accept("("):
            return None
        names = () if self.token.kind == ")" else self.separated(self.name)
        self.expect(")")
        return names

    def _let(self) -> syntax.Let:
        name, parameters = self._labelled(), self._parameters()
        name = self._with_label(name)
        self.expect("=")
        return syntax.Let(name, parameters, self.expression())

    def _declaration(self, keyword: str) -> syntax.Declaration:
        names = self.separated(self._labelled)
        start = self.token.start
        declaration = self._value_of(keyword, names)
        return declaration._replace(text=self._words_since(start).removeprefix("=").strip())

    def _words_since(self, start: int) -> str:
        return " ".join(self.text_since(start).split())

    def _common_cause(self) -> syntax.CommonCause | None:
        if not self._takes("common"):
            return None
        model = Name(self.token.text, self.token.start)
        self._word(*COMMON_CAUSE_MODELS)
        self.expect("(")
        factors = self.arguments()
        has_a_name = self._takes("as")
        return syntax.CommonCause(model, factors, self.name("a name for the group") if has_a_name else None)

    def _value_of(self, keyword: str, names: tuple[Name, ...]) -> syntax.Declaration:
        if self.accept("="):
            value = self.expression()
            if keyword != "component":
                return syntax.Declaration(keyword, names, value)
            return syntax.Declaration(keyword, names, value, common=self._common_cause(), dormancy=self._dormancy())
        if keyword == "param" and self.accept("~"):
            at, kind = self.token.start, self._word(*MEANS)
            self.expect("(")
            return syntax.Declaration(keyword, names, deviate=Expr("call", kind, self.arguments(), at))
        if self.accept("in"):
            start = self.expect("[", "a range, as in [0.1, 0.2]").start
            ends = self.separated(self.expression)
            self.expect("]")
            if len(ends) != 2:
                comma = decimal_comma(self.source, start, self.previous.end)
                raise comma or self.error("a range has two ends, as in [0.1, 0.2]", start)
            return syntax.Declaration(keyword, names, range=(ends[0], ends[1]))
        if keyword == "component" and self.accept("{"):
            return syntax.Declaration(keyword, names, states=self._states())
        return syntax.Declaration(keyword, names)

    def _states(self) -> tuple[tuple[Name, Expr], ...]:
        states = []
        while not self.accept("}"):
            name = self._labelled("a state's name or '}'")
            self.expect("=")
            states.append((name, self.expression()))
            self.accept(",")
        return tuple(states)

    def _diagram(self) -> syntax.DiagramStatement:
        def box() -> syntax.Box:
            start = self.token.start
            event = self.expression()
            name = event.text if event.kind == "name" else self._words_since(start)
            return syntax.Box(event, name, self.accept("?"))

        name, frequency, written = self._labelled(), None, ""
        if self._word("over", "from") == "from":
            start = self.token.start
            frequency, written = self.expression(), self._words_since(start)
            self._word("over")
        boxes = self.separated(box)
        self.expect("{")
        rows = []
        while not self.accept("}"):
            rows.append(self._row())
        return syntax.DiagramStatement(name, boxes, tuple(rows), frequency, written)

    def _row(self) -> syntax.Row:
        start, rule, cells = self.token.start, None, None
        if self.token.text in ("when", "otherwise"):
            rule = self.expression() if self.advance().text == "when" else None
        else:
            tokens = []
            while self.token.kind in ("name", *_CHOICES):
                tokens.append(self.advance())
            if not tokens:
                raise self.unexpected("a row of 'yes', 'no' and 'skip', a 'when' rule, or '}'")
            cells = tuple(Name(token.text, token.start) for token in tokens)
        self.expect("->", "'->' and a consequence")
        return syntax.Row(cells, rule, self._labelled("a consequence"), start)

    def _theorem(self, start: int) -> syntax.TheoremStatement:
        name = self.name()
        title = self.advance().text if self.token.kind == "text" else ""
        self.expect("{")
        body: list[syntax.Given | syntax.Let | syntax.Assume] = []
        while (word := self._word("given", "let", "assume", "show")) != "show":
            at = self.token.start
            if word == "given":
                body += self._givens()
            elif word == "let":
                body.append(self._let())
            else:
                body.append(syntax.Assume(self.expression(), self._words_since(at)))
        claim = self.expression()
        expect = self._word("proved", "refuted", "vacuous") if self.accept("expect") else None
        if self.token.kind in ("given", "assume", "let", "show"):
            raise self.error("a theorem has one 'show', after all its 'given', 'let' and 'assume' lines")
        self.expect("}")
        text = textwrap.dedent(" " * (Place(self.source, start).column - 1) + self.text_since(start))
        return syntax.TheoremStatement(name, title, tuple(body), claim, expect, text.lstrip())

    def _givens(self) -> list[syntax.Given]:
        names = self.separated(self.name)
        self.expect(":", "':' and a type")
        start, depth = self.token.start, 0
        while self.accept("["):
            depth += 1
        kind = self._word("event", "number", "choice", "integer")
        if depth > (0 if kind == "integer" else 2):
            raise self.error("a given list holds events, numbers or choices, or lists of them, as in [[event]]", start)
        for _ in range(depth):
            self.expect("]")
        return [syntax.Given(name, kind, depth) for name in names]

    def _subsystem(self) -> syntax.Subsystem:
        name, parameters = self._labelled(), self._parameters()
        name = self._with_label(name)
        self.expect("{")
        body = []
        while self.token.text != "fails":
            statement = self.statement(("component", "param", "let", "instance", *CONSTRAINTS, "fails"))
            assert isinstance(statement, syntax.Let | syntax.Declaration | syntax.Instance | syntax.Constraint)
            body.append(statement)
        self.advance()
        fails = self.expression()
        self.expect("}")
        return syntax.Subsystem(name, parameters or (), tuple(body), fails)

    def _instance(self) -> syntax.Instance:
        names = self.separated(self._labelled)
        self.expect("=")
        subsystem = self.name("the name of a subsystem")
        return syntax.Instance(names, subsystem, self.arguments() if self.accept("(") else ())
