package dev.venire.llm.client;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.grading.GradePipeline;
import dev.venire.support.auth.Caller;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests that a failing provider or model gets few calls, and does not affect the others. */
class ModelAvailabilityTest extends EngineTestBase {
    @ParameterizedTest
    @CsvSource({"401, BAD_KEY", "402, NO_CREDIT"})
    void aFatalProviderErrorStopsCallsFromAllJudges(int status, Kind kind) {
        provider.answers(call -> error(status, "no"));
        start(Fixtures.juries(provider, "max-concurrency: 1"));

        assertThat(gradeConcurrently("one", 50))
                .extracting(grade -> grade.getFailure().getKind())
                .containsOnly(kind);
        assertThat(grade("default", "other judges").getFailure().getKind()).isEqualTo(kind);
        assertThat(provider.calls).hasValue(2);
    }

    @Test
    void anUnknownModelLocksOutOnlyItsJudge() {
        provider.answers(call -> call.model().equals("c1") ? error(404, "no such model") : verdict("MET"));
        start(Fixtures.juries(provider, "max-concurrency: 1"));

        assertThat(gradeConcurrently("default", 20)).allMatch(Grade::getPassed);
        assertThat(provider.received())
                .filteredOn(call -> call.model().equals("c1"))
                .hasSize(2);
    }

    @Test
    void theBreakerStopsCallsToAFailingModelAndResumesThemOnRecovery() {
        provider.answers(call -> error(500, "down"));
        start(Fixtures.juries(provider, "max-concurrency: 4").replace("retry-delay: 1ms", "retry-delay: 10ms"));

        assertThat(gradeConcurrently("one", 200))
                .extracting(grade -> grade.getFailure().getKind())
                .containsOnly(Kind.OUTAGE);
        assertThat(provider.calls.get())
                .as("of 1,000 attempts without a breaker")
                .isLessThan(200);
        assertThat(breakerOpen()).isOne();

        provider.answers(call -> verdict("MET"));
        assertThat(gradeConcurrently("one", 200)).allMatch(Grade::getPassed);
    }

    @Test
    void aJudgeThatHangsOpensItsBreakerAlthoughTimeBudgetsEndAllItsCalls() {
        provider.answers(call -> FakeProvider.stall());
        start(Fixtures.juries(provider, "timeout: 300ms"));

        eventually(() -> {
            gradeWithin(50, 25);
            assertThat(breakerOpen()).isOne();
        });
        gradeWithin(50, 25);
        assertThat(breakerOpen()).as("after probes that were cancelled").isOne();

        provider.answers(call -> verdict("MET"));
        eventually(() -> assertThat(grade("one", "recovered").getPassed()).isTrue());
        eventually(() -> assertThat(breakerOpen()).isZero());
    }

    @Test
    void cancelledCallsAreNeitherFailuresNorSuccesses() {
        provider.answers(call -> call.prompt().contains("hurried") ? FakeProvider.stall() : error(500, "down"));
        start(Fixtures.juries(provider, "max-attempts: 1"));
        gradeWithin(100, 40);
        assertThat(breakerOpen()).isZero();

        gradeConcurrently("one", 10);
        gradeWithin(100, 40);
        gradeConcurrently("one", 10);

        eventually(() -> assertThat(breakerOpen()).isOne());
    }

    @Test
    void aStalledProviderDoesNotHoldUpAnother() {
        try (FakeProvider stalled = new FakeProvider().answers(call -> FakeProvider.stall())) {
            GradePipeline pipeline = start("""
                    providers:
                      slow: {api: openai, base-url: "%s", max-concurrency: 2}
                      quick: {api: openai, base-url: "%s"}
                    judges: {a: {provider: slow, model: a}, b: {provider: quick, model: b}}
                    juries: {a: [a], b: [b]}
                    policies: {slow: {jury: a}, quick: {jury: b}}
                    """.formatted(stalled.url(), provider.url()));
            List<Cancellable> waiting = IntStream.range(0, 500)
                    .mapToObj(i -> pipeline.grade(Caller.ANONYMOUS, Fixtures.request("slow", "" + i))
                            .subscribe()
                            .with(grade -> {}))
                    .toList();

            assertThat(gradeConcurrently("quick", 50)).allMatch(Grade::getPassed);
            waiting.forEach(Cancellable::cancel);
        }
    }

    private void gradeWithin(int budgetMillis, int count) {
        List<Uni<Grade>> grades = IntStream.range(0, count)
                .mapToObj(i -> Fixtures.request("one", "hurried " + i).toBuilder()
                        .setTimeBudgetMs(budgetMillis)
                        .build())
                .map(request -> engine.pipeline().grade(Caller.ANONYMOUS, request))
                .toList();
        Uni.join().all(grades).andFailFast().await().atMost(TIMEOUT);
    }

    private double breakerOpen() {
        return meters.get("venire.breaker.open").tag("judge", "c1").gauge().value();
    }
}
