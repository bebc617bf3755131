package dev.venire.rubric.math.syntax;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.venire.rubric.answer.Wording;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Parses the words after an amount: those that scale it, such as "million", and then its unit. */
final class UnitParser {
    private static final Map<String, Long> SCALES = ImmutableMap.<String, Long>builder()
            .put("dozen", 12L)
            .put("hundred", 100L)
            .put("thousand", 1_000L)
            .put("万", 10_000L)
            .put("lakh", 100_000L)
            .put("million", 1_000_000L)
            .put("crore", 10_000_000L)
            .put("亿", 100_000_000L)
            .put("billion", 1_000_000_000L)
            .put("trillion", 1_000_000_000_000L)
            .buildOrThrow();
    private static final Map<String, Integer> POWER_BEFORE = Map.of("square", 2, "sq", 2, "cubic", 3, "cu", 3);
    private static final Map<String, Integer> POWER_AFTER = Map.of("squared", 2, "cubed", 3);
    private static final Set<String> SYMBOLS = Set.of("$", "€", "£", "¥", "¢");
    private static final Set<String> STARTS_CLAUSE = Set.of("is", "are", "was", "to", "for", "when");
    private static final int MAX_SCALES = 2;

    /** More words than this are a sentence about the amount, which may say anything. */
    private static final int MAX_WORDS = 5;

    private UnitParser() {}

    static boolean isScale(String word) {
        return SCALES.containsKey(word.toLowerCase(Locale.ROOT));
    }

    static Expression withUnit(Expression amount, TokenStream tokens) {
        Expression scaled = amount;
        for (int i = 0;
                i < MAX_SCALES && isWord(tokens.peek()) && isScale(tokens.peek().text());
                i++) {
            Numeral scale =
                    Numeral.of(requireNonNull(SCALES.get(tokens.next().text().toLowerCase(Locale.ROOT))));
            scaled = scaled instanceof Numeral numeral
                    ? new Numeral(numeral.value().multiply(scale.value()), null)
                    : Operation.of(Operator.MULTIPLY, scaled, scale);
        }
        if (tokens.peek().isAny(SYMBOLS)) {
            return new Quantity(scaled, Unit.named(tokens.next().text()).orElseThrow());
        } else if (!isWord(tokens.peek())) {
            return scaled;
        }
        Unit unit = unit(tokens);
        return scaled instanceof Quantity quantity
                ? new Quantity(quantity.amount(), quantity.unit().directedBy(unit.words()))
                : new Quantity(scaled, unit);
    }

    /** The unit is that of the known words at the start. The words after them, as in "feet tall", are left out. */
    private static Unit unit(TokenStream tokens) {
        List<String> words = new ArrayList<>();
        Unit unit = null;
        boolean known = true;
        int exponent = 1;
        while (isWord(tokens.peek())) {
            String word = tokens.next().text();
            words.add(word);
            if (Wording.qualifies(word) || STARTS_CLAUSE.contains(word) || isScale(word) || words.size() > MAX_WORDS) {
                throw new UnreadableException("it is qualified by " + InvalidInputException.quote(word));
            } else if (word.equals("per") || POWER_BEFORE.containsKey(word)) {
                exponent *= POWER_BEFORE.getOrDefault(word, -1);
                continue;
            }
            exponent *= powerAfter(tokens);
            Unit factor = Unit.named(word).orElse(null);
            known &= factor != null;
            if (known && factor != null) {
                unit = unit == null ? factor.toThe(exponent) : unit.times(factor.toThe(exponent));
            }
            exponent = isWord(tokens.peek(1)) && !tokens.accept("*") && tokens.accept("/") ? -1 : 1;
        }
        return unit != null ? unit.directedBy(words) : Unit.unknown(words);
    }

    private static int powerAfter(TokenStream tokens) {
        if (isWord(tokens.peek()) && POWER_AFTER.containsKey(tokens.peek().text())) {
            return requireNonNull(POWER_AFTER.get(tokens.next().text()));
        } else if (!tokens.accept("^")) {
            return 1;
        }
        boolean braced = tokens.accept("{");
        int sign = tokens.accept("-") ? -1 : 1;
        if (!tokens.peek().isInteger() || tokens.peek().text().length() > 1) {
            throw tokens.unexpected(0);
        }
        int power = sign * Integer.parseInt(tokens.next().text());
        if (braced) {
            tokens.expect("}");
        }
        return power;
    }

    private static boolean isWord(Token token) {
        return token.kind() == Token.Kind.WORD;
    }
}
