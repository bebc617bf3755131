package dev.venire.app.cli.grade;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests that rows come back from the spool unchanged. */
class RowSpoolTest {
    private static final Contract SHARED =
            Contract.newBuilder().setTaskPrompt("shared").build();

    @TempDir
    Path folder;

    @Test
    void rowsAreReadBackAsTheyWereAddedInAnyOrder() {
        Struct deep = Struct.getDefaultInstance();
        for (int level = 0; level < Limits.MAX_NESTING; level++) {
            deep = Struct.newBuilder()
                    .putFields("a", Value.newBuilder().setStructValue(deep).build())
                    .build();
        }
        List<Row<GradeRequest>> rows = List.of(
                Row.of(GradeRequest.getDefaultInstance()),
                Row.of(GradeRequest.newBuilder().setContract(SHARED).build()).withOrigin("é.csv:2"),
                Row.of(GradeRequest.newBuilder()
                        .setContract(SHARED.toBuilder().setTaskPrompt("long ".repeat(50_000)))
                        .build()),
                Row.of(GradeRequest.newBuilder().setMetadata(deep).build()));
        try (RowSpool spool = new RowSpool(folder, List.of(SHARED))) {
            rows.forEach(spool::add);

            for (int index = rows.size() - 1; index >= 0; index--) {
                assertThat(spool.get(index)).isEqualTo(rows.get(index));
            }
            assertThat(spool.get(1).value().getContract()).isSameAs(SHARED);
        }
    }

    @Test
    void aBadRowKeepsItsProblem() {
        try (RowSpool spool = new RowSpool(folder, List.of())) {
            spool.add(Row.of(GradeRequest.getDefaultInstance())
                    .withProblem(new InvalidInputException("task_id", "is not \uD800")));

            assertThat(spool.get(0).problem()).hasMessage("task_id: is not \uD800");
        }
    }

    @Test
    void aSpoolLeavesNoFileAndDoesNotCreateTheResultsFolder() {
        new RowSpool(folder.resolve("not/yet"), List.of()).close();

        assertThat(folder).isEmptyDirectory();
    }
}
