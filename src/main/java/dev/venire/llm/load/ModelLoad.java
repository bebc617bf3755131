package dev.venire.llm.load;

/**
 * One model's calls at one moment.
 *
 * @param slots how many of them this replica may have in flight
 * @param calls all that were in flight, queued or delayed
 * @param sendable those in flight, and those that lacked only a slot
 * @param isHeldBack whether its queue waited for a limit that all replicas share
 */
public record ModelLoad(
        ModelActivity activity, long sampledAt, int slots, int calls, double sendable, boolean isHeldBack) {

    /**
     * The calls that more replicas would have finished sooner. A model that hangs fills its slots just as a slow one
     * does, and only a reply tells them apart. So this is 0 until the model has replied to something after the sample.
     */
    public double scalableCalls() {
        return activity.hasRepliedSince(sampledAt) ? sendable : 0;
    }
}
