package dev.venire.llm.fleet;

import dev.venire.config.provider.ProviderSettings;
import dev.venire.llm.adaptive.HangDetector;
import dev.venire.llm.adaptive.LatencyLimit;
import dev.venire.llm.adaptive.Throttle;
import dev.venire.llm.adaptive.ThrottleLimit;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.call.TokenEstimates;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.v1.Failure.Kind;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.net.InetAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One server of a provider, with what its calls have shown of its capacity and its health. */
public final class Server {

    /** How long a server that is left out gets no probe, as a multiple of {@code retry-delay}. */
    private static final int PROBE_DELAY_FACTOR = 4;

    private static final double LATENCY_DECAY = 0.9;
    private static final long MAX_SILENCE_NANOS = Duration.ofSeconds(10).toNanos();

    /** Calls that are sent within this part of the timeout may reach a server's queue in either order. */
    private static final int REORDERING_DIVISOR = 8;

    /**
     * Where a server is.
     *
     * @param name the host and port of its base URL
     * @param address one of the host's addresses, or null to leave the name to the HTTP client or to a proxy
     */
    public record Location(
            HttpEndpoint endpoint, String name, @Nullable InetAddress address) {

        @Override
        public String toString() {
            return address == null ? name : name + " at " + address.getHostAddress();
        }
    }

    /** Hears of each call that leaves a server out, keeps it out or brings it back. */
    interface HealthListener {
        void onCallEnded(Server server, ServerHealth.State before);
    }

    /** A reply that took more than half of the timeout. */
    private record SlowReply(long sentAt, long at) {}

    private final Location location;
    private final long timeoutNanos;
    private final long maxWaitNanos;
    private final ThrottleLimit throttleLimit;
    private final LatencyLimit latencyLimit;
    private final ServerHealth health;
    private final HangDetector hangs;
    private final ServerMetrics metrics;
    private final HealthListener healthListener;

    private int inFlight;
    private double recentLatency;
    private long pausedUntil;
    private @Nullable SlowReply lastSlowReply;

    Server(Location location, ProviderSettings settings, MeterRegistry meters, HealthListener healthListener) {
        long now = System.nanoTime();
        this.location = location;
        this.timeoutNanos = settings.timeout().toNanos();
        this.maxWaitNanos = settings.maxWait().toNanos();
        this.throttleLimit = new ThrottleLimit(settings.limits().maxConcurrency(), now);
        this.latencyLimit = new LatencyLimit(settings.limits().maxConcurrency(), settings.timeout(), now);
        this.health = new ServerHealth(settings.retryDelay().toNanos() * PROBE_DELAY_FACTOR);
        this.hangs = new HangDetector(Math.min(timeoutNanos, MAX_SILENCE_NANOS), now);
        this.healthListener = healthListener;
        this.pausedUntil = now;

        String address = location.address() == null ? "" : location.address().getHostAddress();
        this.metrics = new ServerMetrics(
                meters, Tags.of("provider", settings.name(), "server", location.name(), "address", address));
        metrics.addGauge("venire.server.up", () -> health.isUp() ? 1 : 0);
        metrics.addGauge("venire.server.in.flight", this::inFlight);
        metrics.addGauge("venire.server.concurrency", this::limit);
    }

    public Location location() {
        return location;
    }

    ServerHealth health() {
        return health;
    }

    int inFlight() {
        return inFlight;
    }

    /** A moving average in nanoseconds, or 0 before the first reply. */
    double recentLatency() {
        return recentLatency;
    }

    int limit() {
        return Math.min(throttleLimit.limit(), latencyLimit.limit());
    }

    boolean hasRoom() {
        return inFlight < latencyLimit.limit() && !wouldThrottle();
    }

    /** A server that has no room may only make one more call wait, or it may throttle that call. */
    boolean wouldThrottle() {
        return !throttleLimit.hasRoom(inFlight) || pauseLeft(System.nanoTime()) > 0;
    }

    void pause(long nanos, long now) {
        pausedUntil = now + Math.max(nanos, pauseLeft(now));
    }

    long pauseLeft(long now) {
        return Math.max(0, pausedUntil - now);
    }

    Call startCall(ModelCall call, String model) {
        return new Call(call, model);
    }

    boolean isReadyForProbe(long now) {
        return health.isDueForProbe(now) && inFlight == 0 && hasRoom();
    }

    void forgetThrottling(long now) {
        throttleLimit.reset(now);
    }

    void retire() {
        metrics.remove();
    }

    /** One attempt at this server. It must be finished exactly once. */
    public final class Call {
        private final ModelCall call;
        private final String model;
        private final LatencyLimit.Sent sent = latencyLimit.onSend(System.nanoTime());
        private final int inFlightWhenSent = ++inFlight;

        private Call(ModelCall call, String model) {
            this.call = call;
            this.model = model;
        }

        public Server server() {
            return Server.this;
        }

        public long sentAt() {
            return sent.at();
        }

        /**
         * How much longer to wait when the timeout is up, in nanoseconds. While a server is still answering calls that
         * were sent before this one, this one is in its queue, and would only start over if it were sent again. So its
         * timeout counts from the last of those replies, for up to {@code max-wait}.
         */
        public long extraTime() {
            SlowReply earlier = lastSlowReply;
            if (earlier == null || earlier.sentAt() - sent.at() > timeoutNanos / REORDERING_DIVISOR) {
                return 0;
            }
            long waited = Math.min(earlier.at() - sent.at(), maxWaitNanos);
            return Math.max(0, sent.at() + waited + timeoutNanos - System.nanoTime());
        }

        /** Whether the server was found to have too many calls, at any time since this one was sent. */
        public boolean wasOneTooMany(Outcome.Fault fault) {
            return fault.kind() == Kind.TIMEOUT
                    ? latencyLimit.wasTooHighSince(sent.at())
                    : (fault.throttle() != null && throttleLimit.wasTooHighSince(sent.at()));
        }

        public boolean needsPause() {
            return throttleLimit.needsPause(inFlight);
        }

        /**
         * Learns from the outcome, which is null if the attempt was cancelled.
         *
         * @param throttle how this server throttled the call, or null if that says nothing of its capacity
         */
        public void finish(@Nullable Outcome outcome, @Nullable Throttle throttle, long now) {
            ServerHealth.State before = health.state();
            inFlight--;
            metrics.count(outcome);
            if (outcome instanceof Outcome.Reply reply) {
                recordReply(reply, now);
            } else if (outcome instanceof Outcome.Fault fault) {
                recordLoad(fault, throttle, now);
                recordHealth(fault, now);
            } else if (hangs.onCancelled(sent.at(), now)) {
                health.recordFailure(now);
            }
            if (!health.isUp() || before != ServerHealth.State.UP) {
                healthListener.onCallEnded(Server.this, before);
            }
        }

        private void recordReply(Outcome.Reply reply, long now) {
            int outputTokens = Math.max(
                    reply.usage().getOutputTokens(),
                    TokenEstimates.estimate(reply.text().length()));
            if (now - sent.at() > timeoutNanos / 2) {
                lastSlowReply = new SlowReply(sent.at(), now);
            }
            double decay = recentLatency == 0 ? 0 : LATENCY_DECAY;
            recentLatency = decay * recentLatency + (1 - decay) * (double) (now - sent.at());
            health.recordAnswer(sent.at());
            hangs.onAnswer(now);
            throttleLimit.onReply(now);
            latencyLimit.onReply(sent, model, call.estimatedInputTokens(), outputTokens, inFlight + 1, now);
        }

        private void recordLoad(Outcome.Fault fault, @Nullable Throttle throttle, long now) {
            if (throttle != null) {
                long pause = fault.retryAfter().toNanos();
                throttleLimit.onThrottle(throttle, sent.at(), inFlightWhenSent, inFlight, pause, now);
            } else if (fault.kind() == Kind.TIMEOUT) {
                latencyLimit.onTimeout(sent, inFlight + 1, now);
            }
        }

        /** A server that says it is full has failed only if it has none of our calls. */
        private void recordHealth(Outcome.Fault fault, long now) {
            if (fault.disqualifiesServer()) {
                health.leaveOut(
                        fault.isUnreachable() ? ServerHealth.State.UNREACHABLE : ServerHealth.State.FAILING, now);
            } else if (fault.retryAction() != RetryAction.RETRY) {
                health.recordAnswer(sent.at());
            } else if (inFlight == 0 || fault.throttle() == null) {
                health.recordFailure(now);
            }
        }
    }
}
