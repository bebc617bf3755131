package dev.venire.grading;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.HashCode;
import dev.venire.grading.admission.Job;
import dev.venire.grading.criteria.GradeExecutor;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.record.GradeRecorder;
import dev.venire.grading.request.RequestValidator;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.offline.dryrun.DryRun;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.grades.Fingerprints;
import dev.venire.store.grades.GradeWriter.Slot;
import dev.venire.store.grades.GradeWriter.Trace;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.Row;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Signal;
import dev.venire.v1.Submission;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns requests into jobs: each is heard by the courtroom or rejected, and put on the record if there is one. */
record Docket(
        RequestValidator intake,
        GradeExecutor courtroom,
        @Nullable GradeRecorder clerk,
        GradeTelemetry telemetry) {
    /** A group's shared part, and what is known of it in the record. */
    record Group(
            Caller caller,
            GradeRequest shared,
            ResolvedRequest resolved,
            @Nullable HashCode fingerprint,
            boolean mayBeKnown,
            Map<Integer, Signal> similar) {}

    Uni<Trace> hear(
            Caller caller,
            GradeRequest request,
            ResolvedRequest resolved,
            boolean bulk,
            Consumer<CriterionResult> listener) {
        Uni<Grade> grading = courtroom.grade(resolved, bulk, listener);
        if (clerk == null) {
            return grading.map(GradeRecorder::unstored);
        }
        return clerk.file(
                new GradeRecorder.Filing(
                        new Slot(caller, resolved.header().getRequestId(), Slot.ALONE),
                        Fingerprints.of(
                                request.toBuilder().clearRequestId().build(),
                                resolved.contract().hash()),
                        !request.getRequestId().isEmpty(),
                        request,
                        resolved.contract().source()),
                grading);
    }

    /** An item of a stream or a batch. Whatever is wrong with it, a taken id included, is its own rejection. */
    Uni<Job<Trace>> item(Caller caller, Row<GradeRequest> row, int index, Uni<Optional<CompiledContract>> named) {
        if (row.problem() != null) {
            return Uni.createFrom().item(reject(caller, row, index, row.problem()));
        }
        return named.map(contract -> intake.accept(row.value(), contract))
                .map(resolved -> job(
                        resolved,
                        hear(caller, row.value(), resolved.at(index, resolved.submission()), true, result -> {})
                                .onFailure(Docket::isTakenId)
                                .recoverWithUni(taken -> reject(
                                                caller,
                                                row,
                                                index,
                                                new InvalidInputException("", String.valueOf(taken.getMessage())))
                                        .result())))
                .onFailure(InvalidInputException.class)
                .recoverWithItem(problem -> reject(caller, row, index, problem));
    }

    /**
     * Refuses a group whose id belongs to another, before anything is spent on it. One that is sent again keeps the
     * contract that it had, even if the name has moved, since its scores are compared with each other.
     */
    Uni<Group> open(Caller caller, GradeGroupRequest request, GradeRequest shared, ResolvedRequest resolved) {
        HashCode fingerprint = clerk == null
                ? null
                : Fingerprints.of(request.toBuilder().clearRequestId().build());
        Uni<Optional<Trace>> earlier = clerk == null || request.getRequestId().isEmpty()
                ? Uni.createFrom().item(Optional.empty())
                : clerk.latest(
                        new Slot(caller, request.getRequestId(), Slot.ANY_OF_GROUP), requireNonNull(fingerprint));
        return earlier.chain(trace -> trace.filter(known -> !shared.hasContract())
                .map(known -> intake.acceptSharedUnder(shared, known.grade().getContractHash()))
                .orElse(Uni.createFrom().item(resolved))
                .chain(own -> similarDiffs(request, own)
                        .map(signals -> new Group(caller, shared, own, fingerprint, trace.isPresent(), signals))));
    }

    private Uni<Map<Integer, Signal>> similarDiffs(GradeGroupRequest request, ResolvedRequest resolved) {
        return resolved.contract().gamingOptions().structural()
                ? courtroom.similarDiffs(request.getSubmissionsList())
                : Uni.createFrom().item(Map.of());
    }

    Job<Trace> member(Group group, int index, Submission submission, @Nullable InvalidInputException unreadable) {
        Job<Grade> job = member(group.resolved().knowing(group.similar().get(index)), index, submission, unreadable);
        if (clerk == null) {
            return job.then(grading -> grading.map(GradeRecorder::unstored));
        }
        GradeRecorder.Filing filing = new GradeRecorder.Filing(
                new Slot(group.caller(), group.resolved().header().getRequestId(), index),
                group.fingerprint(),
                group.mayBeKnown(),
                group.shared().toBuilder().setSubmission(submission).build(),
                group.resolved().contract().source());
        return job.then(grading -> clerk.file(filing, grading));
    }

    private Job<Grade> member(
            ResolvedRequest shared, int index, Submission submission, @Nullable InvalidInputException unreadable) {
        InvalidInputException problem = unreadable;
        if (problem == null) {
            try {
                ResolvedRequest own = shared.at(index, shared.contract().parse(submission));
                return job(own, courtroom.grade(own, false, result -> {}));
            } catch (InvalidInputException e) {
                problem = e.under("submissions[" + index + "]");
            }
        }
        return rejection(
                RequestValidator.rejected(shared.header().toBuilder().setIndex(index), problem),
                submission.getSerializedSize());
    }

    private Job<Trace> reject(Caller caller, Row<GradeRequest> row, int index, InvalidInputException problem) {
        Grade grade = DryRun.rejection(row, problem).setIndex(index).build();
        GradeRecorder.Filing filing = new GradeRecorder.Filing(
                new Slot(caller, grade.getRequestId(), Slot.ALONE), null, false, row.value(), null);
        return rejection(grade, row.value().getSerializedSize())
                .then(rejected -> clerk == null ? rejected.map(GradeRecorder::unstored) : clerk.file(filing, rejected));
    }

    private Job<Grade> rejection(Grade grade, long requestBytes) {
        return new Job<>(
                0,
                requestBytes + grade.getSerializedSize(),
                Uni.createFrom().item(grade).invoke(telemetry::count));
    }

    private static <T> Job<T> job(ResolvedRequest resolved, Uni<T> result) {
        return new Job<>(resolved.calls(), resolved.workingBytes(), result);
    }

    private static boolean isTakenId(Throwable failure) {
        return failure instanceof RefusedException refused
                && refused.reason() == RefusedException.Reason.ALREADY_EXISTS;
    }
}
