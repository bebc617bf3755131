package dev.venire.app.grpc;

import static java.util.Objects.requireNonNullElse;

import dev.venire.app.engine.Engine;
import dev.venire.support.input.Row;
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
        Multi<Row<GradeRequest>> rows = call.requests()
                .items()
                .map(message -> message.parse(CreateBatchRequest.getDefaultInstance()))
                .invoke(part -> options.compareAndSet(
                        null,
                        UnknownFields.checked(part.toBuilder().clearRequests().build())))
                .onItem()
                .transformToMultiAndConcatenate(part -> Multi.createFrom().iterable(part.getRequestsList()))
                .map(UnknownFields::toRow);
        call.replyOnce(caller -> engine.newBatchUpload(caller)
                .receive(rows, () -> requireNonNullElse(options.get(), CreateBatchRequest.getDefaultInstance())));
        return GrpcCall.unusedObserver();
    }

    @Override
    public void getBatch(BatchRequest request, StreamObserver<Batch> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.store().batches().get(caller, request.getId()));
    }

    @Override
    public void listBatches(ListBatchesRequest request, StreamObserver<ListBatchesResponse> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.store().batches().list(caller, request));
    }

    @Override
    public void streamBatchResults(StreamBatchResultsRequest request, StreamObserver<Grade> response) {
        GrpcCall<Grade> call = GrpcCall.current(response);
        call.abortOnDraining();
        call.replyStream(caller -> engine.store().batchResults().stream(caller, request));
    }

    @Override
    public void listBatchResults(ListBatchResultsRequest request, StreamObserver<ListGradesResponse> response) {
        GrpcCall.current(response)
                .replyOnce(caller -> engine.store().batchResults().list(caller, request));
    }

    @Override
    public void cancelBatch(BatchRequest request, StreamObserver<Batch> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.store().batches().cancel(caller, request.getId()));
    }

    @Override
    public void retryBatch(BatchRequest request, StreamObserver<Batch> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.store().batches().retry(caller, request.getId()));
    }
}
