package dev.venire.app.rest;

import dev.venire.app.engine.Engine;
import dev.venire.app.http.CallContext;
import dev.venire.grading.batch.BatchUpload;
import dev.venire.store.batches.BatchStore;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.memory.HeapShares;
import dev.venire.v1.Batch;
import dev.venire.v1.BatchServiceGrpc;
import dev.venire.v1.CreateBatchRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.StreamBatchResultsRequest;
import io.smallrye.mutiny.Multi;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** The REST routes of {@code venire.v1.BatchService}. */
@Singleton
record BatchRoutes(Engine engine) {
    private static final Route CREATE = new Route(
            "POST",
            "/v1/batches",
            "CreateBatch",
            new Route.Body(BodyFormat.NDJSON, GradeRequest.getDescriptor()),
            Route.fields(CreateBatchRequest.getDescriptor(), "request_id", "total"),
            new Route.Body(BodyFormat.JSON, Batch.getDescriptor()));
    private static final Route RESULTS =
            Route.of("GET /v1/batches/{id}/results", BatchServiceGrpc.getStreamBatchResultsMethod());

    void addRoutes(@Observes Routes routes) {
        routes.add(CREATE, this::create);
        routes.unary(
                "GET /v1/batches",
                BatchServiceGrpc.getListBatchesMethod(),
                (caller, memory, request) -> batches().list(caller, request));
        routes.unary(
                "GET /v1/batches/{id}",
                BatchServiceGrpc.getGetBatchMethod(),
                (caller, memory, request) -> batches().get(caller, request.getId()));
        routes.add(RESULTS, this::streamResults);
        routes.unary(
                "GET /v1/batches/{id}/results/page",
                BatchServiceGrpc.getListBatchResultsMethod(),
                (caller, memory, request) -> engine.store().batchResults().list(caller, memory, request));
        routes.unary(
                "POST /v1/batches/{id}/cancel",
                BatchServiceGrpc.getCancelBatchMethod(),
                (caller, memory, request) -> batches().cancel(caller, request.getId()));
        routes.unary(
                "POST /v1/batches/{id}/retry",
                BatchServiceGrpc.getRetryBatchMethod(),
                (caller, memory, request) -> batches().retry(caller, request.getId()));
    }

    private void create(RoutingContext call) {
        MemoryAccount memory = CallContext.memoryOf(call);
        Multi<BatchUpload.Part> parts = NdjsonSplitter.read(
                        call, HeapShares.uploadChunk(), GradeRequest.getDefaultInstance())
                .items()
                .map(line -> BatchUpload.Part.of(memory, line));
        RestResponseWriter.sendJson(
                call,
                CREATE.parameters(call, CreateBatchRequest.getDefaultInstance())
                        .chain(options -> engine.newBatchUpload(CallContext.callerOf(call), memory)
                                .receive(parts, () -> options)));
    }

    private void streamResults(RoutingContext call) {
        RestResponseWriter<Grade> writer = new RestResponseWriter<>(call, BodyFormat.NDJSON);
        writer.abortOnDraining();
        writer.reply(RESULTS.parameters(call, StreamBatchResultsRequest.getDefaultInstance())
                .onItem()
                .transformToMulti(
                        request -> engine.store().batchResults().stream(writer.caller(), writer.memory(), request)));
    }

    private BatchStore batches() {
        return engine.store().batches();
    }
}
