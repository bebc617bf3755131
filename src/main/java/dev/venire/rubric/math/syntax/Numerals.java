package dev.venire.rubric.math.syntax;

import com.google.common.base.Splitter;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.support.input.InvalidInputException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.math3.fraction.BigFraction;

/** Parses numbers: decimals, repeating decimals, scientific notation, mixed numbers, and digits in another base. */
final class Numerals {
    private static final int MAX_EXPONENT = 1_000;
    private static final Pattern REPEATING = Pattern.compile("(\\d*\\.\\d*)\\\\\\w+\\{(\\d+)}");
    private static final Pattern EXPONENT = Pattern.compile("[eE][-+]?(\\d+)");

    /** The ways to write the fraction of a mixed number. Each # is a whole number. */
    private static final List<List<String>> FRACTIONS =
            List.of(List.of("frac", "{", "#", "}", "{", "#", "}"), List.of("#", "/", "#"), List.of("frac", "#"));

    private Numerals() {}

    /** Consumes a number, with the fraction or the base that belongs to it. */
    static Expression next(TokenStream tokens) {
        boolean isInteger = tokens.peek().isInteger();
        Numeral number = parse(tokens.next().text());
        if (isInteger && tokens.accept("_")) {
            boolean braced = tokens.accept("{");
            String base = tokens.next().text();
            if (braced) {
                tokens.expect("}");
            }
            return new Quantity(number, Unit.of("base " + base));
        }
        return isInteger
                ? properFraction(tokens)
                        .map(part -> new Numeral(number.value().add(part), null))
                        .orElse(number)
                : number;
    }

    static Numeral parse(String digits) {
        if (digits.contains("\\")) {
            return repeating(digits);
        }
        Matcher exponent = EXPONENT.matcher(digits);
        if (exponent.find() && new BigInteger(exponent.group(1)).compareTo(BigInteger.valueOf(MAX_EXPONENT)) > 0) {
            throw new UnreadableException("a number's exponent is over the limit of " + MAX_EXPONENT);
        }
        try {
            return Numeral.of(new BigDecimal(digits));
        } catch (NumberFormatException e) {
            throw notANumber(digits);
        }
    }

    private static Numeral repeating(String digits) {
        Matcher parts = REPEATING.matcher(digits);
        if (!parts.matches()) {
            throw notANumber(digits);
        }
        BigDecimal fixed = new BigDecimal("0" + parts.group(1));
        BigInteger nines = BigInteger.TEN.pow(parts.group(2).length()).subtract(BigInteger.ONE);
        BigFraction repeated =
                new BigFraction(new BigInteger(parts.group(2)), nines.multiply(BigInteger.TEN.pow(fixed.scale())));
        return new Numeral(Numeral.of(fixed).value().add(repeated), null);
    }

    /** Consumes a fraction of whole numbers that is less than 1, if one is next. Any other fraction multiplies. */
    private static Optional<BigFraction> properFraction(TokenStream tokens) {
        for (List<String> form : FRACTIONS) {
            List<String> numbers = numbersIn(form, tokens);
            List<String> terms = numbers.size() == 1 ? Splitter.fixedLength(1).splitToList(numbers.get(0)) : numbers;
            if (terms.size() == 2 && new BigInteger(terms.get(0)).compareTo(new BigInteger(terms.get(1))) < 0) {
                form.forEach(unused -> tokens.next());
                return Optional.of(new BigFraction(new BigInteger(terms.get(0)), new BigInteger(terms.get(1))));
            }
        }
        return Optional.empty();
    }

    /** Returns no numbers unless the next tokens have this form. */
    private static List<String> numbersIn(List<String> form, TokenStream tokens) {
        List<String> numbers = new ArrayList<>();
        for (int i = 0; i < form.size(); i++) {
            Token token = tokens.peek(i);
            if (form.get(i).equals("#") && token.isInteger()) {
                numbers.add(token.text());
            } else if (!token.is(form.get(i))) {
                return List.of();
            }
        }
        return numbers;
    }

    private static UnreadableException notANumber(String digits) {
        return new UnreadableException(InvalidInputException.quote(digits) + " is not a number");
    }
}
