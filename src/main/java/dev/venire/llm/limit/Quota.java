package dev.venire.llm.limit;

/** Requests and tokens per minute, and the pause that a provider has asked for. Times are in nanoseconds. */
interface Quota {
    /** A wait that no clock ends: the gate is woken when it is over. */
    long UNTIL_WOKEN = Long.MAX_VALUE;

    /** How long until a call of this many tokens may go. */
    long delay(int tokens, long now);

    void take(int tokens, long now);

    /** Corrects an estimate by the tokens that the call used beyond it, or short of it. */
    void settle(int extraTokens, long now);

    void pause(long nanos, long now);

    long pauseLeft(long now);
}
