package dev.venire.app.rest;

import com.google.protobuf.StringValue;
import dev.venire.app.engine.Engine;
import dev.venire.offline.report.HtmlReport;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.v1.BatchRequest;
import dev.venire.v1.Contract;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Map;

/** The routes of HTML reports on stored grades. A browser prompts for the key as the password of HTTP Basic. */
@Singleton
final class ReportRoutes {
    private static final Route.Body HTML = new Route.Body(BodyFormat.HTML, StringValue.getDescriptor());
    private static final Route BATCH_REPORT = new Route(
            "GET",
            "/v1/reports/batches/{id}",
            "GetBatchReport",
            null,
            BatchRequest.getDescriptor().getFields(),
            HTML);
    private static final Route GRADE_REPORT = new Route(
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
        routes.add(BATCH_REPORT, call -> {
            RestResponseWriter<String> writer = new RestResponseWriter<>(call, BodyFormat.HTML);
            writer.reply(BATCH_REPORT
                    .parameters(call, BatchRequest.getDefaultInstance())
                    .chain(request -> engine.store().batches().get(writer.caller(), request.getId()))
                    .onItem()
                    .transformToMulti(batch -> page(
                            "Batch " + batch.getRequestId()
                                    + (batch.getPending() == 0
                                            ? ""
                                            : ", with " + batch.getPending() + " items still to come"),
                            engine.store().batchResults().finishedSoFar(batch))));
        });
        routes.add(GRADE_REPORT, call -> {
            RestResponseWriter<String> writer = new RestResponseWriter<>(call, BodyFormat.HTML);
            writer.reply(GRADE_REPORT
                    .parameters(call, GetGradeRequest.getDefaultInstance())
                    .chain(request -> engine.store().gradeQueries().get(writer.caller(), request))
                    .onItem()
                    .transformToMulti(grade -> page(
                            "Grade " + grade.getRequestId(), Multi.createFrom().item(grade))));
        });
    }

    /** Streams the page. Grades are compressed into it on a worker thread. */
    private Multi<String> page(String title, Multi<Grade> grades) {
        HtmlReport page = new HtmlReport();
        Multi<String> blocks = grades.onItem()
                .transformToUniAndConcatenate(grade -> engine.contracts()
                        .find(grade.getContractHash())
                        .emitOn(Infrastructure.getDefaultWorkerPool())
                        .map(contract -> page.add(
                                grade,
                                contract.map(CompiledContract::source).orElse(Contract.getDefaultInstance()),
                                GradedSubmission.plainText(grade.getRequest().getSubmission()))))
                .filter(text -> !text.isEmpty());
        return Multi.createBy()
                .concatenating()
                .streams(
                        Multi.createFrom().item(page.begin()),
                        blocks,
                        Multi.createFrom().item(() -> page.end(title, false, Map.of())));
    }
}
