package dev.venire.app.engine;

import static java.util.Objects.requireNonNull;

import dev.venire.config.Configuration;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.grading.Grader;
import dev.venire.grading.batch.BatchWorker;
import dev.venire.grading.cache.VoteCache;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.criteria.SpotChecks;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.judge.JudgeProbe;
import dev.venire.grading.request.ContractRegistry;
import dev.venire.llm.client.Provider;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.offline.authoring.RubricDrafter;
import dev.venire.offline.simulator.Simulator;
import dev.venire.store.Retention;
import dev.venire.store.Store;
import dev.venire.store.database.Database;
import dev.venire.support.redis.ReconnectingRedis;
import dev.venire.v1.Vote;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.net.URI;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A working grader, with the providers, judges and cache behind it. Starting and closing it block. */
public final class Engine implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";

    private final Vertx vertx;
    private final @Nullable ReconnectingRedis redis;
    private final SpendingCap spending;
    private final List<Simulator> simulators = new ArrayList<>();
    private final Map<String, Provider> providers = new HashMap<>();
    private final Map<String, Judge> judges = new LinkedHashMap<>();
    private final Grader grader;
    private final @Nullable Store store;
    private final @Nullable BatchWorker worker;
    private final @Nullable Retention retention;
    private final BacklogMetrics backlog;
    private final SpotChecks spotChecks;

    /** An engine that keeps no traces, and reports no metrics or spans. */
    public Engine(Vertx vertx, Setup setup) {
        this(
                vertx,
                setup,
                null,
                new CompositeMeterRegistry(),
                TracerProvider.noop().get("venire"));
    }

    public Engine(Vertx vertx, Setup setup, @Nullable Database database, MeterRegistry meters, Tracer tracer) {
        DroppedFailureLogger.watch();
        Configuration configuration = setup.configuration();
        this.vertx = vertx;
        this.redis = configuration.redis() == null
                ? null
                : new ReconnectingRedis(vertx, configuration.redis(), configuration.replicas());
        this.spending = new SpendingCap(configuration.spendingCap(), redis, Clock.systemUTC());
        if (redis != null) {
            meters.gauge("venire.redis.up", redis, link -> link.isUp() ? 1 : 0);
        }
        Provider.Commons commons = new Provider.Commons(vertx, redis, spending, meters);
        configuration
                .providers()
                .forEach((name, settings) -> providers.put(
                        name,
                        new Provider(
                                commons,
                                settings,
                                baseUrl(settings),
                                setup.keys().get(name))));
        VoteCache cache = new VoteCache(configuration.cache(), redis);
        configuration.judges().forEach((name, settings) -> {
            Provider provider = requireNonNull(providers.get(settings.provider().name()));
            judges.put(name, new Judge(settings, provider.model(settings), cache));
        });
        this.store = database == null ? null : Store.of(database);
        this.spotChecks = new SpotChecks(configuration.policies().values(), meters);
        this.grader = new Grader(
                vertx,
                configuration,
                new ContractRegistry(setup.compiledContracts(), store),
                judges,
                store,
                spotChecks,
                new GradeTelemetry(meters, tracer));
        this.worker = store == null ? null : new BatchWorker(store.leases(), grader);
        this.retention = database == null
                ? null
                : new Retention(
                        database, requireNonNull(configuration.postgres()).retention());
        this.backlog = new BacklogMetrics(vertx, providers.values(), grader.admission(), worker, meters);
        if (database != null) {
            meters.gauge("venire.postgres.up", database, own -> own.isUp() ? 1 : 0);
        }
    }

    public Grader grader() {
        return grader;
    }

    public SpotChecks spotChecks() {
        return spotChecks;
    }

    /** Refuses the call where there is no database. */
    public Store store() {
        return Store.required(store);
    }

    /** Takes no more items of batches. It blocks. */
    public void drain() {
        if (worker != null) {
            worker.drain().await().indefinitely();
        }
    }

    /** Whether every item that was taken is finished, and every trace written. */
    public boolean isDrained() {
        return worker == null || (worker.itemsHeld() == 0 && store().traces().allCommitted());
    }

    /** Hands back the items that are not finished, and leaves the database alone from then on. It blocks. */
    public void leaveDatabase() {
        if (worker != null && retention != null) {
            retention.close();
            worker.stop().await().indefinitely();
        }
    }

    /** Each judge's vote on a small question, whose right answer is MET. */
    public Uni<List<Vote>> auditionJudges() {
        return Uni.join()
                .all(judges.values().stream().map(JudgeProbe::of).toList())
                .andFailFast();
    }

    public Uni<RubricDrafter.Draft> draft(String judge, String task, String referenceAnswer, int mostCriteria) {
        return RubricDrafter.draft(requireNonNull(judges.get(judge)), task, referenceAnswer, mostCriteria);
    }

    @Override
    public void close() {
        backlog.close();
        providers.values().forEach(Provider::close);
        simulators.forEach(Simulator::close);
        spending.close();
        if (redis != null) {
            redis.close();
        }
    }

    private URI baseUrl(ProviderSettings settings) {
        if (settings.simulation() == null) {
            return settings.baseUrl();
        }
        Simulator simulator = Simulator.start(vertx, settings.simulation(), LOOPBACK, 0);
        simulators.add(simulator);
        return URI.create("http://" + LOOPBACK + ":" + simulator.port() + "/v1");
    }
}
