package dev.venire.grading.judge;

import dev.venire.llm.limit.Priority;
import dev.venire.support.concurrent.Deadline;

/**
 * How one grade's votes are to be got.
 *
 * @param retry whether a call that fails is tried again
 */
public record CallOptions(Priority priority, boolean bypassCache, boolean retry, Deadline deadline) {
    /** For calls that nobody waits for. They queue with the bulk work that started at the same time. */
    public CallOptions inBackground() {
        return new CallOptions(new Priority(true, priority.grade()), bypassCache, retry, Deadline.NONE);
    }

    public CallOptions withRetry() {
        return new CallOptions(priority, bypassCache, true, deadline);
    }

    /** Neither cached nor retried. All such calls count as one grade, so that none locks another judge out. */
    public static final CallOptions ONE_OFF = new CallOptions(new Priority(false, -1), true, false, Deadline.NONE);
}
