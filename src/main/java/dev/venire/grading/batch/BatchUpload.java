package dev.venire.grading.batch;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.grading.admission.Admission;
import dev.venire.grading.contracts.ContractNameCache;
import dev.venire.grading.contracts.ContractRegistry;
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
import java.util.function.Supplier;

/** Writes a stream of requests into a new batch, in chunks, reading no faster than the database writes. */
public final class BatchUpload {
    private static final int MAX_ITEMS = 10_000_000;
    private static final int MAX_CHUNK_ITEMS = 1_000;
    private static final int MAX_CHUNK_BYTES = 1 << 20;
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(10);

    private final Store store;
    private final Admission admission;
    private final DraftBatch draft;
    private final ContractNameCache names;
    private final Hasher fingerprint = Hashing.sha256().newHasher();
    private final List<DraftBatch.Item> chunk = new ArrayList<>();
    private final Map<String, Contract> contracts = new HashMap<>();
    private long chunkBytes;
    private int count;

    public BatchUpload(Store store, Admission admission, ContractRegistry registry, Caller caller) {
        this.store = store;
        this.admission = admission;
        this.draft = store.batches().newDraft(caller);
        this.names = new ContractNameCache(registry::find, Duration.ofDays(365));
    }

    /** The options are read only after the last row, because over gRPC they arrive with the first row. */
    public Uni<Batch> receive(Multi<Row<GradeRequest>> rows, Supplier<CreateBatchRequest> options) {
        return Uni.createFrom().deferred(() -> {
            WeightedSemaphore.Permit permit = admission.acquireOrThrow(1, 3L * MAX_CHUNK_BYTES);
            return draft.open()
                    .chain(() -> rows.ifNoItem()
                            .after(IDLE_TIMEOUT)
                            .failWith(() -> new InvalidInputException("", "the upload sent nothing for 10 minutes"))
                            .onItem()
                            .transformToUniAndConcatenate(this::add)
                            .onItem()
                            .ignoreAsUni())
                    .chain(this::flush)
                    .chain(() -> seal(options.get()))
                    .onTermination()
                    .invoke(() -> {
                        permit.close();
                        draft.discard();
                    });
        });
    }

    /**
     * Resolves a contract's name during the upload, so that moving the name later cannot split a batch between two
     * contracts.
     */
    private Uni<Void> add(Row<GradeRequest> row) {
        if (count == MAX_ITEMS) {
            throw new InvalidInputException("requests", "a batch holds at most " + MAX_ITEMS);
        }
        return names.find(row.value().getContractName())
                .onFailure(InvalidInputException.class)
                .recoverWithItem(Optional.empty())
                .invoke(named -> addToChunk(row, named))
                .chain(() -> chunk.size() < MAX_CHUNK_ITEMS && chunkBytes < MAX_CHUNK_BYTES
                        ? Uni.createFrom().voidItem()
                        : flush());
    }

    private void addToChunk(Row<GradeRequest> row, Optional<CompiledContract> named) {
        GradeRequest.Builder request = row.value().toBuilder();
        boolean inline = request.hasContract() && request.getContractName().isEmpty() && row.problem() == null;
        Contract contract = inline
                ? request.getContract()
                : named.map(CompiledContract::source).orElse(null);
        String hash = inline
                ? CompiledContract.hashOf(request.getContract())
                : named.map(CompiledContract::hash).orElse("");
        if (contract != null && contracts.put(hash, contract) == null) {
            chunkBytes += contract.getSerializedSize();
        }
        fingerprint.putBytes(Fingerprints.of(row.value(), hash).asBytes());
        if (inline) {
            request.clearContract();
        }
        // The id is generated now, so that a replica which takes the item over uses the same one.
        if (request.getRequestId().isEmpty()) {
            request.setRequestId(UUID.randomUUID().toString());
        }
        DraftBatch.Item item = new DraftBatch.Item(
                count++,
                request.build(),
                hash,
                row.problem() == null ? "" : String.valueOf(row.problem().getMessage()));
        chunkBytes += item.request().getSerializedSize();
        chunk.add(item);
    }

    private Uni<Void> flush() {
        return store.contracts().save(contracts).chain(() -> draft.add(chunk)).invoke(() -> {
            chunk.clear();
            contracts.clear();
            chunkBytes = 0;
        });
    }

    private Uni<Batch> seal(CreateBatchRequest options) {
        if (count == 0) {
            throw new InvalidInputException("requests", "a batch needs at least one");
        } else if (options.hasTotal() && options.getTotal() != count) {
            throw new InvalidInputException("total", "is " + options.getTotal() + ", but " + count + " requests came");
        }
        return draft.seal(Limits.checkId("request_id", options.getRequestId()), fingerprint.hash(), count);
    }
}
