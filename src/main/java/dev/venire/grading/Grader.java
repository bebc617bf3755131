package dev.venire.grading;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.venire.config.Configuration;
import dev.venire.grading.admission.BoundedJobRunner;
import dev.venire.grading.admission.Job;
import dev.venire.grading.criteria.GradeExecutor;
import dev.venire.grading.criteria.GradeTelemetry;
import dev.venire.grading.criteria.SpotChecks;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.record.GradeRecorder;
import dev.venire.grading.request.ContractRegistry;
import dev.venire.grading.request.RequestValidator;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.store.Store;
import dev.venire.store.grades.GradeWriter.Trace;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Comparison;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeEvent;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Grades requests: one, a group, or a stream. An invalid request fails with {@link InvalidInputException} and overload
 * with {@link OverloadedException}, both before any judge is called. Cancelling stops the calls that nobody else needs.
 */
public final class Grader {
    /** Queued calls for each that the providers can serve: enough to keep them busy between a jury's rounds. */
    private static final int CALLS_PER_SLOT = 4;

    /** One stream or group takes no more than this part of the process's memory for work. */
    private static final int SHARES = 4;

    /** Of admission, for all streams and batches together. The rest is kept for single grades and groups. */
    private static final double SHARE_OF_STREAMS = 0.75;

    /** How long a stream goes by what a contract's name meant. */
    private static final Duration NAME_MEMORY = Duration.ofSeconds(1);

    private final Vertx vertx;
    private final ContractRegistry library;
    private final Docket docket;
    private final WeightedSemaphore admission;
    private final int width;

    public Grader(
            Vertx vertx,
            Configuration configuration,
            ContractRegistry library,
            Map<String, Judge> judges,
            @Nullable Store store,
            SpotChecks spotChecks,
            GradeTelemetry telemetry) {
        this.vertx = vertx;
        this.library = library;
        GradeRecorder clerk = store == null
                ? null
                : new GradeRecorder(
                        store.traces(),
                        requireNonNull(configuration.postgres()).bestEffort(),
                        telemetry::countDroppedTrace);
        this.docket = new Docket(
                new RequestValidator(configuration.policies(), library),
                new GradeExecutor(vertx, judges, spotChecks, telemetry),
                clerk,
                telemetry);
        this.admission = new WeightedSemaphore(
                configuration.admission().maxGrades(), configuration.admission().maxBytes(), SHARE_OF_STREAMS);
        telemetry.watch(admission);
        long slots = configuration.providers().values().stream()
                .mapToLong(provider -> provider.limits().maxConcurrency())
                .sum();
        this.width = Ints.constrainToRange(Ints.saturatedCast(CALLS_PER_SLOT * slots), 64, 100_000);
    }

    public WeightedSemaphore admission() {
        return admission;
    }

    public ContractRegistry library() {
        return library;
    }

    public Uni<Grade> grade(Caller caller, GradeRequest request) {
        return grade(caller, request, result -> {});
    }

    /** Each criterion as it is decided, then the grade. The buffer is bounded by the limit on criteria. */
    public Multi<GradeEvent> watch(Caller caller, GradeRequest request) {
        return Multi.createFrom()
                .emitter(
                        events -> {
                            Set<String> shown = ConcurrentHashMap.newKeySet();
                            Consumer<CriterionResult> show = result -> {
                                if (shown.add(result.getId())) {
                                    events.emit(GradeEvent.newBuilder()
                                            .setCriterion(result)
                                            .build());
                                }
                            };
                            // A grade from the record has shown nothing on its way.
                            Cancellable grading = grade(caller, request, show)
                                    .invoke(grade -> grade.getCriteriaList().forEach(show))
                                    .map(grade -> GradeEvent.newBuilder()
                                            .setGrade(grade)
                                            .build())
                                    .subscribe()
                                    .with(last -> events.emit(last).complete(), events::fail);
                            events.onTermination(grading::cancel);
                        },
                        Limits.MAX_CRITERIA + 1);
    }

    /** The problems are those found in single submissions as they were read, by index. Each is answered REJECTED. */
    public Uni<GradeGroupResponse> gradeGroup(
            Caller caller, GradeGroupRequest request, Map<Integer, InvalidInputException> problems) {
        return library.find(request.getContractName()).chain(named -> {
            GradeRequest shared = RequestValidator.sharedPart(request);
            ResolvedRequest resolved = docket.intake().acceptShared(shared, named);
            WeightedSemaphore.Permit permit = admit(request, resolved);
            return docket.open(caller, request, shared, resolved)
                    .chain(group -> gradeMembers(group, request.getSubmissionsList(), problems))
                    .map(grades -> response(resolved, grades))
                    .onTermination()
                    .invoke(permit::close);
        });
    }

    /** One grade for each row, as they finish. Under load it takes rows more slowly, and refuses none. */
    public Multi<Grade> stream(Caller caller, Multi<Row<GradeRequest>> rows) {
        return Multi.createFrom().deferred(() -> {
            AtomicInteger count = new AtomicInteger();
            Function<String, Uni<Optional<CompiledContract>>> names = library.remembering(NAME_MEMORY);
            return convey(rows.onItem()
                    .transformToUniAndConcatenate(row -> streamed(
                            caller,
                            row,
                            count.getAndIncrement(),
                            names.apply(row.value().getContractName()))));
        });
    }

    public Uni<Comparison> compare(CompareRequest request) {
        return library.find(request.getContractName()).chain(named -> {
            List<ResolvedRequest> pair = docket.intake().accept(request, named);
            WeightedSemaphore.Permit permit = admission.acquireOrThrow(
                    1, 2 * (pair.get(0).workingBytes() + pair.get(1).workingBytes()));
            return docket.courtroom()
                    .compare(pair.get(0), pair.get(1).submission())
                    .onTermination()
                    .invoke(permit::close);
        });
    }

    /** The work on one item of a batch, under the contract that it had when it was uploaded. */
    public Uni<Job<Trace>> job(Caller caller, Row<GradeRequest> row, int index, String contractHash) {
        return docket.item(caller, row, index, GradeRecorder.patiently(caller, library.find(contractHash)));
    }

    /** Runs jobs as bulk work, each waiting for its share of admission. */
    public <T> Multi<T> convey(Multi<Job<T>> jobs) {
        return conveyor(admission).run(jobs);
    }

    private Uni<Grade> grade(Caller caller, GradeRequest request, Consumer<CriterionResult> listener) {
        return library.find(request.getContractName()).chain(named -> {
            ResolvedRequest resolved = docket.intake().accept(request, named);
            WeightedSemaphore.Permit permit = admission.acquireOrThrow(1, resolved.workingBytes());
            return docket.hear(caller, request, resolved, false, listener)
                    .map(trace -> trace.grade().hasIndex()
                            ? trace.grade().toBuilder().clearIndex().build()
                            : trace.grade())
                    .onTermination()
                    .invoke(permit::close);
        });
    }

    /** A grade from the record has the index of the stream that it first came in. */
    private Uni<Job<Grade>> streamed(
            Caller caller, Row<GradeRequest> row, int index, Uni<Optional<CompiledContract>> named) {
        Function<Trace, Grade> placed =
                trace -> trace.grade().toBuilder().setIndex(index).build();
        return docket.item(caller, row, index, named).map(job -> job.then(result -> result.map(placed)));
    }

    private Uni<List<Grade>> gradeMembers(
            Docket.Group group, List<Submission> submissions, Map<Integer, InvalidInputException> problems) {
        return conveyor(null)
                .run(Multi.createFrom()
                        .range(0, submissions.size())
                        .map(index -> docket.member(group, index, submissions.get(index), problems.get(index))))
                .map(Trace::grade)
                .collect()
                .asList();
    }

    private WeightedSemaphore.Permit admit(GradeGroupRequest group, ResolvedRequest shared) {
        int size = group.getSubmissionsCount();
        long results = size * shared.resultBytes();
        if (results > admission.maxBytes()) {
            throw new InvalidInputException(
                    "submissions",
                    "their grades would take about %d MiB, more than this server's admission.max-megabytes; send smaller groups"
                            .formatted(results >> 20));
        }
        long held = 2L * group.getSerializedSize();
        long working = Math.min(size * shared.workingBytes() + held, admission.maxBytes() / SHARES);
        return admission.acquireOrThrow(size, held + working + results);
    }

    private BoundedJobRunner conveyor(@Nullable WeightedSemaphore perItem) {
        Context context = vertx.getOrCreateContext();
        return new BoundedJobRunner(
                width, admission.maxBytes() / SHARES, perItem, task -> context.runOnContext(unused -> task.run()));
    }

    private static GradeGroupResponse response(ResolvedRequest shared, List<Grade> grades) {
        UsageAccumulator usage = new UsageAccumulator();
        grades.forEach(grade -> usage.add(grade.getUsage()));
        return GradeGroupResponse.newBuilder()
                .setRequestId(shared.header().getRequestId())
                .addAllGrades(grades.stream()
                        .sorted(Comparator.comparingInt(Grade::getIndex))
                        .toList())
                .setUsage(usage.total())
                .build();
    }
}
