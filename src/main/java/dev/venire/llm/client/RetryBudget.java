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

    /** Emits true when it is time to queue the call again, or false at once if its attempts are used up. */
    Uni<Boolean> awaitRetry(Attempt failed, Outcome.Fault fault) {
        boolean throttledAgain = fault.throttle() != null && ++throttles > 1;
        if (failed.isServerReplaced() && tryFreeRetry()) {
            return Uni.createFrom().item(true);
        } else if (failed.wasOneTooMany(fault) && tryFreeRetry()) {
            return backOff();
        } else if (throttledAgain && !inFlight.isEmpty() && tryFreeRetry()) {
            // Too few calls are throttled to lower the limit, yet the provider stays full. Our other calls fill it.
            return Uni.combine()
                    .all()
                    .unis(backOff(), inFlight.awaitFreedSlot())
                    .with((slept, freed) -> true);
        } else if (++usedAttempts >= provider.maxAttempts()) {
            return Uni.createFrom().item(false);
        }
        return backOff().invoke(() -> refundIfExplained(failed, fault));
    }

    /** The first faults of many come before there are enough of them to show the cause. */
    private void refundIfExplained(Attempt failed, Outcome.Fault fault) {
        if ((failed.isServerReplaced() || failed.wasOneTooMany(fault)) && tryFreeRetry()) {
            usedAttempts--;
        }
    }

    /** The delay doubles with each attempt. Jitter keeps calls that failed together from retrying together. */
    private Uni<Boolean> backOff() {
        double doubled = Math.scalb((double) provider.retryDelay().toMillis(), Math.max(0, usedAttempts - 1));
        double maxMillis = Math.min(doubled, (double) MAX_RETRY_DELAY.toMillis());
        long millis = (long) (maxMillis * ThreadLocalRandom.current().nextDouble(0.5, 1));
        return loop.sleep(Duration.ofMillis(millis)).replaceWith(true);
    }
}
