package dev.venire.grading.judge;

import com.google.common.hash.HashCode;
import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.rubric.trace.Blame;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;

/**
 * Turns a fault into a failed vote. Where the fault could as well be the set-up's as the submission's, it sends the
 * call again without the submission to tell which.
 */
record ControlCall(Judge judge, CallOptions options, UsageAccumulator usage) {
    private static final String NO_SUBMISSION = "# Submission\n(None.)";

    /** A prompt with fewer tokens than this fits any judge, so no call is needed to show it. */
    private static final int MIN_DOUBTFUL_TOKENS = 1_024;

    /** Stands for a control call that the provider accepted. Only a vote with a verdict can be cached. */
    private static final Vote ACCEPTED =
            Vote.newBuilder().setVerdict(Vote.Verdict.CHOSEN).build();

    Uni<Vote> failedVote(ModelCall call, Outcome.Fault fault) {
        Vote failed = judge.failedVote(fault.kind(), fault.message());
        if (fault.kind() == Kind.TOO_LONG) {
            return blameForLength(withoutSubmission(call), fault, failed);
        } else if (fault.detail() instanceof FaultDetail.Firewall) {
            // The answer is not cached, because a firewall may start to block every call at any time.
            return send(withoutSubmission(call))
                    .map(control -> control.hasVerdict() ? judge.failedVote(Kind.REFUSED, fault.message()) : failed);
        }
        return Uni.createFrom().item(failed);
    }

    /** A task that fits is paid for once, for all of its submissions. A call that does not fit costs nothing. */
    private Uni<Vote> blameForLength(ModelCall control, Outcome.Fault fault, Vote failed) {
        if (control.estimatedInputTokens() < MIN_DOUBTFUL_TOKENS
                && !judge.client().exceedsTokensPerMinute(control)) {
            return Uni.createFrom().item(failed);
        }
        // The question's length stands for the question, whose options each submission gets in another order.
        HashCode key = judge.startCacheKey(control.prefix())
                .putInt(control.question().length())
                .hash();
        return judge.cached(key, options, () -> send(control))
                .map(result -> result.vote().getFailure().getKind() == Kind.TOO_LONG
                        ? judge.failedVote(
                                Kind.TOO_LONG,
                                Blame.SETUP,
                                "the prompt is too long even without the submission: " + fault.message())
                        : failed);
    }

    private ModelCall withoutSubmission(ModelCall call) {
        return new ModelCall(
                call.prefix().withSubmission(NO_SUBMISSION),
                call.question(),
                call.schema(),
                Math.min(call.maxOutputTokens(), judge.client().minOutputTokens()),
                call.priority(),
                call.retryAllowed());
    }

    private Uni<Vote> send(ModelCall control) {
        return judge.client()
                .call(control, usage)
                .map(outcome -> outcome instanceof Outcome.Fault fault
                        ? judge.failedVote(fault.kind(), fault.message())
                        : ACCEPTED);
    }
}
