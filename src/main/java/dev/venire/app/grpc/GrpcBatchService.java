package dev.venire.app.grpc;

import static java.util.Objects.requireNonNullElse;

import dev.venire.app.engine.Engine;
import dev.venire.grading.batch.BatchUpload;
import dev.venire.support.input.Row;
import dev.venire.support.memory.HeapShares;
import dev.venire.v1.Batch;
import dev.venire.v1.BatchRequest;
import dev.venire.v1.BatchServiceGrpc;
import dev.venire.v1.CreateBatchRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ListBatchResultsRequest;
import dev.venire.v1.ListBatchesRequest;
import dev.venire.v1.ListBatchesResponse;
import dev.venire.v1.ListGradesResponse;
import dev.venire.v1.StreamBatchResultsRequest;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;
import io.quarkus.grpc.RegisterInterceptor;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The service {@code venire.v1.BatchService}. */
@GrpcService
@RegisterInterceptor(GrpcRequestInterceptor.class)
public class GrpcBatchService extends BatchServiceGrpc.BatchServiceImplBase {
    private final Engine engine;

    GrpcBatchService(Engine engine) {
        this.engine = engine;
    }

    /** A message that cannot be parsed fails the whole upload, since the number of requests in it is unknown. */
    @Override
    public StreamObserver<CreateBatchRequest> createBatch(StreamObserver<Batch> response) {
        GrpcCall<Batch> call = GrpcCall.current(response);
        AtomicReference<@Nullable CreateBatchRequest> options = new AtomicReference<>();
        Multi<BatchUpload.Part> parts = call.requests(CreateBatchRequest.getDefaultInstance(), HeapShares.uploadChunk())
                .items()
                .map(message ->
                        new BatchUpload.Part(message.footprint().toDecode(), () -> rowsOf(message.parse(), options)));
        call.replyOnce((caller, memory) -> engine.newBatchUpload(caller, memory)
                .receive(parts, () -> requireNonNullElse(options.get(), CreateBatchRequest.getDefaultInstance())));
        return GrpcCall.unusedObserver();
    }

    @Override
    public void getBatch(BatchRequest request, StreamObserver<Batch> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().batches().get(caller, request.getId()));
    }

    @Override
    public void listBatches(ListBatchesRequest request, StreamObserver<ListBatchesResponse> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().batches().list(caller, request));
    }

    @Override
    public void streamBatchResults(StreamBatchResultsRequest request, StreamObserver<Grade> response) {
        GrpcCall<Grade> call = GrpcCall.current(response);
        call.abortOnDraining();
        call.replyStream((caller, memory) -> engine.store().batchResults().stream(caller, memory, request));
    }

    @Override
    public void listBatchResults(ListBatchResultsRequest request, StreamObserver<ListGradesResponse> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().batchResults().list(caller, memory, request));
    }

    @Override
    public void cancelBatch(BatchRequest request, StreamObserver<Batch> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().batches().cancel(caller, request.getId()));
    }

    @Override
    public void retryBatch(BatchRequest request, StreamObserver<Batch> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().batches().retry(caller, request.getId()));
    }

    /** The first part also gives the options. */
    private static List<Row<GradeRequest>> rowsOf(
            CreateBatchRequest part, AtomicReference<@Nullable CreateBatchRequest> options) {
        options.compareAndSet(
                null, UnknownFields.checked(part.toBuilder().clearRequests().build()));
        return part.getRequestsList().stream().map(UnknownFields::toRow).toList();
    }
}
