package dev.venire.grading.jury;

import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;

/** Gets the votes on one criterion, one seat at a time. */
@FunctionalInterface
public interface Voter {
    /** Never fails: a judge's failure is a vote that has no verdict. */
    Uni<Vote> vote(Jury jury, int seatIndex);
}
