"""Linear sums, built without Pyomo's operators, which are many times slower."""

from pyomo.core.expr import LinearExpression, MonomialTermExpression

Terms = list[tuple[float, object]]


def total(terms: Terms) -> LinearExpression:
    return LinearExpression([MonomialTermExpression(term) for term in terms])
