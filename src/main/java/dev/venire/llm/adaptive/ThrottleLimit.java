package dev.venire.llm.adaptive;

import java.time.Duration;

/**
 * Computes how many calls may be in flight, up to a configured maximum, from the calls that a server throttles.
 *
 * <p>A full server throttles every call that takes the place of a throttled one, so the throttled fraction soars. From
 * then on each throttled call takes its slot with it, and within one round trip the limit is the number of calls that
 * the server kept. Stray throttles never reach that fraction, and leave the limit alone.
 *
 * <p>The limit grows after a round of as many replies as the limit itself, by a step that doubles each time. If there
 * was no throttling before an increase, the first throttle undoes it, and the next one waits twice as many rounds.
 * After a throttle the limit does not grow for ten times the pause that the server asked for, up to 20 seconds.
 *
 * <p>Halving, as in AIMD (additive increase, multiplicative decrease), does worse: it leaves up to half of a server
 * idle, and stray throttles keep it there.
 */
public final class ThrottleLimit implements Capacity {

    private static final double OVERLOAD_FRACTION = 0.2;

    /** The weight that the moving average of throttled calls keeps when a call is added. */
    private static final double DECAY = 0.98;

    private static final int FIRST_STEP_DIVISOR = 8;
    private static final int MAX_ROUNDS_PER_INCREASE = 8;
    private static final int HOLD_PER_PAUSE = 10;
    private static final long MAX_HOLD_NANOS = Duration.ofSeconds(20).toNanos();

    private final int maxLimit;
    private volatile int limit;
    private double throttledFraction;

    private long repliesInRound;
    private boolean throttledInRound;
    private int roundsPerIncrease = 1;
    private int lastStep;
    private int limitAfterUndo;

    private long holdUntil;
    private long changedAt;
    private long undoneAt;
    private long foundTooHighAt;

    public ThrottleLimit(int maxLimit, long now) {
        this.maxLimit = maxLimit;
        this.limit = maxLimit;
        this.limitAfterUndo = maxLimit;
        this.holdUntil = now;
        this.changedAt = now;
        this.undoneAt = now;
        this.foundTooHighAt = now;
    }

    @Override
    public int limit() {
        return limit;
    }

    @Override
    public boolean hasRoom(int inFlight) {
        return inFlight < limit;
    }

    /** Whether many calls are throttled although none is left in flight, so that only a pause can help. */
    public boolean needsPause(int inFlight) {
        return inFlight == 0 && isOverloaded();
    }

    /** Whether the limit has proved too high since this time, which explains the throttling of a call sent then. */
    public boolean wasTooHighSince(long time) {
        return foundTooHighAt - time > 0;
    }

    public void onReply(long now) {
        throttledFraction *= DECAY;
        if (++repliesInRound >= (long) limit * roundsPerIncrease && now - holdUntil >= 0) {
            increase(now);
        }
    }

    /**
     * Records a throttled call.
     *
     * @param inFlightWhenSent the calls in flight when it was sent, including itself
     * @param inFlight the calls in flight now, without it
     * @param pauseNanos how long the server asked all calls to wait
     */
    public void onThrottle(
            Throttle throttle, long sentAt, int inFlightWhenSent, int inFlight, long pauseNanos, long now) {
        throttledFraction = throttledFraction * DECAY + throttle.weight() * (1 - DECAY);
        throttledInRound = true;
        holdUntil = now + Math.min(HOLD_PER_PAUSE * pauseNanos, MAX_HOLD_NANOS);

        int peakInFlight = Math.max(inFlightWhenSent, inFlight + 1);
        // Concurrency did not throttle a call that was alone, and an undo has dealt with the calls sent before it.
        if (peakInFlight == 1 || limit == 1 || undoneAt - sentAt > 0) {
            return;
        }
        if (limit > limitAfterUndo) {
            roundsPerIncrease = Math.min(MAX_ROUNDS_PER_INCREASE, 2 * roundsPerIncrease);
            undoneAt = now;
            foundTooHighAt = now;
            settleAt(limitAfterUndo, now);
        } else if (isOverloaded()) {
            foundTooHighAt = now;
            settleAt(inFlight < limit ? Math.min(limit, peakInFlight) - 1 : limit, now);
        } else if (pauseNanos > 0 && sentAt - changedAt >= 0) {
            // A pause stops every call, so even rare throttles that ask for one are worth avoiding.
            settleAt(limit - 1, now);
        }
    }

    /** Forgets the throttling so far, when it has turned out to have another cause than load. */
    public void reset(long now) {
        throttledFraction = 0;
        roundsPerIncrease = 1;
        undoneAt = now;
        settleAt(maxLimit, now);
    }

    private boolean isOverloaded() {
        return throttledFraction > OVERLOAD_FRACTION;
    }

    private void increase(long now) {
        if (lastStep > 0) {
            roundsPerIncrease = 1;
        }
        long step = lastStep == 0 ? Math.max(1, limit / FIRST_STEP_DIVISOR) : Math.min(limit, 2L * lastStep);
        int raised = (int) Math.min(maxLimit, limit + step);
        lastStep = (int) step;
        limitAfterUndo = throttledInRound ? raised : limit;
        startRound(raised, now);
    }

    private void settleAt(int newLimit, long now) {
        lastStep = 0;
        limitAfterUndo = newLimit;
        startRound(newLimit, now);
    }

    private void startRound(int newLimit, long now) {
        limit = newLimit;
        changedAt = now;
        repliesInRound = 0;
        throttledInRound = false;
    }
}
