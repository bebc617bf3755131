package dev.venire.offline.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.offline.formats.Importer;
import dev.venire.support.input.Row;
import dev.venire.testing.Fixtures;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the forms in which people save submissions. */
class SubmissionsFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'task_id':7,'submission':'a\\nb'}\n\n{'Task ID':'8','response':'c'}",
                "[\n{'task_id':7.0,'submission':{'text':'a\\nb'}},\n{'taskId':8,'submission':'c'}]",
                "{'007':'a\\nb','8':'c'}",
                "Run 3\r\nTask ID;Submission\r\n7;'a\r\nb'\r\n;\r\n8;c",
                "task_id\tsubmission\n7\t'a\nb'\n8\tc\n"
            })
    void submissionsInAnyFormGiveTheSameRequests(String text) {
        assertThat(rows(text.replace('\'', '"')))
                .extracting(row -> row.orThrow().getTaskId() + ":"
                        + row.value().getSubmission().getText())
                .containsExactly("007:a\nb", "8:c");
    }

    @Test
    void aBadRowNeverLosesTheOthersAndOtherColumnsBecomeMetadata() {
        List<Row<GradeRequest>> rows =
                rows("task_id,submission,model\n7,\"never closed,m\n8,\"fine\",m\n9,unknown,m\n8,a,b,c\n8\n7,,m");

        assertThat(rows)
                .extracting(row -> row.problem() == null
                        ? "ok"
                        : row.locate(row.problem()).getMessage().replaceAll(".*submissions:(.{12}).*", "$1"))
                .containsExactly("2: a quoted ", "ok", "4: task_id: ", "5: has more ", "6: submissio", "ok");
        assertThat(Fixtures.json(rows.get(1).value().getMetadata())).isEqualTo("{\"model\":\"m\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            ["a", null, 2.0]        ¦ a+2
            "[\\"a\\", \\"b\\"]" ¦ a+b
            "a"                     ¦ a
            "a, b"                  ¦ ~~
            {"a": 1}                ¦ ~~
            """)
    void aColumnOfSeveralAnswersFillsTheFieldIfItFitsAndStaysInTheMetadata(String cell, String answers) {
        GradeRequest request = rows("{\"task_id\":8,\"submission\":\"x\",\"reference_answers\":" + cell + "}")
                .get(0)
                .orThrow();

        assertThat(String.join("+", request.getReferenceAnswersList())).isEqualTo(answers);
        assertThat(request.getMetadata().getFieldsMap()).containsOnlyKeys("reference_answers");
    }

    private List<Row<GradeRequest>> rows(String submissions) {
        Fixtures.write(folder.resolve("submissions"), submissions);
        Dataset rubric =
                Importer.DEFAULT.read(Fixtures.write(folder.resolve("rubric"), "task_id,requirement\n007,A.\n8,B."));
        try (Stream<Row<GradeRequest>> rows =
                Workload.of(rubric, folder, null).orElseThrow().requests()) {
            return rows.toList();
        }
    }
}
