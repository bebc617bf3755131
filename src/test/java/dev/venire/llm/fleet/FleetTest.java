package dev.venire.llm.fleet;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.support.auth.Caller;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.Slots;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests how one provider's calls are spread over two servers, and what happens when one of them fails. */
class FleetTest extends EngineTestBase {
    private final AtomicInteger numbers = new AtomicInteger();

    @AutoClose
    private FakeProvider second = new FakeProvider();

    @Test
    void aGradesCallsToOneJudgeStayTogetherAndGradesAreSpread() {
        startFleet("");

        for (int i = 0; i < 6; i++) {
            grade(withCriteria(10));
        }

        assertThat(items(provider)).hasSize(3).doesNotContainAnyElementsOf(items(second));
        assertThat(calls(provider, "REPLY")).isEqualTo(30);
        assertThat(calls(second, "REPLY")).isEqualTo(30);
    }

    @Test
    void aGradeThatIsTooMuchForOneServerUsesBoth() {
        CompletableFuture<Void> released = new CompletableFuture<>();
        List.of(provider, second)
                .forEach(each -> each.answers(call -> verdict("MET").heldUntil(released)));
        startFleet("");

        CompletableFuture<Grade> grade =
                engine.pipeline().grade(Caller.ANONYMOUS, withCriteria(100)).subscribeAsCompletionStage();
        eventually(() -> assertThat(provider.calls.get() + second.calls.get()).isEqualTo(100));
        released.complete(null);

        assertThat(grade.join().getPassed()).isTrue();
        assertThat(provider.calls.get()).isBetween(34, 66);
    }

    @Test
    void callsGoToTheServerWithTheFewestInFlight() {
        second.answers(call -> FakeProvider.stall());
        startFleet("");
        for (int i = 0; i < 2; i++) {
            engine.pipeline()
                    .grade(Caller.ANONYMOUS, withCriteria(3))
                    .subscribe()
                    .with(grade -> {});
        }
        eventually(() -> assertThat(calls(provider, "REPLY")).isEqualTo(3));

        for (int i = 0; i < 10; i++) {
            assertThat(grade(withCriteria(1)).getPassed()).isTrue();
        }

        assertThat(gauge("venire.server.in.flight", second)).isEqualTo(3);
    }

    @Test
    void aDeadServerIsLeftOutProbedAndTakenBack() {
        int port = second.port();
        startFleet("max-attempts: 1");
        second.close();

        assertThat(gradeConcurrently("one", 100)).allMatch(Grade::getPassed);
        assertThat(gauge("venire.server.up", port)).isZero();
        assertThat(meters.get("venire.breaker.open").tag("judge", "c1").gauge().value())
                .isZero();

        second = new FakeProvider("127.0.0.1", port);
        eventually(() -> {
            assertThat(grade(withCriteria(1)).getPassed()).isTrue();
            assertThat(gauge("venire.server.up", port)).isOne();
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"401", "404", "500", "503", "429", "reset", "stall"})
    void aServerThatFailsEveryCallLosesNoGrade(String failure) {
        Map<String, FakeProvider.Answer> silent = Map.of("reset", FakeProvider.reset(), "stall", FakeProvider.stall());
        second.answers(
                call -> silent.containsKey(failure) ? silent.get(failure) : error(Integer.parseInt(failure), "no"));
        start(fleet("timeout: 1s").replace("retry-delay: 1ms", "retry-delay: 20ms"));

        assertThat(gradeConcurrently("one", 300)).allMatch(Grade::getPassed);
        assertThat(second.calls.get()).isLessThan(300);
    }

    @Test
    void eachServerGetsALimitOfItsOwn() {
        Slots small = new Slots(2, 503);
        Slots large = new Slots(16, 503);
        provider.answers(call -> small.serve(10, verdict("MET")));
        second.answers(call -> large.serve(10, verdict("MET")));
        startFleet("");

        assertThat(gradeConcurrently("one", 400)).allMatch(Grade::getPassed);
        assertThat(calls(second, "REPLY")).isGreaterThan(calls(provider, "REPLY"));
    }

    @Test
    void aServerThatAsksForAPauseDoesNotHoldUpTheOthers() {
        second.answers(call -> error(429, "tomorrow").header("retry-after", "7200"));
        startFleet("max-concurrency: 1");

        assertThat(gradeConcurrently("one", 20)).allMatch(Grade::getPassed);
        assertThat(second.calls).hasValue(1);
    }

    @Test
    void aServerIsProbedWhileTheOnlyOtherOneIsPaused() {
        provider.answers(call -> error(429, "tomorrow").header("retry-after", "7200"));
        second.answersInOrder(error(404, "no such model yet"), verdict("MET"));
        startFleet("max-concurrency: 1");

        assertThat(gradeConcurrently("one", 10)).allMatch(Grade::getPassed);
    }

    @Test
    void aModelThatNoServerHasIsAnErrorThatNamesAServer() {
        List.of(provider, second).forEach(each -> each.answers(call -> error(404, "no such model")));
        startFleet("");

        Failure failure = grade("one", "text").getFailure();

        assertThat(failure.getKind()).isEqualTo(Kind.UNKNOWN_MODEL);
        assertThat(failure.getMessage()).contains("(at 127.0.0.1:");
    }

    @Test
    void whenNoServerIsUpGradesEndAsAnOutage() {
        List.of(provider, second).forEach(each -> each.answers(call -> FakeProvider.reset()));
        startFleet("");

        assertThat(gradeConcurrently("one", 50))
                .allMatch(grade -> !grade.hasScore() && grade.getFailure().getKind() == Kind.OUTAGE);

        second.answers(call -> verdict("MET"));
        eventually(() -> assertThat(grade(withCriteria(1)).getPassed()).isTrue());
    }

    private void startFleet(String settings) {
        start(fleet(settings));
    }

    private String fleet(String settings) {
        return Fixtures.juries(provider, settings)
                .replace("\"" + provider.url() + "\"", "[\"%s\", \"%s\"]".formatted(provider.url(), second.url()));
    }

    private GradeRequest withCriteria(int count) {
        Contract.Builder contract = Contract.newBuilder().setTaskPrompt("Why is the sky blue?");
        for (int i = 0; i < count; i++) {
            contract.addCriteria(Criterion.newBuilder().setId("c" + i).setRequirement("Makes point " + i + "."));
        }
        return Fixtures.request("one", "item " + numbers.getAndIncrement() + " of this test").toBuilder()
                .setContract(contract)
                .build();
    }

    private static Set<Integer> items(FakeProvider server) {
        return server.received().stream().map(FakeProvider.Call::item).collect(toSet());
    }

    private double calls(FakeProvider server, String outcome) {
        return meters
                .find("venire.server.calls")
                .tags("server", "127.0.0.1:" + server.port(), "outcome", outcome)
                .counters()
                .stream()
                .mapToDouble(counter -> counter.count())
                .sum();
    }

    private double gauge(String name, FakeProvider server) {
        return gauge(name, server.port());
    }

    private double gauge(String name, int port) {
        return meters.get(name).tag("server", "127.0.0.1:" + port).gauge().value();
    }
}
