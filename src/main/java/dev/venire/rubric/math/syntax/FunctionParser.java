package dev.venire.rubric.math.syntax;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Parses a named function with its argument, such as {@code \sin^2 x}, {@code \log_2 8} or a finite sum. */
record FunctionParser(TokenStream tokens, ArithmeticParser arithmetic) {
    private static final Set<String> NAMED = Set.of("log", "exp", "∑", "∏");
    private static final Map<Operator, Operator> INVERSES =
            Map.of(Operator.SIN, Operator.ARCSIN, Operator.COS, Operator.ARCCOS, Operator.TAN, Operator.ARCTAN);
    private static final Set<Operator> TAKING_LISTS = Set.of(Operator.GCD, Operator.LCM, Operator.MAX, Operator.MIN);

    boolean isNext() {
        return tokens.peek().isAny(NAMED) || tokens.peek().isAny(Notation.FUNCTIONS.keySet());
    }

    Expression parse() {
        String name = tokens.next().text();
        if (name.equals("∑") || name.equals("∏")) {
            return series(name.equals("∑") ? Operator.SUM : Operator.PRODUCT);
        }
        Expression base = name.equals("log") && tokens.accept("_") ? logarithmBase() : Numeral.of(10);
        Expression exponent = tokens.accept("^") ? arithmetic.exponent() : null;
        Expression argument = functionArgument();
        Operator operator = Notation.FUNCTIONS.get(name);
        Expression value;
        if (operator == null) {
            value = name.equals("log")
                    ? Operation.of(Operator.LOG, argument, base)
                    : Operation.of(Operator.POWER, Operation.of(Operator.E), argument);
        } else if (INVERSES.containsKey(operator) && Numeral.of(-1).equals(exponent)) {
            return Operation.of(requireNonNull(INVERSES.get(operator)), argument);
        } else {
            value = new Operation(
                    operator,
                    TAKING_LISTS.contains(operator)
                                    && argument instanceof Group list
                                    && !list.parts().isEmpty()
                            ? list.parts()
                            : List.of(argument));
        }
        return exponent == null ? value : Operation.of(Operator.POWER, value, exponent);
    }

    /** In {@code \log_28} the base is one digit, and in {@code \log_10 x} it is the whole number. */
    private Expression logarithmBase() {
        Token after = tokens.peek(1);
        boolean argumentFollows = after.kind() == Token.Kind.NUMBER
                || after.kind() == Token.Kind.LETTER
                || after.isAny(ArithmeticParser.OPENING);
        return argumentFollows ? arithmetic.argument() : arithmetic.digitOrArgument();
    }

    /** Without brackets, an argument runs up to the next function or operator, as in {@code \sin 2x \cos x}. */
    private Expression functionArgument() {
        if (tokens.peek().is("(") || tokens.peek().is("{") || tokens.peek().is("[")) {
            return arithmetic.argument();
        }
        List<Expression> factors = new ArrayList<>(List.of(arithmetic.signed(arithmetic::power)));
        while (arithmetic.startsFactor() && !tokens.peek().is("(")) {
            factors.add(arithmetic.power());
        }
        return ArithmeticParser.combine(Operator.MULTIPLY, factors);
    }

    private Expression series(Operator operator) {
        tokens.expect("_");
        tokens.expect("{");
        if (tokens.peek().kind() != Token.Kind.LETTER) {
            throw tokens.unexpected(0);
        }
        Symbol index = new Symbol(tokens.next().text());
        tokens.expect("=");
        Expression first = arithmetic.closedBy("}", arithmetic.sum());
        tokens.expect("^");
        Expression last = arithmetic.argument();
        Expression term =
                arithmetic.product().rewrite(part -> index.name().equals("i") && part.is(Operator.I) ? index : part);
        return Operation.of(operator, index, first, last, term);
    }
}
