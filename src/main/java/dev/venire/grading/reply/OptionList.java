package dev.venire.grading.reply;

import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Limits;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A criterion's options as one judge sees them: each label with the key that the judge answers with.
 *
 * <p>Keys count from 1, unless a label holds one of those numbers. A judge that means the label "5" would then pick
 * whichever option the shuffle put fifth. In that case the keys are numbers that no label has, far from any rating.
 */
public record OptionList(List<String> labels, List<Integer> keys) {
    private static final List<String> NUMBER_WORDS =
            List.of("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten");

    /** It is above any percentage, and is not round, so that the fifth key does not end in 5. */
    private static final int FIRST_DISTANT_KEY = 137;

    private static final Pattern NUMBER_OR_WORD = Pattern.compile("\\p{Nd}++(?:\\.\\p{Nd}++)?|\\p{L}++");
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\p{Nd}{1,18}(?:\\.\\p{Nd}{1,18})?");

    /** Matches a label that is a number, or a number with a description such as "5 - Excellent". */
    private static final Pattern RATING =
            Pattern.compile("(" + NUMBER + ")(?:(?:[\\s:.)=(–—-]++)(?!(?:to|or|and)\\b)\\p{L}.*+)?");

    public static OptionList of(List<String> labels) {
        Set<Double> taken = labels.stream().flatMap(OptionList::numbersIn).collect(Collectors.toSet());
        boolean confusable = IntStream.rangeClosed(1, labels.size()).anyMatch(key -> taken.contains((double) key));
        return new OptionList(
                labels,
                IntStream.iterate(confusable ? FIRST_DISTANT_KEY : 1, key -> key + 1)
                        .filter(key -> !taken.contains((double) key))
                        .limit(labels.size())
                        .boxed()
                        .toList());
    }

    /** The one of these labels that a prompt shows in the same way as this label. */
    public static String labelShownAlike(String label, List<String> labels) {
        return labels.contains(label)
                ? label
                : labels.stream()
                        .filter(other -> shown(other).equals(shown(label)))
                        .findFirst()
                        .orElseThrow();
    }

    /** The options as the prompt lists them. */
    String text() {
        return IntStream.range(0, labels.size()).mapToObj(this::line).collect(Collectors.joining("\n"));
    }

    /**
     * The label that an answer names: by its key, by the label itself, by both, or by the label's number. It is empty
     * if the answer fits no option or several. A number out of range is rejected, not clamped.
     */
    Optional<String> labelFor(String answer) {
        String written = answer.strip();
        // Without its leading full stop, ".5" would be read as 5.
        String bare = written.startsWith(".") ? written : VerdictCandidate.stripDecoration(written);
        if (bare.isEmpty()) {
            return written.isEmpty()
                    ? Optional.empty()
                    : only(i -> labels.get(i).equals(written));
        }
        String key = bare.endsWith(".0") ? bare.substring(0, bare.length() - 2) : bare;
        return only(i -> keys.get(i).toString().equals(key))
                .or(() -> only(i -> shown(labels.get(i)).strip().equalsIgnoreCase(written)))
                .or(() -> only(i ->
                        VerdictCandidate.stripDecoration(shown(labels.get(i))).equalsIgnoreCase(bare)))
                .or(() -> only(i -> VerdictCandidate.stripDecoration(line(i)).equalsIgnoreCase(bare)))
                .or(() -> asNumber(bare).flatMap(number -> only(i -> isRating(labels.get(i), number))));
    }

    private Optional<String> only(IntPredicate fits) {
        int[] found = IntStream.range(0, labels.size()).filter(fits).toArray();
        return found.length == 1 ? Optional.of(labels.get(found[0])) : Optional.empty();
    }

    private String line(int index) {
        return keys.get(index) + ". " + shown(labels.get(index));
    }

    private static String shown(String label) {
        return Excerpt.oneLine(label, Limits.MAX_ID_LENGTH);
    }

    private static boolean isRating(String label, BigDecimal number) {
        Matcher rating = RATING.matcher(shown(label).strip());
        return rating.matches() && new BigDecimal(rating.group(1)).compareTo(number) == 0;
    }

    /** The numbers that a label has in digits, and the one that it starts with as a word. */
    private static Stream<Double> numbersIn(String label) {
        List<String> words = NUMBER_OR_WORD
                .matcher(Normalizer.normalize(label, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT))
                .results()
                .map(MatchResult::group)
                .toList();
        return Stream.concat(
                words.stream().limit(1).filter(NUMBER_WORDS::contains).map(word -> NUMBER_WORDS.indexOf(word) + 1.0),
                words.stream().flatMap(word -> asNumber(word).stream()).map(BigDecimal::doubleValue));
    }

    private static Optional<BigDecimal> asNumber(String text) {
        return NUMBER.matcher(text).matches() ? Optional.of(new BigDecimal(text)) : Optional.empty();
    }
}
