package dev.venire.grading.reply;

import com.google.common.primitives.Ints;
import dev.venire.grading.prompt.PairPrompts;
import dev.venire.grading.prompt.Prompts;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The form of the answer that a judge is asked for, and what each value in it means. */
public sealed interface ReplyFormat
        permits ReplyFormat.Verdicts, ReplyFormat.Options, ReplyFormat.Winners, GroundedFormat {
    /** The key of the JSON object, and the label of a last line, that holds the answer. */
    String key();

    String schema();

    /** What follows the criterion in the prompt. */
    String instructions();

    /** The vote that a value stands for, unless it is off the menu. */
    Optional<Vote> meaningOf(String value);

    /** What looks like an answer in prose, or in an object too broken to parse. Its group is named value. */
    Pattern mention();

    /** MET, UNMET or CANNOT_ASSESS, or the first two the other way round. */
    record Verdicts(boolean reversed) implements ReplyFormat {
        private static final Pattern MENTION = Pattern.compile("\\b(?:(?i:cannot[ _]assess|unmet|not met)|MET)\\b"
                + "|(?i:\\b(?:verdict|grade)[\"'*_ ]*+(?::|is\\b)[\"'*_\\s]*+(?<value>not met|\\w*+))");
        private static final String SCHEMA =
                schemaOf("verdict", "{\"type\":\"string\",\"enum\":[\"MET\",\"UNMET\",\"CANNOT_ASSESS\"]}");

        @Override
        public String key() {
            return "verdict";
        }

        @Override
        public String schema() {
            return inOrder(SCHEMA);
        }

        @Override
        public String instructions() {
            return inOrder(Prompts.VERDICT_FORMAT);
        }

        String inOrder(String text) {
            return reversed ? text.replaceFirst("\"MET\"(, ?)\"UNMET\"", "\"UNMET\"$1\"MET\"") : text;
        }

        @Override
        public Pattern mention() {
            return MENTION;
        }

        @Override
        public Optional<Vote> meaningOf(String value) {
            Verdict verdict =
                    switch (VerdictCandidate.undecorated(value)
                            .toUpperCase(Locale.ROOT)
                            .replace(' ', '_')
                            .replace('-', '_')) {
                        case "MET" -> Verdict.MET;
                        case "UNMET", "NOT_MET" -> Verdict.UNMET;
                        case "CANNOT_ASSESS" -> Verdict.CANNOT_ASSESS;
                        default -> null;
                    };
            return Optional.ofNullable(verdict)
                    .map(known -> Vote.newBuilder().setVerdict(known).build());
        }
    }

    /** The number of an option, as this judge was shown them. */
    record Options(List<String> shown) implements ReplyFormat {
        private static final Pattern MENTION =
                Pattern.compile("(?i)\\boption[\"'*_ ]*+(?::|is\\b)?[\"'*_\\s]*+(?<value>\\d*+)");

        @Override
        public String key() {
            return "option";
        }

        /** An enum and not a range, which Anthropic's schemas do not have. */
        @Override
        public String schema() {
            return schemaOf(
                    "option",
                    "{\"type\":\"integer\",\"enum\":"
                            + IntStream.rangeClosed(1, shown.size()).boxed().toList() + "}");
        }

        @Override
        public String instructions() {
            return Prompts.optionFormat(shown);
        }

        @Override
        public Pattern mention() {
            return MENTION;
        }

        /** Never clamped. A label is not taken for its number, since labels may be numbers too. */
        @Override
        public Optional<Vote> meaningOf(String value) {
            return Optional.ofNullable(
                            Ints.tryParse(VerdictCandidate.undecorated(value).replaceFirst("\\.0$", "")))
                    .filter(number -> number >= 1
                            && number <= shown.size()
                            && !value.strip().startsWith("."))
                    .map(number -> Vote.newBuilder()
                            .setVerdict(Verdict.CHOSEN)
                            .setOption(shown.get(number - 1))
                            .build());
        }
    }

    /** A, for the submission that was shown first, B or TIE. */
    record Winners() implements ReplyFormat {
        private static final Pattern MENTION =
                Pattern.compile("(?i)\\bwinner[\"'*_ ]*+(?::|is\\b)[\"'*_\\s]*+(?:submission )?(?<value>\\w*+)");

        @Override
        public String key() {
            return "winner";
        }

        @Override
        public String schema() {
            return """
                    {"type":"object","properties":{"reason":{"type":"string"},\
                    "winner":{"type":"string","enum":["A","B","TIE"]},"confidence":{"type":"number"}},\
                    "required":["reason","winner","confidence"],"additionalProperties":false}""";
        }

        @Override
        public String instructions() {
            return PairPrompts.FORMAT;
        }

        @Override
        public Pattern mention() {
            return MENTION;
        }

        @Override
        public Optional<Vote> meaningOf(String value) {
            return Optional.of(VerdictCandidate.undecorated(value)
                            .toUpperCase(Locale.ROOT)
                            .replaceFirst("^SUBMISSION ", ""))
                    .filter(Set.of("A", "B", "TIE")::contains)
                    .map(winner -> Vote.newBuilder()
                            .setVerdict(Verdict.CHOSEN)
                            .setOption(winner)
                            .build());
        }
    }

    private static String schemaOf(String key, String answer) {
        return """
                {"type":"object","properties":{"reason":{"type":"string"},"%s":%s},\
                "required":["reason","%s"],"additionalProperties":false}""".formatted(key, answer, key);
    }
}
