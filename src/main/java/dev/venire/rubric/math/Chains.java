package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group.Kind;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Relation;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * Finds what an answer that restates itself comes to.
 *
 * @param same compares two steps, with no tolerance
 */
record Chains(BiPredicate<Expression, Expression> same, Scalars scalars) {
    /**
     * The results of a chain such as "x = 1 + 1/2 = 3/2 ≈ 1.5": its last value, and those before it that agree with
     * that. A chain without a name must be true throughout, or else it is an equation. "1/3 or 0.33" has one result
     * too.
     */
    List<Expression> results(Expression expression) {
        if (expression.is(Kind.ALTERNATIVES)
                && expression.parts().size() == 2
                && restates(expression.part(0), expression.part(1))) {
            return List.of(expression.part(0), expression);
        }
        if (!(expression instanceof Relation chain) || !Assignment.isEquation(chain)) {
            return List.of(expression);
        }
        Expression name = chain.part(0);
        int first = Assignment.isName(name) ? 1 : 0;
        int last = chain.parts().size() - 1;
        if (last > first && chain.signs().get(last - 1) == Relation.Sign.ABOUT && !follows(chain, last)) {
            last--;
        }
        int agreed = last;
        while (agreed > first && follows(chain, agreed)) {
            agreed--;
        }
        List<Expression> values = chain.parts().subList(agreed, last + 1);
        return agreed == 0
                ? values
                : values.stream()
                        .<Expression>map(value -> Assignment.equation(name, value))
                        .toList();
    }

    /** Only "≈" may round a value to a whole number. */
    private boolean follows(Relation chain, int index) {
        return restates(chain.part(index - 1), chain.part(index))
                || (chain.signs().get(index - 1) == Relation.Sign.ABOUT
                        && scalars.rounds(
                                Quantities.amountOf(chain.part(index - 1)), Quantities.amountOf(chain.part(index))));
    }

    private boolean restates(Expression earlier, Expression later) {
        boolean isRounded = Quantities.amountOf(later) instanceof Numeral numeral && numeral.decimal() != null;
        return same.test(earlier, later)
                || (isRounded && scalars.rounds(Quantities.amountOf(earlier), Quantities.amountOf(later)));
    }
}
