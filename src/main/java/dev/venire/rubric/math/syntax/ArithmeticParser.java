package dev.venire.rubric.math.syntax;

import dev.venire.rubric.math.syntax.Expression.Call;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import dev.venire.rubric.math.syntax.Expression.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Parses sums, products, powers and the values that they work on, by recursive descent. */
final class ArithmeticParser {
    private static final Set<String> ADDING = Set.of("+", "-", "±", "∓");
    static final Set<String> OPENING = Set.of("(", "[", "{", "⌊", "⌈", "π", "√", "∛", "frac", "binom", "begin");

    private final TokenStream tokens;
    private final Parser structure;
    private final FunctionParser functions;

    /** Between the bars of an absolute value, a bar after an operand closes it instead of opening another. */
    private boolean betweenBars;

    ArithmeticParser(TokenStream tokens, Parser structure) {
        this.tokens = tokens;
        this.structure = structure;
        this.functions = new FunctionParser(tokens, this);
    }

    static Expression negate(Expression value) {
        if (value instanceof Quantity quantity) {
            return new Quantity(negate(quantity.amount()), quantity.unit());
        }
        return value instanceof Numeral numeral ? numeral.negate() : Operation.of(Operator.NEGATE, value);
    }

    Expression sum() {
        List<Expression> terms = new ArrayList<>();
        do {
            terms.add(signed(this::product));
        } while (tokens.peek().isAny(ADDING));
        return combine(Operator.ADD, terms);
    }

    Expression signed(Supplier<Expression> operand) {
        if (!tokens.peek().isAny(ADDING)) {
            return operand.get();
        }
        String sign = tokens.next().text();
        Expression value = tokens.nested(() -> signed(operand));
        return switch (sign) {
            case "-" -> negate(value);
            case "±" -> Operation.of(Operator.PLUS_MINUS, value);
            case "∓" -> Operation.of(Operator.PLUS_MINUS, negate(value));
            default -> value;
        };
    }

    Expression product() {
        List<Expression> factors = new ArrayList<>(List.of(power()));
        while (true) {
            if (tokens.accept("*")) {
                factors.add(signed(this::power));
            } else if (tokens.accept("/")) {
                factors.add(Operation.of(Operator.RECIPROCAL, signed(this::power)));
            } else if (startsFactor() || functions.isNext() || (tokens.peek().is("|") && !betweenBars)) {
                factors.add(power());
            } else {
                Expression product = combine(Operator.MULTIPLY, factors);
                if (factors.size() > 1 && product.contains(Words.class::isInstance)) {
                    throw new UnreadableException("it mixes words and values");
                }
                // In \frac{1}{2}\%, and in 100/3 %, the sign belongs to the whole.
                return factors.size() == 2
                                && factors.get(1).is(Operator.RECIPROCAL)
                                && factors.get(1).part(0) instanceof Quantity last
                                && !factors.get(0).contains(Quantity.class::isInstance)
                        ? new Quantity(quotient(factors.get(0), last.amount()), last.unit())
                        : product;
            }
        }
    }

    /** A number never multiplies without a sign, so that a list such as "2 3 7" is not read as 42. */
    boolean startsFactor() {
        return tokens.peek().kind() == Token.Kind.LETTER || tokens.peek().isAny(OPENING);
    }

    Expression power() {
        Expression value = tokens.nested(this::primary);
        if (tokens.accept("!")) {
            value = Operation.of(Operator.FACTORIAL, value);
        }
        if (tokens.accept("^")) {
            value = Operation.of(Operator.POWER, value, exponent());
        }
        if (tokens.accept("%")) {
            return new Quantity(value, Unit.PERCENT);
        } else if (!tokens.accept("°")) {
            return value;
        }
        String scale =
                tokens.peek().kind() == Token.Kind.SIGN ? "" : tokens.peek().text();
        return new Quantity(
                value,
                scale.equals("C") || scale.equals("F")
                        ? Unit.of("°" + tokens.next().text())
                        : Unit.DEGREE);
    }

    /** Powers group from the right. A unit after the exponent is left for the whole power. */
    Expression exponent() {
        return tokens.nested(() -> signed(() -> {
            Expression exponent = argument();
            return tokens.accept("^") ? Operation.of(Operator.POWER, exponent, exponent()) : exponent;
        }));
    }

    /** The argument of a command: a group, or else a single token. */
    Expression argument() {
        return switch (tokens.peek().kind()) {
            case NUMBER -> Numerals.parse(tokens.next().text());
            case LETTER -> symbol(tokens.next().text());
            default -> tokens.nested(this::primary);
        };
    }

    private Expression primary() {
        return switch (tokens.peek().kind()) {
            case NUMBER -> Numerals.next(tokens);
            case LETTER -> symbolOrCall(tokens.next().text());
            case WORD -> words();
            case SIGN, END -> functions.isNext() ? functions.parse() : afterSign();
        };
    }

    private Expression afterSign() {
        boolean wasBetweenBars = betweenBars;
        betweenBars = tokens.peek().is("|");
        Expression value =
                switch (tokens.next().text()) {
                    case "π" -> Operation.of(Operator.PI);
                    case "∞" -> Operation.of(Operator.INFINITY);
                    case "∅" -> new Group(Group.Kind.SET, List.of());
                    case "ℝ" ->
                        new Group(
                                Group.Kind.PARENTHESES,
                                List.of(negate(Operation.of(Operator.INFINITY)), Operation.of(Operator.INFINITY)));
                    case "(" -> structure.bracketed(true);
                    case "[" -> structure.bracketed(false);
                    case "⟨" -> closedBy("⟩", new Group(Group.Kind.PARENTHESES, structure.items()));
                    case "\\{" -> structure.set();
                    case "begin" -> structure.matrix();
                    case "{" -> closedBy("}", braced());
                    case "|" -> closedBy("|", Operation.of(Operator.ABS, sum()));
                    case "⌊" -> closedBy("⌋", Operation.of(Operator.FLOOR, sum()));
                    case "⌈" -> closedBy("⌉", Operation.of(Operator.CEIL, sum()));
                    case "frac" -> quotient(digitOrArgument(), digitOrArgument());
                    case "binom" -> Operation.of(Operator.BINOMIAL, digitOrArgument(), digitOrArgument());
                    case "∛" -> Operation.of(Operator.ROOT, argument(), Numeral.of(3));
                    case "√" -> {
                        Expression degree = tokens.accept("[") ? closedBy("]", sum()) : Numeral.of(2);
                        yield Operation.of(Operator.ROOT, argument(), degree);
                    }
                    default -> throw tokens.unexpected(-1);
                };
        betweenBars = wasBetweenBars;
        return value;
    }

    private Expression braced() {
        Expression first = structure.answer();
        if (tokens.accept("over")) {
            return quotient(first, sum());
        }
        return tokens.accept("choose") ? Operation.of(Operator.BINOMIAL, first, sum()) : first;
    }

    Expression digitOrArgument() {
        tokens.splitFirstDigit();
        return argument();
    }

    /** Nobody writes the product xy as x(y), so a letter with one plain argument is a function. So are f and g. */
    private Expression symbolOrCall(String name) {
        Expression symbol = symbol(name);
        if (!(symbol instanceof Symbol) || !tokens.accept("(")) {
            return symbol;
        }
        boolean isPlain =
                tokens.peek().kind() != Token.Kind.SIGN && tokens.peek(1).is(")");
        Expression inner = tokens.nested(() -> structure.bracketed(true));
        if (inner.is(Group.Kind.PARENTHESES)) {
            return new Call(name, inner.parts());
        } else if (isPlain || inner instanceof Expression.Relation || name.equals("f") || name.equals("g")) {
            return new Call(name, List.of(inner));
        }
        Expression factor = tokens.accept("!") ? Operation.of(Operator.FACTORIAL, inner) : inner;
        return Operation.of(
                Operator.MULTIPLY,
                symbol,
                tokens.accept("^") ? Operation.of(Operator.POWER, factor, exponent()) : factor);
    }

    /** Several words are an answer only in a text command. Elsewhere they are prose. */
    private Expression words() {
        Token first = tokens.next();
        StringBuilder text = new StringBuilder(first.text());
        while (first.inText()
                && first.text().length() > 1
                && tokens.peek().inText()
                && (tokens.peek().kind() != Token.Kind.SIGN || tokens.peek().is(","))) {
            text.append(' ').append(tokens.next().text());
        }
        if (tokens.peek().kind() == Token.Kind.WORD) {
            throw new UnreadableException("it is a sentence");
        }
        return text.length() == 1 && text.charAt(0) < 128 ? symbol(first.text()) : new Words(text.toString());
    }

    Expression closedBy(String sign, Expression value) {
        tokens.expect(sign);
        return value;
    }

    private static Expression symbol(String name) {
        return switch (name) {
            case "e" -> Operation.of(Operator.E);
            case "i" -> Operation.of(Operator.I);
            default -> new Symbol(name);
        };
    }

    private static Expression quotient(Expression dividend, Expression divisor) {
        return Operation.of(Operator.MULTIPLY, dividend, Operation.of(Operator.RECIPROCAL, divisor));
    }

    static Expression combine(Operator operator, List<Expression> operands) {
        return operands.size() == 1 ? operands.get(0) : new Operation(operator, operands);
    }
}
