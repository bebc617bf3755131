package dev.venire.grading.judge;

import dev.venire.llm.limit.Priority;
import dev.venire.support.concurrent.Deadline;

/**
 * The options that all the judge calls of one grade share.
 *
 * @param retry whether a failed call is retried
 */
public record CallOptions(Priority priority, boolean bypassCache, boolean retry, Deadline deadline) {
    /**
     * For a call outside any grade, which is neither cached nor retried. All such calls share one grade number, so that
     * one judge's failures do not trip the provider's {@code FatalErrorLatch} and block its other judges.
     */
    public static final CallOptions ONE_OFF = new CallOptions(new Priority(false, -1), true, false, Deadline.NONE);

    /** For calls that no caller waits for. They have no deadline, and queue with the bulk work of the same age. */
    public CallOptions inBackground() {
        return new CallOptions(new Priority(true, priority.gradeNumber()), bypassCache, retry, Deadline.NONE);
    }

    public CallOptions withRetry() {
        return new CallOptions(priority, bypassCache, true, deadline);
    }
}
