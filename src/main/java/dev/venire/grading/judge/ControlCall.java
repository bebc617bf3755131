package dev.venire.grading.judge;

import com.google.common.hash.HashCode;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.TokenEstimates;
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

    /** A prompt with fewer tokens than this is taken to fit a judge whose error does not give its context size. */
    private static final int MIN_DOUBTFUL_TOKENS = 1_024;

    /** Stands for a control call that the provider accepted. Only a vote with a verdict can be cached. */
    private static final Vote ACCEPTED =
            Vote.newBuilder().setVerdict(Vote.Verdict.CHOSEN).build();

    Uni<Vote> failedVote(ModelCall call, Outcome.Fault fault) {
        Vote failed = judge.failedVote(fault.kind(), fault.message());
        if (fault.kind() == Kind.TOO_LONG) {
            int smallestCap = Math.min(call.maxOutputTokens(), judge.client().minOutputTokens());
            return blameForLength(withoutSubmission(call).withMaxOutputTokens(smallestCap), fault, failed);
        } else if (fault.isUnexplainedRejection()) {
            ModelCall control = withoutSubmission(call);
            return judge.controls()
                    .afterRejection(control, fault, () -> send(control))
                    .map(result -> blameForRejection(result, fault, failed));
        }
        return Uni.createFrom().item(failed);
    }

    /** Finds out whether the judge is down for any submission, in which case the result has a failure. */
    Uni<Vote> afterOutage(ModelCall call, long sinceNanos) {
        if (judge.client().isUnreachable()) {
            return Uni.createFrom().item(judge.failedVote(Kind.OUTAGE, "no connection"));
        }
        ModelCall control = withoutSubmission(call);
        return judge.controls().afterOutage(control, sinceNanos, () -> send(control));
    }

    private Vote blameForRejection(Vote control, Outcome.Fault fault, Vote failed) {
        if (!control.hasFailure()) {
            return judge.failedVote(Kind.REFUSED, fault.message());
        } else if (Blame.of(control.getFailure()) == Blame.OUTAGE) {
            // The cause is still unknown, so it may neither stop a run nor become a lower bound.
            return judge.failedVote(
                    control.getFailure().getKind(),
                    fault.message() + "; a call without the submission, to find the cause, got no answer");
        } else if (fault.kind() == Kind.FORBIDDEN) {
            judge.client().confirmDenial(fault, options.priority());
        }
        return failed;
    }

    /** A task that fits is paid for once, for all of its submissions. A call that does not fit costs nothing. */
    private Uni<Vote> blameForLength(ModelCall control, Outcome.Fault fault, Vote failed) {
        if (surelyFits(control, fault.contextTokens()) && !judge.client().exceedsTokensPerMinute(control)) {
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

    /** The size of a file in tokens has no known bound. */
    private static boolean surelyFits(ModelCall control, int contextTokens) {
        int estimate = control.estimatedInputTokens();
        return contextTokens == 0
                ? estimate < MIN_DOUBTFUL_TOKENS
                : !control.prefix().hasFiles()
                        && TokenEstimates.upperBound(estimate) + control.maxOutputTokens() < contextTokens;
    }

    /** All else stays the same, since any parameter, the output cap included, may be what made the call fail. */
    private static ModelCall withoutSubmission(ModelCall call) {
        return new ModelCall(
                call.prefix().withSubmission(NO_SUBMISSION),
                call.question(),
                call.schema(),
                call.maxOutputTokens(),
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
