package dev.venire.llm.fleet;

/**
 * Decides whether one server gets calls. It is left out at once if it cannot be reached or rejects the model or the
 * key, and otherwise after five failures in a row. From then on it gets one real call at a time as a probe, with a
 * pause between two, until it answers one. Servers agree on no route for health checks, and only a real call shows that
 * the model works.
 */
final class ServerHealth {

    /** The states, from best to worst. */
    enum State {
        UP,
        FAILING,
        UNREACHABLE
    }

    private static final int MAX_CONSECUTIVE_FAILURES = 5;

    private final long probeDelayNanos;
    private volatile State state = State.UP;
    private int consecutiveFailures;
    private long leftOutAt;
    private long probeAt;

    ServerHealth(long probeDelayNanos) {
        this.probeDelayNanos = probeDelayNanos;
    }

    long probeDelayNanos() {
        return probeDelayNanos;
    }

    State state() {
        return state;
    }

    boolean isUp() {
        return state == State.UP;
    }

    boolean isDueForProbe(long now) {
        return !isUp() && now - probeAt >= 0;
    }

    /** A server that is shutting down still answers its earlier calls, so those do not bring it back. */
    void recordAnswer(long sentAt) {
        if (isUp() || sentAt - leftOutAt > 0) {
            state = State.UP;
            consecutiveFailures = 0;
        }
    }

    void recordFailure(long now) {
        if (!isUp() || ++consecutiveFailures >= MAX_CONSECUTIVE_FAILURES) {
            leaveOut(State.FAILING, now);
        }
    }

    void leaveOut(State reason, long now) {
        if (isUp()) {
            leftOutAt = now;
        }
        probeAt = now + probeDelayNanos;
        state = reason;
    }
}
