package dev.venire.rubric.trace;

import com.google.common.primitives.Ints;
import dev.venire.v1.Usage;

/** Adds up calls, tokens and cost. If the cost of any part is unknown, so is the total cost. */
public final class UsageAccumulator {
    /** Costs are summed as whole picodollars, so that a total does not depend on the order of its parts. */
    private static final double PICODOLLARS_PER_DOLLAR = 1e12;

    private long calls;
    private long unfinishedCalls;
    private long cacheHits;
    private long inputTokens;
    private long outputTokens;
    private long cachedInputTokens;
    private long reasoningTokens;
    private long cacheWriteTokens;
    private long picodollars;
    private boolean costUnknown;

    /** Counts a call as it starts. Its cost is unknown until it finishes, because an abandoned call may be billed. */
    public synchronized void startCall() {
        calls++;
        unfinishedCalls++;
    }

    public synchronized void finishCall(Usage usage) {
        unfinishedCalls--;
        add(usage);
    }

    public synchronized void addCacheHit() {
        cacheHits++;
    }

    public synchronized void add(Usage usage) {
        calls += usage.getJudgeCalls();
        cacheHits += usage.getCacheHits();
        inputTokens += usage.getInputTokens();
        outputTokens += usage.getOutputTokens();
        cachedInputTokens += usage.getCachedInputTokens();
        reasoningTokens += usage.getReasoningTokens();
        cacheWriteTokens += usage.getCacheWriteTokens();
        picodollars += Math.round(usage.getCostUsd() * PICODOLLARS_PER_DOLLAR);
        costUnknown |= !usage.hasCostUsd();
    }

    public synchronized Usage total() {
        Usage.Builder usage = Usage.newBuilder()
                .setJudgeCalls(Ints.saturatedCast(calls))
                .setCacheHits(Ints.saturatedCast(cacheHits))
                .setInputTokens(Ints.saturatedCast(inputTokens))
                .setOutputTokens(Ints.saturatedCast(outputTokens))
                .setCachedInputTokens(Ints.saturatedCast(cachedInputTokens))
                .setCacheWriteTokens(Ints.saturatedCast(cacheWriteTokens))
                .setReasoningTokens(Ints.saturatedCast(reasoningTokens));
        return costUnknown || unfinishedCalls > 0
                ? usage.build()
                : usage.setCostUsd(picodollars / PICODOLLARS_PER_DOLLAR).build();
    }
}
