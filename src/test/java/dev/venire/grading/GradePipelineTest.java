package dev.venire.grading;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Usage;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole grades against a fake provider: validation, escalation, failures, groups and admission. */
class GradePipelineTest extends EngineTestBase {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            'criteria':[]                                              | contract.criteria: needs at least one criterion
            'criteria':[{'id':'a',JUDGED},{'id':'a',JUDGED}]           | contract.criteria[1].id: duplicate id 'a'
            'criteria':[{JUDGED}]                                      | contract.criteria[0].id: is required
            'criteria':[{'id':'a'}]                                    | contract.criteria[0]: needs a requirement
            'criteria':[{'id':'a','requirement':' '}]                  | contract.criteria[0].requirement: is blank
            'criteria':[{'id':'a','exact_match':{}}]                   | contract.criteria[0].exact_match.reference: is required
            'criteria':[{'id':'a','weight':0,JUDGED},{'id':'b','weight':0,JUDGED}] | contract.criteria: every weight is zero
            'criteria':[{'id':'a','weight':1e999,JUDGED}]              | contract.criteria[0].weight: must be a finite number
            'criteria':[{'id':'a','weight':NaN,JUDGED}]                | contract.criteria[0].weight: must be a finite number
            'criteria':[{'id':'a','weight':1e308,JUDGED},{'id':'b','weight':1e308,JUDGED}] | contract.criteria: the sum of the weights
            'criteria':[{'id':'a',JUDGED}],'pass_threshold':75         | contract.pass_threshold: must be a fraction from 0 to 1: for 75%, write 0.75
            'criteria':[{'id':'a',JUDGED}],'references':[{'data':'AA=='}] | contract.references[0].data: is not a PNG
            """)
    void aBadContractIsRefusedBeforeAnyCall(String contract, String message) {
        startJuries();
        GradeRequest request = Fixtures.parse(
                "{'submission':{},'contract':{" + contract.replace("JUDGED", "'requirement':'Holds.'") + "}}");

        assertThatThrownBy(() -> grade(request))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageStartingWith(message);
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void namesMustResolve() {
        Fixtures.write(folder.resolve("contracts/sky.yaml"), "criteria: [{id: 1, exact_match: {reference: 1.50}}]");
        start(Fixtures.juries(provider, "") + "contracts: ./contracts");

        assertThat(grade(Fixtures.parse("{'contract_name':'sky','submission':{'text':'1.50'}}"))
                        .getScore())
                .isEqualTo(1);
        assertThatThrownBy(() -> grade(Fixtures.parse("{'contract_name':'sea','submission':{}}")))
                .hasMessage("contract_name: unknown contract 'sea' (known: coding-agent, sky)");
        assertThatThrownBy(() -> grade(Fixtures.parse("{'contract_name':'sky'}")))
                .hasMessageStartingWith("submission: is required");
        assertThatThrownBy(() -> grade("fast", "text")).hasMessageStartingWith("policy: unknown policy 'fast'");
    }

    @Test
    void anEmptySubmissionIsGraded() {
        provider.answers(call -> verdict("UNMET"));
        startJuries();

        Grade grade = grade("", "");

        assertThat(grade.getStatus()).isEqualTo(Grade.Status.GRADED);
        assertThat(grade.getScore()).isZero();
    }

    @Test
    void theTraceExplainsAnEscalation() {
        provider.answers(call -> verdict(Set.of("c1", "c2", "c3").contains(call.model()) ? "MET" : "UNMET"));
        startJuries();

        Grade grade = grade("", "text");

        assertThat(grade.getCriteria(0).getVotesList())
                .extracting(vote -> vote.getJury() + " " + vote.getJudge() + " " + vote.getVerdict())
                .containsExactly(
                        "compact c1 MET",
                        "compact c2 MET",
                        "compact c3 MET",
                        "compact c4 UNMET",
                        "compact c5 UNMET",
                        "frontier f1 UNMET",
                        "frontier f2 UNMET");
        assertThat(grade.getCriteria(0).getDecidedBy()).isEqualTo("frontier");
        assertThat(grade.getUsage().getCostUsd()).isEqualTo(0.0014);
        assertThat(grade.getContractHash()).hasSize(64);
        assertThat(grade.getSimulated()).isFalse();
    }

    @Test
    void theFirstRoundIsAskedInParallel() {
        CompletableFuture<Void> fourAreOpen = new CompletableFuture<>();
        provider.answers(call -> {
            if (provider.openCalls.get() == 4) {
                fourAreOpen.complete(null);
            }
            return verdict("MET").heldUntil(fourAreOpen);
        });
        startJuries();

        assertThat(grade("", "text").getUsage().getJudgeCalls()).isEqualTo(4);
    }

    @Test
    void anOutageThatCouldHaveDecidedDoesNotCountAgainstTheSubmission() {
        provider.answers(call -> call.model().startsWith("f") && call.prompt().contains("mixed")
                ? error(503, "down")
                : error(400, "This model's maximum context length is 8192 tokens."));
        startJuries();

        assertThat(grade("", "long").getFailure())
                .extracting(Failure::getKind, Failure::getSubmissionMayBeCause)
                .containsExactly(Kind.TOO_LONG, true);
        assertThat(grade("", "mixed").getFailure())
                .extracting(Failure::getKind, Failure::getSubmissionMayBeCause)
                .containsExactly(Kind.OUTAGE, false);
    }

    @Test
    void aGroupKeepsItsOrderAndPaysOnceForDuplicates() {
        provider.answers(
                call -> call.prompt().contains("slow") ? verdict("UNMET").after(100) : verdict("MET"));
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder()
                .setContract(Fixtures.request("", "").getContract());
        Stream.of("slow", "quick", "slow")
                .forEach(text -> group.addSubmissionsBuilder().setText(text));

        startJuries();
        GradeGroupResponse response = engine.groups()
                .grade(Caller.ANONYMOUS, engine.admission().newAccount(), group.build(), Map.of())
                .await()
                .atMost(TIMEOUT);

        assertThat(response.getGradesList())
                .extracting(grade -> grade.getIndex() + ":" + grade.getScore())
                .containsExactly("0:0.0", "1:1.0", "2:0.0");
        assertThat(response.getUsage())
                .extracting(Usage::getJudgeCalls, Usage::getCacheHits)
                .containsExactly(8, 4);
        assertThat(provider.calls).hasValue(8);
    }

    @Test
    void streamsLeaveRoomForSingleGrades() {
        provider.answers(call -> call.prompt().contains("streamed") ? FakeProvider.stall() : verdict("MET"));
        start(Fixtures.juries(provider, "") + "admission: {max-grades: 8}");
        Cancellable stream = engine.streams()
                .grade(
                        Caller.ANONYMOUS,
                        Multi.createFrom().range(0, 100).map(i -> Row.of(Fixtures.request("one", "streamed " + i))))
                .subscribe()
                .with(grade -> {});
        eventually(() -> assertThat(provider.openCalls).hasValue(6));

        assertThat(grade("one", "single").getScore()).isEqualTo(1);
        assertThat(provider.calls).hasValue(7);
        stream.cancel();
    }

    @Test
    void overloadIsRefusedAndCancellingMakesRoom() {
        provider.answers(call -> FakeProvider.stall());
        GradePipeline pipeline = start(Fixtures.juries(provider, "") + "admission: {max-grades: 1}");
        Cancellable first = pipeline.grade(Caller.ANONYMOUS, Fixtures.request("", "first"))
                .subscribe()
                .with(grade -> {});
        eventually(() -> assertThat(provider.openCalls).hasValue(4));

        assertThatThrownBy(() -> grade("", "second")).isInstanceOf(OverloadedException.class);

        first.cancel();
        eventually(() -> assertThat(provider.openCalls).hasValue(0));
        provider.answers(call -> verdict("MET"));
        assertThat(grade("", "first").getScore()).isEqualTo(1);
    }
}
