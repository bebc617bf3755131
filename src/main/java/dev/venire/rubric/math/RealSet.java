package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Call;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Group.Kind;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Expression.Relation.Sign;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.value.Evaluator;
import dev.venire.rubric.math.value.NoValueException;
import dev.venire.rubric.math.value.Real;
import dev.venire.rubric.math.value.StepBudget;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Compares sets of real numbers, whether they are written as intervals, as linear inequalities in one variable, or as
 * unions of those. Membership changes only at finitely many ends, so two sets are equal if they agree at each end,
 * between each two, and beyond the outermost.
 */
final class RealSet {
    private static final Real TWO = Real.of(2);

    private final Evaluator evaluator;
    private final List<Real> ends = new ArrayList<>();
    private final Set<Expression> variables = new HashSet<>();

    private RealSet(StepBudget budget) {
        evaluator = Evaluator.ofConstants(budget);
    }

    /** Returns nothing unless both are such sets, and one of them can be nothing else. */
    static Optional<Boolean> equal(Expression reference, Expression answer, StepBudget budget) {
        if (!reference.contains(RealSet::makesASet) && !answer.contains(RealSet::makesASet)) {
            return Optional.empty();
        }
        try {
            RealSet sets = new RealSet(budget);
            Predicate<Real> expected = sets.read(reference);
            Predicate<Real> given = sets.read(answer);
            return sets.variables.size() > 1
                    ? Optional.empty()
                    : Optional.of(sets.probes().stream().allMatch(x -> expected.test(x) == given.test(x)));
        } catch (NoValueException notASet) {
            return Optional.empty();
        }
    }

    private static boolean makesASet(Expression part) {
        return part.is(Operator.UNION)
                || part.is(Operator.INTERSECTION)
                || part.is(Operator.DIFFERENCE)
                || part.is(Kind.SET_BUILDER)
                || isDifference(part)
                || (part instanceof Relation relation
                        && !Assignment.isEquation(relation)
                        && !relation.signs().contains(Sign.IN));
    }

    /** Sets are also subtracted with a minus sign. */
    private static boolean isDifference(Expression part) {
        return part.is(Operator.ADD)
                && part.parts().size() == 2
                && part.part(1).is(Operator.NEGATE)
                && part.part(1).part(0).is(Kind.SET);
    }

    private List<Real> probes() {
        ends.sort((a, b) -> evaluator.compare(a, b));
        List<Real> probes = new ArrayList<>(ends);
        for (int i = 1; i < ends.size(); i++) {
            probes.add(ends.get(i - 1).plus(ends.get(i)).over(TWO));
        }
        Real beyond = ends.stream().map(Real::abs).reduce(Real.ONE, Real::plus);
        probes.addAll(List.of(beyond, beyond.negate()));
        return probes;
    }

    /** Returns the test of membership, and records the set's ends and its variable. */
    private Predicate<Real> read(Expression set) {
        if (set instanceof Relation relation) {
            return condition(relation);
        } else if (set.is(Operator.UNION) || set.is(Kind.ALTERNATIVES)) {
            return anyOf(set.parts().stream().map(this::read).toList());
        } else if (set.is(Operator.INTERSECTION)) {
            return read(set.part(0)).and(read(set.part(1)));
        } else if (set.is(Operator.DIFFERENCE) || isDifference(set)) {
            return read(set.part(0))
                    .and(read(isDifference(set) ? set.part(1).part(0) : set.part(1))
                            .negate());
        } else if (!(set instanceof Group)) {
            throw NoValueException.outOfReach();
        }
        return switch (((Group) set).kind()) {
            case LIST -> listed(set.parts());
            case SET_BUILDER -> built(set);
            case SET ->
                anyOf(Items.of(set).stream()
                        .map(item -> bound(item, Sign.EQUAL))
                        .toList());
            case PARENTHESES -> interval(set, Sign.GREATER, Sign.LESS);
            case BRACKETS -> interval(set, Sign.AT_LEAST, Sign.AT_MOST);
            case LEFT_OPEN -> interval(set, Sign.GREATER, Sign.AT_MOST);
            case RIGHT_OPEN -> interval(set, Sign.AT_LEAST, Sign.LESS);
            case ALTERNATIVES, MATRIX, RATIO, CLOCK -> throw NoValueException.outOfReach();
        };
    }

    /** The name of a set-builder's variable does not matter. */
    private Predicate<Real> built(Expression set) {
        Set<Expression> outside = Set.copyOf(variables);
        Predicate<Real> members = read(set.part(1));
        if (!outside.contains(set.part(0))) {
            variables.remove(set.part(0));
        }
        return members;
    }

    /** Listed conditions all hold, as in "x > 0, x ≠ 1". If they cannot, as in "x < 0, x > 1", the list is a union. */
    private Predicate<Real> listed(List<Expression> items) {
        List<Predicate<Real>> sets = items.stream().map(this::read).toList();
        Predicate<Real> all = x -> sets.stream().allMatch(set -> set.test(x));
        return items.stream().allMatch(Relation.class::isInstance)
                        && probes().stream().anyMatch(all)
                ? all
                : anyOf(sets);
    }

    private Predicate<Real> interval(Expression interval, Sign afterStart, Sign beforeEnd) {
        if (interval.parts().size() != 2) {
            throw NoValueException.outOfReach();
        }
        Predicate<Real> members = bound(interval.part(0), afterStart).and(bound(interval.part(1), beforeEnd));
        if (probes().stream().noneMatch(members)) {
            throw NoValueException.outOfReach();
        }
        return members;
    }

    private Predicate<Real> bound(Expression end, Sign sign) {
        if (infinity(end) != 0) {
            return x -> holds(-infinity(end), sign);
        } else if (end.hasVariables()) {
            throw NoValueException.outOfReach();
        }
        Real value = evaluator.value(end).real();
        ends.add(value);
        return x -> holds(evaluator.compare(x, value), sign);
    }

    private Predicate<Real> condition(Relation relation) {
        Assignment named = Assignment.of(relation).orElse(null);
        if (named != null && (named.value() instanceof Group || named.value().contains(RealSet::makesASet))) {
            if (relation.signs().contains(Sign.IN)) {
                variables.add(named.name());
            }
            return read(named.value());
        }
        Expression variable = variableOf(relation).orElseThrow(NoValueException::outOfReach);
        variables.add(variable);
        Predicate<Real> members = x -> true;
        for (int i = 0; i < relation.signs().size(); i++) {
            members = members.and(
                    inequality(variable, relation.part(i), relation.signs().get(i), relation.part(i + 1)));
        }
        return members;
    }

    private Predicate<Real> inequality(Expression variable, Expression left, Sign sign, Expression right) {
        if (infinity(left) != 0 || infinity(right) != 0) {
            return x -> holds(infinity(left) - infinity(right), sign);
        }
        Expression difference = Operation.of(Operator.ADD, left, Operation.of(Operator.NEGATE, right));
        if (!isLinear(difference, variable) || difference.count(part -> part.is(Operator.ABS)) > 1) {
            throw NoValueException.outOfReach();
        }
        // An absolute value is linear on either side of its corner.
        addRoot(difference.rewrite(part -> part.is(Operator.ABS) ? part.part(0) : part), variable);
        addRoot(
                difference.rewrite(part -> part.is(Operator.ABS) ? Operation.of(Operator.NEGATE, part.part(0)) : part),
                variable);
        return x -> holds(valueAt(difference, variable, x).signum(), sign);
    }

    private void addRoot(Expression line, Expression variable) {
        Real intercept = valueAt(line, variable, Real.ZERO);
        Real slope = valueAt(line, variable, Real.ONE).minus(intercept);
        if (!slope.isZero()) {
            ends.add(intercept.negate().over(slope));
        }
    }

    private Real valueAt(Expression expression, Expression variable, Real x) {
        return evaluator.with(variable, x).value(expression).real();
    }

    private static Optional<Expression> variableOf(Expression expression) {
        return expression instanceof Symbol || expression instanceof Call
                ? Optional.of(expression)
                : expression.parts().stream()
                        .flatMap(part -> variableOf(part).stream())
                        .findFirst();
    }

    private static boolean isLinear(Expression expression, Expression variable) {
        if (expression.equals(variable) || !expression.hasVariables()) {
            return true;
        }
        boolean keepsLines = expression.is(Operator.ADD)
                || expression.is(Operator.NEGATE)
                || expression.is(Operator.ABS)
                || (expression.is(Operator.MULTIPLY)
                        && expression.parts().stream()
                                        .filter(Expression::hasVariables)
                                        .count()
                                == 1);
        return keepsLines && expression.parts().stream().allMatch(part -> isLinear(part, variable));
    }

    /** 1 for ∞, −1 for −∞, and otherwise 0. */
    private static int infinity(Expression expression) {
        return expression.is(Operator.INFINITY)
                ? 1
                : expression.is(Operator.NEGATE) ? -infinity(expression.part(0)) : 0;
    }

    private static boolean holds(int comparison, Sign sign) {
        return switch (sign) {
            case EQUAL, ABOUT -> comparison == 0;
            case UNEQUAL -> comparison != 0;
            case LESS -> comparison < 0;
            case AT_MOST -> comparison <= 0;
            case GREATER -> comparison > 0;
            case AT_LEAST -> comparison >= 0;
            case IN -> throw NoValueException.outOfReach();
        };
    }

    private static Predicate<Real> anyOf(List<Predicate<Real>> sets) {
        return x -> sets.stream().anyMatch(set -> set.test(x));
    }
}
