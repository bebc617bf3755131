package dev.venire.offline.results;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.v1.Reference;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Writes {@code rl_rewards.json} and {@code rl_training_data.json} in AsymmetryZero's formats. A submission without a
 * score is left out of both.
 */
final class RewardFiles implements Closeable {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final StagedFiles files;
    private final String runId;
    private final JsonGenerator training;
    private final List<String> taskIds = new ArrayList<>();
    private final List<Double> rewards = new ArrayList<>();
    private boolean simulated;

    RewardFiles(StagedFiles files, String runId) throws IOException {
        this.files = files;
        this.runId = runId;
        this.training = JSON.createGenerator(Files.newBufferedWriter(files.stage("rl_training_data.json")));
        training.writeStartObject();
        training.writeStringField("format", "portex-rl-training-data");
        training.writeNumberField("version", 1);
        training.writeArrayFieldStart("records");
    }

    void add(GradedSubmission graded) throws IOException {
        Optional<Double> reward = graded.reward();
        if (reward.isEmpty()) {
            return;
        }
        taskIds.add(graded.grade().getTaskId());
        rewards.add(reward.get());
        simulated |= graded.grade().getSimulated();
        ObjectNode record =
                JSON.createObjectNode().put("task_id", graded.grade().getTaskId());
        ArrayNode messages = record.putArray("prompt_messages");
        graded.promptMessages()
                .forEach(message ->
                        messages.addObject().put("role", message.getRole()).put("content", message.getContent()));
        record.put("prompt_text", graded.prompt())
                .put("completion", graded.response())
                .put("reward", reward.get());
        training.writeTree(record.put(
                "reference_file",
                graded.contract().getReferencesList().stream()
                        .map(Reference::getName)
                        .findFirst()
                        .orElse("")));
    }

    @Override
    public void close() throws IOException {
        try (training;
                JsonGenerator out = JSON.createGenerator(Files.newBufferedWriter(files.stage("rl_rewards.json")))) {
            training.writeEndArray();
            training.writeFieldName("source");
            training.writeTree(JSON.createObjectNode()
                    .put("grader", "venire")
                    .put("run_id", runId)
                    .put("simulated", simulated));
            training.writeEndObject();
            ObjectNode lists = JSON.createObjectNode();
            taskIds.forEach(lists.putArray("task_ids")::add);
            rewards.forEach(lists.putArray("reward")::add);
            out.writeTree(simulated ? lists.put("simulated", true) : lists);
        }
    }
}
