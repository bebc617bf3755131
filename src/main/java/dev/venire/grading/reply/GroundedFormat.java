package dev.venire.grading.reply;

import dev.venire.grading.prompt.Prompts;
import dev.venire.v1.Vote;
import java.util.Optional;
import java.util.regex.Pattern;

/** A verdict that is reached in five steps, under four rules, and comes with citations and a confidence. */
public record GroundedFormat(ReplyFormat.Verdicts verdicts) implements ReplyFormat {
    public static final String REMINDER =
            "\nCite only files and line numbers that stand in the diff above, and write nothing before or after the object.";

    private static final String INSTRUCTIONS = Prompts.REPLY_HEADING + """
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
    public String key() {
        return verdicts.key();
    }

    @Override
    public String schema() {
        return verdicts.inOrder(SCHEMA);
    }

    @Override
    public String instructions() {
        return verdicts.inOrder(INSTRUCTIONS);
    }

    @Override
    public Optional<Vote> meaningOf(String value) {
        return verdicts.meaningOf(value);
    }

    @Override
    public Pattern mention() {
        return verdicts.mention();
    }
}
