package dev.venire.grading.reply;

import dev.venire.v1.Vote;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The format for a grounded criterion. The judge analyses the diff step by step before its verdict, cites the lines
 * that support it, and gives a confidence. {@link CitationChecker} checks the citations.
 */
public record GroundedFormat(ReplyFormat.Verdicts verdicts) implements ReplyFormat {
    /** Added to a second attempt, when the first reply cited only lines that do not exist. */
    public static final String RETRY_REMINDER =
            "\nCite only files and line numbers that stand in the diff above, and write nothing before or after the object.";

    private static final String INSTRUCTIONS = REPLY_HEADING + """
            Keep to four rules.
            - Back each claim about the code with a file and a line number from the diff. Drop a claim that you cannot back.
            - Judge the lines marked + or -. The others are there only to be read.
            - Do not suppose faults of speed, safety or upkeep that the changes do not show.
            - Believe the exit codes. If the tests passed, do not say that the code fails them.

            Write one JSON object with these keys, in this order.
            "requirements": what the task asks for, as separate points.
            "audit": for each point, the lines that deal with it, or that none do.
            "behaviour": what was run and how it ended, as far as you were shown.
            "faults": any regression, missed case or syntax error.
            "reason": a sentence or two that weigh all this against the criterion.
            "evidence": a list of citations, each like "src/app.py:12 what it shows". It may be empty.
            "verdict": "MET", "UNMET" or, to abstain, "CANNOT_ASSESS".
            "confidence": a number from 0 to 1.""";

    private static final String SCHEMA = """
            {"type":"object","properties":{"requirements":{"type":"string"},"audit":{"type":"string"},\
            "behaviour":{"type":"string"},"faults":{"type":"string"},"reason":{"type":"string"},\
            "evidence":{"type":"array","items":{"type":"string"}},\
            "verdict":{"type":"string","enum":["MET","UNMET","CANNOT_ASSESS"]},"confidence":{"type":"number"}},\
            "required":["requirements","audit","behaviour","faults","reason","evidence","verdict","confidence"],\
            "additionalProperties":false}""";

    @Override
    public String answerKey() {
        return verdicts.answerKey();
    }

    @Override
    public String schema() {
        return verdicts.reverseIfNeeded(SCHEMA);
    }

    @Override
    public String instructions() {
        return verdicts.reverseIfNeeded(INSTRUCTIONS);
    }

    @Override
    public Optional<Vote> parseAnswer(String value) {
        return verdicts.parseAnswer(value);
    }

    @Override
    public Pattern mentionPattern() {
        return verdicts.mentionPattern();
    }
}
