package dev.venire.grading.reply;

import com.google.common.base.CharMatcher;
import dev.venire.v1.Vote;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A place where a reply states an answer: a JSON object, or a last line.
 *
 * @param label the key or word before the answer; empty when the reply is nothing but the answer
 * @param answers each value given for the answer. JSON allows a key twice.
 * @param reason the reason inside the object, if any
 * @param extras the confidence and the evidence in the object, if any
 */
public record VerdictCandidate(
        int start,
        int end,
        String label,
        List<String> answers,
        @Nullable String reason,
        Vote extras) {
    private static final CharMatcher DECORATION = CharMatcher.whitespace().or(CharMatcher.anyOf("*_`\"'.![]"));

    /** Empty when the value is off the menu, or when two values disagree. */
    Optional<Vote> meaning(ReplyFormat format) {
        Optional<Vote> first =
                format.meaningOf(label.equalsIgnoreCase("grade") ? fromLetter(answers.get(0)) : answers.get(0));
        return answers.stream().skip(1).map(format::meaningOf).allMatch(first::equals) ? first : Optional.empty();
    }

    /** The letters of graders that answer C for correct and I for incorrect. */
    static String fromLetter(String value) {
        return switch (undecorated(value).toUpperCase(Locale.ROOT)) {
            case "C" -> "MET";
            case "I" -> "UNMET";
            default -> value;
        };
    }

    static String undecorated(String value) {
        return DECORATION.trimFrom(value);
    }
}
