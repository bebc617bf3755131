package dev.venire.grading;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.grading.prompt.Prompts;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.EvidenceFixtures;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Contract;
import dev.venire.v1.Gaming;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradingServiceGrpc;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One case in the running program of each option whose rules are tested in process. */
class GradingOptionsIT {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);
    private static final String JUDGED = "'criteria':[{'id':'a','requirement':'Explains.'}]";

    @AutoClose
    private static FakeProvider provider;

    @AutoClose
    private static VenireProcess server;

    @BeforeAll
    static void startServer(@TempDir Path folder) throws IOException {
        provider = new FakeProvider();
        server = VenireProcess.serve(folder, """
                providers: {fake: {api: openai, base-url: "%s", max-attempts: 1}}
                judges:
                  small: {provider: fake, model: small, family: smalls}
                  large: {provider: fake, model: large}
                  down: {provider: fake, model: down}
                  critic: {provider: fake, model: critic}
                juries: {small: [small], large: [large], down: [down], split: [small, large, critic]}
                policies:
                  default: {jury: small, alternates: [large]}
                  perturbed: {jury: small, samples: 2, perturbations: [formatting, names, option-order, paraphrase], paraphrase-by: large}
                  spot-checked: {jury: small, escalate-to: large, spot-check: 1}
                  fall-back: {jury: split, escalate-to: down, fall-back: true}
                admission: {max-grades: 2}
                """.formatted(provider.url()));
    }

    @BeforeEach
    void scriptTheJudges() {
        provider.answers(call -> {
            if (call.prompt().contains("stalls")) {
                return FakeProvider.stall();
            } else if (call.prompt().endsWith(Prompts.PARAPHRASE_FORMAT)) {
                return FakeProvider.text("{\"text\":\"Gives an explanation.\"}");
            }
            return switch (call.model()) {
                case "down" -> FakeProvider.error(500, "Down.");
                case "critic" -> verdict("UNMET");
                default -> FakeProvider.choose(call, call.criterion().contains("Plain") ? "Plain" : "MET");
            };
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'policy':'perturbed'                                    | 'text':'One. Two.' | /criteria/0/reliability/distribution/MET | 10
            'policy':'fall-back'                                    | 'text':'Split.'    | /criteria/0/fell_back                    | true
            'author_family':'smalls'                                | 'text':'Mine.'     | /criteria/0/votes/0/judge                | large
            'time_budget_ms':1                                      | 'text':'stalls'    | /failure/kind                            | TIME_BUDGET
            'task_messages':[{'role':'user','content':'Weather?'}]  | 'messages':[{'role':'assistant','tool_calls':[{'function':{'name':'look','arguments':'{}'}}]},{'role':'tool','content':'Snow'},{'role':'assistant','content':[{'type':'text','text':'Snow.'}]}] | /score | 1.0
            """)
    void anOptionOfARequestShowsInItsGrade(String option, String submission, String pointer, String value) {
        assertThat(grade("{%s,'contract':{%s},'submission':{%s}}".formatted(option, JUDGED, submission))
                        .at(pointer)
                        .asText())
                .isEqualTo(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'criteria':[{'id':'a','requirement':'How clear?','scale':'ORDINAL','options':[{'label':'Muddled','value':0},{'label':'Plain','value':0.6}]}] | Clear. | /criteria/0/option | Plain
            'criteria':[{'id':'a','requirement':'Is 4.','accept_if':{'math':{'reference':'4'}}}] | Answer: 8/2      | /criteria/0/decided_by | accept_if
            'criteria':[{'id':'a','contains':{'text':'4'}}]                                      | <think>4</think>5 | /score                | 0.0
            'criteria':[{'id':'a','math':{'reference':'4'}}],'answer_pattern':'R=(.)'            | R=4 Answer: 5    | /criteria/0/extracted  | 4
            'criteria':[{'id':'a','valid_json':{}}],'length_penalty':{'free_budget':1,'max_cap':2} | [1, 2, 3]      | /length_penalty        | 0.5
            """)
    void anOptionOfAContractShowsInItsGrade(String contract, String text, String pointer, String value) {
        assertThat(grade("{'contract':{%s},'submission':{'text':'%s'}}".formatted(contract, text))
                        .at(pointer)
                        .asText())
                .isEqualTo(value);
    }

    @Test
    void aSpotCheckIsCounted() {
        grade("{'policy':'spot-checked','contract':{" + JUDGED + "},'submission':{'text':'Checked.'}}");

        await().atMost(TIMEOUT)
                .until(() ->
                        server.metric("venire_spot_checks_total{outcome=\"AGREED\",policy=\"spot-checked\"}") == 1);
    }

    @Test
    void aGroupsSimilarDiffsAreSignalled() throws Exception {
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder()
                .setContract(Fixtures.parse("{'gaming':{}," + JUDGED + "}", Contract.getDefaultInstance()));
        for (int i = 0; i < 2; i++) {
            group.addSubmissionsBuilder()
                    .getEvidenceBuilder()
                    .setDiff(EvidenceFixtures.diff("a.py", "-x = 1", "+x = 2"));
        }

        assertThat(server.postMessage(
                                "/v1/grade/group",
                                Fixtures.json(group.build()),
                                GradeGroupResponse.getDefaultInstance())
                        .getGradesList())
                .extracting(grade -> grade.getSignals(0).getKind())
                .containsExactly(Gaming.Kind.SIMILAR_DIFF, Gaming.Kind.SIMILAR_DIFF);
    }

    @Test
    void aCallerBeyondTheAdmissionLimitIsToldWhenToComeBack() {
        var grpc = GradingServiceGrpc.newFutureStub(server.channel());
        var admitted = Stream.of("stalls once", "stalls twice")
                .map(text -> grpc.grade(Fixtures.request("", text)))
                .toList();
        await().atMost(TIMEOUT).until(() -> server.metric("venire_admitted_grades") == 2);

        server.given()
                .body(Fixtures.WAR_REQUEST)
                .post("/v1/grade")
                .then()
                .statusCode(429)
                .header("retry-after", "1");

        admitted.forEach(call -> call.cancel(true));
    }

    @AfterEach
    void nothingIsLeftBehind() throws IOException {
        await().atMost(TIMEOUT).until(() -> server.metric("venire_admitted_grades") == 0);
        assertThat(server.log()).isEmpty();
    }

    /** Single quotes stand for double ones. */
    private static JsonNode grade(String request) {
        return ProtoJson.parse(server.given()
                .body(request.replace('\'', '"'))
                .post("/v1/grade")
                .then()
                .log()
                .ifValidationFails()
                .statusCode(200)
                .extract()
                .asString());
    }
}
