package dev.venire.app.cli.grade;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.support.input.Excerpt;
import dev.venire.testing.CommandTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.ReportPage;
import dev.venire.testing.SharedData;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Tests {@code venire grade} from end to end: its summary, its grades, and its exit codes for bad input and outages.
 */
class GradeCommandIT extends CommandTestBase {
    @Test
    void theQuickStartGradesWithNoSetUpAndEscalates() throws Exception {
        VenireProcess.Result result = venire("grade", QUICKSTART);

        assertThat(result.exitCode()).as(result.err()).isZero();
        assertThat(result.err()).isEmpty();
        assertThat(result.out())
                .contains("simulated", "warning: task 'train': a ")
                .containsPattern("All +6/6")
                .containsPattern("Escalated +[1-9]")
                .containsPattern("Cost +\\$0\\.00");
        assertThat(grades())
                .allMatch(Grade::getSimulated)
                .extracting(Grade::getIndex)
                .containsExactly(0, 1, 2, 3, 4, 5);
        assertThat(grades())
                .as("the simulator is seeded, so every build on every machine gives these scores and votes")
                .extracting(GradeCommandIT::scoreAndVotes)
                .containsExactly(
                        "1.0 UMMMM",
                        "0.0 UUMMUU",
                        "1.0 MMMM MUUMMM MMUUUU",
                        "0.0 UUUMU UUUU MUMUMUM",
                        "1.0 MMUUMM MUMMM",
                        "0.7 MMMM UMUMUU");
        assertThat(ReportPage.read(folder.resolve("venire-out/report.html")).grades())
                .hasSize(6);
    }

    @Test
    void theSimulatorsVotesAreMarkedEvenWhenItIsConfiguredAsARealProvider() throws Exception {
        try (VenireProcess simulator = new VenireProcess(
                        folder, Map.of(), "simulate", "--port", "0", "--error-rate", "0", "--failure-rate", "0.1")
                .awaitListening()) {
            write(
                    "venire.yaml",
                    Fixtures.juries(provider, "")
                            .replace(provider.url(), "http://127.0.0.1:" + simulator.port() + "/v1"));

            assertThat(venire("grade", QUICKSTART).exitCode()).isZero();
            assertThat(grades())
                    .allMatch(Grade::getSimulated)
                    .extracting(Grade::getScore)
                    .containsExactly(1.0, 0.0, 1.0, 0.0, 1.0, 0.7);
        }
    }

    @Test
    void thePublishedBundleGradesAndItsImageReachesTheJudge() throws Exception {
        Path bundle = SharedData.path("asymmetry-zero-bundle");
        write("venire.yaml", Fixtures.oneJudge(provider, "api: openai", "images: true"));
        write("answers.jsonl", """
                {"task_id": "geography-001", "submission": "Answer: It is Paris"}
                {"task_id": "math-001", "submission": "Five books.\\nAnswer: 11.25"}
                {"task_id": "science-001", "submission": {"text": "Answer: H2O"}}
                {"task_id": "fiction-001", "submission": "Answer: Elminster"}
                """);

        assertThat(venire("grade", bundle.toString(), "--submissions", "answers.jsonl")
                        .exitCode())
                .isZero();
        assertThat(grades()).extracting(Grade::getScore).containsExactly(1.0, 1.0, 1.0, 0.0);
        String image = Base64.getEncoder().encodeToString(Files.readAllBytes(bundle.resolve("refs/math-001.webp")));
        assertThat(provider.received())
                .hasSize(4)
                .allMatch(call -> call.rawBody().contains("data:image/webp;base64," + image));

        venire("grade", bundle.toString(), "--submissions", "answers.jsonl", "--exact-match", "equal");
        assertThat(grades()).extracting(Grade::getScore).containsExactly(0.0, 1.0, 1.0, 0.0);
    }

    @Test
    void anOutageIsReportedAndNeverCountsAsAWrongAnswer() throws Exception {
        provider.answers(call -> call.prompt().contains("second") ? FakeProvider.error(401, "no") : verdict("MET"));
        write("venire.yaml", Fixtures.juries(provider, "max-concurrency: 1"));
        write(
                "requests.jsonl",
                Stream.of("first", "second", "third", "fourth")
                        .map(text -> Fixtures.json(Fixtures.request("", text)))
                        .collect(joining("\n")));

        VenireProcess.Result result = venire("grade", "requests.jsonl");

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.out())
                .containsPattern("All +3/4 +1\\.000")
                .containsPattern("INCOMPLETE BAD_KEY +1 +c1: HTTP 401");
        assertThat(grades()).extracting(Grade::hasScore).containsExactly(true, false, true, true);
    }

    @Test
    void aBadLineIsRejectedAndTheRestAreGraded() throws Exception {
        String good =
                "{\"contract\":{\"criteria\":[{\"id\":\"a\",\"exact_match\":{\"reference\":\"4\"}}]},\"submission\":{\"text\":\"4\"}}";
        write("requests.jsonl", "{broken\r\n\r\n" + good + "\r\n{\"polcy\":1,\"request_id\":\"r\"}");

        assertThat(venire("grade", "requests.jsonl").exitCode()).isEqualTo(1);
        assertThat(grades())
                .extracting(grade ->
                        grade.getStatus() + " " + Excerpt.of(grade.getFailure().getMessage(), 23))
                .containsExactly("REJECTED requests.jsonl:1: malfo…", "GRADED ", "REJECTED requests.jsonl:4: polcy…");
        assertThat(grades().get(2).getRequestId()).isEqualTo("r");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            grade                          | Missing required parameter
            grade nowhere                  | nowhere: no such file or folder
            grade bad.jsonl                | bad.jsonl:1: contract.criteria: needs at least one criterion
            grade QUICKSTART --policy fast | policy: unknown policy
            serve --config bad.yaml        | bad.yaml: juries.a: unknown judge
            check --config torn.yaml       | torn.yaml:1: malformed YAML
            simulate --error-rate 5        | --error-rate: must be a fraction
            """)
    void badInputIsOneLineAndExitCode2(String command, String message) throws Exception {
        write("bad.jsonl", "{\"contract\":{},\"submission\":{}}");
        write("bad.yaml", "juries: {a: [b]}");
        write("torn.yaml", "juries: {a: [b}");

        VenireProcess.Result result =
                venire(command.replace("QUICKSTART", QUICKSTART).split(" "));

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).hasLineCount(1).contains(message);
        assertThat(folder.resolve("venire-out")).doesNotExist();
    }

    /** The score, and for each judged criterion the initials of its votes. */
    private static String scoreAndVotes(Grade grade) {
        return grade.getCriteriaList().stream()
                .filter(result -> result.getVotesCount() > 0)
                .map(result -> result.getVotesList().stream()
                        .map(vote -> vote.getVerdict().name().substring(0, 1))
                        .collect(joining()))
                .collect(joining(" ", grade.getScore() + " ", ""));
    }
}
