package dev.venire.app.engine.scaling;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.llm.load.ModelLoad;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Row;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealRedis;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.Cancellable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The judges hold their replies until a sample has been taken, so that each test knows exactly what is in it. */
class ScalingMetricsTest extends EngineTestBase {
    private final CompletableFuture<Void> released = new CompletableFuture<>();
    private final List<Cancellable> work = new ArrayList<>();
    private final AtomicInteger scored = new AtomicInteger();

    @BeforeEach
    void holdReplies() {
        provider.answers(call -> verdict("MET").heldUntil(released));
    }

    @AfterEach
    void cancelWork() {
        work.forEach(Cancellable::cancel);
    }

    @ParameterizedTest
    @CsvSource({
        "max-concurrency: 16, '',                 8,   0.5",
        "max-concurrency: 4,  '',                 12,  3",
        "max-concurrency: 64, max-concurrency: 4, 12,  3",
        "max-concurrency: 4,  '',                 100, 4"
    })
    void callsCountForEachSlotOnceTheJudgeHasShownThatItDoesNotHang(
            String providerLimit, String judgeLimit, int grades, double saturation) {
        start(Fixtures.oneJudge(provider, "api: openai, " + providerLimit, judgeLimit));
        send("default", grades);
        LoadSample sample = sampleWhen(load -> calls(load) == grades);

        assertThat(sample.slots("fake")).isZero();
        assertThat(sample.admission()).isZero();
        releaseAndAwait(grades);
        assertThat(sample.slots("fake")).isEqualTo(saturation);
    }

    @Test
    void aStreamCountsAsMuchAsTheSameRequestsSentSingly() {
        start(Fixtures.juries(provider, "max-concurrency: 16"));
        stream(200, "");
        LoadSample sample = sampleWhen(load -> calls(load) == 64);

        releaseAndAwait(200);
        assertThat(sample.demand()).isEqualTo(LoadSample.MAX_SATURATION);
        assertThat(sample.slots("fake")).isEqualTo(LoadSample.MAX_SATURATION);
    }

    @Test
    void aStreamThatWaitsForMemoryCountsAlthoughSlotsAreFree() {
        start(Fixtures.juries(provider, "max-concurrency: 64") + "admission: {max-megabytes: 16}");
        stream(60, "x".repeat(64 << 10));
        LoadSample sample = sampleWhen(load -> load.turnsWorkAway() && calls(load) > 0);

        releaseAndAwait(60);
        assertThat(sample.slots("fake")).isLessThan(1);
        assertThat(sample.admission()).isEqualTo(LoadSample.MAX_SATURATION);
    }

    @Test
    void oneProvidersQuotaDoesNotHideTheCallsThatWaitForAnothersSlots() {
        start("""
                providers:
                  metered: {api: openai, base-url: "%s", max-concurrency: 10, requests-per-minute: 1}
                  narrow: {api: openai, base-url: "%<s", max-concurrency: 30}
                judges: {m: {provider: metered, model: m}, n: {provider: narrow, model: n}}
                juries: {m: [m], n: [n]}
                policies: {default: {jury: m}, narrow: {jury: n}}
                """.formatted(provider.url()));
        send("default", 30);
        send("narrow", 90);
        LoadSample sample =
                sampleWhen(load -> calls(load) == 120 && provider.openCalls.get() == 31 && isHeldBack(load));

        eventually(() -> assertThat(gauge("venire.scalable.backlog")).isEqualTo(90));
        assertThat(gauge("venire.backlog")).isEqualTo(120);
        releaseAndAwait(91);
        assertThat(sample.slots("narrow")).isEqualTo(3);
        assertThat(sample.slots("metered")).isEqualTo(0.1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            requests-per-minute: 1 | ''                       | ''
            ''                     | , requests-per-minute: 1 | ''
            ''                     | ''                       | 'spending-cap: {per-run: 0.000001}'
            """)
    void workThatWaitsForASharedLimitDoesNotCountEvenIfMoreIsRefused(String ofProvider, String ofJudge, String cap) {
        start(Fixtures.oneJudge(
                        provider,
                        "api: openai, max-concurrency: 4, " + ofProvider,
                        "price: {input: 1, output: 1}" + ofJudge)
                + "admission: {max-grades: 20}\n" + cap);
        send("default", 20);
        LoadSample sample = sampleWhileRefusing(load -> calls(load) == 20 && isHeldBack(load));

        releaseAndAwait(1);
        assertThat(sample.slots("fake")).isEqualTo(0.25);
        assertThat(sample.admission()).isEqualTo(0.05);
    }

    @ParameterizedTest
    @CsvSource({"500, 0", "429, 60"})
    void callsThatWaitToBeTriedAgainDoNotCountEvenIfMoreAreRefused(int status, String retryAfter) {
        start(Fixtures.juries(provider, "max-concurrency: 4").replace("retry-delay: 1ms", "retry-delay: 30s"));
        provider.answers(call -> call.item() == 99
                ? verdict("MET").heldUntil(released)
                : error(status, "not now").header("retry-after", retryAfter));
        work.add(engine.pipeline()
                .grade(Caller.ANONYMOUS, Fixtures.request("one", "item 99"))
                .subscribe()
                .with(grade -> scored.incrementAndGet()));
        eventually(() -> assertThat(provider.openCalls).hasValue(1));
        send("one", 12);
        LoadSample sample = sampleWhileRefusing(load -> calls(load) == 13
                && models(load).mapToDouble(ModelLoad::sendable).sum() == 1);

        releaseAndAwait(1);
        assertThat(sample.slots("fake")).isEqualTo(0.25);
        assertThat(sample.admission()).isLessThan(0.1);
    }

    @Test
    void waitingForRedisIsNotWaitingForAQuota() throws IOException {
        try (RealRedis redis = new RealRedis()) {
            start(Fixtures.juries(provider, "max-concurrency: 4") + redis.configLine());
            eventually(() -> assertThat(gauge("venire.redis.up")).isOne());
            redis.command("CLIENT PAUSE 300 WRITE");
            send("one", 12);
            LoadSample sample = sampleWhen(load -> calls(load) == 12);

            releaseAndAwait(12);
            assertThat(isHeldBack(sample)).isFalse();
            assertThat(sample.slots("fake")).isEqualTo(3);
        }
    }

    @Test
    void theGaugesRememberABurstThatHasEnded() {
        start(Fixtures.juries(provider, "max-concurrency: 4"));
        provider.answers(call -> verdict("MET").after(100));
        send("one", 40);
        releaseAndAwait(40);

        double slots = meters.get("venire.saturation")
                .tags("resource", "slots", "provider", "fake")
                .gauge()
                .value();
        assertThat(slots).isPositive();
        assertThat(gauge("venire.replica.demand")).isGreaterThanOrEqualTo(slots);
    }

    private void send(String policy, int count) {
        for (int i = 0; i < count; i++) {
            work.add(engine.pipeline()
                    .grade(Caller.ANONYMOUS, Fixtures.request(policy, "item " + i + "."))
                    .subscribe()
                    .with(grade -> scored.addAndGet(grade.hasScore() ? 1 : 0)));
        }
    }

    private void stream(int count, String padding) {
        Multi<Integer> items = Multi.createFrom().range(0, count);
        work.add(engine.streams()
                .grade(Caller.ANONYMOUS, items.map(i -> Row.of(Fixtures.request("one", "item " + i + padding))))
                .subscribe()
                .with(grade -> scored.addAndGet(grade.hasScore() ? 1 : 0)));
    }

    private void releaseAndAwait(int grades) {
        released.complete(null);
        eventually(() -> assertThat(scored).hasValueGreaterThanOrEqualTo(grades));
    }

    private LoadSample sampleWhen(Predicate<LoadSample> isReady) {
        return await().atMost(TIMEOUT)
                .pollInterval(Duration.ofMillis(10))
                .until(
                        () -> engine.scaling()
                                .sample()
                                .toCompletionStage()
                                .toCompletableFuture()
                                .join(),
                        isReady);
    }

    private LoadSample sampleWhileRefusing(Predicate<LoadSample> isReady) {
        return sampleWhen(load -> {
            engine.admission().recordRefusal();
            return load.turnsWorkAway() && isReady.test(load);
        });
    }

    private double gauge(String name) {
        return meters.get(name).gauge().value();
    }

    private static Stream<ModelLoad> models(LoadSample sample) {
        return sample.providers().stream().flatMap(load -> load.models().stream());
    }

    private static int calls(LoadSample sample) {
        return models(sample).mapToInt(ModelLoad::calls).sum();
    }

    private static boolean isHeldBack(LoadSample sample) {
        return models(sample).anyMatch(ModelLoad::isHeldBack);
    }
}
