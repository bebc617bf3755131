package dev.venire.llm.adaptive;

/** The figures of some consecutive replies from one server. All times are in nanoseconds. */
final class LatencyWindow {

    private static final int MIN_REPLIES = 8;
    private static final int EXTRA_REPLIES = 16;

    private int replies;
    private int timeouts;
    private int peakInFlight;
    private long firstReplyAt;
    private double totalLatency;
    private long totalOverlap;
    private long leastDelay = Long.MAX_VALUE;

    /**
     * Adds a reply.
     *
     * @param delay the part of the latency that the call's size does not explain
     * @param overlap the replies that the server gave while the call was in flight, including its own
     */
    void addReply(long latency, long delay, long overlap, int inFlight, long now) {
        if (replies++ == 0) {
            firstReplyAt = now;
        }
        totalLatency += (double) latency;
        totalOverlap += overlap;
        leastDelay = Math.min(leastDelay, delay);
        peakInFlight = Math.max(peakInFlight, inFlight);
    }

    void addTimeout(int inFlight) {
        timeouts++;
        peakInFlight = Math.max(peakInFlight, inFlight);
    }

    /**
     * A window holds more replies than there were calls in flight, so that a pause which delays all of those once does
     * not look like a queue. With a slow server it ends sooner, after the given time.
     */
    boolean isComplete(long maxNanos, long now) {
        return replies >= peakInFlight + peakInFlight / 4 + EXTRA_REPLIES
                || (replies >= MIN_REPLIES && now - firstReplyAt >= maxNanos);
    }

    /** Whether a good part of the calls in flight have timed out, and fewer were answered. */
    boolean isMostlyTimeouts() {
        return timeouts > replies && timeouts >= Math.max(2, peakInFlight / 4);
    }

    int peakInFlight() {
        return peakInFlight;
    }

    double meanLatency() {
        return totalLatency / replies;
    }

    /** A queue delays every call, and chance delays only some. So the least delay is the wait in the queue. */
    double queueTime() {
        return (double) leastDelay;
    }

    double serviceTime() {
        return meanLatency() - queueTime();
    }

    /** Replies per nanosecond. Counting them over each call's life leaves out the times when no call was in flight. */
    double throughput() {
        return (double) totalOverlap / totalLatency;
    }
}
