package dev.venire.store.database;

import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.Uni;
import java.time.Duration;

/** Retries a statement while the database is down. It is for background work, which has no caller to retry it. */
public final class DatabaseRetry {
    private static final Duration MAX_WAIT = Duration.ofMinutes(10);

    private DatabaseRetry() {}

    public static <T> Uni<T> untilAvailable(Uni<T> statement) {
        return statement
                .onFailure(RefusedException::isUnavailable)
                .retry()
                .withBackOff(Duration.ofMillis(200), Duration.ofSeconds(2))
                .atMost(MAX_WAIT.toSeconds() / 2);
    }
}
