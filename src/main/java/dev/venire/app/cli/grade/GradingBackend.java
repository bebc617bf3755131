package dev.venire.app.cli.grade;

import dev.venire.app.cli.common.ProgressBar;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Where the rows of a run are graded: in this process, or on a server. */
public interface GradingBackend {
    /** Why a row would be rejected, as far as can be told here. */
    Optional<InvalidInputException> problemWith(Row<GradeRequest> row);

    /** A hash of all that decides a valid row's grade. An earlier grade is kept while it is the same. */
    Optional<String> fingerprint(Row<GradeRequest> row);

    /**
     * Grades the rows, and passes each grade to the listener once, with its row's position in the list as its index.
     * The list reads its rows from disk, so it must not be copied into memory.
     */
    void grade(List<Row<GradeRequest>> rows, ProgressBar progress, Consumer<Grade> listener);

    /** Lines for the end of the summary. */
    default String summaryLines() {
        return "";
    }

    /** The contract of a grade whose request only named it. */
    Contract contractOf(Grade grade);
}
