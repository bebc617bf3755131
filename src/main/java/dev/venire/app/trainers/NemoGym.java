package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.Labels;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Implements a NeMo Gym resources server. It keeps no state between calls. */
public final class NemoGym {
    /** The fields that may hold the label, in order of preference. */
    private static final List<String> LABEL_FIELDS = List.of(
            "contract", "reference_answer", "expected_answer", "ground_truth", "label", "answer", "reference_answers");

    /** The fields that hold reference answers even beside another label, as they do in a request. */
    private static final List<String> ANSWER_FIELDS = List.of("reference_answer", "reference_answers");

    private static final String JUDGE_FAILED = "judge_failed";
    private static final String TASK_INDEX = "_ng_task_index";

    private NemoGym() {}

    /** Answers {@code seed_session} and {@code close_session}, by echoing the session's id. */
    public static JsonNode session(JsonNode body) {
        ObjectNode reply = JsonNodeFactory.instance.objectNode();
        return body.has("resources_session_id")
                ? reply.set("resources_session_id", body.get("resources_session_id"))
                : reply;
    }

    /** Answers {@code verify}, by grading one rollout. */
    public static Uni<JsonNode> verify(RewardCalculator calculator, JsonNode body) {
        if (!(body instanceof ObjectNode echo)
                || !body.path("response").path("output").isArray()) {
            throw new InvalidInputException("response.output", "is required, as a list");
        }
        GradeRequest request = Fields.read("responses_create_params", () -> task(body.path("responses_create_params")))
                .setSubmission(Fields.read(
                        "response.output",
                        () -> ChatMessages.submission(body.path("response").path("output"))))
                .build();
        Rollout.Label label = LABEL_FIELDS.stream()
                .map(field -> labelIn(body, field))
                .filter(found -> hasValue(found.value()))
                .findFirst()
                .orElseGet(() -> labelIn(body, "label"));
        List<Rollout.Label> moreAnswers = ANSWER_FIELDS.stream()
                .filter(field -> !field.equals(label.field()))
                .map(field -> labelIn(body, field))
                .toList();
        return calculator.reward(new Rollout(request, label, moreAnswers)).map(reward -> reply(echo, reward));
    }

    private static Rollout.Label labelIn(JsonNode row, String field) {
        if (!field.equals("reference_answers")) {
            return new Rollout.Label(field, row.path(field));
        }
        ArrayNode answers = JsonNodeFactory.instance.arrayNode();
        Labels.answersInColumn(row.path(field)).forEach(answers::add);
        return new Rollout.Label(field, answers);
    }

    /** Reads a body that is too large, with no output in its response. */
    static JsonNode withoutResponse(byte[] json) {
        ObjectNode body = OversizedBodies.without(json, "response", "output");
        (body.get("response") instanceof ObjectNode response ? response : body.putObject("response"))
                .putArray("output");
        return body;
    }

    /** Answers {@code aggregate_metrics}. Rollouts without a reward are counted, but are left out of every mean. */
    public static JsonNode aggregate(JsonNode body) {
        if (!body.path("verify_responses").isArray()) {
            throw new InvalidInputException("verify_responses", "is required, as a list");
        }
        List<JsonNode> all = body.get("verify_responses").valueStream().toList();
        List<JsonNode> scored = all.stream()
                .filter(row -> !row.path("mask_sample").asBoolean()
                        && !row.has("_ng_failure_class")
                        && row.path("reward").isNumber())
                .toList();
        ObjectNode reply = JsonNodeFactory.instance.objectNode();
        ArrayNode groups = reply.putArray("group_level_metrics");
        scored.stream()
                .collect(Collectors.groupingBy(row -> row.path(TASK_INDEX).asInt(), TreeMap::new, Collectors.toList()))
                .forEach((task, rows) -> groups.add(means(rows).put(TASK_INDEX, task)));
        reply.set("agent_metrics", means(scored).put("venire_unscored", all.size() - scored.size()));
        return reply.set("key_metrics", reply.get("agent_metrics"));
    }

    /** Reads the request that the model was sent. Its instructions are a system message before its input. */
    private static GradeRequest.Builder task(JsonNode parameters) {
        JsonNode input = parameters.path("input");
        if (!hasValue(parameters.path("instructions"))) {
            return ChatMessages.withTask(GradeRequest.newBuilder(), "input", input);
        }
        GradeRequest.Builder request = ChatMessages.withTask(
                GradeRequest.newBuilder(), "instructions", message("system", parameters.get("instructions")));
        return ChatMessages.withTask(request, "input", input.isArray() ? input : message("user", input));
    }

    private static JsonNode message(String role, JsonNode content) {
        return JsonNodeFactory.instance.objectNode().put("role", role).set("content", content);
    }

    /** Datasets that are mixed into one table pad each other's columns with null, NaN or an empty value. */
    private static boolean hasValue(JsonNode value) {
        return value.isContainerNode()
                ? value.valueStream().anyMatch(NemoGym::hasValue)
                : !Labels.answersIn(value).isEmpty();
    }

    /**
     * Adds the reward to the request's own fields. A rollout without a reward is masked and marked as failed. It still
     * gets a reward of 0, because NeMo Gym's schema requires a number, but rollout collection never reads that.
     */
    private static JsonNode reply(ObjectNode echo, RewardCalculator.Reward reward) {
        echo.put("reward", reward.value().orElse(0))
                .put("venire_lower_bound", reward.lowerBoundFlag())
                .put("venire_request_id", reward.grade().getRequestId());
        reward.grade()
                .getTagScoresMap()
                .forEach((tag, score) ->
                        echo.withObjectProperty("reward_components").put(tag, score));
        if (reward.value().isEmpty()) {
            (echo.get("instance_config") instanceof ObjectNode config ? config : echo.putObject("instance_config"))
                    .put("mask_sample", true);
            echo.put("mask_sample", true)
                    .put("failure_kind", JUDGE_FAILED)
                    .put("failure_reason", reward.failureMessage())
                    .put("_ng_failure_class", JUDGE_FAILED)
                    .put("_ng_failure_judge_error", reward.failureMessage());
        }
        return echo;
    }

    private static ObjectNode means(List<JsonNode> rows) {
        ObjectNode means = JsonNodeFactory.instance.objectNode();
        for (String key : List.of("reward", "venire_lower_bound")) {
            rows.stream()
                    .mapToDouble(row -> row.path(key).asDouble())
                    .average()
                    .ifPresent(mean -> means.put("mean/" + key, mean));
        }
        return means;
    }
}
