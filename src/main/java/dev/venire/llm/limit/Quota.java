package dev.venire.llm.limit;

/**
 * Tracks the limits on requests and tokens per minute, and any pause that the provider has asked for. All times are in
 * nanoseconds.
 */
interface Quota {
    /** A delay of unknown length. No timer is set for it: the scheduler is woken when the wait is over. */
    long UNTIL_WOKEN = Long.MAX_VALUE;

    /** How long until a call of this many tokens may be sent. */
    long delay(int tokens, long now);

    /** The time that a call of this many tokens takes up of this replica's equal share, or 0 if there is no limit. */
    long nanosOfShare(int tokens);

    /** Charges the quota for one call and its estimated tokens. */
    void take(int tokens, long now);

    /** Corrects an estimate after the call. The number is negative if the call used fewer tokens than estimated. */
    void adjustTokens(int extraTokens, long now);

    /** Holds back all calls for this long, unless a longer pause is already in effect. */
    void pause(long nanos, long now);

    long pauseLeft(long now);
}
