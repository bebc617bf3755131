package dev.venire.llm.client;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.reader.Secret;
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

/** One configured provider. It owns what its judges share: the event loop, connections, scheduler and API key. */
public final class Provider implements AutoCloseable {
    /** How long a circuit breaker stays open, as a multiple of {@code retry-delay}. */
    private static final int BREAKER_DELAY_FACTOR = 4;

    /** The resources that all the providers of one process share. */
    public record SharedResources(
            Vertx vertx, @Nullable ReconnectingRedis redis, SpendingCap spending, MeterRegistry meters) {}

    private final SharedResources shared;
    private final @Nullable String apiKey;
    private final EventLoop loop;
    private final HttpEndpoint endpoint;
    private final ProviderScheduler scheduler;
    private final FatalErrorLatch providerLatch;

    /** The base URL is a separate argument, because a simulated provider's is known only once it is listening. */
    public Provider(SharedResources shared, ProviderSettings settings, URI baseUrl, @Nullable Secret apiKey) {
        this.shared = shared;
        this.apiKey = apiKey == null ? null : apiKey.reveal();
        this.loop = new EventLoop(shared.vertx());
        this.endpoint = new HttpEndpoint(shared.vertx(), loop, settings, baseUrl);
        this.scheduler = new ProviderScheduler(settings, loop, shared.redis(), shared.spending(), shared.meters());
        this.providerLatch = new FatalErrorLatch("Provider " + settings.name());
    }

    /** Creates a judge's client. All of a provider's clients must be created before the first call is made. */
    public ModelClient newClient(JudgeSettings judge) {
        Dialect dialect = Dialect.of(judge);
        ModelCircuitBreaker breaker = new ModelCircuitBreaker(
                judge.name(), judge.provider().retryDelay().multipliedBy(BREAKER_DELAY_FACTOR), loop, scheduler::wake);
        ModelAvailability availability = new ModelAvailability(
                providerLatch, new FatalErrorLatch("Judge " + judge.name()), breaker, shared.spending());
        return new ModelClient(
                judge,
                dialect,
                new ModelTransport(judge, dialect, endpoint, apiKey),
                loop,
                scheduler,
                availability,
                shared.meters());
    }

    public boolean isWaitingForQuota() {
        return scheduler.isWaitingForQuota();
    }

    @Override
    public void close() {
        endpoint.close();
    }
}
