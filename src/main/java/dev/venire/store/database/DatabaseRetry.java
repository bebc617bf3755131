package dev.venire.store.database;

import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.Uni;
import java.time.Duration;

/** For work that no caller is waiting on, which sits out a restart of the database instead of failing. */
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
