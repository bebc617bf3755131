package dev.venire.grading;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.Row;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ScoreBounds;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cancellation, time budgets and admission limits. */
class CancellationTest extends EngineTestBase {
    @Test
    void aSharedCallOutlivesTheCallerWhoStartedIt() {
        CompletableFuture<Void> released = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(released));
        Uni<Grade> grade = startJuries().grade(Caller.ANONYMOUS, Fixtures.request("one", "text"));
        Cancellable first = grade.subscribe().with(unused -> {});
        CompletableFuture<Grade> second = grade.subscribeAsCompletionStage();
        eventually(() -> assertThat(provider.openCalls).hasValue(1));

        first.cancel();
        released.complete(null);

        assertThat(second).succeedsWithin(TIMEOUT).extracting(Grade::getPassed).isEqualTo(true);
        assertThat(provider.calls).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "drop"})
    void anExpiredTimeBudgetGivesAPartialGradeAndCancelsTheCalls(String policy) {
        provider.answers(call -> call.model().equals("c1") ? verdict("MET") : FakeProvider.stall());
        startJuries();
        grade("one", "so that loading classes does not use up the budget");

        Grade grade = grade(Fixtures.parse("""
                {'policy':'%s','time_budget_ms':1500,'submission':{'text':'4'},'contract':{'criteria':[
                  {'id':'a','exact_match':{'reference':'4'}},{'id':'b','requirement':'Holds.'}]}}""".formatted(policy)));

        assertThat(grade.getStatus()).isEqualTo(Grade.Status.INCOMPLETE);
        assertThat(grade.getScoreBounds())
                .extracting(ScoreBounds::getLow, ScoreBounds::getHigh)
                .containsExactly(0.5, 1.0);
        assertThat(grade.getFailure())
                .extracting(Failure::getKind, Failure::getSubmissionMayBeCause)
                .containsExactly(Kind.TIME_BUDGET, false);
        assertThat(grade.getUsage().hasCostUsd())
                .as("an abandoned call may be billed")
                .isFalse();
        assertThat(provider.received()).noneMatch(call -> call.model().startsWith("f"));
        eventually(() -> assertThat(provider.openCalls).hasValue(0));
    }

    @Test
    void admissionIsBoundedInBytesToo() {
        provider.answers(call -> FakeProvider.stall());
        GradePipeline pipeline = start(Fixtures.juries(provider, "") + "admission: {max-megabytes: 1}");
        Cancellable large = pipeline.grade(Caller.ANONYMOUS, Fixtures.request("one", "x".repeat(200_000)))
                .subscribe()
                .with(grade -> {});

        assertThatThrownBy(() -> grade("one", "y".repeat(200_000))).isInstanceOf(OverloadedException.class);
        large.cancel();
        eventually(() -> assertThat(engine.admission().bytes()).isZero());
    }

    @Test
    void aStreamWaitsForAdmissionInsteadOfBeingRefused() {
        start(Fixtures.juries(provider, "") + "admission: {max-grades: 2}");
        Multi<Row<GradeRequest>> rows =
                Multi.createFrom().range(0, 100).map(i -> Row.of(Fixtures.request("one", "" + i)));

        assertThat(engine.streams()
                        .grade(Caller.ANONYMOUS, rows)
                        .collect()
                        .asList()
                        .await()
                        .atMost(TIMEOUT))
                .hasSize(100)
                .allMatch(Grade::getPassed);
        assertThat(provider.peakOpenCalls.get()).isLessThanOrEqualTo(2);
    }
}
