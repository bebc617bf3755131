package dev.venire.llm.adaptive;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Computes how many calls may be in flight to a server that takes every call, and only gets slower.
 *
 * <p>When calls wait more than twice as long as they are served, the limit falls toward throughput × 2 × service time.
 * By Little's law that keeps the server busy, with one round of calls in its queue. When they hardly wait, it doubles.
 *
 * <p>Every such decrease is a trial, which is undone if it costs throughput. A GPU gets slower for each call as its
 * batch grows, yet serves more calls, and a provider may be slow for reasons of its own. Limits that look at latency
 * alone (Vegas, Gradient2) starve both, and they also take long answers for a queue.
 *
 * <p>A server that shares its time among all calls may let all of them time out. That halves the limit too.
 */
public final class LatencyLimit {

    /** What is known of a call from the moment when it was sent. */
    public record Sent(long at, long repliesBefore) {}

    /** A decrease that stands only if the next window reaches this throughput. */
    private record Trial(int previousLimit, double minThroughput) {}

    /** Shorter waits than this do no harm, and may be in Venire's own event loop. */
    private static final long MIN_TOLERATED_WAIT_NANOS = Duration.ofMillis(100).toNanos();

    private static final long MAX_WINDOW_NANOS = Duration.ofSeconds(5).toNanos();

    /** The part of its throughput that a server must keep in a trial. Less will do if calls are near their timeout. */
    private static final double KEPT_THROUGHPUT = 0.9;

    private static final double KEPT_THROUGHPUT_NEAR_TIMEOUT = 0.7;

    /** A limit that has stood for this many windows is raised, in case the server can do more by now. */
    private static final int MAX_STEADY_WINDOWS = 16;

    private static final int MAX_WINDOWS_BETWEEN_TRIALS = 128;

    /** A server that answers nothing may hang. A lower limit than this would only delay finding that out. */
    private static final int MIN_LIMIT_WITHOUT_REPLIES = 8;

    private final int maxLimit;
    private final long timeoutNanos;
    private final Map<String, LatencyBaseline> baselines = new HashMap<>();

    private volatile int limit;
    private LatencyWindow window = new LatencyWindow();
    private @Nullable Trial trial;
    private int steadyWindows;
    private int windowsBetweenTrials;

    private long replies;
    private long changedAt;
    private long repliesAtChange = -1;
    private long timedOutAt;
    private long repliesAtTimeouts = Long.MAX_VALUE;

    public LatencyLimit(int maxLimit, Duration timeout, long now) {
        this.maxLimit = maxLimit;
        this.timeoutNanos = timeout.toNanos();
        this.limit = maxLimit;
        this.changedAt = now;
        this.timedOutAt = now;
    }

    /** The concurrency limit. It may be read on any thread. */
    public int limit() {
        return limit;
    }

    /** Whether timeouts have lowered the limit since this time, which explains the timeout of a call sent then. */
    public boolean wasTooHighSince(long time) {
        return timedOutAt - time > 0;
    }

    public Sent onSend(long now) {
        return new Sent(now, replies);
    }

    /** Records a reply. The calls in flight include this one. */
    public void onReply(Sent sent, String model, int inputTokens, int outputTokens, int inFlight, long now) {
        replies++;
        long latency = Math.max(1, now - sent.at());
        long needed = baselines
                .computeIfAbsent(model, unused -> new LatencyBaseline())
                .record(inputTokens, outputTokens, latency);
        // Only a call sent after a change, and after the rush that an increase lets in, shows the change's effect.
        if (sent.repliesBefore() > repliesAtChange) {
            window.addReply(latency, latency - needed, replies - sent.repliesBefore(), inFlight, now);
            if (window.isComplete(Math.min(MAX_WINDOW_NANOS, timeoutNanos / 8), now)) {
                endWindow(now);
            }
        }
    }

    /** Records a timeout. The calls in flight include this one. */
    public void onTimeout(Sent sent, int inFlight, long now) {
        if (sent.at() - changedAt < 0) {
            return;
        }
        window.addTimeout(inFlight);
        int half = Math.min(limit, window.peakInFlight()) / 2;
        boolean answersSomeCalls = replies > repliesAtTimeouts && window.peakInFlight() >= limit;
        if (window.isMostlyTimeouts() && half >= (answersSomeCalls ? 1 : MIN_LIMIT_WITHOUT_REPLIES)) {
            trial = null;
            timedOutAt = now;
            repliesAtTimeouts = replies;
            changeTo(half, now);
        }
    }

    private void endWindow(long now) {
        LatencyWindow ended = window;
        Trial endedTrial = trial;
        window = new LatencyWindow();
        trial = null;
        steadyWindows++;

        double toleratedWait =
                Math.max(ended.serviceTime(), (double) Math.min(MIN_TOLERATED_WAIT_NANOS, timeoutNanos / 16));
        boolean nearTimeout = ended.meanLatency() > timeoutNanos / 4.0;
        if (endedTrial != null && ended.throughput() < endedTrial.minThroughput()) {
            undo(endedTrial, now);
        } else if (ended.queueTime() > 2 * toleratedWait) {
            startTrial(ended, toleratedWait, nearTimeout, now);
        } else if (limit < maxLimit && (ended.queueTime() < toleratedWait / 3 || steadyWindows > MAX_STEADY_WINDOWS)) {
            changeTo((int) Math.min(maxLimit, (long) limit + Math.max(1, nearTimeout ? limit / 4 : limit)), now);
        }
    }

    private void startTrial(LatencyWindow ended, double toleratedWait, boolean nearTimeout, long now) {
        int used = Math.min(limit, ended.peakInFlight());
        int enough = (int) Math.ceil(ended.throughput() * (ended.serviceTime() + toleratedWait)) + 1;
        // A wrong guess costs throughput, so a trial only halves the limit, or does what it takes to avoid timeouts.
        int lower = Math.max(enough, nearTimeout ? (int) (ended.throughput() * (double) timeoutNanos / 8) : used / 2);
        if (lower < used && (nearTimeout || steadyWindows > windowsBetweenTrials)) {
            double kept = nearTimeout ? KEPT_THROUGHPUT_NEAR_TIMEOUT : KEPT_THROUGHPUT;
            trial = new Trial(limit, kept * ended.throughput());
            changeTo(lower, now);
        }
    }

    /** The delay was no queue of ours, so it is part of what calls need from now on. */
    private void undo(Trial failed, long now) {
        baselines.clear();
        windowsBetweenTrials = Math.min(MAX_WINDOWS_BETWEEN_TRIALS, 2 * windowsBetweenTrials + 4);
        changeTo(failed.previousLimit(), now);
    }

    private void changeTo(int newLimit, long now) {
        limit = newLimit;
        window = new LatencyWindow();
        steadyWindows = 0;
        changedAt = now;
        repliesAtChange = replies;
    }
}
