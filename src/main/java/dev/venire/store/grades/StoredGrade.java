package dev.venire.store.grades;

import com.google.common.hash.HashCode;
import dev.venire.v1.Grade;

/**
 * One attempt at a request.
 *
 * @param id the id of its row, or 0 if it has none
 * @param fingerprint the hash of the request: see {@link Fingerprints}
 */
public record StoredGrade(long id, HashCode fingerprint, Grade grade) {
    /** The fingerprint of a request that has none. */
    public static final HashCode NO_FINGERPRINT = HashCode.fromInt(0);

    /** Wraps a grade that is not in the database, or not yet. */
    public static StoredGrade unsaved(Grade grade) {
        return new StoredGrade(0, NO_FINGERPRINT, grade);
    }

    /** The grade as a stream returns it. The stored index is the one that it had when it was first sent. */
    public Grade withIndex(int index) {
        return grade.toBuilder().setIndex(index).build();
    }

    /** The grade as a single call returns it, even if it was first sent in a stream. */
    public Grade withoutIndex() {
        return grade.hasIndex() ? grade.toBuilder().clearIndex().build() : grade;
    }

    /** Whether a repeat of the request gets this grade. Only an incomplete grade is attempted again. */
    public boolean isFinal() {
        return grade.getStatus() != Grade.Status.INCOMPLETE;
    }
}
