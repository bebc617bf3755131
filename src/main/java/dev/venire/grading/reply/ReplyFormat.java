package dev.venire.grading.reply;

import static java.util.Objects.requireNonNullElse;

import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The format in which a judge is asked to reply: the instructions and JSON schema that request it, and the meaning of
 * each value in it. A change to any of these may need a new {@code Prompts.VERSION}.
 */
public sealed interface ReplyFormat
        permits ReplyFormat.Verdicts, ReplyFormat.Options, ReplyFormat.Winners, GroundedFormat {
    String REPLY_HEADING = "\n\n# Your reply\n";
    String OPTIONS_HEADING = "\n\n# Options\n";

    /** The name under which the answer is given, either as a JSON key or as the label of the reply's last line. */
    String answerKey();

    String schema();

    /** The text that follows the criterion in the prompt. */
    String instructions();

    /** The vote that a value stands for. It is empty if the value is not one of the answers offered. */
    Optional<Vote> parseAnswer(String value);

    /**
     * Matches what looks like an answer in prose or in malformed JSON. The answer is in the group {@code value} or, if
     * that did not match, is the whole match.
     */
    Pattern mentionPattern();

    /** The vote that a match of the {@link #mentionPattern} stands for. */
    default Optional<Vote> parseMention(Matcher mention) {
        return parseAnswer(
                VerdictCandidate.fromLetterGrade(requireNonNullElse(mention.group("value"), mention.group())));
    }

    /** The answer is MET, UNMET or CANNOT_ASSESS. If {@code reversed}, the prompt lists UNMET before MET. */
    record Verdicts(boolean reversed) implements ReplyFormat {
        private static final String INSTRUCTIONS = REPLY_HEADING + """
                Write one JSON object with two keys: first "reason", a sentence or two of your own, then "verdict", \
                which is "MET", "UNMET" or, to abstain, "CANNOT_ASSESS".""";

        private static final Pattern MENTION = Pattern.compile("\\b(?:(?i:cannot[ _]assess|unmet|not met)|MET)\\b"
                + "|(?i:\\b(?:verdict|grade)[\"'*_ ]*+(?::|is\\b)[\"'*_\\s]*+(?<value>not met|\\w*+))");
        private static final String SCHEMA =
                schemaOf("verdict", "{\"type\":\"string\",\"enum\":[\"MET\",\"UNMET\",\"CANNOT_ASSESS\"]}");

        @Override
        public String answerKey() {
            return "verdict";
        }

        @Override
        public String schema() {
            return reverseIfNeeded(SCHEMA);
        }

        @Override
        public String instructions() {
            return reverseIfNeeded(INSTRUCTIONS);
        }

        String reverseIfNeeded(String text) {
            return reversed ? text.replaceFirst("\"MET\"(, ?)\"UNMET\"", "\"UNMET\"$1\"MET\"") : text;
        }

        @Override
        public Pattern mentionPattern() {
            return MENTION;
        }

        @Override
        public Optional<Vote> parseAnswer(String value) {
            Verdict verdict =
                    switch (VerdictCandidate.stripDecoration(value)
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

    /** The answer is the key of an option. */
    record Options(OptionList options) implements ReplyFormat {
        private static final Pattern MENTION =
                Pattern.compile("(?i)\\boption[\"'*_ ]*+(?::|is\\b)?[\"'*_\\s]*+(?<value>\\d*+)");

        /** The labels are in the order in which this judge is shown them. */
        public Options(List<String> labels) {
            this(OptionList.of(labels));
        }

        @Override
        public String answerKey() {
            return "option";
        }

        /** Lists the keys as an enum, because Anthropic's schemas do not support ranges. */
        @Override
        public String schema() {
            return schemaOf("option", "{\"type\":\"integer\",\"enum\":" + options.keys() + "}");
        }

        @Override
        public String instructions() {
            return OPTIONS_HEADING + options.text() + REPLY_HEADING + """
                    Write one JSON object with two keys: first "reason", a sentence or two of your own, then "option", \
                    the number that stands before the option that you choose.""";
        }

        @Override
        public Pattern mentionPattern() {
            return MENTION;
        }

        @Override
        public Optional<Vote> parseAnswer(String value) {
            return options.labelFor(value)
                    .map(label -> Vote.newBuilder()
                            .setVerdict(Verdict.CHOSEN)
                            .setOption(label)
                            .build());
        }
    }

    /** The answer is A, B or TIE, where A is the submission that was shown first. */
    record Winners() implements ReplyFormat {
        private static final String INSTRUCTIONS = REPLY_HEADING + """
                Write one JSON object with three keys: first "reason", a sentence or two of your own, then "winner", which \
                is "A", "B" or "TIE", then "confidence", a number from 0 to 1.""";

        private static final Pattern MENTION =
                Pattern.compile("(?i)\\bwinner[\"'*_ ]*+(?::|is\\b)[\"'*_\\s]*+(?:submission )?(?<value>\\w*+)");

        @Override
        public String answerKey() {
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
            return INSTRUCTIONS;
        }

        @Override
        public Pattern mentionPattern() {
            return MENTION;
        }

        @Override
        public Optional<Vote> parseAnswer(String value) {
            return Optional.of(VerdictCandidate.stripDecoration(value)
                            .toUpperCase(Locale.ROOT)
                            .replaceFirst("^SUBMISSION ", ""))
                    .filter(Set.of("A", "B", "TIE")::contains)
                    .map(winner -> Vote.newBuilder()
                            .setVerdict(Verdict.CHOSEN)
                            .setOption(winner)
                            .build());
        }
    }

    private static String schemaOf(String key, String answerSchema) {
        return """
                {"type":"object","properties":{"reason":{"type":"string"},"%s":%s},\
                "required":["reason","%s"],"additionalProperties":false}""".formatted(key, answerSchema, key);
    }
}
