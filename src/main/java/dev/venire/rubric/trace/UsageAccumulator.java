package dev.venire.rubric.trace;

import com.google.common.primitives.Ints;
import dev.venire.v1.Usage;

/** Adds up calls, tokens and money. Once any part has an unknown cost, so has the whole. */
public final class UsageAccumulator {
    /** Costs are summed as whole picodollars, so that a total does not depend on the order of its parts. */
    private static final double PICODOLLARS = 1e12;

    private long calls;
    private long openCalls;
    private long cacheHits;
    private long inputTokens;
    private long outputTokens;
    private long cachedInputTokens;
    private long reasoningTokens;
    private long cacheWriteTokens;
    private long cost;
    private boolean costUnknown;

    /** Until it is settled, a call's cost is unknown: one that is abandoned may well be billed. */
    public synchronized void addCall() {
        calls++;
        openCalls++;
    }

    public synchronized void settleCall(Usage usage) {
        openCalls--;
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
        cost += Math.round(usage.getCostUsd() * PICODOLLARS);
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
        return costUnknown || openCalls > 0
                ? usage.build()
                : usage.setCostUsd(cost / PICODOLLARS).build();
    }
}
