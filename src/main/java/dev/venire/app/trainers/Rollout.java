package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.v1.GradeRequest;
import java.util.List;

/**
 * One rollout of a trainer's call.
 *
 * @param request a request that has only the task and the submission
 * @param label the reference answers or, if the URL names no contract, the contract
 * @param moreAnswers other labels of the row, which hold reference answers
 */
record Rollout(GradeRequest request, Label label, List<Label> moreAnswers) {
    /** A label, and where it is in the call's body, for error messages. */
    record Label(String field, JsonNode value) {}

    Rollout(GradeRequest.Builder request, String labelField, JsonNode label) {
        this(request.build(), new Label(labelField, label), List.of());
    }
}
