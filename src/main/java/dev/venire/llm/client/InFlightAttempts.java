package dev.venire.llm.client;

import dev.venire.config.provider.ProviderSettings;
import dev.venire.llm.adaptive.Throttle;
import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.fleet.Fleet;
import dev.venire.llm.fleet.Server;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.ModelLimits;
import dev.venire.llm.limit.ProviderScheduler;
import dev.venire.llm.limit.ProviderScheduler.Permit;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The attempts that are in flight to one provider. It gives each a server, and passes each outcome to the limit that
 * should react to it: the server's, or the model's own. It is used only on the provider's event loop.
 */
final class InFlightAttempts {

    private final Fleet fleet;
    private final ProviderScheduler scheduler;
    private final long defaultPauseNanos;
    private final boolean hasSeveralUrls;
    private final Set<UniEmitter<? super Void>> waitingForSlot = new LinkedHashSet<>();
    private long lastReplyAt = System.nanoTime();

    InFlightAttempts(ProviderSettings settings, Fleet fleet, ProviderScheduler scheduler) {
        this.fleet = fleet;
        this.scheduler = scheduler;
        this.defaultPauseNanos = settings.retryDelay().toNanos();
        this.hasSeveralUrls = settings.baseUrls().size() > 1;
    }

    /**
     * Starts an attempt, which takes over the permit.
     *
     * @param previous the same call's failed attempt before this one, if it had one
     * @param isProbe whether it probes a model that is down, whose throttling says nothing of a server's capacity
     */
    Attempt start(Permit permit, ModelCall call, String model, @Nullable Attempt previous, boolean isProbe) {
        return new Attempt(
                permit, model, fleet.startCall(call, model, previous == null ? null : previous.server()), isProbe);
    }

    int count() {
        return scheduler.inFlight();
    }

    boolean hasSeveralServers() {
        return fleet.hasSeveralServers();
    }

    /** Whether any of the provider's models has replied since this time. */
    boolean hasReplySince(long time) {
        return lastReplyAt - time > 0;
    }

    /** Completes when an attempt that the provider had accepted ends, for one waiter each, or when none is left. */
    Uni<Void> awaitFreedSlot() {
        return Uni.createFrom().emitter(waiter -> {
            waitingForSlot.add(waiter);
            waiter.onTermination(() -> waitingForSlot.remove(waiter));
        });
    }

    private void wakeWaiters(boolean slotWasFreed) {
        int woken = count() == 0 ? waitingForSlot.size() : slotWasFreed ? 1 : 0;
        waitingForSlot.stream().limit(woken).toList().forEach(waiter -> waiter.complete(null));
    }

    /** One attempt at a call. It must be finished exactly once. */
    final class Attempt {
        private final Permit permit;
        private final String modelName;
        private final Server.Call serverCall;
        private final boolean isProbe;
        private ModelLimits.@Nullable Slot modelSlot;

        private Attempt(Permit permit, String modelName, Server.Call serverCall, boolean isProbe) {
            this.permit = permit;
            this.modelName = modelName;
            this.modelSlot = permit.modelSlot();
            this.serverCall = serverCall;
            this.isProbe = isProbe;
        }

        Server server() {
            return serverCall.server();
        }

        long sentAt() {
            return serverCall.sentAt();
        }

        Server.Call serverCall() {
            return serverCall;
        }

        /** Whether its server is now left out, and another takes its calls. */
        boolean isServerReplaced() {
            return fleet.isReplaced(server());
        }

        /** Says in the fault's message which server it came from, if the provider has several base URLs. */
        Outcome.Fault namingServer(Outcome.Fault fault) {
            return hasSeveralUrls ? fault.withMessage(fault.message() + " (at " + server().location() + ")") : fault;
        }

        /** Whether it failed because Venire had sent more calls than the server or the model could take. */
        boolean wasOneTooMany(Outcome.Fault fault) {
            ModelLimits.Slot model = throttledModel(fault);
            return model == null ? serverCall.wasOneTooMany(fault) : model.wasOneTooMany();
        }

        /** The outcome is null if the attempt was cancelled. */
        void finish(@Nullable Outcome outcome, CallResult result, long now) {
            permit.release(result, now);
            if (outcome instanceof Outcome.Fault fault && fault.isRetryable()) {
                slowDown(fault, now);
            } else {
                serverCall.finish(outcome, null, now);
            }
            if (outcome instanceof Outcome.Reply) {
                recordReply(now);
            }
            if (!waitingForSlot.isEmpty()) {
                wakeWaiters(!(outcome instanceof Outcome.Fault fault) || fault.throttle() == null);
            }
        }

        private void recordReply(long now) {
            lastReplyAt = now;
            if (modelSlot != null) {
                modelSlot.recordReply(now);
            }
        }

        /** A quota is the model's, if it has limits of its own. Any other throttling is the server's. */
        private ModelLimits.@Nullable Slot throttledModel(Outcome.Fault fault) {
            return fault.throttle() == Throttle.RATE_LIMITED ? modelSlot : null;
        }

        private void slowDown(Outcome.Fault fault, long now) {
            if (modelSlot == null && fault.detail() instanceof FaultDetail.ModelQuota) {
                modelSlot = scheduler.meterSeparately(modelName, sentAt());
            }
            ModelLimits.Slot model = throttledModel(fault);
            serverCall.finish(fault, (model == null && !isProbe) ? fault.throttle() : null, now);
            if (model != null) {
                model.recordThrottle(Throttle.RATE_LIMITED, fault.retryAfter().toNanos(), now);
            }
            long nanos = pauseAfter(fault, model == null ? serverCall.needsPause() : model.needsPause());
            if (nanos > 0) {
                pause(fault, nanos, now);
            }
        }

        /** A model with limits of its own pauses alone, unless it is one of several servers that needs the pause. */
        private void pause(Outcome.Fault fault, long nanos, long now) {
            ModelLimits.Slot model = fleet.hasSeveralServers() ? throttledModel(fault) : modelSlot;
            if (model != null) {
                model.pause(nanos, now);
                return;
            }
            long withoutServer = fleet.pause(server(), !fault.retryAfter().isZero(), nanos, now);
            if (withoutServer > 0) {
                scheduler.pause(withoutServer, now);
            }
        }

        private long pauseAfter(Outcome.Fault fault, boolean needsPause) {
            if (fault.retryAfter().isZero() && fault.throttle() != null && needsPause) {
                return defaultPauseNanos;
            }
            return fault.retryAfter().toNanos();
        }
    }
}
