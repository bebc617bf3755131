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

/** Grades the rows of a {@link GradingRun}, either in this process or on a server. */
public interface GradingBackend {
    /** Returns why a row would be rejected, as far as this process can tell. */
    Optional<InvalidInputException> problemWith(Row<GradeRequest> row);

    /**
     * Returns a hash of everything that decides a row's grade, or nothing for an invalid row. An earlier grade is
     * reused if its fingerprint is the same.
     */
    Optional<String> fingerprint(Row<GradeRequest> row);

    /**
     * Grades the rows, and passes each grade to the listener once, with its row's position in the list as its index.
     * The list reads its rows from disk, so it must not be copied into memory.
     */
    void grade(List<Row<GradeRequest>> rows, ProgressBar progress, Consumer<Grade> listener);

    /** Returns extra lines for the end of the summary. */
    default String summaryLines() {
        return "";
    }

    /** Returns the contract of a grade whose request gave only its name. */
    Contract contractOf(Grade grade);
}
