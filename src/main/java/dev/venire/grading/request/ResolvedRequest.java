package dev.venire.grading.request;

import static java.util.Objects.requireNonNull;

import dev.venire.config.policy.Policy;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.v1.Grade;
import dev.venire.v1.Signal;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A valid request, with its names resolved.
 *
 * @param header the fields of the grade that are known before any grading
 * @param policies those of the judged criteria, by the name that a criterion gives: empty for the request's own
 * @param dueNanos when the time budget ends, on {@link System#nanoTime()}'s scale
 */
public record ResolvedRequest(
        Grade header,
        CompiledContract contract,
        Map<String, Policy> policies,
        ParsedSubmission submission,
        boolean bypassCache,
        OptionalLong dueNanos) {
    /** Text is held as it came, as a string, as a prompt and as encoded bytes. */
    private static final int COPIES = 4;

    /** Evidence is parsed, and shown in several selections. */
    private static final int EVIDENCE_COPIES = 3;

    private static final int BYTES_PER_CALL = 2_048;
    private static final int BYTES_PER_VOTE = 600;
    private static final int BYTES_PER_RESULT = 200;

    public Policy policyOf(CompiledCriterion.Judged criterion) {
        return requireNonNull(policies.get(criterion.policy()));
    }

    /** The most judge calls that the grade has open at once, before any escalation. */
    public int calls() {
        return contract.judged()
                .mapToInt(criterion -> policyOf(criterion).jury().seats().size()
                        * policyOf(criterion).sampling().callsPerVote())
                .sum();
    }

    public int characters() {
        return submission.turns().stream()
                        .mapToInt(
                                turn -> turn.thinking().length() + turn.output().length())
                        .sum()
                + EVIDENCE_COPIES * submission.evidence().given().getSerializedSize();
    }

    public boolean isLazy() {
        return policies.values().stream().anyMatch(Policy::lazy);
    }

    public ResolvedRequest knowing(@Nullable Signal signal) {
        return signal == null
                ? this
                : new ResolvedRequest(
                        header.toBuilder().addSignals(signal).build(),
                        contract,
                        policies,
                        submission,
                        bypassCache,
                        dueNanos);
    }

    /** An estimate of the memory that the grade holds while it runs. */
    public long workingBytes() {
        return (long) COPIES * (contract.size() + characters()) + (long) BYTES_PER_CALL * calls() + resultBytes();
    }

    /** An estimate of the memory that the finished grade takes. */
    public long resultBytes() {
        return header.getSerializedSize()
                + (long) BYTES_PER_RESULT * contract.criteria().size()
                + (long) BYTES_PER_VOTE * calls();
    }

    ResolvedRequest with(ParsedSubmission other) {
        return new ResolvedRequest(header, contract, policies, other, bypassCache, dueNanos);
    }

    public ResolvedRequest at(int index, ParsedSubmission other) {
        return new ResolvedRequest(
                header.toBuilder().setIndex(index).build(), contract, policies, other, bypassCache, dueNanos);
    }
}
