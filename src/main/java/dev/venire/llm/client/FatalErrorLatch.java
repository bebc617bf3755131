package dev.venire.llm.client;

import dev.venire.llm.call.Outcome;
import java.time.Duration;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Remembers an error that retries cannot fix, such as a bad key, no credit or an unknown model, for a provider or for
 * one model. While the latch is set, all calls fail at once, and the error is logged only once.
 *
 * <p>It is set when two different grades fail with no success between them, or when many calls of one grade do, so that
 * one unusual request cannot lock out all the others. After 30 seconds calls are let through again, in case someone has
 * added credit, and the next such error sets it again.
 */
final class FatalErrorLatch {
    private static final Logger LOG = Logger.getLogger(FatalErrorLatch.class);
    private static final long LATCH_NANOS = Duration.ofSeconds(30).toNanos();
    private static final long NO_GRADE = Long.MIN_VALUE;
    private static final int MAX_FAILURES_OF_ONE_GRADE = 50;

    private final String subject;
    private long firstFailedGrade = NO_GRADE;
    private Outcome.@Nullable Fault cause;
    private long latchedUntil;
    private int repeatedFailures;

    FatalErrorLatch(String subject) {
        this.subject = subject;
    }

    /** The fault that calls should fail with, if the latch is set. */
    Optional<Outcome.Fault> activeFault() {
        return cause != null && latchedUntil - System.nanoTime() > 0 ? Optional.of(cause) : Optional.empty();
    }

    void recordFailure(Outcome.Fault fault, long gradeNumber) {
        if (firstFailedGrade == NO_GRADE) {
            firstFailedGrade = gradeNumber;
        } else if (gradeNumber != firstFailedGrade
                || cause != null
                || ++repeatedFailures >= MAX_FAILURES_OF_ONE_GRADE) {
            if (cause == null) {
                // The provider's message is not logged, because it may quote what the provider was sent.
                LOG.errorf(
                        "%s cannot work (%s), so its calls now fail at once. Run `venire check --judges` for details.",
                        subject, fault.kind());
            }
            cause = Outcome.Fault.of(fault.kind(), fault.message());
            latchedUntil = System.nanoTime() + LATCH_NANOS;
        }
    }

    void recordSuccess() {
        if (cause != null) {
            LOG.infof("%s works again", subject);
        }
        clear();
    }

    /** Forgets all failures, as when the key that met them has been replaced. */
    void clear() {
        cause = null;
        firstFailedGrade = NO_GRADE;
        repeatedFailures = 0;
    }
}
