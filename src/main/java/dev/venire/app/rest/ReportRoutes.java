package dev.venire.app.rest;

import com.google.protobuf.StringValue;
import dev.venire.app.engine.Engine;
import dev.venire.offline.report.HtmlReport;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.batches.BatchResults;
import dev.venire.v1.BatchRequest;
import dev.venire.v1.Contract;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Map;

/** Reports on what is stored. A browser asks for the key as the password of HTTP Basic. */
@Singleton
final class ReportRoutes {
    private static final Route.Body HTML = new Route.Body(BodyFormat.HTML, StringValue.getDescriptor());
    private static final Route OF_BATCH = new Route(
            "GET",
            "/v1/reports/batches/{id}",
            "GetBatchReport",
            null,
            BatchRequest.getDescriptor().getFields(),
            HTML);
    private static final Route OF_GRADE = new Route(
            "GET",
            "/v1/reports/grades/{request_id}",
            "GetGradeReport",
            null,
            GetGradeRequest.getDescriptor().getFields(),
            HTML);

    private final Engine engine;

    ReportRoutes(Engine engine) {
        this.engine = engine;
    }

    void addRoutes(@Observes Routes routes) {
        routes.add(OF_BATCH, call -> {
            RestResponseWriter<String> reply = new RestResponseWriter<>(call, BodyFormat.HTML);
            reply.reply(OF_BATCH.parameters(call, BatchRequest.getDefaultInstance())
                    .chain(request -> engine.store().batches().get(reply.caller(), request.getId()))
                    .onItem()
                    .transformToMulti(batch -> page(
                            "Batch " + batch.getRequestId()
                                    + (batch.getPending() == 0
                                            ? ""
                                            : ", with " + batch.getPending() + " items still to come"),
                            new BatchResults(engine.store()).soFar(batch))));
        });
        routes.add(OF_GRADE, call -> {
            RestResponseWriter<String> reply = new RestResponseWriter<>(call, BodyFormat.HTML);
            reply.reply(OF_GRADE.parameters(call, GetGradeRequest.getDefaultInstance())
                    .chain(request -> engine.store().archive().get(reply.caller(), request))
                    .onItem()
                    .transformToMulti(grade -> page(
                            "Grade " + grade.getRequestId(), Multi.createFrom().item(grade))));
        });
    }

    /** Compressing is kept off the event loop. */
    private Multi<String> page(String title, Multi<Grade> grades) {
        HtmlReport page = new HtmlReport();
        Multi<String> blocks = grades.onItem()
                .transformToUniAndConcatenate(grade -> engine.grader()
                        .library()
                        .find(grade.getContractHash())
                        .emitOn(Infrastructure.getDefaultWorkerPool())
                        .map(contract -> page.add(
                                grade,
                                contract.map(CompiledContract::source).orElse(Contract.getDefaultInstance()),
                                GradedSubmission.textOf(grade.getRequest().getSubmission()))))
                .filter(text -> !text.isEmpty());
        return Multi.createBy()
                .concatenating()
                .streams(
                        Multi.createFrom().item(page.begin()),
                        blocks,
                        Multi.createFrom().item(() -> page.end(title, false, Map.of())));
    }
}
