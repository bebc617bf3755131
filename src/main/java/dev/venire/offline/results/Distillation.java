package dev.venire.offline.results;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.ImmutableMap;
import dev.venire.offline.dryrun.DryRun;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Vote;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Builds examples for fine-tuning a compact judge. Each has the prompt that the judge would be sent, and the answer of
 * the jury that decided the criterion.
 */
public final class Distillation {
    private Distillation() {}

    /**
     * Returns one example for each binary criterion that a jury decided. Its reason is that of the first judge who
     * voted for the verdict and could see every attachment.
     */
    public static Stream<Map<String, Object>> examples(GradedSubmission graded, DryRun dryRun) {
        return graded.grade().getCriteriaList().stream()
                .filter(result -> result.hasVerdict() && result.getOption().isEmpty())
                .flatMap(result -> result.getVotesList().stream()
                        .filter(vote -> vote.getJury().equals(result.getDecidedBy())
                                && vote.getVerdict() == result.getVerdict()
                                && vote.getUnseenAttachmentsCount() == 0)
                        .limit(1)
                        .flatMap(vote -> dryRun.promptMessages(graded.request(), result.getId()).stream()
                                .map(prompt -> example(graded, result, vote, prompt))));
    }

    private static Map<String, Object> example(
            GradedSubmission graded, CriterionResult result, Vote vote, List<String> prompt) {
        String reply = JsonNodeFactory.instance
                .objectNode()
                .put("reason", vote.getReason())
                .put("verdict", vote.getVerdict().name())
                .toString();
        return ImmutableMap.of(
                "id", graded.ballotId() + "." + result.getId(),
                "label", result.getVerdict().name(),
                "agreement", result.getAgreement(),
                "labelled_by", (vote.getSimulated() ? "simulated models" : "models") + " of the jury " + vote.getJury(),
                "messages",
                        List.of(
                                message("system", prompt.get(0)),
                                message("user", prompt.get(1)),
                                message("assistant", reply)));
    }

    private static Map<String, String> message(String role, String content) {
        return ImmutableMap.of("role", role, "content", content);
    }
}
