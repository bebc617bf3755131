package dev.venire.llm.client;

import dev.venire.config.provider.ProviderSettings;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.client.InFlightAttempts.Attempt;
import dev.venire.support.concurrent.EventLoop;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Decides whether one call is tried again after a temporary fault, and when. A fault uses up one of its
 * {@code max-attempts}, unless Venire's own load or its choice of a server explains it.
 */
final class RetryBudget {

    private static final Duration MAX_RETRY_DELAY = Duration.ofSeconds(30);

    /** The limit on how often a call is queued again without using up an attempt. */
    private static final int MAX_FREE_RETRIES = 20;

    private final ProviderSettings provider;
    private final InFlightAttempts inFlight;
    private final EventLoop loop;
    private int usedAttempts;
    private int freeRetries;
    private int throttles;

    RetryBudget(ProviderSettings provider, InFlightAttempts inFlight, EventLoop loop) {
        this.provider = provider;
        this.inFlight = inFlight;
        this.loop = loop;
    }

    /** Takes one of the retries that use up no attempt, if any is left. */
    boolean tryFreeRetry() {
        return ++freeRetries <= MAX_FREE_RETRIES;
    }

    /** Emits true when it is time to queue the call again, or false if its attempts are used up. */
    Uni<Boolean> awaitRetry(Attempt failed, Outcome.Fault fault) {
        if (failed.isServerReplaced() && tryFreeRetry()) {
            return Uni.createFrom().item(true);
        } else if (failed.wasOneTooMany(fault) && tryFreeRetry()) {
            return backOff().replaceWith(true);
        }
        boolean isLast = usedAttempts + 1 >= provider.maxAttempts();
        int others = inFlight.count();
        boolean mayBeFullOfOurs = fault.throttle() != null && others > 0;
        throttles += fault.throttle() == null ? 0 : 1;
        if (throttles > 1 && mayBeFullOfOurs) {
            return backOff()
                    .chain(() -> awaitSlot(failed, others))
                    .map(wasBusy -> settle(wasBusy || isExplained(failed, fault)));
        } else if (isLast && !mayBeFullOfOurs && !inFlight.hasSeveralServers()) {
            return Uni.createFrom().item(false);
        }
        return backOff().map(slept -> settle(isExplained(failed, fault)));
    }

    /** The first faults of many come before there are enough of them to show the cause, so this is asked again. */
    private boolean isExplained(Attempt failed, Outcome.Fault fault) {
        return failed.isServerReplaced() || failed.wasOneTooMany(fault);
    }

    /** Uses up an attempt unless the retry is free, and returns whether there may be another. */
    private boolean settle(boolean free) {
        return (free && tryFreeRetry()) || ++usedAttempts < provider.maxAttempts();
    }

    /**
     * Serves a call that is throttled while too few others are to lower the limit. If our other calls still fill the
     * provider, it waits a while for one to end. It emits whether the provider was really working on them.
     */
    private Uni<Boolean> awaitSlot(Attempt failed, int others) {
        Uni<Void> freed = inFlight.count() < others ? Uni.createFrom().voidItem() : inFlight.awaitFreedSlot();
        return Uni.combine()
                .any()
                .of(
                        freed.map(done -> inFlight.hasReplySince(failed.sentAt())),
                        loop.sleep(doubledDelay(throttles)).replaceWith(true));
    }

    /** The delay doubles with each attempt. Jitter keeps calls that failed together from retrying together. */
    private Uni<Void> backOff() {
        long maxMillis = doubledDelay(usedAttempts).toMillis();
        return loop.sleep(Duration.ofMillis(
                (long) ((double) maxMillis * ThreadLocalRandom.current().nextDouble(0.5, 1))));
    }

    private Duration doubledDelay(int times) {
        double millis = Math.scalb((double) provider.retryDelay().toMillis(), times);
        return Duration.ofMillis((long) Math.min(millis, (double) MAX_RETRY_DELAY.toMillis()));
    }
}
