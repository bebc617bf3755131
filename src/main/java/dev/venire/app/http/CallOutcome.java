package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import io.grpc.Status;
import io.vertx.core.http.impl.HttpServerRequestInternal;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;

/**
 * How one call ends. Several things may go wrong with a call in turn, and only the first is reported. It is used on the
 * call's event loop.
 */
public abstract class CallOutcome {
    /**
     * A client's timer starts before the server's, and its timeout is rounded up when it is sent. So a client that
     * leaves this much before the deadline, and a hundredth of the timeout more, is taken to have reached it.
     */
    private static final Duration DEADLINE_TOLERANCE = Duration.ofMillis(100);

    private boolean failed;
    private boolean hasDeadline;
    private long deadline;

    /** Vert.x keeps it with the request, because it is made before the request has a {@link RoutingContext}. */
    public static CallOutcome of(RoutingContext call) {
        return (CallOutcome) requireNonNull(((HttpServerRequestInternal) call.request()).metric());
    }

    protected abstract void report(Status.Code code);

    public final void fail(Status.Code code) {
        if (!failed) {
            failed = true;
            report(code);
        }
    }

    public final boolean hasFailed() {
        return failed;
    }

    /** Notes the time that the client has allowed for the call, from now. */
    public final void setTimeout(Duration timeout) {
        hasDeadline = true;
        long millis = timeout.toMillis() - timeout.toMillis() / 100 - DEADLINE_TOLERANCE.toMillis();
        deadline = nowMillis() + millis;
    }

    /** A gRPC client resets its stream in the same way whether it has cancelled the call or reached its deadline. */
    public final void clientLeft() {
        fail(hasDeadline && nowMillis() >= deadline ? Status.Code.DEADLINE_EXCEEDED : Status.Code.CANCELLED);
    }

    private static long nowMillis() {
        return System.nanoTime() / 1_000_000;
    }
}
