package dev.venire.rubric.math;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.fuzz.Inputs;
import dev.venire.testing.AnswerRows;
import java.util.List;

/**
 * Fuzzes the reading and the comparing of answers. The input is a reference and an output with an "@" between them. No
 * output may cause an error, and a reference that is accepted must pass as its own answer.
 */
public final class MathFuzz {
    private static final AnswerRows MATH =
            new AnswerRows("'math':{}", "'answer_pattern':'(?s).+'", "'thinking_format':'NONE'");
    private static final List<AnswerRows> CHECKS = List.of(
            new AnswerRows("'math':{}"), new AnswerRows("'number':{'tolerance':0.1}"), new AnswerRows("'choice':{}"));

    private MathFuzz() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String text = Inputs.text(input);
        int split = text.indexOf('@');
        String reference = split < 0 ? "1" : text.substring(0, split);
        for (AnswerRows check : CHECKS) {
            Inputs.mayBeRefused(() -> check.apply(reference, text.substring(split + 1)));
        }
        if (reference.matches("[-+*/^=<>()\\[\\],!|\\d xy]{0,100}") && reference.indexOf('*') < 0) {
            Inputs.mayBeRefused(
                    () -> assertThat(MATH.apply(reference, reference).met()).isTrue());
        }
    }
}
