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
import java.util.List;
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

    InFlightAttempts(ProviderSettings settings, Fleet fleet, ProviderScheduler scheduler) {
        this.fleet = fleet;
        this.scheduler = scheduler;
        this.defaultPauseNanos = settings.retryDelay().toNanos();
        this.hasSeveralUrls = settings.baseUrls().size() > 1;
    }

    /** Starts an attempt, which takes over the permit. */
    Attempt start(Permit permit, ModelCall call, String model, @Nullable Attempt previous) {
        return new Attempt(permit, model, fleet.startCall(call, model, previous == null ? null : previous.server()));
    }

    boolean isEmpty() {
        return scheduler.inFlight() == 0;
    }

    /** Completes when an attempt that the provider had accepted ends, or when none is left. */
    Uni<Void> awaitFreedSlot() {
        return Uni.createFrom().emitter(waiter -> {
            waitingForSlot.add(waiter);
            waiter.onTermination(() -> waitingForSlot.remove(waiter));
        });
    }

    /** One attempt at a call. It must be finished exactly once. */
    final class Attempt {
        private final Permit permit;
        private final String modelName;
        private final Server.Call serverCall;

        /** The model's own limits, if it is they that react to this attempt's fault. */
        private ModelLimits.@Nullable Slot faultedModel;

        private Attempt(Permit permit, String modelName, Server.Call serverCall) {
            this.permit = permit;
            this.modelName = modelName;
            this.serverCall = serverCall;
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
            if (faultedModel != null && fault.throttle() != null) {
                return faultedModel.wasOneTooMany();
            }
            return serverCall.wasOneTooMany(fault);
        }

        /** The outcome is null if the attempt was cancelled. */
        void finish(@Nullable Outcome outcome, CallResult result, long now) {
            permit.release(result, now);
            ModelLimits.Slot model = permit.modelSlot();
            Throttle throttle = null;
            if (outcome instanceof Outcome.Fault fault && fault.isRetryable()) {
                throttle = fault.throttle();
                if (model == null && fault.detail() instanceof FaultDetail.ModelQuota) {
                    model = scheduler.meterSeparately(modelName, sentAt());
                }
                // In a fleet, only a quota is the model's. Any other fault is one server's.
                if (model != null && (throttle == Throttle.RATE_LIMITED || !fleet.hasSeveralServers())) {
                    slowDownModel(model, fault, now);
                } else {
                    slowDownServer(fault, now);
                }
            } else {
                serverCall.finish(outcome, null, now);
                if (model != null && outcome instanceof Outcome.Reply) {
                    model.recordReply(now);
                }
            }
            if (!waitingForSlot.isEmpty() && (throttle == null || isEmpty())) {
                List.copyOf(waitingForSlot).forEach(waiter -> waiter.complete(null));
            }
        }

        private void slowDownModel(ModelLimits.Slot model, Outcome.Fault fault, long now) {
            faultedModel = model;
            serverCall.finish(fault, null, now);
            Throttle throttle = fault.throttle();
            if (throttle != null) {
                model.recordThrottle(throttle, fault.retryAfter().toNanos(), now);
            }
            long pause = pauseAfter(fault, model.needsPause());
            if (pause > 0) {
                model.pause(pause, now);
            }
        }

        private void slowDownServer(Outcome.Fault fault, long now) {
            serverCall.finish(fault, fault.throttle(), now);
            long pause = pauseAfter(fault, serverCall.needsPause());
            if (pause > 0) {
                boolean isQuota = fault.throttle() == Throttle.RATE_LIMITED
                        && !fault.retryAfter().isZero();
                long providerPause = fleet.pause(server(), isQuota, pause, now);
                if (providerPause > 0) {
                    scheduler.pause(providerPause, now);
                }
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
