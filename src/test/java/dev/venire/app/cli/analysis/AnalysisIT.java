package dev.venire.app.cli.analysis;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.CommandTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.InProcessCommand;
import dev.venire.testing.ReportPage;
import dev.venire.testing.VenireProcess;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests the {@code agreement}, {@code calibrate}, {@code study} and {@code tune} commands from end to end. */
class AnalysisIT extends CommandTestBase {
    @BeforeEach
    void configure() {
        write("venire.yaml", Fixtures.juries(provider, ""));
        write("rubric.csv", "id,requirement\nIs Right,Is right.\n");
    }

    @Test
    void agreementReadsASheetAsPeopleSaveIt() throws Exception {
        write("labels.csv", "\uFEFFOur labels\r\nTruth;Predicted\r\nlow;Low\r\nmid;high\r\n\r\nHIGH ;high\r\nlow;\r\n");

        VenireProcess.Result result = venire("agreement", "labels.csv", "--ordinal", "low, mid, high", "--json");

        JsonNode figures = ProtoJson.parse(result.out());
        assertThat(figures.get("accuracy").asDouble()).isCloseTo(2 / 3.0, within(1e-12));
        assertThat(figures.get("kappa").asDouble()).isCloseTo(0.8, within(1e-12));
        assertThat(result.err()).contains("labels.csv:7: predicted: is empty");
        assertThat(agreement("--ordinal=low,high").err()).contains("labels.csv:4: truth: unknown label 'mid'");
    }

    @Test
    void figuresThatOneRowCannotGiveAreUndefined() throws Exception {
        write("labels.csv", "truth,predicted\nlow,low\n");

        VenireProcess.Result result = agreement("--ordinal=low,high");

        assertThat(result.out())
                .as(result.err())
                .containsPattern("accuracy +1.0")
                .containsPattern("kappa +undefined");
    }

    @Test
    void agreementNamesALabelThatMayBeMisspelt() throws Exception {
        write("labels.csv", "truth,predicted\nMET.,MET\nMET,MET\n,MET\n");

        assertThat(venire("agreement", "labels.csv").err().lines())
                .containsExactly(
                        "venire: warning: labels.csv: 'met.' is only in truth, and counts as a label of its own");
    }

    @Test
    void calibrationIsTheSameOnALabelledFileAndOnItsFinishedGrades() throws Exception {
        write(
                "submissions.csv",
                "submission,Ground truth Is Right\ngood 1,MET\ngood 2,no\nbad 1,0\nbad 2,UNMET\ngood 3,\n");
        provider.answers(
                call -> verdict(call.prompt().contains("\ngood") || call.model().equals("c5") ? "MET" : "UNMET"));

        assertThat(venire("calibrate", "rubric.csv", "--policy", "all").exitCode())
                .isZero();
        int calls = provider.calls.get();
        assertThat(venire("calibrate", "rubric.csv", "--grades", "venire-out/grades.jsonl", "--out", "again")
                        .out())
                .containsPattern("accuracy +0.7500");

        JsonNode figures = ProtoJson.parse(Files.readString(folder.resolve("venire-out/agreement.json")));
        assertThat(provider.calls).hasValue(calls);
        assertThat(folder.resolve("again/agreement.json"))
                .hasSameTextualContentAs(folder.resolve("venire-out/agreement.json"));
        assertThat(Stream.of(
                                "/overall/kappa",
                                "/criteria/0/precision",
                                "/judges/4/accuracy",
                                "/scores/mean_bias",
                                "/overall/pass_rate")
                        .map(path -> figures.at(path).asDouble()))
                .containsExactly(0.5, 0.5, 0.25, 0.25, 0.6);
        assertThat(ReportPage.read(folder.resolve("again/report.html"))
                        .summary()
                        .findValues("overall"))
                .contains(figures.get("overall"));
        assertThat(folder.resolve("venire-out/calibration.json"))
                .content()
                .contains("Is right.", "\"precision\" : 0.5");

        write("submissions.csv", "submission,Ground truth Is Right\ngood 1,no\nbad 1,0\ngood 2,no\nbad 2,0\ngood 3,\n");
        assertThat(venire("calibrate", "rubric.csv", "--grades", "venire-out/grades.jsonl", "--out", "again")
                        .err())
                .as("a label may change, and a submission may not")
                .contains("is not the grade of submission 2");
    }

    @Test
    void aStudyAsksBothWholeJuriesAndItsVotesCanBeReadBack() throws Exception {
        write("submissions.csv", "submission,model\nplain,m\nsplits a long one,m\nfools them all,m\nfine,m\n");
        provider.answers(call -> verdict(
                (call.prompt().contains("\nsplits") && call.model().matches("c[12]"))
                                || (call.prompt().contains("\nfools")
                                        && call.model().startsWith("f"))
                        ? "UNMET"
                        : "MET"));

        assertThat(venireInProcess("study", "rubric.csv").exitCode()).isZero();
        assertThat(venire("study", "venire-out/votes.jsonl", "--out", "again").exitCode())
                .isZero();

        assertThat(provider.calls).hasValue(4 * 8);
        for (String out : List.of("venire-out", "again")) {
            JsonNode study = ProtoJson.parse(Files.readString(folder.resolve(out + "/study.json")));
            assertThat(Stream.of(
                                    "/agreement/majority_agreement",
                                    "/juries/0/split",
                                    "/task_scores/unchanged",
                                    "/runs/0/frontier_score",
                                    "/dissent_by_length/1/split")
                            .map(path -> study.at(path).asDouble()))
                    .containsExactly(0.75, 0.25, 0.75, 0.75, 0.5);
            assertThat(ReportPage.read(folder.resolve(out + "/report.html"))
                            .summary()
                            .findValues("majority_agreement"))
                    .contains(study.at("/agreement/majority_agreement"));
            assertThat(folder.resolve(out + "/long_format.csv"))
                    .content()
                    .hasLineCount(9)
                    .contains("\"m\",\"compact\",1,2,17,");
        }
        JsonNode example = ProtoJson.parse(Files.readAllLines(folder.resolve("venire-out/distillation.jsonl"))
                .get(2));
        assertThat(example.at("/messages/2/content").asText()).contains("UNMET");
        assertThat(provider.received())
                .extracting(FakeProvider.Call::prompt)
                .contains(example.at("/messages/1/content").asText());
        assertThat(venire("tune").err()).contains("too thin");
    }

    private VenireProcess.Result agreement(String option) throws Exception {
        return InProcessCommand.run(folder, "agreement", folder.resolve("labels.csv"), option);
    }
}
