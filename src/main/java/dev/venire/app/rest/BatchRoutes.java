package dev.venire.app.rest;

import static java.util.Objects.requireNonNullElse;

import dev.venire.app.engine.Engine;
import dev.venire.app.grpc.GrpcFrames;
import dev.venire.app.grpc.GrpcReply;
import dev.venire.app.grpc.GrpcRoutes;
import dev.venire.app.grpc.UnknownFields;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.ApiKeyFilter;
import dev.venire.app.http.ResponseStreamWriter;
import dev.venire.grading.batch.BatchUpload;
import dev.venire.store.batches.BatchResults;
import dev.venire.support.auth.Caller;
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
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code venire.v1.BatchService}, and its REST twins. */
@Singleton
final class BatchRoutes {
    private static final Route CREATE = new Route(
            "POST",
            "/v1/batches",
            "CreateBatch",
            new Route.Body(BodyFormat.LINES, GradeRequest.getDescriptor()),
            Route.fields(CreateBatchRequest.getDescriptor(), "request_id", "total"),
            new Route.Body(BodyFormat.JSON, Batch.getDescriptor()));

    private final Engine engine;

    BatchRoutes(Engine engine) {
        this.engine = engine;
    }

    void addRoutes(@Observes Routes routes) {
        routes.add(CREATE, this::createFromLines);
        routes.grpc().add(BatchServiceGrpc.getCreateBatchMethod(), this::createFromParts);
        routes.answer("GET /v1/batches", BatchServiceGrpc.getListBatchesMethod(), this::list);
        routes.answer("GET /v1/batches/{id}", BatchServiceGrpc.getGetBatchMethod(), this::get);
        Route results = Route.of("GET /v1/batches/{id}/results", BatchServiceGrpc.getStreamBatchResultsMethod());
        routes.add(
                results,
                call -> follow(
                        new RestResponseWriter<>(call, BodyFormat.LINES),
                        results.parameters(call, StreamBatchResultsRequest.getDefaultInstance())));
        routes.grpc()
                .add(
                        BatchServiceGrpc.getStreamBatchResultsMethod(),
                        call -> follow(
                                new GrpcReply<>(call),
                                GrpcRoutes.request(call, StreamBatchResultsRequest.getDefaultInstance())));
        routes.answer("GET /v1/batches/{id}/results/page", BatchServiceGrpc.getListBatchResultsMethod(), this::page);
        routes.answer("POST /v1/batches/{id}/cancel", BatchServiceGrpc.getCancelBatchMethod(), this::cancel);
        routes.answer("POST /v1/batches/{id}/retry", BatchServiceGrpc.getRetryBatchMethod(), this::retry);
    }

    /** A part that cannot be read fails the upload, since the number of its requests is not known. */
    private void createFromParts(RoutingContext call) {
        AtomicReference<@Nullable CreateBatchRequest> first = new AtomicReference<>();
        Multi<Row<GradeRequest>> rows = GrpcFrames.of(call)
                .items()
                .map(message -> message.parse(CreateBatchRequest.getDefaultInstance()))
                .invoke(part -> first.compareAndSet(
                        null,
                        UnknownFields.checked(part.toBuilder().clearRequests().build())))
                .onItem()
                .transformToMultiAndConcatenate(part -> Multi.createFrom().iterable(part.getRequestsList()))
                .map(UnknownFields::row);
        GrpcReply<Batch> reply = new GrpcReply<>(call);
        reply.reply(create(
                        reply.caller(),
                        rows,
                        () -> requireNonNullElse(first.get(), CreateBatchRequest.getDefaultInstance()))
                .toMulti());
    }

    private void createFromLines(RoutingContext call) {
        Multi<Row<GradeRequest>> rows =
                NdjsonLines.of(call, GradeRequest.getDefaultInstance()).items();
        RestResponseWriter.send(
                call,
                CREATE.parameters(call, CreateBatchRequest.getDefaultInstance())
                        .chain(terms -> create(ApiKeyFilter.callerOf(call), rows, () -> terms)));
    }

    private Uni<Batch> create(Caller caller, Multi<Row<GradeRequest>> rows, Supplier<CreateBatchRequest> terms) {
        return Uni.createFrom()
                .deferred(() -> new BatchUpload(engine.store(), engine.grader(), caller).receive(rows, terms));
    }

    /** Another replica can go on from the last index, so a drain does not wait for this. */
    private void follow(ResponseStreamWriter<Grade> outlet, Uni<StreamBatchResultsRequest> request) {
        outlet.whenDraining(() -> outlet.abort(ApiError.SHUTTING_DOWN));
        outlet.reply(request.onItem()
                .transformToMulti(read -> new BatchResults(engine.store()).stream(outlet.caller(), read)));
    }

    private Uni<Batch> get(Caller caller, BatchRequest request) {
        return engine.store().batches().get(caller, request.getId());
    }

    private Uni<ListBatchesResponse> list(Caller caller, ListBatchesRequest request) {
        return engine.store().batches().list(caller, request);
    }

    private Uni<ListGradesResponse> page(Caller caller, ListBatchResultsRequest request) {
        return new BatchResults(engine.store()).list(caller, request);
    }

    private Uni<Batch> cancel(Caller caller, BatchRequest request) {
        return engine.store().batches().cancel(caller, request.getId());
    }

    private Uni<Batch> retry(Caller caller, BatchRequest request) {
        return engine.store().batches().retry(caller, request.getId());
    }
}
