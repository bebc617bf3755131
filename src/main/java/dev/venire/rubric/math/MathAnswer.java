package dev.venire.rubric.math;

import dev.venire.rubric.answer.AnswerFinder;
import dev.venire.rubric.answer.FinalAnswer;
import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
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
import java.util.function.Function;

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
        return new MathAnswer(new Formula(number + " ", List.of(Numeral.of(BigDecimal.valueOf(number)))));
    }

    /** Reads a reference that may be any value. There "2,3" is a list, since 2.3 might be a wrong answer to it. */
    public static MathAnswer ofReference(String text) {
        Formula formula = read(text, ProseReader::readFormula);
        Expression first = formula.expression();
        boolean isList = first.is(Group.Kind.LIST) && !first.part(0).equals(Numeral.of(0));
        return new MathAnswer(isList ? formula.withReadings(List.of(first)) : formula);
    }

    /** Reads a reference that must be one real number, with any name or unit. It is empty if it is another value. */
    public static Optional<MathAnswer> ofNumberReference(String text) {
        Formula formula = read(text, ProseReader::readNumber);
        List<Expression> numbers = formula.readings().stream()
                .filter(reading -> isRealNumber(amountOf(reading)))
                .toList();
        return numbers.isEmpty() ? Optional.empty() : Optional.of(new MathAnswer(formula.withReadings(numbers)));
    }

    public boolean isEqualTo(MathAnswer reference, Tolerance tolerance) {
        return Equivalence.holds(reference.formula, formula, tolerance, new StepBudget());
    }

    /**
     * Returns this answer without the calculations that lead to it, or nothing if it ends in one. "17 × 23" is a
     * calculation, and "3 × 10^8" is a number.
     */
    public Optional<MathAnswer> withoutCalculations() {
        if (!formula.expression().contains(MathAnswer::isCalculation)) {
            return Optional.of(this);
        }
        Expression result = amountOf(formula.expression());
        return result.contains(MathAnswer::isCalculation)
                ? Optional.empty()
                : Optional.of(new MathAnswer(formula.withReadings(List.of(resultOf(formula.expression())))));
    }

    /** A reference may be a bare value, on several lines, or a worked solution that ends in its final answer. */
    private static Formula read(String text, Function<String, Formula> reader) {
        FinalAnswer answer = AnswerFinder.DEFAULT.find(text);
        boolean mayBeWhole = !answer.marked() && text.strip().indexOf('\n') > 0;
        Formula formula = (mayBeWhole ? Formula.tryToParse(text) : Optional.<Formula>empty())
                .orElseGet(() -> reader.apply(answer.text()));
        if (formula.expression().contains(MathAnswer::dividesByZero)) {
            throw new UnreadableException("its value is undefined");
        }
        return formula;
    }

    private static boolean isCalculation(Expression part) {
        return part.is(Group.Kind.RATIO)
                || part.is(Group.Kind.CLOCK)
                || ((part.is(Operator.ADD) || part.is(Operator.MULTIPLY))
                        && part.parts().stream()
                                        .filter(term -> isPlainTerm(term, part))
                                        .count()
                                > 1);
    }

    private static boolean isPlainTerm(Expression term, Expression whole) {
        boolean scales = whole.is(Operator.MULTIPLY)
                && (term.is(Operator.RECIPROCAL)
                        || (term.is(Operator.POWER) && term.part(0).equals(Numeral.of(10))));
        return !scales
                && !term.contains(part ->
                        part instanceof Operation operation && !RATIONAL_OPERATORS.contains(operation.operator()));
    }

    /** The last value of a chain of equations, or the expression itself if it is a condition on a variable. */
    private static Expression resultOf(Expression expression) {
        return expression instanceof Relation chain
                        && Assignment.isEquation(chain)
                        && (Assignment.isName(chain.part(0)) || !chain.hasVariables())
                ? chain.part(chain.parts().size() - 1)
                : expression;
    }

    private static Expression amountOf(Expression expression) {
        return Quantities.amountOf(resultOf(expression));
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

    /** Only a written zero is looked for, since a reference is read again for every rollout. */
    private static boolean dividesByZero(Expression part) {
        return part.is(Operator.RECIPROCAL) && part.part(0).equals(Numeral.of(0));
    }
}
