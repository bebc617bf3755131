package dev.venire.grading.record;

import static java.util.Objects.requireNonNullElse;

import com.google.common.hash.HashCode;
import dev.venire.store.database.DatabaseRetry;
import dev.venire.store.grades.GradeWriter;
import dev.venire.store.grades.GradeWriter.Slot;
import dev.venire.store.grades.GradeWriter.Trace;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.RefusedException;
import dev.venire.support.json.Timestamps;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the record. A request that was graded before gets that grade, and a new grade is given only once it is
 * committed. Attempts at one id are numbered, and a number can be taken once: that settles races between replicas.
 */
public final class GradeRecorder {
    /** The id of a trace that is not in the database. */
    private static final long UNSTORED = 0;

    /**
     * One request, as it is filed.
     *
     * @param fingerprint null for an invalid request, which lays no claim to its id
     * @param mayBeKnown false where it is certain that nothing is filed in the slot
     */
    public record Filing(
            Slot slot,
            @Nullable HashCode fingerprint,
            boolean mayBeKnown,
            GradeRequest request,
            @Nullable Contract contract) {}

    private final GradeWriter traces;
    private final boolean bestEffort;
    private final Runnable countDropped;

    public GradeRecorder(GradeWriter traces, boolean bestEffort, Runnable countDropped) {
        this.traces = traces;
        this.bestEffort = bestEffort;
        this.countDropped = countDropped;
    }

    public static Trace unstored(Grade grade) {
        return new Trace(UNSTORED, HashCode.fromInt(0), grade);
    }

    public Uni<Trace> file(Filing filing, Uni<Grade> grading) {
        if (filing.fingerprint() == null || !filing.mayBeKnown()) {
            return grading.chain(grade -> commit(filing, grade, Optional.empty()));
        }
        return latest(filing.slot(), filing.fingerprint())
                .chain(earlier -> earlier.filter(GradeRecorder::stands).isPresent()
                        ? Uni.createFrom().item(earlier.get())
                        : grading.chain(grade -> commit(filing, grade, earlier)));
    }

    /** The last attempt in a slot. It is refused if that was at another request. */
    public Uni<Optional<Trace>> latest(Slot slot, HashCode fingerprint) {
        Uni<Optional<Trace>> found = patiently(slot.caller(), traces.latest(slot));
        return (isBestEffort(slot)
                        ? found.onFailure(RefusedException::isUnavailable).recoverWithItem(Optional.empty())
                        : found)
                .invoke(earlier -> {
                    if (earlier.isPresent() && !earlier.get().fingerprint().equals(fingerprint)) {
                        throw RefusedException.idTaken(slot.requestId());
                    }
                });
    }

    /** Nobody is there to retry an item of a batch, and giving it up would lose the record of what it cost. */
    public static <T> Uni<T> patiently(Caller caller, Uni<T> statement) {
        return caller.batchId().isEmpty() ? statement : DatabaseRetry.untilAvailable(statement);
    }

    private Uni<Trace> commit(Filing filing, Grade grade, Optional<Trace> earlier) {
        Grade.Builder stamped =
                grade.toBuilder().setCreateTime(Timestamps.of(Instant.now().truncatedTo(ChronoUnit.MICROS)));
        if (filing.fingerprint() != null) {
            stamped.setAttempt(earlier.map(trace -> trace.grade().getAttempt()).orElse(0) + 1);
        }
        if (!filing.slot().caller().batchId().isEmpty()) {
            stamped.setBatchId(filing.slot().caller().batchId());
        }
        Uni<Trace> committed = append(filing, stamped.build());
        if (!isBestEffort(filing.slot())) {
            return committed;
        }
        committed.subscribe().with(trace -> {}, failure -> countDropped.run());
        return Uni.createFrom().item(unstored(stamped.build()));
    }

    private Uni<Trace> append(Filing filing, Grade grade) {
        HashCode fingerprint = requireNonNullElse(filing.fingerprint(), HashCode.fromInt(0));
        GradeRequest request = filing.contract() == null
                ? filing.request()
                : filing.request().toBuilder().clearContract().build();
        return patiently(
                        filing.slot().caller(),
                        traces.append(
                                new GradeWriter.Draft(filing.slot(), fingerprint, request, filing.contract(), grade)))
                .chain(added -> added.isPresent()
                        ? Uni.createFrom().item(added.get())
                        : latest(filing.slot(), fingerprint)
                                .chain(winner -> yieldTo(winner.orElseThrow(), filing, grade)));
    }

    /** The winner may be this very attempt, if the answer to its commit was lost. */
    private Uni<Trace> yieldTo(Trace winner, Filing filing, Grade grade) {
        return stands(winner) || winner.grade().equals(grade)
                ? Uni.createFrom().item(winner)
                : append(
                        filing,
                        grade.toBuilder()
                                .setAttempt(winner.grade().getAttempt() + 1)
                                .build());
    }

    private boolean isBestEffort(Slot slot) {
        return bestEffort && slot.caller().batchId().isEmpty();
    }

    private static boolean stands(Trace trace) {
        return trace.grade().getStatus() != Grade.Status.INCOMPLETE;
    }
}
