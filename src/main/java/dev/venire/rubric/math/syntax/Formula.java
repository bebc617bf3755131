package dev.venire.rubric.math.syntax;

import com.google.common.base.CharMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A text that was read as mathematics.
 *
 * @param spelling its tokens, which are equal for two texts that differ only in spacing and typesetting
 * @param readings what it can mean, the likeliest first. "1,250" is a number or a list, and "2e-1" is 0.2 or 2e − 1.
 */
public record Formula(String spelling, List<Expression> readings) {
    private static final int MAX_LENGTH = 2_000;
    private static final int MAX_LONG_DIGITS = 18;

    private static final Pattern DIGITS_AND_COMMAS = Pattern.compile("[^\\d,]*+(\\d++(?:,\\d++){1,40}+)[^\\d,]*+");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("0,\\d++|\\d{4,}+,\\d++|\\d++,(?!\\d{3}\\z)\\d++");
    private static final Pattern SHORT_EXPONENT = Pattern.compile("(\\d)e([-+]\\d)(?!\\d)");

    /** Throws an {@link UnreadableException} unless the whole text is mathematics. */
    public static Formula parse(String text) {
        checkLength(text);
        if (isSmallWholeNumber(text)) {
            return new Formula(text + " ", List.of(Expression.Numeral.of(Long.parseLong(text))));
        }
        List<Token> tokens = Lexer.tokens(text);
        List<Expression> readings = new ArrayList<>(List.of(Parser.parse(tokens)));
        if (!readings.get(0)
                .contains(part -> part instanceof Expression.Group && !part.is(Expression.Group.Kind.LIST))) {
            otherWay(text).flatMap(Formula::parseOtherWay).ifPresent(readings::add);
        }
        StringBuilder spelling = new StringBuilder();
        tokens.forEach(token -> spelling.append(token.text()).append(token.kind() == Token.Kind.NUMBER ? " " : ""));
        return new Formula(spelling.toString(), List.copyOf(readings));
    }

    public static Optional<Formula> tryToParse(String text) {
        try {
            return Optional.of(parse(text));
        } catch (UnreadableException e) {
            return Optional.empty();
        }
    }

    /** Most answers and references are this, which needs no parser. */
    public static boolean isSmallWholeNumber(String text) {
        return !text.isEmpty()
                && text.length() <= MAX_LONG_DIGITS
                && CharMatcher.inRange('0', '9').matchesAllOf(text);
    }

    public static void checkLength(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new UnreadableException("it is longer than the limit of " + MAX_LENGTH + " characters");
        }
    }

    public Formula withReadings(List<Expression> others) {
        return new Formula(spelling, others);
    }

    public Expression expression() {
        return readings.get(0);
    }

    private static Optional<String> otherWay(String text) {
        Matcher commas = DIGITS_AND_COMMAS.matcher(text);
        if (text.indexOf(',') > 0 && commas.matches()) {
            return DECIMAL_COMMA.matcher(commas.group(1)).matches()
                    ? Optional.of(text.replace(',', '.'))
                    : Optional.of(text.replace(",", ", ")).filter(list -> !list.contains(", 0"));
        }
        return text.indexOf('e') > 0 && SHORT_EXPONENT.matcher(text).find()
                ? Optional.of(SHORT_EXPONENT.matcher(text).replaceAll("$1 e $2"))
                : Optional.empty();
    }

    private static Optional<Expression> parseOtherWay(String text) {
        try {
            return Optional.of(Parser.parse(Lexer.tokens(text)));
        } catch (UnreadableException e) {
            return Optional.empty();
        }
    }
}
