package dev.venire.offline.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads HealthBench rows. Each row is a conversation with its own rubric, and its score is not clamped. */
final class HealthBench {
    private HealthBench() {}

    /**
     * Skips a bad row with a warning. Submissions for that row are later rejected, because they name an unknown task.
     */
    static Dataset read(Path file) {
        Map<String, Contract> contracts = new LinkedHashMap<>();
        List<InvalidInputException> problems = new ArrayList<>();
        try (Stream<Row<JsonNode>> rows = DocumentReader.streamValues(file)) {
            rows.forEachOrdered(row -> {
                try {
                    JsonNode object = row.orThrow();
                    DocumentReader.withSource(row.origin(), () -> add(new LenientObject(object), contracts));
                } catch (InvalidInputException e) {
                    problems.add(e);
                }
            });
        }
        if (contracts.isEmpty()) {
            throw problems.get(0);
        }
        return new Dataset(
                "HealthBench rows",
                contracts,
                null,
                problems.stream()
                        .map(problem -> problem.getMessage() + "; this row is left out")
                        .toList());
    }

    private static String add(LenientObject row, Map<String, Contract> contracts) {
        GradeRequest.Builder task = ChatMessages.withTask(GradeRequest.newBuilder(), "prompt", row.get("prompt"));
        Contract.Builder contract = Contract.newBuilder()
                .setTaskPrompt(task.getTaskPrompt())
                .addAllTaskMessages(task.getTaskMessagesList())
                .setCannotAssess(CannotAssess.ZERO)
                .setUnclamped(true);
        row.list(
                "rubrics",
                item -> contract.addCriteriaBuilder()
                        .setId("c" + contract.getCriteriaCount())
                        .setRequirement(item.requireText("criterion"))
                        .setWeight(item.requireNumber("points"))
                        .addAllTags(Stream.of(item.get("tags"), row.get("example_tags"))
                                .flatMap(JsonNode::valueStream)
                                .map(JsonNode::asText)
                                .toList()));
        return Dataset.putUnique(
                contracts, "prompt_id", row.requireText("prompt_id").strip(), Dataset.buildValidated(contract));
    }
}
