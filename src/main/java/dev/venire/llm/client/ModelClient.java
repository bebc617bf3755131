package dev.venire.llm.client;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.RateLimits;
import dev.venire.llm.call.FaultDetail.Overflow;
import dev.venire.llm.call.FaultDetail.Unsupported;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.client.InFlightAttempts.Attempt;
import dev.venire.llm.client.ModelCircuitBreaker.Ticket;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.fleet.Fleet;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.JudgeQueue;
import dev.venire.llm.limit.PermitResult;
import dev.venire.llm.limit.Priority;
import dev.venire.llm.limit.ProviderScheduler;
import dev.venire.llm.limit.ProviderScheduler.Permit;
import dev.venire.llm.resend.FormNegotiator;
import dev.venire.llm.resend.OutputCapFitter;
import dev.venire.llm.resend.UnhonouredSettingsLog;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.v1.Failure.Kind;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Calls one judge's model. A call waits for a permit from the {@link ProviderScheduler}, gets a server from the
 * {@link Fleet}, is sent by the {@link ModelTransport}, and is retried for as long as its fault is temporary and its
 * {@link RetryBudget} lasts. A call whose output cap does not fit beside its prompt is sent again with a smaller one.
 */
public final class ModelClient {
    private static final Logger LOG = Logger.getLogger(ModelClient.class);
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
    private final Fleet fleet;
    private final InFlightAttempts inFlight;
    private final OutageDetector outages;
    private final JudgeQueue queue;
    private final ModelAvailability availability;
    private final UsageEstimator estimator;
    private final CallMetrics metrics;
    private final OutputCapFitter capFitter;
    private final FormNegotiator forms;
    private boolean loggedSmallerCap;

    ModelClient(
            JudgeSettings judge,
            Dialect dialect,
            ModelTransport transport,
            Provider.Dispatch dispatch,
            ModelAvailability availability,
            MeterRegistry meters) {
        this.judge = judge;
        this.dialect = dialect;
        this.transport = transport;
        this.loop = dispatch.loop();
        this.scheduler = dispatch.scheduler();
        this.fleet = dispatch.fleet();
        this.inFlight = dispatch.inFlight();
        this.outages = new OutageDetector(inFlight, judge.provider().timeout());
        this.queue = scheduler.addQueue(judge, availability::isUnavailable);
        this.availability = availability;
        this.estimator = new UsageEstimator(dialect, judge.price());
        this.metrics = new CallMetrics(meters, judge, availability.breaker());
        this.capFitter = new OutputCapFitter(dialect.reservedOutputTokens() + OutputCapFitter.MIN_REPLY_TOKENS);
        this.forms = new FormNegotiator(transport::encode, capFitter.minCap(), new UnhonouredSettingsLog(judge));
    }

    /** Makes a call. Each attempt is added to {@code usage} as it happens, so a cancelled call is counted too. */
    public Uni<Outcome> call(ModelCall call, UsageAccumulator usage) {
        if (exceedsTokensPerMinute(call)) {
            return Uni.createFrom().item(Outcome.Fault.of(Kind.TOO_LONG, "the prompt alone exceeds tokens-per-minute"));
        }
        Uni<Outcome> outcome = loop.runOnLoop(new RetryingCall(call, usage)::enqueue);
        // Calls that start together would each pay to write the prefix to the provider's cache, and none would read it.
        boolean worthCaching = dialect.usesExplicitCaching()
                && call.prefix().isReused()
                && call.prefix().estimatedTokens() >= MIN_CACHEABLE_TOKENS;
        return worthCaching ? call.prefix().afterFirstCall(this, outcome) : outcome;
    }

    /** Whether no server takes a connection, which no prompt can cause. */
    public boolean isUnreachable() {
        return fleet.isUnreachable();
    }

    /** Counts a denial toward locking the model out, once it is known that no submission provoked it. */
    public void confirmDenial(Outcome.Fault fault, Priority priority) {
        loop.execute(() -> availability.modelLatch().recordFailure(fault, priority.gradeNumber()));
    }

    /** The smallest output cap with which the model can still reply. */
    public int minOutputTokens() {
        return capFitter.minCap();
    }

    /** Whether the prompt is larger than a whole minute's quota, so that the call is never sent. */
    public boolean exceedsTokensPerMinute(ModelCall call) {
        return exceedsTokenLimit(call, judge.limits())
                || exceedsTokenLimit(call, judge.provider().limits());
    }

    private static boolean exceedsTokenLimit(ModelCall call, RateLimits limits) {
        return limits.tokensPerMinute() > 0 && call.estimatedInputTokens() > limits.tokensPerMinute();
    }

    /** The state of one call across all its attempts. It is used only on the provider's event loop. */
    private final class RetryingCall {
        private final UsageAccumulator usage;
        private ModelCall call;
        private byte[][] body;
        private List<Overflow> overflows = List.of();
        private final RetryBudget retries = new RetryBudget(judge.provider(), inFlight, loop);
        private @Nullable Attempt failedAttempt;
        private Outcome.@Nullable Fault lastFault;

        RetryingCall(ModelCall call, UsageAccumulator usage) {
            this.call = call;
            this.usage = usage;
            this.body = transport.encode(call);
        }

        Uni<Outcome> enqueue() {
            fleet.start();
            return scheduler.acquire(queue, estimator.permitRequest(call)).chain(result -> {
                if (result instanceof Permit permit) {
                    return attempt(permit);
                }
                return result == PermitResult.Denied.MODEL_UNAVAILABLE ? handleUnavailable() : giveUp(WAITED_TOO_LONG);
            });
        }

        private Uni<Outcome> attempt(Permit permit) {
            if (forms.isOutdated(call)) {
                call = call.withForm(forms.form());
                body = transport.encode(call);
            }
            Ticket ticket = availability.breaker().startAttempt();
            Attempt attempt = inFlight.start(permit, call, judge.model(), failedAttempt, ticket.isProbe());
            usage.startCall();
            return Uni.createFrom()
                    .deferred(() -> transport.send(attempt.serverCall(), body))
                    .onTermination()
                    .invoke((outcome, failure, cancelled) -> finish(attempt, ticket, outcome))
                    .chain(outcome -> {
                        usage.finishCall(outcome.usage());
                        if (outcome instanceof Outcome.Reply reply) {
                            forms.recordReply(call, reply);
                            queue.activity().onReply(System.nanoTime());
                        }
                        return outcome instanceof Outcome.Fault fault
                                ? recover(attempt, attempt.namingServer(fault))
                                : Uni.createFrom().item(outcome);
                    });
        }

        /** Tells all that learn from an attempt of its outcome, which is null if the attempt was cancelled. */
        private void finish(Attempt attempt, Ticket ticket, @Nullable Outcome outcome) {
            long now = System.nanoTime();
            attempt.finish(
                    outcome, outcome == null ? CallResult.CANCELLED : estimator.recordOutcome(call, outcome), now);
            availability.breaker().finishAttempt(ticket, outages.weigh(attempt, outcome, failedAttempt, ticket, now));
            if (!attempt.isServerReplaced()) {
                availability.updateLatches(outcome, call.priority());
            }
            metrics.record(outcome, now - attempt.sentAt());
        }

        private Uni<Outcome> recover(Attempt attempt, Outcome.Fault fault) {
            if (fault.detail() instanceof Overflow overflow) {
                return retryWithSmallerCap(fault, overflow);
            } else if (fault.detail() instanceof Unsupported rejection) {
                return forms.adapt(call, rejection, probe -> call(probe, usage))
                        .chain(changed -> changed ? enqueue() : Uni.createFrom().item(fault));
            }
            // To take a call from a server that cannot be used to one that can is no retry.
            boolean mayFailOver = fault.disqualifiesServer() && attempt.isServerReplaced();
            return mayFailOver || (fault.isRetryable() && call.retryAllowed())
                    ? retry(attempt, fault)
                    : Uni.createFrom().item(fault);
        }

        /** A cap only truncates, so a whole reply under the smaller one is as good as any, and may be cached. */
        private Uni<Outcome> retryWithSmallerCap(Outcome.Fault fault, Overflow overflow) {
            OptionalInt cap = capFitter.nextCap(call.maxOutputTokens(), overflow, overflows);
            if (judge.hasFixedOutputCap() && capFitter.leavesRoom(overflow)) {
                return Uni.createFrom()
                        .item(Outcome.Fault.of(
                                Kind.BAD_CALL, "the output cap in extra-body cannot be lowered: " + fault.message()));
            } else if (cap.isEmpty() || judge.hasFixedOutputCap()) {
                return Uni.createFrom().item(fault);
            }
            if (!loggedSmallerCap && call.maxOutputTokens() == judge.maxOutputTokens()) {
                loggedSmallerCap = true;
                LOG.warnf(
                        "Judge %s has no room for its max-output-tokens, so such calls are sent again with fewer.",
                        judge.name());
            }
            overflows = Stream.concat(overflows.stream(), Stream.of(overflow)).toList();
            call = call.withMaxOutputTokens(cap.getAsInt());
            body = transport.encode(call);
            return enqueue();
        }

        private Uni<Outcome> retry(Attempt attempt, Outcome.Fault fault) {
            failedAttempt = attempt;
            lastFault = fault;
            return queue.activity()
                    .countAsDelayed(retries.awaitRetry(attempt, fault))
                    .chain(again -> again ? enqueue() : giveUp(fault));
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
                    ? queue.activity().countAsDelayed(breaker.awaitStateChange())
                    : Uni.createFrom().item(true);
            return recovery.chain(mayRetry -> mayRetry && retries.tryFreeRetry() ? enqueue() : giveUp(BREAKER_OPEN));
        }

        /** Ends with the fault of the last attempt if there was one, because that is the more useful cause. */
        private Uni<Outcome> giveUp(Outcome.Fault fallback) {
            return Uni.createFrom().item(requireNonNullElse(lastFault, fallback));
        }
    }
}
