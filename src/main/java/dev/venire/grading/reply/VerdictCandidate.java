package dev.venire.grading.reply;

import com.google.common.base.CharMatcher;
import dev.venire.v1.Vote;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A place in a reply that states an answer: a JSON object, or a first or last line such as {@code VERDICT: MET}.
 *
 * @param label the key or word before the answer. It is empty when the reply consists of the answer alone.
 * @param answers every value given for the answer. There may be several, because JSON allows duplicate keys.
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

    /** The vote stated here. It is empty if the value was not offered, or if two values disagree. */
    Optional<Vote> toVote(ReplyFormat format) {
        Optional<Vote> first =
                format.parseAnswer(label.equalsIgnoreCase("grade") ? fromLetterGrade(answers.get(0)) : answers.get(0));
        return answers.stream().skip(1).map(format::parseAnswer).allMatch(first::equals) ? first : Optional.empty();
    }

    /** Translates the letters of graders that answer C for correct and I for incorrect. */
    static String fromLetterGrade(String value) {
        return switch (stripDecoration(value).toUpperCase(Locale.ROOT)) {
            case "C" -> "MET";
            case "I" -> "UNMET";
            default -> value;
        };
    }

    /** Trims whitespace, Markdown and punctuation from around a value. */
    static String stripDecoration(String value) {
        return DECORATION.trimFrom(value);
    }
}
