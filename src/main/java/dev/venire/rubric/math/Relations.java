package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Expression.Relation.Sign;
import dev.venire.rubric.math.syntax.Operator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Compares equations and inequalities. Two are equivalent if, with everything moved to the left, one is a constant
 * multiple of the other. For an inequality the constant must be positive.
 */
final class Relations {
    /** One step of a chain, turned so that it never says "greater". */
    private record Step(Expression left, Sign sign, Expression right) {
        Expression difference() {
            return Operation.of(Operator.ADD, left, Operation.of(Operator.NEGATE, right));
        }
    }

    private Relations() {}

    static boolean equivalent(Relation reference, Relation answer, Scalars scalars) {
        return Matching.inAnyOrder(steps(reference), steps(answer), (one, other) -> equivalent(one, other, scalars));
    }

    private static boolean equivalent(Step reference, Step answer, Scalars scalars) {
        if (reference.sign() != answer.sign()) {
            return false;
        } else if (scalars.equal(reference.left(), answer.left()) && scalars.equal(reference.right(), answer.right())) {
            return true;
        }
        boolean isOrder = reference.sign() == Sign.LESS || reference.sign() == Sign.AT_MOST;
        return reference.sign() != Sign.IN
                && scalars.factorBetween(reference.difference(), answer.difference())
                        .filter(factor ->
                                !isOrder || (factor.isReal() && factor.re().signum() > 0))
                        .isPresent();
    }

    private static List<Step> steps(Relation chain) {
        return IntStream.range(0, chain.signs().size())
                .mapToObj(i -> switch (chain.signs().get(i)) {
                    case GREATER -> new Step(chain.part(i + 1), Sign.LESS, chain.part(i));
                    case AT_LEAST -> new Step(chain.part(i + 1), Sign.AT_MOST, chain.part(i));
                    default -> new Step(chain.part(i), chain.signs().get(i), chain.part(i + 1));
                })
                .toList();
    }
}
