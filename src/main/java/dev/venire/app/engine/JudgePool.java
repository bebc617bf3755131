package dev.venire.app.engine;

import static java.util.Objects.requireNonNull;

import dev.venire.config.Configuration;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.grading.cache.VoteCache;
import dev.venire.grading.judge.Judge;
import dev.venire.llm.client.Provider;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.offline.simulator.Simulator;
import dev.venire.support.redis.ReconnectingRedis;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import java.net.URI;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The configured judges, and what they run on: providers, the vote cache, the spending cap and Redis. */
final class JudgePool implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";

    private final Vertx vertx;
    private final @Nullable ReconnectingRedis redis;
    private final SpendingCap spending;
    private final List<Simulator> simulators = new ArrayList<>();
    private final Map<String, Provider> providers = new HashMap<>();
    private final Map<String, Judge> judges = new LinkedHashMap<>();

    JudgePool(Vertx vertx, Setup setup, MeterRegistry meters) {
        Configuration configuration = setup.configuration();
        this.vertx = vertx;
        this.redis = configuration.redis() == null
                ? null
                : new ReconnectingRedis(
                        vertx,
                        configuration
                                .redis()
                                .withTrust(setup.authorities().trustOptions().orElse(null)),
                        configuration.minReplicas());
        this.spending = new SpendingCap(configuration.spendingCap(), redis, Clock.systemUTC());
        spending.bindTo(meters);
        if (redis != null) {
            meters.gauge("venire.redis.up", redis, gauged -> gauged.isUp() ? 1 : 0);
        }
        Provider.SharedResources commons = new Provider.SharedResources(vertx, redis, spending, meters);
        for (ProviderSettings settings : configuration.providers().values()) {
            providers.put(
                    settings.name(), new Provider(commons, settings, baseUrls(settings), setup.accessTo(settings)));
        }
        VoteCache cache = new VoteCache(configuration.cache(), redis);
        for (JudgeSettings settings : configuration.judges().values()) {
            Provider provider = requireNonNull(providers.get(settings.provider().name()));
            judges.put(settings.name(), new Judge(settings, provider.newClient(settings), cache));
        }
    }

    Map<String, Judge> judges() {
        return judges;
    }

    Collection<Provider> providers() {
        return providers.values();
    }

    @Override
    public void close() {
        providers.values().forEach(Provider::close);
        simulators.forEach(Simulator::close);
        spending.close();
        if (redis != null) {
            redis.close();
        }
    }

    /** A simulated provider is served by a simulator that is started here, on loopback. */
    private List<URI> baseUrls(ProviderSettings settings) {
        if (settings.simulation() == null) {
            return settings.baseUrls();
        }
        Simulator simulator = Simulator.start(vertx, settings.simulation(), LOOPBACK, 0);
        simulators.add(simulator);
        return List.of(URI.create("http://" + LOOPBACK + ":" + simulator.port() + "/v1"));
    }
}
