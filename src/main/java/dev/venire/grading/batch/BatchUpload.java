package dev.venire.grading.batch;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.grading.Grader;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.Store;
import dev.venire.store.batches.DraftBatch;
import dev.venire.store.grades.Fingerprints;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.v1.Batch;
import dev.venire.v1.Contract;
import dev.venire.v1.CreateBatchRequest;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/** Writes a stream of requests into a new batch, a part at a time, reading no faster than the database writes. */
public final class BatchUpload {
    private static final int MAX_ITEMS = 10_000_000;
    private static final int PART_ITEMS = 1_000;
    private static final int PART_BYTES = 1 << 20;
    private static final Duration MAX_SILENCE = Duration.ofMinutes(10);

    private final Store store;
    private final WeightedSemaphore admission;
    private final DraftBatch draft;
    private final Function<String, Uni<Optional<CompiledContract>>> names;
    private final Hasher fingerprint = Hashing.sha256().newHasher();
    private final List<DraftBatch.Item> part = new ArrayList<>();
    private final Map<String, Contract> contracts = new HashMap<>();
    private long partBytes;
    private int count;

    public BatchUpload(Store store, Grader grader, Caller caller) {
        this.store = store;
        this.admission = grader.admission();
        this.draft = new DraftBatch(store, caller);
        this.names = grader.library().remembering(Duration.ofDays(365));
    }

    /** The terms are read once the rows have ended, since over gRPC they come with the first of them. */
    public Uni<Batch> receive(Multi<Row<GradeRequest>> rows, Supplier<CreateBatchRequest> terms) {
        return Uni.createFrom().deferred(() -> {
            WeightedSemaphore.Permit permit = admission.acquireOrThrow(1, 3L * PART_BYTES);
            return draft.open()
                    .chain(() -> rows.ifNoItem()
                            .after(MAX_SILENCE)
                            .failWith(() -> new InvalidInputException("", "the upload sent nothing for 10 minutes"))
                            .onItem()
                            .transformToUniAndConcatenate(this::add)
                            .onItem()
                            .ignoreAsUni())
                    .chain(this::flush)
                    .chain(() -> seal(terms.get()))
                    .onTermination()
                    .invoke(() -> {
                        permit.close();
                        draft.discard();
                    });
        });
    }

    /** A name is resolved now, so that moving it later cannot split a batch between two contracts. */
    private Uni<Void> add(Row<GradeRequest> row) {
        if (count == MAX_ITEMS) {
            throw new InvalidInputException("requests", "a batch holds at most " + MAX_ITEMS);
        }
        return names.apply(row.value().getContractName())
                .onFailure(InvalidInputException.class)
                .recoverWithItem(Optional.empty())
                .invoke(named -> gather(row, named))
                .chain(() -> part.size() < PART_ITEMS && partBytes < PART_BYTES
                        ? Uni.createFrom().voidItem()
                        : flush());
    }

    private void gather(Row<GradeRequest> row, Optional<CompiledContract> named) {
        GradeRequest.Builder request = row.value().toBuilder();
        boolean inline = request.hasContract() && request.getContractName().isEmpty() && row.problem() == null;
        Contract contract = inline
                ? request.getContract()
                : named.map(CompiledContract::source).orElse(null);
        String hash = inline
                ? CompiledContract.hashOf(request.getContract())
                : named.map(CompiledContract::hash).orElse("");
        if (contract != null && contracts.put(hash, contract) == null) {
            partBytes += contract.getSerializedSize();
        }
        fingerprint.putBytes(Fingerprints.of(row.value(), hash).asBytes());
        if (inline) {
            request.clearContract();
        }
        // An item that a second replica takes up must have the id that it had on the first.
        if (request.getRequestId().isEmpty()) {
            request.setRequestId(UUID.randomUUID().toString());
        }
        DraftBatch.Item item = new DraftBatch.Item(
                count++,
                request.build(),
                hash,
                row.problem() == null ? "" : String.valueOf(row.problem().getMessage()));
        partBytes += item.request().getSerializedSize();
        part.add(item);
    }

    private Uni<Void> flush() {
        return store.contracts().keep(contracts).chain(() -> draft.add(part)).invoke(() -> {
            part.clear();
            contracts.clear();
            partBytes = 0;
        });
    }

    private Uni<Batch> seal(CreateBatchRequest terms) {
        if (count == 0) {
            throw new InvalidInputException("requests", "a batch needs at least one");
        } else if (terms.hasTotal() && terms.getTotal() != count) {
            throw new InvalidInputException("total", "is " + terms.getTotal() + ", but " + count + " requests came");
        }
        return draft.seal(Limits.checkId("request_id", terms.getRequestId()), fingerprint.hash(), count);
    }
}
