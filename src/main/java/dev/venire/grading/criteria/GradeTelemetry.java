package dev.venire.grading.criteria;

import static java.util.Objects.requireNonNull;

import dev.venire.grading.jury.Voter;
import dev.venire.support.concurrent.Finally;
import dev.venire.support.metrics.Timers;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.Vote;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.smallrye.mutiny.Uni;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Records the metrics and spans of grades. They hold configured names, enum values and numbers, never a submission. */
public final class GradeTelemetry {

    private final Tracer tracer;
    private final Map<Grade.Status, Counter> grades = new EnumMap<>(Grade.Status.class);
    private final Timer duration;
    private final Counter judged;
    private final Counter escalations;
    private final Counter cacheHits;
    private final Counter failedVotes;
    private final Counter droppedTraces;

    public GradeTelemetry(MeterRegistry meters, Tracer tracer) {

        this.tracer = tracer;
        for (Grade.Status status : EnumSet.range(Grade.Status.GRADED, Grade.Status.REJECTED)) {
            grades.put(status, meters.counter("venire.grades", "status", status.name()));
        }
        duration = Timers.histogram(meters, "venire.grade.duration", Tags.empty());
        judged = meters.counter("venire.judged.criteria");
        escalations = meters.counter("venire.escalations");
        cacheHits = meters.counter("venire.cache.hits");
        failedVotes = meters.counter("venire.failed.votes");
        droppedTraces = meters.counter("venire.dropped.traces");
    }

    public void countDroppedTrace() {
        droppedTraces.increment();
    }

    GradeSpan start(Grade header) {
        return new GradeSpan(tracer.spanBuilder("grade")
                .setAttribute("venire.request_id", header.getRequestId())
                .setAttribute("venire.policy", header.getPolicy())
                .startSpan());
    }

    public void count(Grade grade) {
        requireNonNull(grades.get(grade.getStatus())).increment();
        cacheHits.increment(grade.getUsage().getCacheHits());
        for (CriterionResult criterion : grade.getCriteriaList()) {
            judged.increment(criterion.getVotesCount() > 0 ? 1 : 0);
            escalations.increment(criterion.getEscalated() ? 1 : 0);
            failedVotes.increment((double)
                    criterion.getVotesList().stream().filter(Vote::hasFailure).count());
        }
    }

    /** The span and the timer of one grade that is under way. */
    final class GradeSpan {
        private final Span span;
        private final long start = System.nanoTime();

        private GradeSpan(Span span) {
            this.span = span;
        }

        /** Gives each vote its own span, if spans are being recorded. */
        Voter traced(Voter voter) {
            return span.isRecording() ? (jury, seatIndex) -> inSpan(voter.vote(jury, seatIndex)) : voter;
        }

        private Uni<Vote> inSpan(Uni<Vote> vote) {
            Span child = tracer.spanBuilder("vote")
                    .setParent(Context.root().with(span))
                    .startSpan();
            return Finally.run(() -> vote.invoke(result -> describe(child, result)), child::end);
        }

        /** The grade is null if it was cancelled. */
        void end(@Nullable Grade grade) {
            if (grade != null) {
                count(grade);
                duration.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
                span.setAttribute("venire.status", grade.getStatus().name());
            }
            span.end();
        }

        private static void describe(Span span, Vote vote) {
            span.setAttribute("venire.judge", vote.getJudge())
                    .setAttribute("venire.jury", vote.getJury())
                    .setAttribute("venire.cached", vote.getCached())
                    .setAttribute("gen_ai.request.model", vote.getModel())
                    .setAttribute("gen_ai.usage.input_tokens", vote.getUsage().getInputTokens())
                    .setAttribute("gen_ai.usage.output_tokens", vote.getUsage().getOutputTokens());
            if (vote.hasFailure()) {
                span.setStatus(StatusCode.ERROR, vote.getFailure().getKind().name());
            }
        }
    }
}
