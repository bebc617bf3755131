package dev.venire.rubric.math;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.value.NoValueException;
import dev.venire.rubric.math.value.StepBudget;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares matrices cell by cell, after working out any sums and products. A tuple equals a row or a column. */
final class Matrices {
    /** Every product repeats its factors' cells, so a long chain of them would grow exponentially. */
    private static final int MAX_CELL_SIZE = 1_000;

    private final StepBudget budget;

    private Matrices(StepBudget budget) {
        this.budget = budget;
    }

    static boolean equal(Expression reference, Expression answer, Scalars scalars, StepBudget budget) {
        Matrices matrices = new Matrices(budget);
        try {
            if (isTuple(reference) || isTuple(answer)) {
                return Matching.inOrder(
                        matrices.vector(reference),
                        matrices.vector(answer),
                        (one, other) -> matrices.equalCells(one, other, scalars));
            }
            return Matching.inOrder(
                    matrices.rows(reference),
                    matrices.rows(answer),
                    (one, other) -> Matching.inOrder(one, other, scalars::equal));
        } catch (NoValueException notAMatrix) {
            return false;
        }
    }

    /** The items of a tuple may be matrices themselves. */
    private boolean equalCells(Expression reference, Expression answer, Scalars scalars) {
        return isMatrix(reference) ? equal(reference, answer, scalars, budget) : scalars.equal(reference, answer);
    }

    private List<Expression> vector(Expression expression) {
        if (isTuple(expression)) {
            return expression.parts();
        }
        List<List<Expression>> rows = rows(expression);
        require(rows.size() == 1 || rows.get(0).size() == 1);
        return rows.stream().flatMap(List::stream).toList();
    }

    private List<List<Expression>> rows(Expression expression) {
        if (expression.is(Group.Kind.MATRIX)) {
            List<List<Expression>> rows =
                    expression.parts().stream().map(Expression::parts).toList();
            require(rows.stream().allMatch(row -> row.size() == rows.get(0).size()));
            return rows;
        } else if (expression.is(Operator.NEGATE)) {
            return scaled(rows(expression.part(0)), Numeral.of(-1));
        } else if (expression.is(Operator.ADD)) {
            return expression.parts().stream().map(this::rows).reduce(this::sum).orElseThrow();
        }
        require(expression.is(Operator.MULTIPLY) && isMatrix(expression));
        Map<Boolean, List<Expression>> factors =
                expression.parts().stream().collect(Collectors.partitioningBy(Matrices::isMatrix));
        List<List<Expression>> product = requireNonNull(factors.get(true)).stream()
                .map(this::rows)
                .reduce(this::product)
                .orElseThrow();
        List<Expression> scalars = requireNonNull(factors.get(false));
        return scalars.isEmpty() ? product : scaled(product, new Operation(Operator.MULTIPLY, scalars));
    }

    private List<List<Expression>> scaled(List<List<Expression>> a, Expression factor) {
        return build(
                a.size(),
                a.get(0).size(),
                (i, j) -> Operation.of(Operator.MULTIPLY, factor, a.get(i).get(j)));
    }

    private List<List<Expression>> sum(List<List<Expression>> a, List<List<Expression>> b) {
        require(a.size() == b.size() && a.get(0).size() == b.get(0).size());
        return build(
                a.size(),
                a.get(0).size(),
                (i, j) -> Operation.of(Operator.ADD, a.get(i).get(j), b.get(i).get(j)));
    }

    private List<List<Expression>> product(List<List<Expression>> a, List<List<Expression>> b) {
        require(a.get(0).size() == b.size());
        return build(
                a.size(),
                b.get(0).size(),
                (i, j) -> new Operation(
                        Operator.ADD,
                        IntStream.range(0, b.size())
                                .<Expression>mapToObj(k -> Operation.of(
                                        Operator.MULTIPLY,
                                        a.get(i).get(k),
                                        b.get(k).get(j)))
                                .toList()));
    }

    private List<List<Expression>> build(int height, int width, BiFunction<Integer, Integer, Expression> cell) {
        return IntStream.range(0, height)
                .mapToObj(i -> IntStream.range(0, width)
                        .mapToObj(j -> bounded(cell.apply(i, j)))
                        .toList())
                .toList();
    }

    private Expression bounded(Expression cell) {
        int size = cell.count(part -> true);
        budget.spend(size);
        require(size <= MAX_CELL_SIZE);
        return cell;
    }

    private static boolean isMatrix(Expression expression) {
        return expression.contains(part -> part.is(Group.Kind.MATRIX));
    }

    private static boolean isTuple(Expression expression) {
        return expression.is(Group.Kind.PARENTHESES) || expression.is(Group.Kind.BRACKETS);
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw NoValueException.outOfReach();
        }
    }
}
