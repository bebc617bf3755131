package dev.venire.llm.client;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.provider.Secret;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.llm.limit.ProviderScheduler;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.redis.ReconnectingRedis;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** One configured provider: its connections, its queue and its key, shared by all of its judges. */
public final class Provider implements AutoCloseable {
    /** What Venire's simulator gives as {@code system_fingerprint}, so that its votes are marked wherever it runs. */
    public static final String SIMULATOR_FINGERPRINT = "venire-simulator";

    /** A breaker stays open for this many times {@code retry-delay}. */
    private static final int BREAKER_DELAY = 4;

    /** What all the providers of one process have in common. */
    public record Commons(Vertx vertx, @Nullable ReconnectingRedis redis, SpendingCap spending, MeterRegistry meters) {}

    private final Commons commons;
    private final @Nullable String key;
    private final EventLoop loop;
    private final HttpEndpoint endpoint;
    private final ProviderScheduler scheduler;
    private final FatalErrorLatch lockout;

    /** The base URL is given apart from the settings, since a simulated provider's is known only once it listens. */
    public Provider(Commons commons, ProviderSettings settings, URI baseUrl, @Nullable Secret key) {
        this.commons = commons;
        this.key = key == null ? null : key.reveal();
        this.loop = new EventLoop(commons.vertx());
        this.endpoint = new HttpEndpoint(commons.vertx(), loop, settings, baseUrl);
        this.scheduler = new ProviderScheduler(settings, loop, commons.redis(), commons.spending(), commons.meters());
        this.lockout = new FatalErrorLatch("Provider " + settings.name());
    }

    /** To be called for each judge before any call is made. */
    public ModelClient model(JudgeSettings judge) {
        Dialect dialect = Dialect.of(judge);
        ModelCircuitBreaker breaker = new ModelCircuitBreaker(
                judge.name(), judge.provider().retryDelay().multipliedBy(BREAKER_DELAY), loop, scheduler::wake);
        ModelAvailability health = new ModelAvailability(
                lockout, new FatalErrorLatch("Judge " + judge.name()), breaker, commons.spending());
        return new ModelClient(
                judge,
                dialect,
                new ModelTransport(judge, dialect, endpoint, key),
                loop,
                scheduler,
                health,
                commons.meters());
    }

    public boolean isHeldByQuota() {
        return scheduler.isHeldByQuota();
    }

    @Override
    public void close() {
        endpoint.close();
    }
}
