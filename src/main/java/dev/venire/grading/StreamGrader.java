package dev.venire.grading;

import dev.venire.grading.admission.Admission;
import dev.venire.grading.admission.Job;
import dev.venire.grading.admission.JobRoom;
import dev.venire.grading.contracts.ContractNameCache;
import dev.venire.grading.record.KeyedRequest;
import dev.venire.grading.record.Origin;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.database.DatabaseRetry;
import dev.venire.store.grades.RequestKey;
import dev.venire.store.grades.StoredGrade;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.Row;
import dev.venire.support.memory.Undecoded;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Feeds the items of a stream, a file or a batch through the {@link GradePipeline}. An invalid item gets a REJECTED
 * grade, and the others go on. Under load, items are read more slowly, and none is refused.
 */
public final class StreamGrader {
    /** How long a stream keeps using the contract that it found under a name. */
    private static final Duration CONTRACT_NAME_TTL = Duration.ofSeconds(1);

    /**
     * One request of a stream or a batch.
     *
     * @param batchId empty for an item of a stream
     */
    public record Item(Caller caller, String batchId, int index, Row<GradeRequest> row) {
        Origin origin() {
            return batchId.isEmpty() ? Origin.STREAM : Origin.BATCH;
        }

        RequestKey key(String requestId) {
            return new RequestKey(caller, batchId, requestId, RequestKey.NO_GROUP);
        }
    }

    private final GradePipeline pipeline;
    private final Admission admission;
    private final Rejections rejections;

    public StreamGrader(GradePipeline pipeline, Admission admission, Rejections rejections) {
        this.pipeline = pipeline;
        this.admission = admission;
        this.rejections = rejections;
    }

    /** Returns one grade for each row, in the order in which they finish. */
    public Multi<Grade> grade(Caller caller, Multi<Row<GradeRequest>> rows) {
        return decodeAndGrade(caller, rows.map(Undecoded::of));
    }

    /** Like {@link #grade}, for messages that are each decoded only once there is room. */
    public Multi<Grade> decodeAndGrade(Caller caller, Multi<? extends Undecoded<GradeRequest>> messages) {
        return Multi.createFrom().deferred(() -> {
            AtomicInteger count = new AtomicInteger();
            ContractNameCache contracts = new ContractNameCache(pipeline::resolve, CONTRACT_NAME_TTL);
            return admission.queue(
                    messages.map(message -> streamJob(caller, count.getAndIncrement(), message, contracts)));
        });
    }

    /** Waits for room and decodes the message. One that this heap could never hold becomes a row with a problem. */
    public static Uni<Row<GradeRequest>> decode(JobRoom room, Undecoded<GradeRequest> message) {
        // What the room holds already is for the bytes of this message, which the estimate includes.
        long bytes = Math.max(0, message.footprint().toParse() - room.memory().bytes());
        try {
            room.memory().checkCanHold(bytes);
        } catch (InvalidInputException tooLarge) {
            return Uni.createFrom().item(message.reject(tooLarge));
        }
        return room.reserve(bytes).map(reserved -> message.decode());
    }

    /** Returns the job that grades an item of a batch, under the contract that the item had when it was uploaded. */
    public Uni<Job<StoredGrade>> batchJob(JobRoom room, Item item, String contractHash) {
        return job(room, item, DatabaseRetry.untilAvailable(pipeline.resolve(room.memory(), contractHash)));
    }

    private Job.Source<Grade> streamJob(
            Caller caller, int index, Undecoded<GradeRequest> message, ContractNameCache contracts) {
        return room -> decode(room, message)
                .chain(row -> job(
                        room,
                        new Item(caller, "", index, row),
                        contracts.find(room.memory(), row.value().getContractName())))
                .map(job -> job.withResult(job.result().map(stored -> stored.withIndex(index))));
    }

    private Uni<Job<StoredGrade>> job(JobRoom room, Item item, Uni<Optional<CompiledContract>> namedContract) {
        if (item.row().problem() != null) {
            return Uni.createFrom().item(reject(item, item.row().problem()));
        }
        return namedContract
                .map(contract -> pipeline.validate(item.row().value(), contract))
                .map(resolved -> Job.of(resolved, run(item, resolved)))
                .invoke(job -> room.memory().checkCanHold(job.bytes()))
                .onFailure(InvalidInputException.class)
                .recoverWithItem(problem -> reject(item, problem));
    }

    /** A request id that belongs to a different request rejects only its own item. */
    private Uni<StoredGrade> run(Item item, ResolvedRequest resolved) {
        KeyedRequest request = KeyedRequest.of(
                item.origin(), item.key(resolved.requestId()), item.row().value(), resolved);
        return pipeline.run(request, resolved.withIndex(item.index()), result -> {})
                .onFailure(StreamGrader::isIdTaken)
                .recoverWithUni(taken -> reject(item, new InvalidInputException("", String.valueOf(taken.getMessage())))
                        .result());
    }

    private Job<StoredGrade> reject(Item item, InvalidInputException problem) {
        Grade grade =
                Rejections.gradeOf(item.row(), problem).setIndex(item.index()).build();
        return rejections.job(
                KeyedRequest.invalid(
                        item.origin(),
                        item.key(grade.getRequestId()),
                        item.row().value()),
                grade);
    }

    private static boolean isIdTaken(Throwable failure) {
        return failure instanceof RefusedException refused
                && refused.reason() == RefusedException.Reason.ALREADY_EXISTS;
    }
}
