package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Unicode;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;

/** slime's remote reward model, whose whole reply is the reward. */
public final class Slime {
    private Slime() {}

    public static Uni<JsonNode> reward(RewardCalculator rewarder, JsonNode body) {
        if (!body.path("response").isTextual()) {
            throw new InvalidInputException("response", "is required, as text");
        }
        GradeRequest.Builder rollout = ChatMessages.withTask(GradeRequest.newBuilder(), "prompt", body.path("prompt"));
        rollout.setSubmission(RolloutText.submission(
                rollout.getTaskPrompt(), Unicode.wellFormed(body.get("response").asText())));
        return rewarder.reward(rewarder.request(rollout, "label", body.path("label")))
                .map(reward -> rewarder.wantsDetail()
                        ? JsonNodeFactory.instance
                                .objectNode()
                                .put("score", reward.required())
                                .put("venire_lower_bound", reward.lowerBound())
                        : JsonNodeFactory.instance.numberNode(reward.required()));
    }
}
