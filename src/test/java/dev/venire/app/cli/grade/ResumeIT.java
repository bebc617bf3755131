package dev.venire.app.cli.grade;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that a run reuses the grades that earlier runs paid for, and never pairs a grade with the wrong row. */
class ResumeIT extends RubricTestBase {
    @Test
    void aKilledRunResumesWithOnlyWhatIsMissingIncompleteOrChanged() throws Exception {
        write("submissions.csv", "submission\nfirst\nsecond\nfails\nstalls\n");
        provider.answers(call -> call.prompt().contains("\nstalls\n")
                ? FakeProvider.stall()
                : call.prompt().contains("\nfails\n") ? FakeProvider.error(400, "no") : verdict("MET"));
        Path file = folder.resolve("venire-out/grades.jsonl");
        try (VenireProcess killed = new VenireProcess(folder, Map.of(), "grade", "rubric.csv")) {
            Awaitility.await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(() -> grades().size() == 3);
        }
        Files.writeString(file, "{\"request_id\":\"half a li", StandardOpenOption.APPEND);
        write("submissions.csv", "submission\nnew\nfirst\nchanged\nfails\nstalls\n");
        provider.answers(call -> verdict("UNMET"));

        assertThat(venire("grade", "rubric.csv").out())
                .containsPattern("Resumed +1 ")
                .containsPattern("All +5/5");
        assertThat(provider.calls).hasValue(4);
        assertThat(grades())
                .extracting(grade -> grade.getIndex() + ":" + grade.getScore())
                .containsExactly("0:0.0", "1:1.0", "2:0.0", "3:0.0", "4:0.0");

        write("venire.yaml", Fixtures.oneJudge(provider, "api: openai", "temperature: 0"));
        venireInProcess("grade", "rubric.csv");
        assertThat(provider.calls).as("another judge grades everything again").hasValue(9);
    }

    @Test
    void supersededGradesAreNotPaidForAgain() throws Exception {
        for (String rows : new String[] {"first\nboth", "both\nsecond", "first\nboth", "second"}) {
            write("submissions.csv", "submission\n" + rows);
            assertThat(venireInProcess("grade", "rubric.csv").exitCode()).isZero();
        }

        assertThat(provider.calls).hasValue(3);
        assertThat(grades()).hasSize(1);
        assertThat(folder.resolve("venire-out/superseded.jsonl")).content().hasLineCount(3);
    }

    @Test
    void newLabelsCostNothingAndDuplicateRowsKeepTheirOwnGrades() throws Exception {
        write("submissions.csv", "submission\nsame\nsame\n");
        venireInProcess("grade", "rubric.csv");
        write("submissions.csv", "submission,label\nsame,a\nsame,b\n");
        venireInProcess("grade", "rubric.csv");

        assertThat(provider.calls).hasValue(1);
        assertThat(grades())
                .extracting(grade -> grade.getUsage().getJudgeCalls())
                .containsExactlyInAnyOrder(1, 0);
        assertThat(grades())
                .extracting(
                        grade -> grade.getMetadata().getFieldsOrThrow("label").getStringValue())
                .containsExactly("a", "b");
    }

    @Test
    void aRunKilledWhileWritingItsFirstGradeCanBeResumed() throws Exception {
        write("submissions.csv", "submission\nfirst\n");
        venireInProcess("grade", "rubric.csv");
        write(
                "venire-out/grades.jsonl",
                Files.readString(folder.resolve("venire-out/grades.jsonl")).substring(0, 40));

        assertThat(venireInProcess("grade", "rubric.csv").exitCode()).isZero();
        assertThat(grades()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bad\ngood\n", "good\n"})
    void inputThatChangesUnderARunIsNeverPairedWithItsGrades(String rows) throws Exception {
        VenireProcess.Result result = gradeWhileRowsBecome(rows);

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).contains("submissions.csv: changed while it was being graded");
        assertThat(grades()).extracting(Grade::getScore).containsExactlyInAnyOrder(1.0, 0.0);
        assertThat(folder.resolve("venire-out")).isDirectoryNotContaining("glob:**/{rl_*,report*}");
    }

    @Test
    void earlierReportsSurviveInputThatChangesHalfwayThrough() throws Exception {
        write("submissions.csv", "submission\nearlier\n");
        venireInProcess("grade", "rubric.csv");
        Map<Path, String> earlier = filesBesideTheGrades();

        assertThat(gradeWhileRowsBecome("good\nchanged\n").exitCode()).isEqualTo(2);

        assertThat(filesBesideTheGrades()).hasSize(7).isEqualTo(earlier);
        assertThat(grades()).as("every grade that was paid for").hasSize(3);
    }

    @Test
    void rowsAddedDuringARunAreLeftForTheNext() throws Exception {
        VenireProcess.Result result = gradeWhileRowsBecome("good\nbad\nlate\n");

        assertThat(result.err()).contains("has grown");
        assertThat(grades()).extracting(Grade::getScore).containsExactly(1.0, 0.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"student\":\"a\",\"score\":\"A+\"}\n", "{\"score\":1}", "name,mark\na,1\n"})
    void anotherProgramsFileIsLeftAlone(String content) throws Exception {
        write("submissions.csv", "submission\nfirst\n");
        Path file = write("venire-out/grades.jsonl", content);

        assertThat(venireInProcess("grade", "rubric.csv").err()).contains("was not written by `venire grade`");
        assertThat(file).content().isEqualTo(content);
    }

    private Map<Path, String> filesBesideTheGrades() throws IOException {
        try (Stream<Path> files = Files.walk(folder.resolve("venire-out"))) {
            return files.filter(file -> Files.isRegularFile(file) && !file.endsWith("grades.jsonl"))
                    .collect(toMap(file -> file, file -> contentOf(file.toFile())));
        }
    }

    /** Grades two rows, and overwrites the input while the second is judged, which is after both have been read. */
    private VenireProcess.Result gradeWhileRowsBecome(String rows) throws Exception {
        write("submissions.csv", "submission\ngood\nbad\n");
        provider.answers(call -> {
            if (call.prompt().contains("\ngood\n")) {
                return verdict("MET");
            }
            write("submissions.csv", "submission\n" + rows);
            return verdict("UNMET");
        });
        return venireInProcess("grade", "rubric.csv");
    }
}
