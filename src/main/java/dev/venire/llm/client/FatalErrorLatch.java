package dev.venire.llm.client;

import dev.venire.llm.call.Outcome;
import java.time.Duration;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Remembers that a provider, or one model at it, cannot work, so that all callers fail at once and the log says it
 * once. It takes two different grades in a row, or many calls of one, so that one odd request cannot lock the others out. Every half minute
 * a call is let through, in case someone has added credit.
 */
final class FatalErrorLatch {
    private static final Logger LOG = Logger.getLogger(FatalErrorLatch.class);
    private static final long LENGTH_NANOS = Duration.ofSeconds(30).toNanos();
    private static final long NO_GRADE = Long.MIN_VALUE;

    private static final int MAX_CALLS_OF_ONE_GRADE = 50;

    private final String subject;
    private long firstGrade = NO_GRADE;
    private Outcome.@Nullable Fault cause;
    private long until;
    private int callsInARow;

    FatalErrorLatch(String subject) {
        this.subject = subject;
    }

    Optional<Outcome.Fault> cause() {
        return cause != null && until - System.nanoTime() > 0 ? Optional.of(cause) : Optional.empty();
    }

    void failed(Outcome.Fault fault, long grade) {
        if (firstGrade == NO_GRADE) {
            firstGrade = grade;
        } else if (grade != firstGrade || cause != null || ++callsInARow >= MAX_CALLS_OF_ONE_GRADE) {
            if (cause == null) {
                // Without the provider's own words, which may quote what it was sent.
                LOG.errorf(
                        "%s cannot work (%s), so its calls now fail at once. `venire check --judges` says more.",
                        subject, fault.kind());
            }
            cause = Outcome.Fault.of(fault.kind(), fault.message());
            until = System.nanoTime() + LENGTH_NANOS;
        }
    }

    void succeeded() {
        if (cause != null) {
            LOG.infof("%s works again", subject);
        }
        cause = null;
        firstGrade = NO_GRADE;
        callsInARow = 0;
    }
}
