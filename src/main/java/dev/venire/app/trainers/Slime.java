package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;

/** Implements slime's remote reward model. The reply is a bare number, or an object if the URL asks for detail. */
public final class Slime {
    private Slime() {}

    /** Reads a body that is too large, with an empty response in place of its own. */
    static JsonNode withoutResponse(byte[] json) {
        return OversizedBodies.without(json, "response").put("response", "");
    }

    public static Uni<JsonNode> reward(RewardCalculator calculator, JsonNode body) {
        if (!body.path("response").isTextual()) {
            throw new InvalidInputException("response", "is required, as text");
        }
        GradeRequest.Builder request = ChatMessages.withTask(GradeRequest.newBuilder(), "prompt", body.path("prompt"))
                .setSubmission(ChatMessages.submission(body.get("response")));
        return calculator
                .requiredReward(new Rollout(request, "label", body.path("label")))
                .map(reward -> calculator.wantsDetail()
                        ? JsonNodeFactory.instance
                                .objectNode()
                                .put("score", reward.valueOrThrow())
                                .put("venire_lower_bound", reward.lowerBoundFlag())
                        : JsonNodeFactory.instance.numberNode(reward.valueOrThrow()));
    }
}
