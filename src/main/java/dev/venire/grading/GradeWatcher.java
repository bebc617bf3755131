package dev.venire.grading;

import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.input.Limits;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.GradeEvent;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.Cancellable;
import io.smallrye.mutiny.subscription.MultiEmitter;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Grades one request, and streams each criterion's result as it is decided, followed by the grade. */
public final class GradeWatcher {
    /** The buffer has room for every event, so a slow reader cannot overflow it. */
    private static final int MAX_EVENTS = Limits.MAX_CRITERIA + 1;

    private GradeWatcher() {}

    public static Multi<GradeEvent> watch(
            GradePipeline pipeline, Caller caller, MemoryAccount memory, GradeRequest request) {
        return Multi.createFrom().emitter(events -> start(pipeline, caller, memory, request, events), MAX_EVENTS);
    }

    private static void start(
            GradePipeline pipeline,
            Caller caller,
            MemoryAccount memory,
            GradeRequest request,
            MultiEmitter<? super GradeEvent> events) {
        Set<String> emitted = ConcurrentHashMap.newKeySet();
        Consumer<CriterionResult> emitOnce = result -> {
            if (emitted.add(result.getId())) {
                events.emit(GradeEvent.newBuilder().setCriterion(result).build());
            }
        };
        // A grade that comes from the database has emitted none of its criteria yet.
        Cancellable grading = pipeline.grade(caller, memory, request, emitOnce)
                .invoke(grade -> grade.getCriteriaList().forEach(emitOnce))
                .map(grade -> GradeEvent.newBuilder().setGrade(grade).build())
                .subscribe()
                .with(last -> events.emit(last).complete(), events::fail);
        events.onTermination(grading::cancel);
    }
}
