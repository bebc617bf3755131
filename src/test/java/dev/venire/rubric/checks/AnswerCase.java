package dev.venire.rubric.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import java.io.IOException;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A line of a table in {@code src/test/resources/answers}.
 *
 * @param checks the keys in {@link #CHECKS} of the checks that it is a case of
 */
record AnswerCase(String checks, String reference, String output, boolean met) {
    /** The inside of a criterion, for each letter that the tables use. */
    static final Map<Character, String> CHECKS = Map.of(
            'e', "'exact_match':{}",
            'w', "'exact_match':{'mode':'WORD'}",
            'n', "'number':{}",
            'm', "'math':{}",
            'c', "'choice':{}");

    static Stream<AnswerCase> markers() throws IOException {
        return read("answers/markers.txt", output -> output);
    }

    static Stream<AnswerCase> values() throws IOException {
        return read("answers/values.txt", value -> "\\boxed{" + value + "}");
    }

    String outputWith(String lineBreak) {
        return output.replace("⏎", lineBreak);
    }

    private static Stream<AnswerCase> read(String resource, UnaryOperator<String> toOutput) throws IOException {
        return Resources.readLines(Resources.getResource(resource), UTF_8).stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("//"))
                .map(Splitter.on(" ¦ ")::splitToList)
                .map(row -> {
                    assertThat(row.get(3)).as("%s", row).isIn("true", "false");
                    return new AnswerCase(
                            row.get(0),
                            row.get(1),
                            toOutput.apply(row.get(2)),
                            row.get(3).equals("true"));
                });
    }
}
