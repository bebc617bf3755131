package dev.venire.store.database;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jboss.logging.Logger;

/** Knows whether the database is up. It logs an outage once, and each error in a statement once a minute. */
public final class DatabaseHealth {
    private static final Logger LOG = Logger.getLogger(DatabaseHealth.class);
    private static final int MAX_REMEMBERED_ERRORS = 100;

    private final AtomicBoolean up = new AtomicBoolean(true);
    private final Cache<String, Boolean> recentlyLogged = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_REMEMBERED_ERRORS)
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();

    boolean isUp() {
        return up.get();
    }

    void answered() {
        if (!up.getAndSet(true)) {
            LOG.info("PostgreSQL is back");
        }
    }

    void failed(DatabaseFailure failure) {
        if (failure.isOutage()) {
            if (up.getAndSet(false)) {
                LOG.warnf("PostgreSQL cannot be used (%s)", failure.message());
            }
            return;
        }
        if (!failure.sqlState().isEmpty()) {
            answered();
        }
        if (recentlyLogged.asMap().putIfAbsent(failure.message(), true) == null) {
            LOG.logf(
                    failure.isPassing() ? Logger.Level.WARN : Logger.Level.ERROR,
                    "A statement for PostgreSQL failed%s: %s",
                    failure.sqlState().isEmpty() ? "" : " with SQLSTATE " + failure.sqlState(),
                    failure.message());
        }
    }
}
