package dev.venire.app.engine;

import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import org.jboss.logging.Logger;

/** Failures that come just as their caller leaves, or is given another. Only one that shows a fault of ours is logged. */
final class DroppedFailureLogger {
    private static final Logger LOG = Logger.getLogger(DroppedFailureLogger.class);

    private DroppedFailureLogger() {}

    static void watch() {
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
