package dev.venire.testing;

import static dev.venire.support.json.ProtoJson.parse;

import dev.venire.rubric.checks.Check;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Task;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import dev.venire.v1.Submission;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Applies one code check as the pipeline does, to rows of a reference and an output. */
public final class AnswerRows {
    /** A row of a public data set. {@code gold} is its publisher's label: whether the answer is right. */
    public record Row(String id, String reference, String text, boolean gold) {}

    private final CompiledContract contract;

    /** The check is the inside of a criterion, such as {@code 'math':{}}. Any other fields go in the contract. */
    public AnswerRows(String check, String... fields) {
        contract = CompiledContract.of(Fixtures.parse(
                "{'criteria':[{'id':'a'," + check + "}]" + (fields.length == 0 ? "" : ",") + String.join(",", fields)
                        + "}",
                Contract.getDefaultInstance()));
    }

    public static Path file(String name) {
        return SharedData.path("answers/" + name + ".jsonl");
    }

    public static List<Row> read(String name) throws IOException {
        return Files.readAllLines(file(name)).stream()
                .map(line -> parse(line))
                .map(row -> new Row(
                        row.get("id").asText(),
                        row.get("reference").asText(),
                        row.get("text").asText(),
                        row.get("gold").asInt() == 1))
                .toList();
    }

    public Check.Finding apply(String reference, String output) {
        CompiledContract completed = contract.withTask(Task.of("", List.of(), reference, List.of()));
        return ((CompiledCriterion.Checked) completed.criteria().get(0))
                .check()
                .apply(completed.checkedText(
                        completed.parse(Submission.newBuilder().setText(output).build())));
    }

    /** A row whose reference is refused does not pass. */
    public boolean passes(Row row) {
        try {
            return apply(row.reference(), row.text()).met();
        } catch (InvalidInputException refused) {
            return false;
        }
    }
}
