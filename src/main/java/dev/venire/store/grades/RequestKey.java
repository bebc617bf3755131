package dev.venire.store.grades;

import dev.venire.support.auth.Caller;

/**
 * The key under which the attempts at one request are stored.
 *
 * @param batchId empty outside a batch
 * @param groupIndex the submission's index in its group, or {@link #NO_GROUP}
 */
public record RequestKey(Caller caller, String batchId, String requestId, int groupIndex) {
    public static final int NO_GROUP = -1;

    /** As the index in a look-up, this matches any submission of the group. */
    public static final int ANY_IN_GROUP = Integer.MAX_VALUE;
}
