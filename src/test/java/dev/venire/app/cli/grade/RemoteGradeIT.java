package dev.venire.app.cli.grade;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.app.remote.RemoteServer;
import dev.venire.support.input.InvalidInputException;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.InProcessCommand;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Batch;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests {@code venire grade --server} against a real server with a database. */
class RemoteGradeIT extends SharedServerTestBase {
    @Test
    void theCommandGradesOnAServerAndAKilledRunFindsItsBatch() throws Exception {
        CompletableFuture<Void> killed = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(killed));
        Fixtures.write(
                folder.resolve("requests.jsonl"),
                "{\"contract_name\":\"sum\",\"reference_answer\":\"4\",\"submission\":\"Far away. Answer: 4\"}\n{broken\n{\"contract_name\":\"nope\",\"submission\":\"\"}");
        long batches = postgres.count("batch where state in ('RUNNING', 'DONE')");
        try (VenireProcess first = start()) {
            eventually(() -> assertThat(provider.calls).hasPositiveValue());
        }
        killed.complete(null);

        VenireProcess.Result result = VenireProcess.run(folder, "grade", "requests.jsonl", "--server", urlWithKey());

        assertThat(result.exitCode()).as(result.err()).isEqualTo(1);
        assertThat(result.out()).containsPattern("All +1/3 +1.000");
        assertThat(folder.resolve("venire-out/grades.jsonl"))
                .content()
                .containsSubsequence("GRADED", "requests.jsonl:2: malformed", "requests.jsonl:3: contract_name");
        assertThat(folder.resolve("venire-out/reports/criterion_level.csv"))
                .content()
                .contains("Explains.");
        assertThat(postgres.count("batch where state in ('RUNNING', 'DONE')")).isEqualTo(batches + 1);
        assertThat(VenireProcess.run(folder, "grade", "requests.jsonl", "--server", server.url())
                        .err())
                .contains("needs a valid key", "VENIRE_API_KEY");
    }

    @Test
    void aStoppedRunNamesItsBatchAndARunOfOtherRowsCancelsIt() throws Exception {
        provider.answers(call -> call.prompt().contains("Stalls") ? FakeProvider.stall() : verdict("MET"));
        writeRequest("sum", "Stalls. Answer: 4");
        String batchId;
        try (VenireProcess first = start()) {
            eventually(() -> assertThat(provider.calls).hasPositiveValue());
            eventually(() ->
                    assertThat(folder.resolve("venire-out/.batch")).content().hasLineCount(2));
            batchId = Files.readAllLines(folder.resolve("venire-out/.batch")).get(1);
            first.process().toHandle().destroy();
            assertThat(first.result().err()).contains("batch " + batchId + " goes on");
        }

        writeRequest("sum", "Mended. Answer: 4");
        assertThat(summary()).containsPattern("All +1/1 +1.000");
        assertThat(server.call("/v1/batches/" + batchId, null, Batch.getDefaultInstance())
                        .getState())
                .isEqualTo(Batch.State.CANCELLED);
    }

    @Test
    void aGradeIsNotResumedOnceItsContractsNameHasMoved() throws Exception {
        writeRequest("moving", "Answer: 4");
        register("4");
        assertThat(summary()).containsPattern("All +1/1 +1.000");

        register("5");
        assertThat(summary()).containsPattern("All +1/1 +0.000");
    }

    @Test
    void aRunOnAServerReadsItsInputTwice() throws Exception {
        Path input = InputPasses.writeInput(
                folder.resolve("requests.jsonl"),
                "",
                "{\"contract\":{\"criteria\":[{\"id\":\"a\",\"exact_match\":{\"reference\":\"4\"}}]},\"submission\":\"%s\"}");

        assertThat(InputPasses.count(
                        input, Map.of("VENIRE_API_KEY", KEY), "grade", "requests.jsonl", "--server", server.url()))
                .isBetween(2.0, 2.5);
    }

    @Test
    void anInputErrorDuringAnUploadIsNotRetriedAsAnOutage() {
        RemoteServer remote = new RemoteServer(URI.create(server.url()), null, Map.of("VENIRE_API_KEY", KEY));
        InvalidInputException changed = new InvalidInputException("rows", "changed");

        assertThatThrownBy(() -> remote.upload(
                        "total=2",
                        () -> Stream.of("one", "two").map(text -> {
                            if (text.equals("two")) {
                                throw changed;
                            }
                            return request("", text);
                        })))
                .isSameAs(changed);
    }

    private static void register(String reference) throws Exception {
        String contract = "{'name':'moving','contract':{'criteria':[{'id':'a','exact_match':{'reference':'%s'}}]}}";
        assertThat(server.post("/v1/contracts", contract.formatted(reference).replace('\'', '"'))
                        .statusCode())
                .isEqualTo(200);
    }

    private void writeRequest(String contract, String submission) {
        Fixtures.write(
                folder.resolve("requests.jsonl"),
                "{\"contract_name\":\"%s\",\"reference_answer\":\"4\",\"submission\":\"%s\"}"
                        .formatted(contract, submission));
    }

    private VenireProcess start() throws Exception {
        return new VenireProcess(
                folder, Map.of("VENIRE_API_KEY", KEY), "grade", "requests.jsonl", "--server", server.url());
    }

    private String summary() throws Exception {
        VenireProcess.Result result = InProcessCommand.run(
                folder,
                "grade",
                folder.resolve("requests.jsonl"),
                "--server",
                urlWithKey(),
                "--out",
                folder.resolve("venire-out"));
        assertThat(result.err()).isEmpty();
        return result.out();
    }

    private static String urlWithKey() {
        return server.url().replace("//", "//any:" + KEY + "@");
    }
}
