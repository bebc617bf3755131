package dev.venire.app.cli.grade;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedData;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Tests the files that commands read and write: datasets, reports, warnings about input, and drafted rubrics. */
class FilesIT extends RubricTestBase {
    @Test
    void thePublishedAutorubricDatasetGradesAsItIsWithExamples() throws Exception {
        Path dataset = SharedData.path("autorubric/essay_grading_dataset.json");

        assertThat(venire("grade", dataset.toString(), "--few-shot", "2").exitCode())
                .isZero();
        assertThat(grades()).hasSize(11).extracting(Grade::getScore).containsOnly((80 - 15) / 80.0);
        assertThat(provider.received())
                .allMatch(call -> call.prompt().contains("It was graded: MET")
                        || call.prompt().contains("It was graded: UNMET"));
    }

    @Test
    void reportsEscapeFormulasAndGiveNoRewardWithoutAScore() throws Exception {
        write(
                "submissions.jsonl",
                "{\"task_id\":\"@t\",\"submission\":\"=HYPERLINK(\\\"x\\\")\",\"model\":\"m\"}\n{\"task_id\":\"u\",\"submission\":\"fails\"}");
        provider.answers(call -> call.prompt().contains("\nfails\n") ? FakeProvider.error(400, "no") : verdict("MET"));

        assertThat(venireInProcess("grade", "rubric.csv").exitCode()).isEqualTo(1);

        Path out = folder.resolve("venire-out");
        assertThat(out.resolve("reports/task_level.csv"))
                .content()
                .startsWith("run_id,model,task_id,prompt,model_response,PassThreshold,score,grade,reasoning,")
                .contains(
                        "\"m\",\"'@t\",\"\",\"'=HYPERLINK(\"\"x\"\")\",100,100,\"C\"", "\"fails\",100,,,\"INCOMPLETE");
        assertThat(out.resolve("reports/criterion_level.csv"))
                .content()
                .contains("\"right\",\"\",\"Is right.\",\"llm-judge\",1,1,True,\"C\"");
        assertThat(out.resolve("reports/judgement_level.csv"))
                .content()
                .contains("\"judge\",1,True,\"C\",\"Because.\"");
        assertThat(out.resolve("reports/eval_level.csv")).content().contains("\"incomplete\",2,1,100,,");
        assertThat(out.resolve("rl_rewards.json")).hasContent("{\"task_ids\":[\"@t\"],\"reward\":[100.0]}");
        assertThat(new JsonObject(Files.readString(out.resolve("rl_training_data.json"))).getJsonArray("records"))
                .hasSize(1);
    }

    @Test
    void aRunReadsItsInputTwice() throws Exception {
        write("sum.yaml", "criteria: [{id: sum, exact_match: {}}]");
        Path input = InputPasses.writeInput(folder.resolve("submissions.csv"), "submission,reference_answer\n", "%s,4");

        assertThat(InputPasses.count(input, Map.of(), "grade", "sum.yaml")).isBetween(2.0, 2.5);
        assertThat(grades()).hasSize(InputPasses.ROWS);
    }

    @Test
    void checkingEstimatesAndWarnsWithoutACallOrAKey() throws Exception {
        write("venire.yaml", Fixtures.juries(provider, "api-key-env: NOT_SET"));

        VenireProcess.Result result = venire("check", QUICKSTART);

        assertThat(result.exitCode()).as(result.err()).isZero();
        assertThat(result.out())
                .contains(
                        "6 valid of 6",
                        "48 if every jury agrees, and 96",
                        "about $0.0",
                        "warning: task 'train': a WORD");
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void checkingAndGradingWarnOfAnswersThatASpreadsheetHasMangled() throws Exception {
        write("sum.yaml", "criteria: [{id: sum, exact_match: {}}]");
        write("submissions.csv", "submission,reference_answer\n4,4.0\n5,NaN\n6,6.0\n7,#N/A\n8,#DIV/0!\n");

        assertThat(venire("check", "sum.yaml").out())
                .contains("a formatted number", "the text NaN", "the text #N/A", "the text #DIV/0!");
        assertThat(venire("grade", "sum.yaml").err())
                .hasLineCount(4)
                .contains("submissions.csv:2: an exact match on a formatted number", "submissions.csv:3: a reference");
    }

    @Test
    void aDraftCanBeReviewed() throws Exception {
        provider.answersInOrder(
                FakeProvider.text("Sorry?"),
                FakeProvider.text(
                        "```json\n{\"criteria\":[{\"id\":\"tilt\",\"requirement\":\"Names the tilt.\",\"weight\":100}]}\n```"));
        write(
                "draft.yaml",
                venire("rubric", "draft", "--task", "Why seasons?", "--reference", "The tilt.")
                        .out());
        provider.answers(call -> verdict(
                call.criterion().contains("padding") || call.criterion().startsWith("Every") ? "MET" : "UNMET"));

        VenireProcess.Result review = venire("rubric", "review", "draft.yaml");

        assertThat(review.out())
                .contains("draft.yaml: score 0.30")
                .containsPattern("gameable +MET +Because")
                .doesNotContain("atomic");
        assertThat(provider.received().get(0).prompt()).containsSubsequence("Why seasons?", "Names the tilt.");
    }
}
