package dev.venire.support.concurrent;

import java.time.Duration;

/** The process is at its admission limit. The same request can be sent again later. */
public final class OverloadedException extends RuntimeException {
    public static final Duration RETRY_AFTER = Duration.ofSeconds(1);

    private static final long serialVersionUID = 1L;

    public OverloadedException() {
        super("the server is at its admission limit; try again in 1 s", null, false, false);
    }
}
