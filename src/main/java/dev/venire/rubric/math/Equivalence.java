package dev.venire.rubric.math;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Group.Kind;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Expression.Words;
import dev.venire.rubric.math.syntax.Formula;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.syntax.UnreadableException;
import dev.venire.rubric.math.value.StepBudget;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * Decides whether an answer equals a reference, from the outside in: chains of equations, sets of real numbers, lists,
 * names, units and brackets. {@link Scalars} compares what is left. The reference is always the first argument.
 */
final class Equivalence {
    private final StepBudget budget;
    private final Scalars scalars;
    private final Quantities quantities;
    private final Chains chains;

    private Equivalence(StepBudget budget, Tolerance tolerance) {
        this.budget = budget;
        this.scalars = new Scalars(budget, tolerance);
        this.quantities = new Quantities(this::same, scalars);
        this.chains = new Chains(
                tolerance.equals(Tolerance.NONE) ? this::same : new Equivalence(budget, Tolerance.NONE)::same, scalars);
    }

    /** Throws an {@link UnreadableException} if the budget runs out. */
    static boolean holds(Formula reference, Formula answer, Tolerance tolerance, StepBudget budget) {
        try {
            return reference.spelling().equals(answer.spelling())
                    || new Equivalence(budget, tolerance).sameReading(reference, answer);
        } catch (StepBudget.ExhaustedException e) {
            throw new UnreadableException(requireNonNull(e.getMessage()));
        }
    }

    /** An ambiguous answer is read as the reference is, so "2,2" is not 2, and the list "1,5" is not "1,50". */
    private boolean sameReading(Formula reference, Formula answer) {
        if (answer.readings().size() == 1) {
            return anyPair(reference.readings(), answer.readings(), this::same);
        }
        Expression expected = reference.expression();
        boolean wantsList = Items.of(expected).size() > 1 || expected.is(Kind.LIST) || expected.is(Kind.PARENTHESES);
        return answer.readings().stream()
                .anyMatch(reading -> reading.is(Kind.LIST) == wantsList && same(expected, reading));
    }

    private boolean same(Expression reference, Expression answer) {
        budget.spend(1);
        if (reference instanceof Numeral && answer instanceof Numeral) {
            return scalars.equal(reference, answer);
        }
        return anyPair(chains.results(reference), chains.results(answer), this::sameResult);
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
        boolean isOrdered = (whole.is(Kind.LIST) || whole.is(Kind.PARENTHESES))
                && whole.parts().stream().noneMatch(Relation.class::isInstance);
        return isOrdered ? whole.parts() : List.of();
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
            return quantities.equal(reference, answer);
        } else if (reference instanceof Words || answer instanceof Words) {
            return (reference instanceof Words one)
                    && (answer instanceof Words other)
                    && one.text().equalsIgnoreCase(other.text());
        }
        return sameStructure(reference, answer);
    }

    private boolean sameAssignment(Assignment reference, Assignment answer) {
        return reference.namesTheSameAs(answer) && same(reference.value(), reference.valueOf(answer));
    }

    /** An answer may restate what was asked for, as in "2m + n = 25". "x² = 9" and "ax + b = 0" are still to be solved. */
    private static boolean namesACombination(Relation relation) {
        Expression left = relation.part(0);
        boolean isCombination = left.contains(part -> part instanceof Expression.Call
                || (part instanceof Expression.Symbol
                        && left.contains(other -> other instanceof Expression.Symbol && !other.equals(part))));
        return isCombination
                && Assignment.isEquation(relation)
                && !relation.part(1).hasVariables()
                && !relation.part(1).equals(Numeral.of(0));
    }

    private boolean sameStructure(Expression reference, Expression answer) {
        if (reference.contains(part -> part.is(Kind.MATRIX)) || answer.contains(part -> part.is(Kind.MATRIX))) {
            return Matrices.equal(reference, answer, scalars, budget);
        } else if (isRatio(reference) && isRatio(answer)) {
            return (reference.is(Kind.CLOCK) && answer.is(Kind.CLOCK))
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
