package dev.venire.rubric.math.syntax;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.answer.Wording;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Group.Kind;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import dev.venire.rubric.math.syntax.Expression.Words;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Parses the structure of an answer by recursive descent. From the loosest to the tightest, its levels are semicolons,
 * "or", commas and "and", relations, operations on sets, ratios, and units. {@link ArithmeticParser} parses the rest.
 */
final class Parser {
    private static final Map<String, Relation.Sign> RELATIONS = Map.of(
            "=", Relation.Sign.EQUAL,
            "≈", Relation.Sign.ABOUT,
            "≠", Relation.Sign.UNEQUAL,
            "<", Relation.Sign.LESS,
            "≤", Relation.Sign.AT_MOST,
            ">", Relation.Sign.GREATER,
            "≥", Relation.Sign.AT_LEAST,
            "∈", Relation.Sign.IN);
    private static final Map<String, Operator> SET_OPERATORS =
            Map.of("∪", Operator.UNION, "∩", Operator.INTERSECTION, "∖", Operator.DIFFERENCE);
    private static final Set<String> CURRENCIES = Set.of("$", "€", "£", "¥");
    private static final Pattern CLOCK = Pattern.compile("(?:[01]?\\d|2[0-4]):[0-5]\\d");

    private final TokenStream tokens;
    private final ArithmeticParser arithmetic;

    private Parser(TokenStream tokens) {
        this.tokens = tokens;
        this.arithmetic = new ArithmeticParser(tokens, this);
    }

    static Expression parse(List<Token> all) {
        TokenStream tokens = new TokenStream(all);
        if (!tokens.accept("≈")) {
            tokens.accept("=");
        }
        Expression expression = new Parser(tokens).answer();
        tokens.accept(".");
        if (tokens.peek().kind() != Token.Kind.END) {
            throw tokens.unexpected(0);
        }
        return expression;
    }

    Expression answer() {
        return series(Kind.LIST, this::alternatives, () -> tokens.accept(";"));
    }

    /** Parses items that stand between brackets, up to the closing one. */
    List<Expression> items() {
        List<Expression> items = new ArrayList<>();
        do {
            items.add(relation());
        } while (tokens.accept(",") || tokens.accept(";"));
        return items;
    }

    /** Parses what follows an opening parenthesis or bracket: a tuple, an interval, a matrix, or just a value. */
    Expression bracketed(boolean openedRound) {
        List<Expression> items = items();
        boolean closedRound = tokens.accept(")");
        if (!closedRound) {
            tokens.expect("]");
        }
        if (openedRound != closedRound) {
            if (items.size() != 2) {
                throw new UnreadableException("its brackets do not match");
            }
            return new Group(openedRound ? Kind.LEFT_OPEN : Kind.RIGHT_OPEN, items);
        } else if (items.size() == 1) {
            return items.get(0);
        }
        boolean isMatrix = !openedRound && items.stream().allMatch(item -> item.is(Kind.BRACKETS));
        return new Group(isMatrix ? Kind.MATRIX : openedRound ? Kind.PARENTHESES : Kind.BRACKETS, items);
    }

    /** Parses what follows the opening brace of a set. */
    Expression set() {
        if (tokens.accept("\\}")) {
            return new Group(Kind.SET, List.of());
        }
        int bar = tokens.peek(1).is("∈") && tokens.peek(2).is("ℝ") ? 3 : 1;
        Expression set;
        if (tokens.peek().kind() == Token.Kind.LETTER
                && (tokens.peek(bar).is("|") || tokens.peek(bar).is(":"))) {
            Symbol variable = new Symbol(tokens.next().text());
            IntStream.range(0, bar).forEach(unused -> tokens.next());
            set = new Group(Kind.SET_BUILDER, List.of(variable, alternatives()));
        } else {
            set = new Group(Kind.SET, items());
        }
        tokens.expect("\\}");
        return set;
    }

    /** Parses what follows the beginning of a matrix environment. */
    Expression matrix() {
        List<Expression> rows = new ArrayList<>();
        do {
            List<Expression> cells = new ArrayList<>();
            do {
                cells.add(arithmetic.sum());
            } while (tokens.accept("&"));
            rows.add(new Group(Kind.BRACKETS, cells));
        } while (tokens.accept("\\\\") && !tokens.peek().is("end"));
        tokens.expect("end");
        return new Group(Kind.MATRIX, rows);
    }

    private Expression alternatives() {
        return series(Kind.ALTERNATIVES, this::list, () -> tokens.accept("or"));
    }

    private Expression list() {
        return series(Kind.LIST, this::relation, () -> {
            boolean comma = tokens.accept(",");
            return tokens.accept("and") || (comma && !tokens.peek().is("or"));
        });
    }

    private Expression series(Kind kind, Supplier<Expression> item, BooleanSupplier separator) {
        List<Expression> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (separator.getAsBoolean());
        if (items.size() == 1) {
            return items.get(0);
        } else if (items.stream().anyMatch(Words.class::isInstance)
                && !items.stream().allMatch(Words.class::isInstance)) {
            throw new UnreadableException("it mixes words and values");
        }
        return new Group(kind, items);
    }

    private Expression relation() {
        List<Expression> sides = new ArrayList<>(List.of(setOperation()));
        List<Relation.Sign> signs = new ArrayList<>();
        if (startsLabelledValue(sides.get(0))) {
            tokens.next();
            signs.add(Relation.Sign.EQUAL);
            sides.add(setOperation());
        }
        while (tokens.peek().isAny(RELATIONS.keySet())) {
            signs.add(RELATIONS.get(tokens.next().text()));
            sides.add(setOperation());
        }
        if (!signs.isEmpty() && sides.get(0) instanceof Words name && Wording.qualifies(name.text())) {
            throw new UnreadableException("it is qualified by " + InvalidInputException.quote(name.text()));
        }
        return signs.isEmpty() ? sides.get(0) : new Relation(sides, signs);
    }

    /** In "Total: 5" and "A: 5", the colon follows a name, and is not that of a ratio. */
    private boolean startsLabelledValue(Expression name) {
        return tokens.peek().is(":")
                && (name instanceof Words
                        || (name instanceof Symbol
                                && !tokens.peek().spaced()
                                && tokens.peek(1).spaced()));
    }

    private Expression setOperation() {
        Expression left = ratio();
        if (tokens.peek().isAny(SET_OPERATORS.keySet())) {
            Operator operator = requireNonNull(SET_OPERATORS.get(tokens.next().text()));
            return operator == Operator.UNION
                    ? Operation.of(operator, left, tokens.nested(this::setOperation))
                    : Operation.of(operator, left, ratio());
        }
        return left;
    }

    private Expression ratio() {
        if (tokens.peek(1).is(":")
                && !tokens.peek(3).is(":")
                && CLOCK.matcher(tokens.peek().text() + ":" + tokens.peek(2).text())
                        .matches()) {
            Expression hours = Numeral.of(Long.parseLong(tokens.next().text()));
            tokens.next();
            return UnitParser.withUnit(
                    new Group(
                            Kind.CLOCK,
                            List.of(
                                    hours,
                                    Numeral.of(Long.parseLong(tokens.next().text())))),
                    tokens);
        }
        Expression first = quantity();
        if (!tokens.peek().is(":") || startsLabelledValue(first)) {
            return first;
        }
        List<Expression> terms = new ArrayList<>(List.of(first));
        while (tokens.accept(":")) {
            terms.add(quantity());
        }
        return new Group(Kind.RATIO, terms);
    }

    private Expression quantity() {
        boolean negative = tokens.peek(1).isAny(CURRENCIES) && tokens.accept("-");
        Optional<Unit> currency =
                tokens.peek().isAny(CURRENCIES) ? Unit.named(tokens.next().text()) : Optional.empty();
        Expression amount = arithmetic.sum();
        Expression quantity = UnitParser.withUnit(negative ? ArithmeticParser.negate(amount) : amount, tokens);
        if (currency.isEmpty()) {
            return quantity;
        }
        return quantity instanceof Quantity named
                ? new Quantity(
                        named.amount(), currency.get().directedBy(named.unit().words()))
                : new Quantity(quantity, currency.get());
    }
}
