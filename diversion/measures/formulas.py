"""Arithmetic over measures. A formula is parsed and walked, and is never run as code."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

LONGEST_FORMULA = 300
TOKEN = re.compile(r"\s*(?:(\d*\.\d+|[a-z0-9]+(?:-[a-z0-9]+)*)|([-+*/()]))")
NUMBER = re.compile(r"\d*\.?\d+")
OPERATORS: dict[type, Callable[[Fraction, Fraction], Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
ALLOWED_NODES = (ast.BinOp, ast.UnaryOp, ast.USub, ast.Name, ast.Load, *OPERATORS)
SYNTAX = "Use measures' short IDs, numbers, + - * / and parentheses, as in 100 * census / beds."


class ZeroDivisorError(ArithmeticError):
    """A formula divides by zero. `inputs` are the measures in the divisor."""

    def __init__(self, inputs: list[str]) -> None:
        super().__init__("The divisor is zero.")
        self.inputs = inputs


@dataclass(frozen=True)
class Formula:
    tree: ast.expr
    operands: dict[str, str]
    """The slug or the number that each name in the tree stands for."""

    @property
    def inputs(self) -> list[str]:
        """List the slugs of the measures that it uses."""
        return self._inputs_of(self.tree)

    def evaluate(self, values: Mapping[str, float]) -> Fraction:
        """Work it out exactly, so that 0.1 + 0.2 - 0.3 is zero. Raises ZeroDivisorError."""
        return self._evaluate(self.tree, values)

    def always_divides_by_zero(self) -> bool:
        """Whether a divisor names no measure, and is zero."""
        operations = [node for node in ast.walk(self.tree) if isinstance(node, ast.BinOp)]
        divisors = [node.right for node in operations if isinstance(node.op, ast.Div)]
        try:
            return any(self._evaluate(d, {}) == 0 for d in divisors if not self._inputs_of(d))
        except ZeroDivisorError:
            return True

    def _inputs_of(self, node: ast.expr) -> list[str]:
        names = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
        words = [word for name, word in self.operands.items() if name in names]
        return list(dict.fromkeys(word for word in words if not NUMBER.fullmatch(word)))

    def _evaluate(self, node: ast.expr, values: Mapping[str, float]) -> Fraction:
        if isinstance(node, ast.UnaryOp):
            return -self._evaluate(node.operand, values)
        if isinstance(node, ast.BinOp):
            left = self._evaluate(node.left, values)
            right = self._evaluate(node.right, values)
            if isinstance(node.op, ast.Div) and right == 0:
                raise ZeroDivisorError(self._inputs_of(node.right))
            return OPERATORS[type(node.op)](left, right)
        assert isinstance(node, ast.Name)
        word = self.operands[node.id]
        return Fraction(word if NUMBER.fullmatch(word) else str(values[word]))


@lru_cache(maxsize=1000)
def parse_formula(text: str) -> Formula:
    """Parse a formula, or raise ValueError with what is wrong.

    Python's parser sees only operators and names of our own making, never the admin's words.
    """
    if len(text) > LONGEST_FORMULA:
        raise ValueError(f"A formula has at most {LONGEST_FORMULA} characters.")
    operands: dict[str, str] = {}
    pieces = []
    rest = text.strip()
    while rest:
        match = TOKEN.match(rest)
        if match is None:
            raise ValueError(f'A formula cannot hold "{rest.lstrip()[0]}". {SYNTAX}')
        word, symbol = match.groups()
        if word:
            symbol = f"operand{len(operands)}"
            operands[symbol] = word
        pieces.append(symbol)
        rest = rest[match.end() :]
    try:
        tree = ast.parse(" ".join(pieces), mode="eval").body
    except SyntaxError:
        tree = None
    if tree is None or not all(isinstance(node, ALLOWED_NODES) for node in ast.walk(tree)):
        raise ValueError(f"This is not a complete formula. {SYNTAX}")
    formula = Formula(tree, operands)
    if formula.always_divides_by_zero():
        raise ValueError("This formula divides by zero.")
    return formula
