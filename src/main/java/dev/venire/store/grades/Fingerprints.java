package dev.venire.store.grades;

import com.google.common.hash.Funnels;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Message;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Hashes that tell whether two requests are the same. They are stored, so they must never change. */
public final class Fingerprints {
    private Fingerprints() {}

    /** The time budget is left out, since a retry has less of it. An inline contract is represented by its hash. */
    public static HashCode of(GradeRequest request, String contractHash) {
        GradeRequest.Builder comparable =
                request.toBuilder().clearTimeBudgetMs().clearContract();
        return of(
                request.getContractName().isEmpty()
                        ? comparable.setContractName(contractHash).build()
                        : comparable.build());
    }

    /** A hash of the task and the submission alone, without the request's ids, metadata or policy. */
    public static long ofSubmission(GradeRequest request) {
        return of(GradeRequest.newBuilder()
                        .setSubmission(request.getSubmission())
                        .setTaskPrompt(request.getTaskPrompt())
                        .addAllTaskMessages(request.getTaskMessagesList())
                        .setReferenceAnswer(request.getReferenceAnswer())
                        .addAllReferenceAnswers(request.getReferenceAnswersList())
                        .build())
                .asLong();
    }

    public static HashCode of(GradeGroupRequest group) {
        return of((Message) group.toBuilder().clearTimeBudgetMs().build());
    }

    /** Serialises deterministically, so that the order of a map's keys does not matter. */
    private static HashCode of(Message message) {
        Hasher hasher = Hashing.sha256().newHasher();
        CodedOutputStream out = CodedOutputStream.newInstance(Funnels.asOutputStream(hasher));
        out.useDeterministicSerialization();
        try {
            message.writeTo(out);
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return hasher.hash();
    }
}
