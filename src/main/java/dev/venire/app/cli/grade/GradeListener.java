package dev.venire.app.cli.grade;

import dev.venire.offline.results.GradedSubmission;

/** Receives every row of a run with its grade, in the input's order, to write reports or gather statistics. */
public interface GradeListener {
    void accept(GradedSubmission graded);

    /** Called after the last row. It is not called after a failure, so that a partial run never looks complete. */
    default void finish() {}
}
