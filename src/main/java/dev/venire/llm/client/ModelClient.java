package dev.venire.llm.client;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.RateLimits;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.ProviderScheduler;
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

/** One judge's model at its provider. A call waits for its turn, and is tried again while that can help. */
public final class ModelClient {
    private static final Duration MAX_RETRY_DELAY = Duration.ofSeconds(30);
    /** Bounds a call's turns in the queue, with those that do not count as attempts. */
    private static final int MAX_FREE_TURNS = 20;
    /** Anthropic's smallest cacheable prefix, on most of its models. */
    private static final int MIN_CACHED_TOKENS = 1_024;

    private static final Outcome.Fault BREAKER_OPEN =
            Outcome.Fault.of(Kind.OUTAGE, "its circuit breaker is open, after most recent calls failed");
    private static final Outcome.Fault NO_TURN =
            Outcome.Fault.of(Kind.QUOTA, "the limits allow no call within max-wait");

    private final JudgeSettings judge;
    private final Dialect dialect;
    private final ModelTransport line;
    private final EventLoop loop;
    private final ProviderScheduler.Lane lane;
    private final ModelAvailability health;
    private final UsageEstimator forecast;
    private final CallMetrics meters;

    ModelClient(
            JudgeSettings judge,
            Dialect dialect,
            ModelTransport line,
            EventLoop loop,
            ProviderScheduler scheduler,
            ModelAvailability health,
            MeterRegistry registry) {
        this.judge = judge;
        this.dialect = dialect;
        this.line = line;
        this.loop = loop;
        this.lane = scheduler.lane(judge, health::vetoes);
        this.health = health;
        this.forecast = new UsageEstimator(dialect, judge.price());
        this.meters = new CallMetrics(registry, judge, health.breaker());
    }

    /** Each attempt goes on the bill as it happens, so that a cancelled call is accounted for too. */
    public Uni<Outcome> call(ModelCall call, UsageAccumulator usage) {
        if (exceeds(call, judge.limits()) || exceeds(call, judge.provider().limits())) {
            return Uni.createFrom()
                    .item(Outcome.Fault.of(Kind.TOO_LONG, "the prompt alone is more than tokens-per-minute"));
        }
        Uni<Outcome> outcome = loop.confine(new RetryingCall(call, usage)::queue);
        // Calls that start together would each pay to write the prefix, and none would get to read it.
        boolean worthCaching = dialect.cachesOnRequest()
                && call.prefix().isReused()
                && call.prefix().estimatedTokens() >= MIN_CACHED_TOKENS;
        return worthCaching ? call.prefix().afterFirstCall(this, outcome) : outcome;
    }

    private static boolean exceeds(ModelCall call, RateLimits limits) {
        return limits.tokensPerMinute() > 0 && UsageEstimator.estimate(call) > limits.tokensPerMinute();
    }

    /** One call, through all its attempts. */
    private final class RetryingCall {
        private final ModelCall call;
        private final UsageAccumulator usage;
        private final byte[][] body;
        private int attempts;
        private int freeTurns;
        private Outcome.@Nullable Fault lastFault;

        RetryingCall(ModelCall call, UsageAccumulator usage) {
            this.call = call;
            this.usage = usage;
            this.body = line.encode(call);
        }

        Uni<Outcome> queue() {
            return lane.await(forecast.claim(call)).chain(turn -> {
                if (turn instanceof ProviderScheduler.Permit pass) {
                    return attempt(pass);
                }
                return turn == ProviderScheduler.Denied.VETOED ? vetoed() : giveUp(NO_TURN);
            });
        }

        private Uni<Outcome> attempt(ProviderScheduler.Permit pass) {
            long start = System.nanoTime();
            int halvings = lane.halvings();
            Consumer<@Nullable Outcome> report = health.attempt(call.priority());
            usage.addCall();
            return line.attempt(body)
                    .onTermination()
                    .invoke((outcome, failure, cancelled) -> {
                        pass.handBack(outcome == null ? CallResult.ABANDONED : forecast.settle(call, outcome));
                        report.accept(outcome);
                        meters.record(outcome, System.nanoTime() - start);
                    })
                    .chain(outcome -> {
                        usage.settleCall(outcome.usage());
                        return outcome instanceof Outcome.Fault fault && fault.mayPass() && call.retry()
                                ? retry(fault, fault.remedy() == RetryAction.SLOW_DOWN && lane.halvings() > halvings)
                                : Uni.createFrom().item(outcome);
                    });
        }

        private Uni<Outcome> retry(Outcome.Fault fault, boolean ourOwnDoing) {
            lastFault = fault;
            if (!(ourOwnDoing && ++freeTurns <= MAX_FREE_TURNS)
                    && ++attempts >= judge.provider().maxAttempts()) {
                return Uni.createFrom().item(fault);
            }
            return loop.sleep(backOff()).chain(this::queue);
        }

        private Uni<Outcome> vetoed() {
            Optional<Outcome.Fault> obstacle = health.obstacle();
            if (obstacle.isPresent()) {
                return Uni.createFrom().item(obstacle.get());
            }
            // A lockout may have run out since the gate looked.
            return (health.breaker().isShut()
                            ? health.breaker().news()
                            : Uni.createFrom().item(true))
                    .chain(hopeful -> hopeful && ++freeTurns <= MAX_FREE_TURNS ? queue() : giveUp(BREAKER_OPEN));
        }

        /** What the provider itself last said is the more useful cause. */
        private Uni<Outcome> giveUp(Outcome.Fault otherwise) {
            return Uni.createFrom().item(requireNonNullElse(lastFault, otherwise));
        }

        /** Doubles with each attempt, with jitter so that calls that failed together do not come back together. */
        private Duration backOff() {
            double doubled = Math.scalb((double) judge.provider().retryDelay().toMillis(), Math.max(0, attempts - 1));
            double longest = Math.min(doubled, (double) MAX_RETRY_DELAY.toMillis());
            return Duration.ofMillis(
                    (long) (longest * ThreadLocalRandom.current().nextDouble(0.5, 1)));
        }
    }
}
