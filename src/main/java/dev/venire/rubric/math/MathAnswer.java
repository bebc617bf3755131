package dev.venire.rubric.math;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.answer.AnswerFinder;
import dev.venire.rubric.answer.FinalAnswer;
import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Formula;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.syntax.UnreadableException;
import dev.venire.rubric.math.value.Evaluator;
import dev.venire.rubric.math.value.NoValueException;
import dev.venire.rubric.math.value.StepBudget;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The value that an answer or a reference gives. Reading and comparing both throw an {@link UnreadableException} when
 * they cannot tell, and neither does more than a fixed amount of work.
 */
public record MathAnswer(Formula formula) {
    private static final Set<Operator> RATIONAL_OPERATORS = EnumSet.of(
            Operator.ADD, Operator.MULTIPLY, Operator.NEGATE, Operator.RECIPROCAL, Operator.POWER, Operator.FACTORIAL);

    public static MathAnswer of(FinalAnswer answer) {
        return new MathAnswer(ProseReader.readAnswer(answer));
    }

    public static MathAnswer of(double number) {
        Numeral numeral = Numeral.of(BigDecimal.valueOf(number));
        return new MathAnswer(new Formula(Double.toString(number) + " ", List.of(numeral)));
    }

    /** A reference may be a bare value, on several lines, or a worked solution that ends in its final answer. */
    public static MathAnswer ofReference(String text) {
        FinalAnswer answer = AnswerFinder.DEFAULT.find(text);
        Formula formula = (answer.marked() ? Optional.<Formula>empty() : ProseReader.asFormula(text))
                .orElseGet(() -> ProseReader.readReference(answer.text()));
        if (!formula.expression().hasVariables() && formula.expression().contains(MathAnswer::isUndefined)) {
            throw new UnreadableException("its value is undefined");
        }
        return new MathAnswer(formula);
    }

    public boolean isEqualTo(MathAnswer reference, Tolerance tolerance) {
        if (formula.spelling().equals(reference.formula.spelling())) {
            return true;
        }
        try {
            return new Equivalence(new StepBudget(), tolerance).holds(reference.formula, formula);
        } catch (StepBudget.ExhaustedException e) {
            throw new UnreadableException(requireNonNull(e.getMessage()));
        }
    }

    /** Returns the readings that are one real number, with any name or unit, or nothing if there are none. */
    public Optional<MathAnswer> asNumber() {
        List<Expression> numbers = formula.readings().stream()
                .filter(reading -> isRealNumber(amountOf(reading)))
                .toList();
        return numbers.isEmpty()
                ? Optional.empty()
                : Optional.of(new MathAnswer(new Formula(formula.spelling(), numbers)));
    }

    /** Whether it leaves sums or products of plain numbers undone, as "17 × 23" does and "3 × 10^8" does not. */
    public boolean isUnfinished() {
        return Items.of(formula.expression()).stream()
                .map(MathAnswer::amountOf)
                .anyMatch(amount -> amount.contains(part -> part.is(Group.Kind.RATIO)
                        || part.is(Group.Kind.CLOCK)
                        || ((part.is(Operator.ADD) || part.is(Operator.MULTIPLY))
                                && part.parts().stream()
                                                .filter(term -> isPlainTerm(term, part))
                                                .count()
                                        > 1)));
    }

    private static boolean isPlainTerm(Expression term, Expression whole) {
        boolean scales = whole.is(Operator.MULTIPLY)
                && (term.is(Operator.RECIPROCAL)
                        || (term.is(Operator.POWER) && term.part(0).equals(Numeral.of(10))));
        return !scales
                && !term.contains(part -> part instanceof Expression.Operation operation
                        && !RATIONAL_OPERATORS.contains(operation.operator()));
    }

    private static Expression amountOf(Expression expression) {
        Expression value = expression instanceof Relation relation
                        && Assignment.isEquation(relation)
                        && (Assignment.of(relation).isPresent()
                                || !relation.hasVariables()
                                || relation.parts().size() > 2)
                ? relation.part(relation.parts().size() - 1)
                : expression;
        return value instanceof Quantity quantity ? quantity.amount() : value;
    }

    private static boolean isRealNumber(Expression amount) {
        try {
            return amount instanceof Numeral
                    || (!amount.hasVariables()
                            && !(amount instanceof Group)
                            && Evaluator.ofConstants(new StepBudget())
                                    .value(amount)
                                    .isReal());
        } catch (NoValueException | StepBudget.ExhaustedException e) {
            return false;
        }
    }

    /** Only a written division by zero is looked for, since a reference is read again for every rollout. */
    private static boolean isUndefined(Expression part) {
        return part.is(Operator.RECIPROCAL)
                && part.part(0) instanceof Numeral divisor
                && divisor.value().getNumerator().signum() == 0;
    }
}
