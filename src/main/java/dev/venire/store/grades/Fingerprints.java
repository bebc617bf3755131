package dev.venire.store.grades;

import com.google.common.hash.HashCode;
import dev.venire.support.json.MessageHash;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;

/** Hashes that tell whether two requests are the same. They are stored, so they must never change. */
public final class Fingerprints {
    private Fingerprints() {}

    /** The time budget is left out, since a retry has less of it. An inline contract is represented by its hash. */
    public static HashCode of(GradeRequest request, String contractHash) {
        GradeRequest.Builder comparable =
                request.toBuilder().clearTimeBudgetMs().clearContract();
        return MessageHash.of(
                request.getContractName().isEmpty()
                        ? comparable.setContractName(contractHash).build()
                        : comparable.build());
    }

    /** A hash of the task and the submission alone, without the request's ids, metadata or policy. */
    public static long ofSubmission(GradeRequest request) {
        return MessageHash.of(GradeRequest.newBuilder()
                        .setSubmission(request.getSubmission())
                        .setTaskPrompt(request.getTaskPrompt())
                        .addAllTaskMessages(request.getTaskMessagesList())
                        .setReferenceAnswer(request.getReferenceAnswer())
                        .addAllReferenceAnswers(request.getReferenceAnswersList())
                        .build())
                .asLong();
    }

    public static HashCode of(GradeGroupRequest group) {
        return MessageHash.of(group.toBuilder().clearTimeBudgetMs().build());
    }
}
