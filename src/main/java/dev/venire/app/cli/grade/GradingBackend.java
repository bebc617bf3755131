package dev.venire.app.cli.grade;

import dev.venire.app.cli.common.ProgressBar;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Where the rows of a run are graded: in this process, or on a server. */
interface GradingBackend {
    /** Why a row would be rejected, as far as can be told here. */
    Optional<InvalidInputException> problemWith(Row<GradeRequest> row);

    /** A hash of all that decides a valid row's grade. An earlier grade is kept while it is the same. */
    Optional<String> fingerprint(Row<GradeRequest> row);

    /** Gives each row's grade once, with the row's place in the stream as its index. The rows can be read again. */
    void grade(Supplier<Stream<Row<GradeRequest>>> rows, ProgressBar progress, Consumer<Grade> listener);

    /** Lines for the end of the summary. */
    default String remarks() {
        return "";
    }

    /** The contract of a grade whose request only named it. */
    Contract contractOf(Grade grade);
}
