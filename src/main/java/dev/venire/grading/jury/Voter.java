package dev.venire.grading.jury;

import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;

/** Gets the votes on one criterion for a {@link Deliberation}, one jury seat at a time. */
@FunctionalInterface
public interface Voter {
    /** The {@code Uni} never fails. A judge that fails yields a vote with a failure instead of a verdict. */
    Uni<Vote> vote(Jury jury, int seatIndex);
}
