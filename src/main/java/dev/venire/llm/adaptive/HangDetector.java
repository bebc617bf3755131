package dev.venire.llm.adaptive;

import org.jspecify.annotations.Nullable;

/**
 * Notices a server or a model that hangs, when time budgets cancel all of its calls before they can time out. One
 * cancelled call shows nothing, since its caller may have been in a hurry. A long run of them with no answer does.
 */
public final class HangDetector {

    private final long maxSilenceNanos;
    private long lastAnswerAt;

    /** When the first call was sent that has been cancelled since the last answer. */
    private @Nullable Long silentSince;

    public HangDetector(long maxSilenceNanos, long now) {
        this.maxSilenceNanos = maxSilenceNanos;
        this.lastAnswerAt = now;
    }

    public void onAnswer(long now) {
        lastAnswerAt = now;
        silentSince = null;
    }

    public boolean hasAnsweredSince(long time) {
        return lastAnswerAt - time > 0;
    }

    /** Records a cancelled call, and returns whether it should count as a timeout. */
    public boolean onCancelled(long sentAt, long now) {
        if (hasAnsweredSince(sentAt)) {
            return false;
        } else if (silentSince == null) {
            silentSince = sentAt;
        }
        return now - silentSince >= maxSilenceNanos;
    }
}
