package dev.venire.llm.limit;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.grading.GradePipeline;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Row;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Tests queueing, priorities and limits against a fake provider. Where a test reads the clock, it asserts only that
 * something did not happen too early, so a slow machine cannot fail it.
 */
class ProviderSchedulerTest extends EngineTestBase {
    @Test
    void aBurstOfCallsIsQueuedAndBacksOffTogether() {
        AtomicInteger throttled = new AtomicInteger();
        provider.answers(call -> {
            if (provider.openCalls.get() <= 16) {
                return verdict("MET").after(10);
            }
            throttled.incrementAndGet();
            return error(429, "busy").header("retry-after-ms", "50");
        });
        start(Fixtures.juries(provider, "max-concurrency: 256"));

        assertThat(gradeConcurrently("one", 2000)).allMatch(Grade::getPassed);
        assertThat(throttled.get()).isLessThan(1000);
    }

    @Test
    void noRowVanishesUnderThrottling() {
        provider.answers(
                call -> call.prompt().matches("(?s).*item (5\\d|60)\\..*") ? error(429, "busy") : verdict("MET"));
        Multi<Row<GradeRequest>> rows =
                Multi.createFrom().range(0, 100).map(i -> Row.of(Fixtures.request("one", "item " + i + ".")));

        startJuries();
        List<Grade> grades = engine.streams()
                .grade(Caller.ANONYMOUS, rows)
                .collect()
                .asList()
                .await()
                .atMost(TIMEOUT);

        assertThat(grades)
                .extracting(Grade::getIndex)
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, 100).boxed().toList());
        assertThat(grades)
                .filteredOn(grade -> !grade.hasScore())
                .hasSize(11)
                .allMatch(grade -> grade.getFailure().getKind() == Kind.QUOTA);
    }

    @Test
    void retryAfterHoldsBackEveryCall() {
        List<Long> arrivals = new CopyOnWriteArrayList<>();
        provider.answers(call -> {
            arrivals.add(System.nanoTime());
            return arrivals.size() == 1 ? error(503, "wait").header("retry-after", "0.4") : verdict("MET");
        });
        start(Fixtures.juries(provider, "max-concurrency: 1"));

        assertThat(gradeConcurrently("default", 3)).allMatch(Grade::getPassed);
        assertThat(Duration.ofNanos(arrivals.get(1) - arrivals.get(0))).isGreaterThanOrEqualTo(Duration.ofMillis(400));
    }

    @Test
    void aPauseLongerThanMaxWaitFailsTheWaitingCallsInsteadOfHoldingThem() {
        provider.answers(call -> error(429, "tomorrow").header("retry-after", "7200"));
        start(Fixtures.juries(provider, "max-concurrency: 1"));

        assertThat(gradeConcurrently("default", 3))
                .extracting(grade -> grade.getFailure().getKind())
                .containsOnly(Kind.QUOTA);
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void aModelWithItsOwnLimitsDoesNotHoldUpTheProvidersOthers() {
        GradePipeline pipeline = start(Fixtures.juries(provider, "")
                .replace("model: c1,", "model: c1, requests-per-minute: 1,")
                .replace("thrice: [c1, c1, c1]", "thrice: [c2]"));
        grade("one", "first");
        Cancellable held = pipeline.grade(Caller.ANONYMOUS, Fixtures.request("one", "second"))
                .subscribe()
                .with(grade -> {});

        assertThat(gradeConcurrently("thrice", 10)).allMatch(Grade::getPassed);
        assertThat(provider.received())
                .filteredOn(call -> call.model().equals("c1"))
                .hasSize(1);
        held.cancel();
    }

    @Test
    void aPromptLargerThanTheTokenQuotaIsNeverSent() {
        start(Fixtures.juries(provider, "tokens-per-minute: 1000"));

        assertThat(grade("one", "word ".repeat(2000)).getFailure().getKind()).isEqualTo(Kind.TOO_LONG);
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void interactiveCallsGoBeforeBulkWorkAndStartedGradesBeforeNewOnes() {
        CompletableFuture<Void> allQueued = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(allQueued));
        GradePipeline pipeline = start(Fixtures.juries(provider, "max-concurrency: 1"));
        engine.streams()
                .grade(
                        Caller.ANONYMOUS,
                        Multi.createFrom()
                                .items("bulk-1", "bulk-2")
                                .map(text -> Row.of(Fixtures.request("thrice", text))))
                .subscribe()
                .with(grade -> {});
        eventually(() ->
                assertThat(meters.get("venire.queued.calls").gauge().value()).isEqualTo(5));
        pipeline.grade(Caller.ANONYMOUS, Fixtures.request("one", "urgent"))
                .subscribe()
                .with(grade -> {});
        eventually(() ->
                assertThat(meters.get("venire.queued.calls").gauge().value()).isEqualTo(6));

        allQueued.complete(null);

        eventually(() -> assertThat(provider.received())
                .extracting(call -> call.prompt().replaceAll("(?s).*>>>\n(.*)\n<<<.*", "$1"))
                .containsExactly("bulk-1", "urgent", "bulk-1", "bulk-1", "bulk-2", "bulk-2", "bulk-2"));
    }

    @Test
    void theSpendingCapIsExceededByAtMostOneCall() {
        start(Fixtures.juries(provider, "") + "spending-cap: {per-run: 0.0101}");

        List<Grade> grades = gradeConcurrently("one", 200);

        assertThat(provider.calls).as("at $0.0002 a call").hasValue(51);
        assertThat(grades)
                .filteredOn(grade -> !grade.hasScore())
                .hasSize(149)
                .extracting(Grade::getFailure)
                .allMatch(failure -> failure.getKind() == Kind.SPENDING_CAP && !failure.getSubmissionMayBeCause());
        assertThat(grade("one", "item 0.").getPassed())
                .as("cached votes are free")
                .isTrue();
    }

    @Test
    void aSpendingCapNeedsPrices() {
        assertThatThrownBy(() -> start(Fixtures.oneJudge(provider, "api: openai", "") + "spending-cap: {per-day: 1}"))
                .hasMessageContaining("spending-cap.per-day: cannot be enforced, because judge 'judge' has no price");
    }
}
