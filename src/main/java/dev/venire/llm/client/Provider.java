package dev.venire.llm.client;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderAccess;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.reader.Secret;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.fleet.Fleet;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.llm.keys.ApiKey;
import dev.venire.llm.keys.Redactor;
import dev.venire.llm.limit.ProviderScheduler;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.llm.load.ProviderLoad;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.redis.ReconnectingRedis;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One configured provider. It owns what its judges share: the event loop, servers, scheduler and API key. */
public final class Provider implements AutoCloseable {
    /** How long a circuit breaker stays open, as a multiple of {@code retry-delay}. */
    private static final int BREAKER_DELAY_FACTOR = 4;

    /** The resources that all the providers of one process share. */
    public record SharedResources(
            Vertx vertx, @Nullable ReconnectingRedis redis, SpendingCap spending, MeterRegistry meters) {}

    /** What decides when and where the calls of all of a provider's judges are sent. It runs on one event loop. */
    record Dispatch(EventLoop loop, ProviderScheduler scheduler, Fleet fleet, InFlightAttempts inFlight) {}

    private final String name;
    private final SharedResources shared;
    private final ApiKey apiKey;
    private final Redactor redactor;
    private final Dispatch dispatch;
    private final FatalErrorLatch providerLatch;

    /** The base URLs are a separate argument, because a simulated provider's is known only once it is listening. */
    public Provider(SharedResources shared, ProviderSettings settings, List<URI> baseUrls, ProviderAccess access) {
        EventLoop loop = new EventLoop(shared.vertx());
        List<HttpEndpoint> endpoints = baseUrls.stream()
                .map(url -> new HttpEndpoint(shared.vertx(), loop, settings, access, url))
                .toList();
        Fleet fleet = new Fleet(shared.vertx(), settings, endpoints, shared.meters());
        ProviderScheduler scheduler =
                new ProviderScheduler(settings, fleet, loop, shared.redis(), shared.spending(), shared.meters());
        fleet.onChange(scheduler::wake);
        this.name = settings.name();
        this.shared = shared;
        this.dispatch = new Dispatch(loop, scheduler, fleet, new InFlightAttempts(settings, fleet, scheduler));
        this.providerLatch = new FatalErrorLatch("Provider " + settings.name());
        this.apiKey = new ApiKey(shared.vertx(), loop, access.apiKey(), settings.apiKeyFile());
        this.redactor = new Redactor(settings, access);
        if (access.apiKey() != null) {
            redactor.addKey(access.apiKey().reveal());
        }
        apiKey.onChange(key -> {
            redactor.addKey(key.reveal());
            providerLatch.clear();
        });
    }

    /** Fails if the provider's {@code headers} has one that this judge's calls need for the API key. */
    public static void checkHeaders(JudgeSettings judge, @Nullable Secret apiKey) {
        ProviderSettings settings = judge.provider();
        if (!settings.hasApiKey() || settings.headers().headers().isEmpty()) {
            return;
        }
        Dialect dialect = Dialect.of(judge);
        Map<String, String> keyless = dialect.headers(null);
        dialect.headers(apiKey == null ? "key" : apiKey.reveal()).keySet().stream()
                .filter(name -> !keyless.containsKey(name))
                .flatMap(name -> settings.headers().find(name).stream())
                .findFirst()
                .ifPresent(header -> {
                    String keySetting = settings.apiKeyFile() == null ? "api-key-env" : "api-key-file";
                    throw new InvalidInputException(
                            header.location(), "would replace the key from " + keySetting + "; set only one of them");
                });
    }

    /** Creates a judge's client. All of a provider's clients must be created before the first call is made. */
    public ModelClient newClient(JudgeSettings judge) {
        Dialect dialect = Dialect.of(judge);
        ModelCircuitBreaker breaker = new ModelCircuitBreaker(
                judge.name(),
                judge.provider().retryDelay().multipliedBy(BREAKER_DELAY_FACTOR),
                dispatch.loop(),
                dispatch.fleet()::forgetThrottling,
                dispatch.scheduler()::wake);
        FatalErrorLatch modelLatch = new FatalErrorLatch("Judge " + judge.name());
        apiKey.onChange(key -> modelLatch.clear());
        ModelAvailability availability = new ModelAvailability(providerLatch, modelLatch, breaker, shared.spending());
        return new ModelClient(
                judge,
                dialect,
                new ModelTransport(judge, dialect, apiKey, redactor),
                dispatch,
                availability,
                shared.meters());
    }

    public String name() {
        return name;
    }

    /** Reads the state of this provider's calls, on its event loop. */
    public Future<ProviderLoad> sampleLoad() {
        return Future.future(load ->
                dispatch.loop().execute(() -> load.complete(dispatch.scheduler().sampleLoad())));
    }

    @Override
    public void close() {
        apiKey.close();
        dispatch.fleet().close();
    }
}
