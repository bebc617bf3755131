package dev.venire.app.server;

import java.math.BigDecimal;
import java.time.Duration;
import org.jboss.logging.Logger;

/** The two log lines of a drain: what it waits for, and how it ended. */
final class DrainLog {
    private static final Logger LOG = Logger.getLogger(DrainLog.class);

    /** What a replica has open. */
    record Work(long calls, long streams, long batchItems) {
        static final Work NONE = new Work(0, 0, 0);
    }

    private final boolean quiet;

    private DrainLog(boolean quiet) {
        this.quiet = quiet;
    }

    /** A private server's log is its owner's too, so it does not mention a drain that has nothing to wait for. */
    static DrainLog start(Work open, Duration timeout, boolean privateServer) {
        DrainLog log = new DrainLog(privateServer && open.equals(Work.NONE));
        log.info(
                "Drain started: %s, %s and %s have up to %s to finish",
                count(open.calls(), "call"),
                count(open.streams(), "stream"),
                count(open.batchItems(), "batch item"),
                seconds(timeout));
        return log;
    }

    void finished(Duration elapsed) {
        info("Drain finished in %s", seconds(elapsed));
    }

    void timedOut(Duration elapsed, Work unfinished, boolean unstoredGrades, long unconfirmedConnections) {
        LOG.warnf(
                "Drain ran out of time after %s: cut off %s and %s, and handed back %s%s%s",
                seconds(elapsed),
                count(unfinished.calls(), "call"),
                count(unfinished.streams(), "stream"),
                count(unfinished.batchItems(), "batch item"),
                unstoredGrades ? "; some grades were not yet stored" : "",
                unconfirmedConnections == 0
                        ? ""
                        : "; answers may not have arrived on " + count(unconfirmedConnections, "connection"));
    }

    private void info(String format, Object... values) {
        if (!quiet) {
            LOG.infof(format, values);
        }
    }

    private static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    private static String seconds(Duration duration) {
        return BigDecimal.valueOf(duration.toMillis(), 3).stripTrailingZeros().toPlainString() + " s";
    }
}
