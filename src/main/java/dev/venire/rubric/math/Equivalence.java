package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Group.Kind;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Expression.Words;
import dev.venire.rubric.math.syntax.Formula;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.syntax.Unit;
import dev.venire.rubric.math.value.StepBudget;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * Decides whether an answer equals a reference, from the outside in: chains of equations, sets of real numbers, lists,
 * names, units and brackets. {@link Scalars} compares what is left. The reference is always the first argument.
 */
final class Equivalence {
    private final StepBudget budget;
    private final Scalars scalars;

    Equivalence(StepBudget budget, Tolerance tolerance) {
        this.budget = budget;
        this.scalars = new Scalars(budget, tolerance);
    }

    /** Two texts that are both ambiguous are read in the same way, so that the list "1,5" is not the list "1,50". */
    boolean holds(Formula reference, Formula answer) {
        if (reference.readings().size() > 1 && answer.readings().size() > 1) {
            return same(reference.expression(), answer.expression());
        }
        return anyPair(reference.readings(), answer.readings(), this::same);
    }

    private boolean same(Expression reference, Expression answer) {
        budget.spend(1);
        if (reference instanceof Numeral && answer instanceof Numeral) {
            return scalars.equal(reference, answer);
        }
        return anyPair(results(reference), results(answer), this::sameResult);
    }

    /**
     * The results of a chain such as "x = 1 + 1/2 = 3/2 ≈ 1.5": its last value, and those before it that agree with
     * that. A chain without a name must be true throughout, or else it is an equation.
     */
    private List<Expression> results(Expression expression) {
        if (!(expression instanceof Relation chain) || !Assignment.isEquation(chain)) {
            return List.of(expression);
        }
        Expression name = chain.part(0);
        int first = Assignment.isName(name) ? 1 : 0;
        int last = chain.parts().size() - 1;
        if (last > first
                && chain.signs().get(last - 1) == Relation.Sign.ABOUT
                && !restates(chain.part(last - 1), chain.part(last))) {
            last--;
        }
        int agreed = last;
        while (agreed > first && restates(chain.part(agreed - 1), chain.part(agreed))) {
            agreed--;
        }
        List<Expression> values = chain.parts().subList(agreed, last + 1);
        return agreed == 0
                ? values
                : values.stream()
                        .<Expression>map(value -> Assignment.equation(name, value))
                        .toList();
    }

    private boolean restates(Expression earlier, Expression later) {
        return new Equivalence(budget, Tolerance.NONE).same(earlier, later)
                || scalars.rounds(amountOf(earlier), amountOf(later));
    }

    private boolean sameResult(Expression reference, Expression answer) {
        return RealSet.equal(reference, answer, budget).orElseGet(() -> sameItems(reference, answer));
    }

    private boolean sameItems(Expression reference, Expression answer) {
        boolean isTupleWithoutBrackets = answer.is(Kind.LIST)
                && (reference.is(Kind.PARENTHESES) || !Items.solution(reference).isEmpty());
        if (isTupleWithoutBrackets || !Items.solution(answer).isEmpty()) {
            if (sameSolution(reference, answer)) {
                return true;
            }
        }
        List<Expression> expected = Items.of(reference);
        List<Expression> given = Items.of(answer);
        if (expected.equals(List.of(reference)) && given.equals(List.of(answer))) {
            return sameItem(reference, answer);
        } else if (Set.copyOf(expected).size() < expected.size() && !reference.is(Kind.SET)) {
            // A reference that repeats a value counts its repeats.
            return Matching.inAnyOrder(expected, given, this::same);
        }
        return expected.stream().allMatch(item -> anyPair(List.of(item), given, this::same))
                && given.stream().allMatch(item -> anyPair(expected, List.of(item), this::same));
    }

    /** Values are matched by name if both sides name them, and otherwise by their order. */
    private boolean sameSolution(Expression reference, Expression answer) {
        List<Assignment> expected = Items.solution(reference);
        List<Assignment> given = Items.solution(answer);
        if (!expected.isEmpty() && !given.isEmpty()) {
            return Matching.inAnyOrder(expected, given, this::sameAssignment);
        }
        List<Expression> expectedValues = valuesOf(reference, expected);
        return !expectedValues.isEmpty() && Matching.inOrder(expectedValues, valuesOf(answer, given), this::same);
    }

    private static List<Expression> valuesOf(Expression whole, List<Assignment> solution) {
        if (!solution.isEmpty()) {
            return solution.stream().map(Assignment::value).toList();
        }
        return whole.is(Kind.LIST) || whole.is(Kind.PARENTHESES) ? whole.parts() : List.of();
    }

    private boolean sameItem(Expression reference, Expression answer) {
        Optional<Assignment> expected = Assignment.of(reference);
        Optional<Assignment> given = Assignment.of(answer);
        if (reference.is(Kind.LIST) || answer.is(Kind.LIST)) {
            return reference.is(Kind.LIST) && sameSolution(reference, answer);
        } else if (reference instanceof Relation one && answer instanceof Relation other) {
            return (expected.isPresent() && given.isPresent() && sameAssignment(expected.get(), given.get()))
                    || Relations.equivalent(one, other, scalars);
        } else if (reference instanceof Relation) {
            return expected.isPresent() && same(expected.get().value(), answer);
        } else if (answer instanceof Relation relation) {
            return (given.isPresent() || namesACombination(relation)) && same(reference, relation.part(1));
        } else if (reference instanceof Quantity || answer instanceof Quantity) {
            return sameQuantity(reference, answer);
        } else if (reference instanceof Words || answer instanceof Words) {
            return reference instanceof Words one
                    && answer instanceof Words other
                    && one.text().equalsIgnoreCase(other.text());
        }
        return sameStructure(reference, answer);
    }

    private boolean sameAssignment(Assignment reference, Assignment answer) {
        return reference.namesTheSameAs(answer) && same(reference.value(), reference.valueOf(answer));
    }

    /** An answer may restate what was asked for, as in "m + n = 25", if that holds no number of its own. */
    private static boolean namesACombination(Relation relation) {
        return Assignment.isEquation(relation)
                && relation.part(0).hasVariables()
                && !relation.part(0).contains(Numeral.class::isInstance)
                && !relation.part(1).hasVariables();
    }

    /** A unit may be left out on either side. If both have one, the answer is converted to the reference's. */
    private boolean sameQuantity(Expression reference, Expression answer) {
        Unit expected = reference instanceof Quantity quantity ? quantity.unit() : null;
        Unit given = answer instanceof Quantity quantity ? quantity.unit() : null;
        Expression amount = amountOf(answer);
        if (expected != null && given != null && expected.isComparableTo(given)) {
            return same(amountOf(reference), scaled(amount, given.size().divide(expected.size())));
        } else if (Unit.DEGREE.equals(expected) && (given == null || given.equals(Unit.RADIAN))) {
            Expression degree = Operation.of(Operator.RECIPROCAL, new Quantity(Numeral.of(1), Unit.DEGREE));
            return (given == null && same(amountOf(reference), amount))
                    || scalars.equal(amountOf(reference), Operation.of(Operator.MULTIPLY, amount, degree));
        } else if (Unit.DEGREE.equals(given) && (expected == null || expected.equals(Unit.RADIAN))) {
            return (expected == null && same(reference, amount)) || scalars.equal(amountOf(reference), answer);
        } else if (expected != null && given != null) {
            return false;
        } else if (Unit.PERCENT.equals(given)) {
            // A reference below 1 is a share, so 0.5% is not 0.5.
            return scalars.equal(reference, answer)
                    || (!scalars.isProperFraction(reference) && same(reference, amount));
        }
        return same(amountOf(reference), amount)
                || (Unit.PERCENT.equals(expected)
                        && scalars.equal(amountOf(reference), scaled(amount, new BigFraction(100))));
    }

    private boolean sameStructure(Expression reference, Expression answer) {
        if (reference.contains(part -> part.is(Kind.MATRIX)) || answer.contains(part -> part.is(Kind.MATRIX))) {
            return Matrices.equal(reference, answer, scalars, budget);
        } else if (isRatio(reference) && isRatio(answer)) {
            return reference.is(Kind.CLOCK) && answer.is(Kind.CLOCK)
                    ? reference.equals(answer)
                    : scalars.inProportion(reference.parts(), answer.parts());
        } else if (reference instanceof Group one && answer instanceof Group other) {
            return one.kind() == other.kind() && Matching.inOrder(one.parts(), other.parts(), this::same);
        } else if (reference.is(Operator.UNION) && answer.is(Operator.UNION)) {
            return Matching.inAnyOrder(united(reference), united(answer), this::same);
        }
        return scalars.equal(reference, answer);
    }

    private static List<Expression> united(Expression union) {
        return union.is(Operator.UNION)
                ? union.parts().stream().flatMap(part -> united(part).stream()).toList()
                : List.of(union);
    }

    private static boolean isRatio(Expression expression) {
        return expression.is(Kind.RATIO) || expression.is(Kind.CLOCK);
    }

    private static Expression amountOf(Expression expression) {
        return expression instanceof Quantity quantity ? quantity.amount() : expression;
    }

    private static Expression scaled(Expression amount, BigFraction factor) {
        return factor.equals(BigFraction.ONE)
                ? amount
                : Operation.of(Operator.MULTIPLY, amount, new Numeral(factor, null));
    }

    private static boolean anyPair(
            List<Expression> references, List<Expression> answers, BiPredicate<Expression, Expression> test) {
        for (Expression reference : references) {
            for (Expression answer : answers) {
                if (test.test(reference, answer)) {
                    return true;
                }
            }
        }
        return false;
    }
}
