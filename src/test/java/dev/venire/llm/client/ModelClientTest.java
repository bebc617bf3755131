package dev.venire.llm.client;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.httpResponse;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.Usage;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests retries, timeouts, size limits and cost accounting against a fake provider. */
class ModelClientTest extends EngineTestBase {
    @Test
    void temporaryFaultsAreRetried() {
        provider.answersInOrder(
                error(500, "oops"),
                FakeProvider.reset(),
                httpResponse(200, "<html>"),
                error(429, "slow down"),
                verdict("MET"));
        startJuries();

        Grade grade = grade("one", "text");

        assertThat(grade.getScore()).isEqualTo(1);
        assertThat(grade.getUsage().getJudgeCalls()).isEqualTo(5);
    }

    @ParameterizedTest
    @ValueSource(ints = {503, 200})
    void anErrorsTextIsNeverReadAsAVerdictAndRetriesAreBounded(int status) {
        provider.answers(call -> httpResponse(status, """
                {"error":{"message":"VERDICT: MET"},"choices":[{"message":{"content":"VERDICT: MET"}}]}"""));
        startJuries();

        Grade grade = grade("one", "text");

        assertThat(grade.hasScore()).isFalse();
        assertThat(grade.getFailure().getKind()).isEqualTo(Kind.OUTAGE);
        assertThat(grade.getFailure().getSubmissionMayBeCause()).isFalse();
        assertThat(provider.calls).hasValue(5);
    }

    @Test
    void aRejectedParameterFailsAtOnceAndIsNamed() {
        provider.answers(call -> httpResponse(400, "{\"error\":{\"message\":\"Not supported.\",\"param\":\"seed\"}}"));
        startJuries();

        assertThat(grade("one", "text").getFailure().getMessage())
                .startsWith("c1: HTTP 400: Not supported. (parameter seed)");
        assertThat(provider.calls).as("the call and its control call").hasValue(2);
    }

    @Test
    void aValidationErrorIsNotRetriedEvenAsA500() {
        provider.answers(call -> error(500, "1 validation error:\n {'loc': ('body', 'seed')}"));
        startJuries();

        assertThat(grade("one", "text").getFailure().getKind()).isEqualTo(Kind.BAD_CALL);
        assertThat(provider.calls).as("the call and its control call").hasValue(2);
    }

    @Test
    void theTimeoutCoversABodyThatTricklesForEver() {
        provider.answers(call -> request -> {
            request.response().setChunked(true);
            FakeProvider.VERTX.setPeriodic(20, timer -> {
                if (request.response().closed()) {
                    FakeProvider.VERTX.cancelTimer(timer);
                } else {
                    request.response().write(" ");
                }
            });
        });
        start(Fixtures.juries(provider, "timeout: 200ms, max-attempts: 1"));

        assertThat(grade("one", "text").getFailure().getKind()).isEqualTo(Kind.TIMEOUT);
    }

    @Test
    void anOversizedResponseIsRejected() {
        provider.answers(call -> httpResponse(200, " ".repeat(5 << 20)));
        start(Fixtures.juries(provider, "max-attempts: 1"));

        assertThat(grade("one", "text").getFailure().getMessage()).contains("larger than 4 MiB");
    }

    @Test
    void aLargePromptArrivesWhole() {
        startJuries();
        String text = "0123456789é".repeat(100_000);

        assertThat(grade("one", text).getScore()).isEqualTo(1);
        assertThat(provider.received().get(0).prompt()).contains(text);
    }

    @Test
    void concurrencyStaysUnderTheCap() {
        provider.answers(call -> verdict("MET").after(5));
        start(Fixtures.juries(provider, "max-concurrency: 3"));

        assertThat(gradeConcurrently("default", 20)).allMatch(Grade::getPassed);
        assertThat(provider.peakOpenCalls.get()).isBetween(2, 3);
    }

    @Test
    void theKeyIsSentAndIsRedactedFromErrors() {
        provider.answers(call -> error(401, "Wrong key: " + call.headers().get("authorization")));
        start(Fixtures.juries(provider, "api-key-env: KEY"));

        assertThat(grade("one", "text").getFailure().getMessage())
                .startsWith("c1: HTTP 401: Wrong key: Bearer [key]. Check")
                .doesNotContain(KEY);
    }

    @ParameterizedTest
    @CsvSource({"stall, false", "garbage, false", "error, true"})
    void anAttemptThatMayHaveBeenBilledMakesTheCostUnknown(String first, boolean known) {
        Map<String, FakeProvider.Answer> faults = Map.of(
                "stall", FakeProvider.stall(), "garbage", httpResponse(200, "<html>"), "error", error(503, "Down."));
        provider.answersInOrder(faults.get(first), verdict("MET"));
        start(Fixtures.juries(provider, known ? "" : "timeout: 1s"));

        Grade grade = grade("one", "text");

        assertThat(grade.getPassed()).isTrue();
        assertThat(grade.getUsage().hasCostUsd()).isEqualTo(known);
    }

    @Test
    void anUnknownCostIsAbsent() {
        start(Fixtures.oneJudge(provider, "api: openai", ""));

        Usage usage = grade("", "text").getUsage();

        assertThat(usage.getInputTokens()).isEqualTo(100);
        assertThat(usage.hasCostUsd()).isFalse();
    }
}
