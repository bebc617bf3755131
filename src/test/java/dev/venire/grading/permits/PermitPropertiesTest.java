package dev.venire.grading.permits;

import static dev.venire.testing.FakeProvider.error;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.grading.GradePipeline;
import dev.venire.support.auth.Caller;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.FakeProvider.Answer;
import dev.venire.testing.Fixtures;
import dev.venire.testing.ProviderReplies;
import dev.venire.testing.RealRedis;
import dev.venire.v1.Failure;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever goes wrong, all that a call took is given back exactly once. A seed fixes the set-up and the work, but not
 * how threads interleave, so the assertions hold for every interleaving. {@code -Dseeds=1000} searches further.
 */
class PermitPropertiesTest extends EngineTestBase {
    private static final int SLOTS = 6;
    private static final int CALLERS = 24;
    private static final List<String> GAUGES = List.of(
            "venire.admitted.grades",
            "venire.admitted.bytes",
            "venire.queued.calls",
            "venire.limiter.in.flight",
            "venire.server.in.flight");
    private static final List<Answer> FAULTS = List.of(
            error(500, "oops"),
            error(429, "slow down"),
            error(503, "overloaded"),
            error(400, "no"),
            FakeProvider.stall(),
            FakeProvider.reset(),
            FakeProvider.httpResponse(200, "<html>"),
            FakeProvider.text("%$#@"));

    @AutoClose
    private static final RealRedis REDIS = new RealRedis();

    private final Set<String> gaugesSeenBelowZero = ConcurrentHashMap.newKeySet();

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("seeds", 8));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void afterAnyMixOfFaultsCancellationsAndBudgetsAllIsGivenBack(int seed) throws IOException {
        // The first numbers of a Random are nearly the same for neighbouring seeds.
        Random random = new Random(new SplittableRandom(seed).nextLong());
        REDIS.command("FLUSHALL");
        start(configurationFor(seed, random));

        runWorkUnderFaults(random);
        assertAllIsGivenBack();

        eventually(this::assertEverySlotAndJudgeWorks);
        assertAllIsGivenBack();
    }

    @Test
    void aTimeBudgetThatEndsDuringABackOffReturnsThePermitOnce() {
        startWithALongBackOff();
        grade("one", "so that loading classes does not use up the budget");
        provider.answers(call -> error(500, "oops"));

        Grade grade = grade(
                Fixtures.request("one", "text").toBuilder().setTimeBudgetMs(500).build());

        assertThat(firstVote(grade).getFailure().getKind()).isEqualTo(Failure.Kind.TIME_BUDGET);
        awaitTheProvidersEventLoop();
        assertAllIsGivenBack();
    }

    @Test
    void aCallThatIsCancelledDuringItsBackOffIsCountedOnce() {
        provider.answers(call -> error(500, "oops"));
        Cancellable grading = startWithALongBackOff()
                .grade(Caller.ANONYMOUS, Fixtures.request("one", "text"))
                .subscribe()
                .with(grade -> {});
        eventually(() -> assertThat(countersOfCalls("OUTAGE")).isNotEmpty());

        grading.cancel();

        awaitTheProvidersEventLoop();
        assertAllIsGivenBack();
        assertThat(countersOfCalls("CANCELLED")).isEmpty();
    }

    private GradePipeline startWithALongBackOff() {
        return start(Fixtures.juries(provider, "").replace("retry-delay: 1ms", "retry-delay: 30s"));
    }

    /** The seed's low bits choose the API, the servers and Redis, so eight seeds in a row have every combination. */
    private String configurationFor(int seed, Random random) {
        String cap = List.of("", "spending-cap: {per-run: 0.02}\n", "spending-cap: {per-day: 1000}\n")
                .get(random.nextInt(3));
        return """
                providers:
                  fake: {api: %s, base-url: %s, max-concurrency: %d, max-attempts: 3, retry-delay: 10ms, timeout: 250ms}
                judges:
                  a: {provider: fake, model: a, price: {input: 1, output: 1}}
                  b: {provider: fake, model: b, price: {input: 1, output: 1}, max-concurrency: 2}
                  c: {provider: fake, model: c, price: {input: 1, output: 1}, requests-per-minute: 600000}
                juries: {first: [a, b], second: [c], one: [a]}
                policies:
                  default: {jury: first, escalate-to: second}
                  sampled: {jury: one, samples: 2}
                  spot-checked: {jury: one, escalate-to: second, spot-check: 1}
                admission: {max-grades: 16}
                """.formatted(
                                (seed & 1) == 0 ? "openai" : "anthropic",
                                (seed & 2) == 0 ? provider.url() : List.of(provider.url(), provider.url() + "/twin"),
                                SLOTS)
                + ((seed & 4) == 0 ? "" : REDIS.configLine())
                + cap;
    }

    /** Besides the callers that leave by the clock, some leave just as the provider answers someone. */
    private void runWorkUnderFaults(Random random) {
        SeededWork work = new SeededWork(engine, random);
        List<Uni<?>> calls = Stream.<Uni<?>>generate(work::next).limit(CALLERS).toList();
        double faultRate = random.nextDouble(0.2, 1);
        Queue<CompletableFuture<?>> leavers = new ConcurrentLinkedQueue<>();
        provider.answers(call -> request -> {
            recordGaugesBelowZero();
            Answer answer = random.nextDouble() < faultRate
                    ? FAULTS.get(random.nextInt(FAULTS.size()))
                    : ProviderReplies.met(call);
            answer.send(request);
            CompletableFuture<?> leaver = random.nextInt(8) == 0 ? leavers.poll() : null;
            if (leaver != null) {
                leaver.cancel(false);
            }
        });

        List<CompletableFuture<?>> callers = calls.stream()
                .<CompletableFuture<?>>map(Uni::subscribeAsCompletionStage)
                .toList();
        leavers.addAll(callers.subList(0, CALLERS / 4));

        eventually(() -> assertThat(callers).allMatch(CompletableFuture::isDone));
        callers.stream().filter(caller -> !caller.isCancelled()).forEach(CompletableFuture::join);
    }

    private void assertAllIsGivenBack() {
        eventually(() -> {
            recordGaugesBelowZero();
            assertThat(engine.spotChecks().isIdle()).as("no spot check is open").isTrue();
            assertThat(gauges().filter(gauge -> gauge.value() > 0).map(Gauge::getId))
                    .isEmpty();
            assertThat(provider.openCalls).hasValue(0);
        });
        recordGaugesBelowZero();
        assertThat(gaugesSeenBelowZero).as("gauges below zero").isEmpty();
    }

    /**
     * A stuck probe, or a shared call that nobody runs any more, would keep one of the earlier requests from its score.
     * Limits that throttling lowered take some replies to recover, so this may need several tries.
     */
    private void assertEverySlotAndJudgeWorks() {
        provider.answers(call -> ProviderReplies.met(call).after(10));
        List<Grade> grades = Stream.concat(gradeEachEarlierRequest().stream(), gradeAtOnce(2 * SLOTS).stream())
                .toList();

        if (grades.stream().noneMatch(grade -> grade.getFailure().getKind() == Failure.Kind.SPENDING_CAP)) {
            assertThat(grades).allMatch(Grade::hasScore);
            assertThat(provider.peakOpenCalls).hasValueGreaterThanOrEqualTo(SLOTS);
        }
    }

    private List<Grade> gradeEachEarlierRequest() {
        return gradeAll(SeededWork.POLICIES.stream()
                .flatMap(policy -> SeededWork.SUBMISSIONS.stream().map(text -> SeededWork.request(policy, text))));
    }

    private List<Grade> gradeAtOnce(int count) {
        return gradeAll(Stream.generate(() -> Fixtures.request("sampled", "text").toBuilder()
                        .setBypassCache(true)
                        .build())
                .limit(count));
    }

    private List<Grade> gradeAll(Stream<GradeRequest> requests) {
        return Uni.join()
                .all(requests.map(request -> engine.pipeline().grade(Caller.ANONYMOUS, request))
                        .toList())
                .andFailFast()
                .await()
                .atMost(TIMEOUT);
    }

    /** A cancellation is a task on the provider's event loop, so it has run once a later call has been answered. */
    private void awaitTheProvidersEventLoop() {
        provider.answers(ProviderReplies::met);
        grade("one", "later");
    }

    private Collection<Counter> countersOfCalls(String outcome) {
        return meters.find("venire.judge.calls").tag("outcome", outcome).counters();
    }

    private void recordGaugesBelowZero() {
        gauges().filter(gauge -> gauge.value() < 0)
                .forEach(gauge -> gaugesSeenBelowZero.add(gauge.getId().toString()));
    }

    private Stream<Gauge> gauges() {
        return GAUGES.stream().flatMap(name -> meters.get(name).gauges().stream());
    }
}
