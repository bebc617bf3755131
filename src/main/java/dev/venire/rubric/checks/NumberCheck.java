package dev.venire.rubric.checks;

import static java.util.Objects.requireNonNullElse;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.NumberMatch;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@code number} check: it compares the number in the final answer with a reference, within a tolerance. An answer
 * that holds several numbers is hedging, and fails.
 */
record NumberCheck(NumberMatch settings) implements Check {
    private static final int MAX_EXPONENT_LENGTH = 4;
    private static final String DECIMAL =
            "(?:\\d{1,3}(?:,\\d{3}){1,20}(?!\\d)|\\d{1,100}|(?=\\.\\d))(?:\\.\\d{1,100})?";
    private static final Pattern NUMBER =
            Pattern.compile("(?<![\\p{L}\\d.])(?<!\\p{L}\\^)(?<sign>-)?[$€£]?(?<digits>" + DECIMAL + ")"
                    + "(?:[eE](?<power>[-+]?\\d++)| ?(?:[x×*]|\\\\times|\\\\cdot) ?10\\^\\{?(?<tens>-?\\d++)}?| ?/ ?(?<divisor>"
                    + DECIMAL + "))?");
    private static final Pattern LATEX_FRACTION =
            Pattern.compile("\\\\[dt]?frac\\{(-?[\\d.]{1,100})}\\{([\\d.]{1,100})}");

    NumberCheck {
        Map.of(
                        "reference",
                        Math.abs(settings.getReference()),
                        "tolerance",
                        settings.getTolerance(),
                        "relative_tolerance",
                        settings.getRelativeTolerance())
                .forEach((field, value) -> {
                    if (value < 0 || !Double.isFinite(value)) {
                        throw new InvalidInputException(
                                field, "must be a finite number" + (value < 0 ? " that is not negative" : ""));
                    }
                });
    }

    @Override
    public Check withReferenceAnswer(String referenceAnswer) {
        if (settings.hasReference()) {
            return this;
        }
        BigDecimal reference = onlyNumberIn(new CheckedText(referenceAnswer))
                .orElseThrow(() -> new InvalidInputException(
                        "reference", "is required, unless the reference_answer holds exactly one number"));
        return new NumberCheck(
                settings.toBuilder().setReference(reference.doubleValue()).build());
    }

    /** Compares in decimal arithmetic, so that 1.1 is within 0.1 of 1. */
    @Override
    public Finding apply(CheckedText text) {
        BigDecimal reference = BigDecimal.valueOf(settings.getReference());
        BigDecimal tolerance = BigDecimal.valueOf(settings.getTolerance())
                .max(reference.abs().multiply(BigDecimal.valueOf(settings.getRelativeTolerance())));
        boolean met = onlyNumberIn(text)
                .filter(number -> number.subtract(reference).abs().compareTo(tolerance) <= 0
                        || (number.scale() > 0 && number.doubleValue() == settings.getReference()))
                .isPresent();
        return new Finding(met, text.answer());
    }

    private static Optional<BigDecimal> onlyNumberIn(CheckedText text) {
        String answer = text.answerForms(true).get(0).replace("{,}", ",");
        Matcher number = NUMBER.matcher(LATEX_FRACTION.matcher(answer).replaceAll("$1/$2"));
        if (!number.find()) {
            return Optional.empty();
        }
        String exponent = requireNonNullElse(number.group("power"), requireNonNullElse(number.group("tens"), "0"));
        if (exponent.length() > MAX_EXPONENT_LENGTH) {
            return Optional.empty();
        }
        BigDecimal value = decimal(number.group("digits")).scaleByPowerOfTen(Integer.parseInt(exponent));
        BigDecimal divisor = decimal(requireNonNullElse(number.group("divisor"), "1"));
        BigDecimal signed = number.group("sign") == null ? value : value.negate();
        return divisor.signum() == 0 || number.find()
                ? Optional.empty()
                : Optional.of(signed.divide(divisor, MathContext.DECIMAL128));
    }

    private static BigDecimal decimal(String digits) {
        return new BigDecimal(digits.replace(",", ""));
    }
}
