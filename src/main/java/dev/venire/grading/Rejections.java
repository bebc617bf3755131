package dev.venire.grading;

import dev.venire.grading.admission.Job;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.record.GradeRecorder;
import dev.venire.grading.record.KeyedRequest;
import dev.venire.grading.request.RequestValidator;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.store.grades.StoredGrade;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Failure;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.InvalidReason;
import io.smallrye.mutiny.Uni;

/** Answers an invalid item of a group, a stream or a batch with a REJECTED grade, which is recorded like any other. */
public record Rejections(GradeRecorder recorder, GradeTelemetry telemetry) {
    public static Grade.Builder gradeOf(Row<GradeRequest> row, InvalidInputException problem) {
        return gradeOf(RequestValidator.echo(row.value()), row.locate(problem));
    }

    static Grade.Builder gradeOf(Grade.Builder header, InvalidInputException problem) {
        Failure.Builder failure =
                Failures.of(Failure.Kind.INVALID_REQUEST, String.valueOf(problem.getMessage())).toBuilder();
        if (problem.reason() != InvalidReason.INVALID_REASON_UNSPECIFIED) {
            failure.setInvalidReason(problem.reason());
        }
        return header.setStatus(Grade.Status.REJECTED).setFailure(failure).setUsage(new UsageAccumulator().total());
    }

    /** Returns the job that records the rejection, unless a resent group has recorded it already. */
    Job<StoredGrade> job(KeyedRequest request, Grade grade) {
        Uni<StoredGrade> recorded = recorder.findPrevious(request).chain(previous -> {
            if (previous.filter(StoredGrade::isFinal).isPresent()) {
                return Uni.createFrom().item(previous.get());
            }
            telemetry.count(grade);
            return recorder.record(request, grade, previous);
        });
        return new Job<>(0, grade.getSerializedSize(), recorded);
    }
}
