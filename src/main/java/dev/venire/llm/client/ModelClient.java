package dev.venire.llm.client;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.RateLimits;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.JudgeQueue;
import dev.venire.llm.limit.PermitResult;
import dev.venire.llm.limit.ProviderScheduler;
import dev.venire.llm.limit.ProviderScheduler.Permit;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.v1.Failure.Kind;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls one judge's model. A call waits for a permit from the {@link ProviderScheduler}, is sent by the
 * {@link ModelTransport}, and is retried with back-off for as long as its fault is temporary and attempts remain.
 */
public final class ModelClient {
    private static final Duration MAX_RETRY_DELAY = Duration.ofSeconds(30);
    /**
     * The limit on how often a call is queued again without using up one of its {@code max-attempts}. That happens
     * after a wait for the circuit breaker, and after throttling that our own concurrency caused.
     */
    private static final int MAX_FREE_RETRIES = 20;
    /** The smallest prefix that Anthropic caches, on most of its models. */
    private static final int MIN_CACHEABLE_TOKENS = 1_024;

    private static final Outcome.Fault BREAKER_OPEN =
            Outcome.Fault.of(Kind.OUTAGE, "its circuit breaker is open, after most recent calls failed");
    private static final Outcome.Fault WAITED_TOO_LONG =
            Outcome.Fault.of(Kind.QUOTA, "the provider's limits allow no call within max-wait");

    private final JudgeSettings judge;
    private final Dialect dialect;
    private final ModelTransport transport;
    private final EventLoop loop;
    private final ProviderScheduler scheduler;
    private final JudgeQueue queue;
    private final ModelAvailability availability;
    private final UsageEstimator estimator;
    private final CallMetrics metrics;

    ModelClient(
            JudgeSettings judge,
            Dialect dialect,
            ModelTransport transport,
            EventLoop loop,
            ProviderScheduler scheduler,
            ModelAvailability availability,
            MeterRegistry meters) {
        this.judge = judge;
        this.dialect = dialect;
        this.transport = transport;
        this.loop = loop;
        this.scheduler = scheduler;
        this.queue = scheduler.addQueue(judge, availability::isUnavailable);
        this.availability = availability;
        this.estimator = new UsageEstimator(dialect, judge.price());
        this.metrics = new CallMetrics(meters, judge, availability.breaker());
    }

    /** Makes a call. Each attempt is added to {@code usage} as it happens, so a cancelled call is counted too. */
    public Uni<Outcome> call(ModelCall call, UsageAccumulator usage) {
        if (exceedsTokenLimit(call, judge.limits())
                || exceedsTokenLimit(call, judge.provider().limits())) {
            return Uni.createFrom().item(Outcome.Fault.of(Kind.TOO_LONG, "the prompt alone exceeds tokens-per-minute"));
        }
        Uni<Outcome> outcome = loop.runOnLoop(new RetryingCall(call, usage)::enqueue);
        // Calls that start together would each pay to write the prefix to the provider's cache, and none would read it.
        boolean worthCaching = dialect.usesExplicitCaching()
                && call.prefix().isReused()
                && call.prefix().estimatedTokens() >= MIN_CACHEABLE_TOKENS;
        return worthCaching ? call.prefix().afterFirstCall(this, outcome) : outcome;
    }

    private static boolean exceedsTokenLimit(ModelCall call, RateLimits limits) {
        return limits.tokensPerMinute() > 0 && UsageEstimator.estimateInputTokens(call) > limits.tokensPerMinute();
    }

    /** The state of one call across all its attempts. It is used only on the provider's event loop. */
    private final class RetryingCall {
        private final ModelCall call;
        private final UsageAccumulator usage;
        private final byte[][] body;
        private int attempts;
        private int freeRetries;
        private Outcome.@Nullable Fault lastFault;

        RetryingCall(ModelCall call, UsageAccumulator usage) {
            this.call = call;
            this.usage = usage;
            this.body = transport.encode(call);
        }

        Uni<Outcome> enqueue() {
            return scheduler.acquire(queue, estimator.permitRequest(call)).chain(result -> {
                if (result instanceof Permit permit) {
                    return attempt(permit);
                }
                return result == PermitResult.Denied.MODEL_UNAVAILABLE ? handleUnavailable() : giveUp(WAITED_TOO_LONG);
            });
        }

        private Uni<Outcome> attempt(Permit permit) {
            long start = System.nanoTime();
            int halvingsBefore = queue.halvings();
            Consumer<@Nullable Outcome> reportOutcome = availability.startAttempt(call.priority());
            usage.startCall();
            return transport
                    .send(body)
                    .onTermination()
                    .invoke((outcome, failure, cancelled) -> {
                        permit.release(outcome == null ? CallResult.CANCELLED : estimator.recordOutcome(call, outcome));
                        reportOutcome.accept(outcome);
                        metrics.record(outcome, System.nanoTime() - start);
                    })
                    .chain(outcome -> {
                        usage.finishCall(outcome.usage());
                        return outcome instanceof Outcome.Fault fault && fault.isRetryable() && call.retryAllowed()
                                ? retry(fault, halvingsBefore)
                                : Uni.createFrom().item(outcome);
                    });
        }

        private Uni<Outcome> retry(Outcome.Fault fault, int halvingsBefore) {
            lastFault = fault;
            boolean causedByOurConcurrency =
                    fault.retryAction() == RetryAction.SLOW_DOWN && queue.halvings() > halvingsBefore;
            boolean free = causedByOurConcurrency && ++freeRetries <= MAX_FREE_RETRIES;
            if (!free && ++attempts >= judge.provider().maxAttempts()) {
                return Uni.createFrom().item(fault);
            }
            return loop.sleep(backOff()).chain(this::enqueue);
        }

        /** Fails at once on a fatal error or the spending cap, and otherwise waits for the circuit breaker. */
        private Uni<Outcome> handleUnavailable() {
            Optional<Outcome.Fault> blockingFault = availability.blockingFault();
            if (blockingFault.isPresent()) {
                return Uni.createFrom().item(blockingFault.get());
            }
            // If the breaker is not the cause either, a latch has expired since the scheduler checked.
            ModelCircuitBreaker breaker = availability.breaker();
            Uni<Boolean> recovery = breaker.rejectsCalls()
                    ? breaker.awaitStateChange()
                    : Uni.createFrom().item(true);
            return recovery.chain(
                    mayRetry -> mayRetry && ++freeRetries <= MAX_FREE_RETRIES ? enqueue() : giveUp(BREAKER_OPEN));
        }

        /** Ends with the fault of the last attempt if there was one, because that is the more useful cause. */
        private Uni<Outcome> giveUp(Outcome.Fault fallback) {
            return Uni.createFrom().item(requireNonNullElse(lastFault, fallback));
        }

        /** The delay doubles with each attempt. Jitter keeps calls that failed together from retrying together. */
        private Duration backOff() {
            double doubled = Math.scalb((double) judge.provider().retryDelay().toMillis(), Math.max(0, attempts - 1));
            double maxMillis = Math.min(doubled, (double) MAX_RETRY_DELAY.toMillis());
            return Duration.ofMillis(
                    (long) (maxMillis * ThreadLocalRandom.current().nextDouble(0.5, 1)));
        }
    }
}
