package dev.venire.grading.judge;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a call without the submission settles, and when it is sent. */
class ControlCallTest extends EngineTestBase {
    private static final int HANGS = 0;

    @ParameterizedTest
    @ValueSource(ints = {400, 403, 422, 500, HANGS})
    void aTextThatBreaksTheFrontierJuryDoesNotFallBack(int status) {
        startSplitJury(status);
        frontierAnswers(call -> call.prompt().contains("hostile") ? failure(status) : verdict("UNMET"));

        Grade grade = grade("fall-back", "hostile");

        assertThat(grade.getStatus()).isEqualTo(Grade.Status.INCOMPLETE);
        assertThat(grade.getFailure().getSetupIsCause()).isFalse();
        assertThat(grade.getUsage().getJudgeCalls()).isEqualTo(provider.calls.get());
    }

    @ParameterizedTest
    @CsvSource({"400, 2", "403, 2", "500, 2", "503, 2", "0, 2", "401, 0", "402, 0", "404, 0", "429, 0"})
    void aFrontierJuryThatFailsForEverythingFallsBack(int status, int controlCalls) {
        startSplitJury(status);
        frontierAnswers(call -> failure(status));

        assertThat(grade("fall-back", "text").getCriteria(0).getFellBack()).isTrue();
        assertThat(controlCalls()).isEqualTo(controlCalls);
    }

    @Test
    void criteriaShareTheControlCallsOfAnOutageButALaterGradeDoesNot() {
        startSplitJury(500);
        frontierAnswers(call -> failure(500));
        GradeRequest.Builder request = Fixtures.request("fall-back", "text").toBuilder();
        request.getContractBuilder().addCriteriaBuilder().setId("short").setRequirement("Is short.");

        assertThat(grade(request.build()).getScore()).isEqualTo(1);
        assertThat(controlCalls()).isEqualTo(2);

        frontierAnswers(call -> call.prompt().contains("hostile") ? failure(500) : verdict("UNMET"));
        assertThat(grade("fall-back", "hostile").hasScore()).isFalse();
    }

    @Test
    void aTimeBudgetThatRanOutDoesNotFallBack() {
        startSplitJury(500);
        frontierAnswers(call -> FakeProvider.stall());

        Grade grade = grade(Fixtures.request("fall-back", "text").toBuilder()
                .setTimeBudgetMs(500)
                .build());

        assertThat(grade.getFailure().getKind()).isEqualTo(Kind.TIME_BUDGET);
        assertThat(controlCalls()).isZero();
    }

    @Test
    void anOutageNeedsNoControlCallWithoutAFallBack() {
        startSplitJury(500);
        frontierAnswers(call -> failure(500));

        assertThat(grade("default", "text").getFailure().getKind()).isEqualTo(Kind.OUTAGE);
        assertThat(controlCalls()).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "400, Invalid input: disallowed special token",
        "403, Content violates usage guidelines",
        "400, Potentially unsafe or sensitive content"
    })
    void anUnlistedRejectionOfOneTextIsTheSubmissionsAndLocksNobodyOut(int status, String message) {
        provider.answers(call -> call.prompt().contains("hostile") ? error(status, message) : verdict("MET"));
        startJuries();

        for (int i = 0; i < 3; i++) {
            assertThat(grade("one", "hostile " + i).getFailure().getSubmissionMayBeCause())
                    .isTrue();
        }
        assertThat(grade("one", "text").getScore()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "6, 2"})
    void aRejectionOfEveryCallIsNotCheckedForEveryVote(int tasks, int controlCalls) {
        provider.answers(call -> error(400, "Unknown parameter. Request req_" + provider.calls.get()));
        startJuries();

        for (int i = 0; i < 6; i++) {
            assertThat(gradeTask("Task " + i % tasks, "text " + i).getFailure().getSetupIsCause())
                    .isTrue();
        }
        assertThat(controlCalls()).isEqualTo(controlCalls);
    }

    @Test
    void aDenialOfEveryCallStillLocksTheJudgeOut() {
        provider.answers(call -> error(403, "Not in your region."));
        startJuries();

        for (int i = 0; i < 6; i++) {
            assertThat(grade("one", "text " + i).getFailure().getKind()).isEqualTo(Kind.FORBIDDEN);
        }
        assertThat(provider.calls).hasValue(3);
    }

    @Test
    void aRejectedTaskDoesNotExplainTheRejectionOfAnotherTasksSubmission() {
        provider.answers(call -> call.prompt().contains("hostile") ? failure(400) : verdict("MET"));
        startJuries();

        assertThat(gradeTask("hostile", "text").getFailure().getSetupIsCause()).isTrue();
        assertThat(gradeTask("plain", "hostile").getFailure().getSubmissionMayBeCause())
                .isTrue();
    }

    @Test
    void theControlCallKeepsAnOutputCapThatMayBeWhatIsRejected() {
        provider.answers(call -> call.rawBody().contains("7777") ? failure(400) : verdict("MET"));
        start(Fixtures.oneJudge(provider, "api: openai", "max-output-tokens: 7777"));

        assertThat(grade("", "text").getFailure().getSetupIsCause()).isTrue();
    }

    @Test
    void aRejectionWhoseControlCallMeetsAnOutageIsAnOutage() {
        provider.answersInOrder(failure(400), failure(503));
        startJuries();

        assertThat(grade("one", "text").getFailure().getKind()).isEqualTo(Kind.OUTAGE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            The maximum context length is 512 tokens. However, your request has 800 input tokens. | true
            prompt is too long: 800 tokens > 512 maximum                                          | true
            The input token count (800) exceeds the maximum number of tokens allowed (512).       | true
            request (800 tokens) exceeds the available context size (512 tokens)                  | true
            The prompt (length 800) is longer than the maximum model length of 512.               | true
            prompt is too long: 300000 tokens > 200000 maximum                                    | false
            prompt is too long                                                                    | false
            """)
    void aShortTaskIsSentAloneIfItMayNotFitTheStatedContext(String message, boolean doubtful) {
        provider.answers(call -> error(400, message));
        startJuries();

        assertThat(gradeTask("word ".repeat(400), "").getFailure().getSetupIsCause())
                .isEqualTo(doubtful);
        assertThat(controlCalls()).isEqualTo(doubtful ? 1 : 0);
    }

    private void startSplitJury(int status) {
        start(Fixtures.juries(provider, "max-attempts: 1" + (status == HANGS ? ", timeout: 1s" : "")));
        grade("one", "so that loading classes does not use up the time");
    }

    /** The compact jury says MET by three votes to two. */
    private void frontierAnswers(Function<FakeProvider.Call, FakeProvider.Answer> frontier) {
        provider.answers(call -> call.model().startsWith("f")
                ? frontier.apply(call)
                : verdict(Set.of("c2", "c3").contains(call.model()) ? "UNMET" : "MET"));
    }

    private static FakeProvider.Answer failure(int status) {
        return status == HANGS ? FakeProvider.stall() : error(status, "No.");
    }

    private Grade gradeTask(String task, String submission) {
        return grade(Fixtures.request("one", submission).toBuilder()
                .setTaskPrompt(task)
                .build());
    }

    private long controlCalls() {
        return provider.received().stream()
                .filter(call -> call.prompt().contains("# Submission\n(None.)"))
                .count();
    }
}
