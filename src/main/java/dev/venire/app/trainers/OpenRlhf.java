package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.app.http.ApiError;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Unicode;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Implements OpenRLHF's remote reward model. Each query is a prompt and its response, decoded as one text. */
public final class OpenRlhf {
    private OpenRlhf() {}

    /** Reads a body that is too large, with an empty response. Among several rollouts, none can be blamed for that. */
    static JsonNode withoutResponse(byte[] json) {
        ObjectNode body = OversizedBodies.without(json, "query");
        if (body.path("prompts").size() != 1) {
            throw ApiError.TOO_LARGE.toException();
        }
        return body.set("query", body.get("prompts"));
    }

    public static Uni<JsonNode> reward(RewardCalculator calculator, JsonNode body) {
        JsonNode queries = body.path("query");
        if (!queries.isArray() || body.path("prompts").size() != queries.size()) {
            throw new InvalidInputException("query", "must be a list, with a list of as many `prompts` beside it");
        }
        if (body.hasNonNull("labels") && body.get("labels").size() != queries.size()) {
            throw new InvalidInputException("labels", "must be a list as long as `query`");
        }
        Limits.checkCount("query", queries.size(), Limits.MAX_GROUP_SUBMISSIONS);
        List<Rollout> rollouts = IntStream.range(0, queries.size())
                .mapToObj(i -> new Rollout(
                        request(body, i),
                        "labels[" + i + "]",
                        body.path("labels").path(i)))
                .toList();
        List<Uni<RewardCalculator.Reward>> rewards =
                rollouts.stream().map(calculator::requiredReward).toList();
        return rewards.isEmpty()
                ? Uni.createFrom().item(reply(List.of()))
                : Uni.join().all(rewards).andFailFast().map(OpenRlhf::reply);
    }

    private static GradeRequest.Builder request(JsonNode body, int i) {
        JsonNode query = body.get("query").path(i);
        JsonNode promptNode = body.path("prompts").path(i);
        if (!query.isTextual() || !promptNode.isTextual()) {
            throw new InvalidInputException((query.isTextual() ? "prompts[" : "query[") + i + "]", "must be text");
        }
        String prompt = Unicode.toWellFormed(promptNode.asText());
        String response = RolloutText.responseAfter(prompt, Unicode.toWellFormed(query.asText()))
                .orElseThrow(() -> new InvalidInputException(
                        "query[" + i + "]",
                        "does not begin with its prompt or with the end of it, so the response cannot be told apart"));
        return GradeRequest.newBuilder()
                .setTaskPrompt(prompt)
                .setSubmission(Submission.newBuilder().setText(response));
    }

    private static JsonNode reply(List<RewardCalculator.Reward> rewards) {
        ObjectNode reply = JsonNodeFactory.instance.objectNode();
        reply.set("rewards", column(rewards, RewardCalculator.Reward::valueOrThrow));
        reply.set("scores", reply.get("rewards"));
        reply.putObject("extra_logs")
                .set("venire_lower_bound", column(rewards, RewardCalculator.Reward::lowerBoundFlag));
        return reply;
    }

    /**
     * Returns a single value as a bare number, because OpenRLHF sends one rollout at a time and puts each value into a
     * list itself.
     */
    private static JsonNode column(
            List<RewardCalculator.Reward> rewards, ToDoubleFunction<RewardCalculator.Reward> value) {
        ArrayNode column = JsonNodeFactory.instance.arrayNode();
        rewards.stream().mapToDouble(value).forEach(column::add);
        return column.size() == 1 ? column.get(0) : column;
    }
}
