package dev.venire.grading.record;

import dev.venire.store.grades.StoredGrade;
import dev.venire.v1.Grade;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Stores grades and finds them again, which makes request ids idempotent. See {@link DatabaseGradeRecorder}. */
public interface GradeRecorder {
    /** For a process without a database: it stores nothing, and so finds nothing. */
    GradeRecorder NONE = new GradeRecorder() {
        @Override
        public Uni<Optional<StoredGrade>> findPrevious(KeyedRequest request) {
            return Uni.createFrom().item(Optional.empty());
        }

        @Override
        public Uni<StoredGrade> record(KeyedRequest request, Grade grade, Optional<StoredGrade> previous) {
            return Uni.createFrom().item(StoredGrade.unsaved(grade));
        }
    };

    /** Returns the last attempt under the request's id. Fails with ALREADY_EXISTS if that was a different request. */
    Uni<Optional<StoredGrade>> findPrevious(KeyedRequest request);

    /** Stores the grade as the attempt after the previous one. If another replica wins the race, returns its grade. */
    Uni<StoredGrade> record(KeyedRequest request, Grade grade, Optional<StoredGrade> previous);
}
