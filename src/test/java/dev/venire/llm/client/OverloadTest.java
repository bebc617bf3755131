package dev.venire.llm.client;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.Slots;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that a server with more calls than it can take slows grading down, and loses no grade. */
class OverloadTest extends EngineTestBase {
    private static final int MAX_ATTEMPTS = 5;

    @ParameterizedTest
    @ValueSource(ints = {429, 498, 503, 529})
    void aServerThatSaysItIsFullLosesNoGrade(int status) {
        Slots slots = new Slots(8, status);
        provider.answers(call -> slots.serve(5, verdict("MET")));
        startJuries();

        assertThat(gradeConcurrently("one", 300)).allMatch(Grade::getPassed);
        assertThat(slots.throttled()).isLessThan(300);
    }

    @Test
    void judgesThatShareAFullServerLoseNoGrade() {
        Slots slots = new Slots(2, 503);
        provider.answers(call -> slots.serve(2, verdict("MET")));
        startJuries();

        assertThat(gradeConcurrently("all", 40))
                .allMatch(grade -> grade.getCriteria(0).getVotesList().stream().noneMatch(vote -> vote.hasFailure()));
    }

    @ParameterizedTest
    @ValueSource(ints = {429, 503})
    void oneCallTooManyWaitsForASlotHoweverLongTheOthersTake(int status) {
        CompletableFuture<Void> released = new CompletableFuture<>();
        AtomicInteger accepted = new AtomicInteger();
        provider.answers(call -> released.isDone() || accepted.incrementAndGet() <= 3
                ? verdict("MET").heldUntil(released)
                : error(status, "full"));
        startJuries();

        CompletableFuture<List<Grade>> grades = CompletableFuture.supplyAsync(() -> gradeConcurrently("one", 4));
        eventually(() -> assertThat(provider.calls.get()).isGreaterThan(3 + MAX_ATTEMPTS));
        released.complete(null);

        assertThat(grades.join()).allMatch(Grade::getPassed);
    }

    @Test
    void aSilentQueueThatIsLongerThanTheTimeoutLosesNoGrade() {
        Slots slots = new Slots(1, Slots.SILENT_QUEUE);
        provider.answers(call -> slots.serve(12, verdict("MET")));
        start(Fixtures.juries(provider, "max-concurrency: 256, timeout: 1s, max-attempts: 2"));

        assertThat(gradeConcurrently("one", 260)).allMatch(Grade::getPassed);
        assertThat(meters.get("venire.limiter.concurrency").gauge().value()).isLessThan(256);
    }

    @Test
    void aServerThatLetsAllOfTooManyCallsTimeOutLosesNoGrade() {
        provider.answers(call -> request -> FakeProvider.VERTX.setTimer(20, timer -> {
            if (provider.openCalls.get() <= 12) {
                verdict("MET").send(request);
            }
        }));
        start(Fixtures.juries(provider, "timeout: 1s, max-concurrency: 20"));

        assertThat(gradeConcurrently("one", 40)).allMatch(Grade::getPassed);
    }

    @Test
    void aCallThatHangsWhileLaterOnesAreAnsweredStillTimesOut() {
        provider.answers(call -> call.item() == 0 ? FakeProvider.stall() : verdict("MET"));
        start(Fixtures.juries(provider, "timeout: 1s, max-attempts: 1"));

        assertThat(gradeConcurrently("one", 20).get(0).getFailure().getKind()).isEqualTo(Kind.TIMEOUT);
    }

    @Test
    void aFullServerLosesNoGradeWhenItsJudgesHaveLimitsOfTheirOwn() {
        Slots slots = new Slots(4, 503);
        provider.answers(call -> slots.serve(3, verdict("MET")));
        start(Fixtures.juries(provider, "").replace("price:", "max-concurrency: 32, price:"));

        assertThat(gradeConcurrently("compact", 50)).allMatch(Grade::getPassed);
    }

    @Test
    void aModelThatIsAlwaysOverloadedDoesNotKeepTheProvidersOthersSlow() {
        provider.answers(call -> call.model().equals("c1") ? error(529, "Overloaded") : verdict("MET"));
        startJuries();

        assertThat(gradeConcurrently("one", 100)).noneMatch(Grade::hasScore);

        assertThat(meters.get("venire.limiter.concurrency").gauge().value()).isEqualTo(64);
    }

    @Test
    void aServerThatIsAlwaysFullIsDown() {
        provider.answers(call -> error(503, "no backends"));
        startJuries();

        assertThat(gradeConcurrently("one", 200))
                .extracting(grade -> grade.getFailure().getKind())
                .containsOnly(Kind.OUTAGE);
        assertThat(provider.calls.get())
                .as("of 1,000 attempts without a breaker")
                .isLessThan(500);
    }
}
