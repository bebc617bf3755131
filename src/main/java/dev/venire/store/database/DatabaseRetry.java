package dev.venire.store.database;

import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.Uni;
import java.time.Duration;

/** Retries a statement while the database is down. It is for background work, which has no caller to retry it. */
public final class DatabaseRetry {
    private static final Duration FIRST_DELAY = Duration.ofMillis(200);
    private static final Duration MAX_DELAY = Duration.ofSeconds(2);
    private static final Duration MAX_WAIT = Duration.ofMinutes(10);
    private static final Duration MAX_BRIEF_WAIT = Duration.ofSeconds(2);

    private DatabaseRetry() {}

    /** For a replica that is stopping. This outlasts a lost connection or a deadlock, but does not wait for a restart. */
    public static <T> Uni<T> briefly(Uni<T> statement) {
        return statement
                .onFailure(RefusedException::isUnavailable)
                .retry()
                .withBackOff(Duration.ofMillis(20), Duration.ofMillis(200))
                .expireIn(MAX_BRIEF_WAIT.toMillis());
    }

    /**
     * Outlasts an outage of about ten minutes. A fault in the database's set-up is waited for until it is mended or the
     * work is cancelled: any other work would fail too, so giving up would only pay for more that cannot be stored.
     */
    public static <T> Uni<T> untilAvailable(Uni<T> statement) {
        return statement
                .onFailure(RefusedException::isUnavailable)
                .retry()
                .withBackOff(FIRST_DELAY, MAX_DELAY)
                .atMost(MAX_WAIT.dividedBy(MAX_DELAY))
                .onFailure(SetUpFaultException.class)
                .retry()
                .withBackOff(FIRST_DELAY, MAX_DELAY)
                .indefinitely();
    }
}
