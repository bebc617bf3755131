package dev.venire.app.engine;

import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import org.jboss.logging.Logger;

/**
 * Handles failures that Mutiny cannot deliver, because their subscriber has just left or has already been given
 * another. Only those that show a bug are logged.
 */
final class DroppedFailureLogger {
    private static final Logger LOG = Logger.getLogger(DroppedFailureLogger.class);

    private DroppedFailureLogger() {}

    static void install() {
        Infrastructure.setDroppedExceptionHandler(DroppedFailureLogger::report);
    }

    private static void report(Throwable failure) {
        if (!(failure instanceof RefusedException
                || failure instanceof InvalidInputException
                || failure instanceof OverloadedException)) {
            LOG.error("Work that nobody waited for failed unexpectedly", failure);
        }
    }
}
