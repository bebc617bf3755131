package dev.venire.grading.record;

/** How a request arrived. */
public enum Origin {
    /** In a call whose caller waits for it: alone, or in a group. */
    CALL,
    STREAM,
    /**
     * In a batch. It has no caller to retry it, so its grade is always stored, and waits for a database that is down.
     */
    BATCH;

    /** Bulk work queues for a provider behind the requests that a caller is waiting for. */
    public boolean isBulk() {
        return this != CALL;
    }
}
