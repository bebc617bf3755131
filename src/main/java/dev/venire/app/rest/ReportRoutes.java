package dev.venire.app.rest;

import com.google.protobuf.StringValue;
import dev.venire.app.engine.Engine;
import dev.venire.offline.report.HtmlReport;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.v1.BatchRequest;
import dev.venire.v1.Contract;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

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

    /** What parsing a submission for the page takes, beyond the stored grade. */
    private static final int TEXT_COPIES = 4;

    private static final Duration MAX_WAIT = Duration.ofSeconds(30);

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
                            writer.memory(),
                            "Batch " + batch.getRequestId()
                                    + (batch.getPending() == 0
                                            ? ""
                                            : ", with " + batch.getPending() + " items still to come"),
                            engine.store().batchResults().finishedSoFar(writer.memory(), batch))));
        });
        routes.add(GRADE_REPORT, call -> {
            RestResponseWriter<String> writer = new RestResponseWriter<>(call, BodyFormat.HTML);
            writer.reply(GRADE_REPORT
                    .parameters(call, GetGradeRequest.getDefaultInstance())
                    .chain(request -> engine.store().gradeQueries().get(writer.caller(), writer.memory(), request))
                    .onItem()
                    .transformToMulti(grade -> page(
                            writer.memory(),
                            "Grade " + grade.getRequestId(),
                            Multi.createFrom().item(grade))));
        });
    }

    /** Streams the page. Grades are compressed into it on a worker thread. */
    private Multi<String> page(MemoryAccount memory, String title, Multi<Grade> grades) {
        HtmlReport page = new HtmlReport();
        Multi<String> blocks = grades.onItem()
                .transformToUniAndConcatenate(grade -> engine.contracts()
                        .find(memory, grade.getContractHash())
                        .chain(contract -> memory.whileHolding(
                                (long) TEXT_COPIES * grade.getRequest().getSerializedSize(),
                                MAX_WAIT,
                                () -> block(page, grade, contract))))
                .filter(text -> !text.isEmpty());
        return Multi.createBy()
                .concatenating()
                .streams(
                        Multi.createFrom().item(page.begin()),
                        blocks,
                        Multi.createFrom().item(() -> page.end(title, false, Map.of())));
    }

    private static Uni<String> block(HtmlReport page, Grade grade, Optional<CompiledContract> contract) {
        return Uni.createFrom()
                .item(() -> page.add(
                        grade,
                        contract.map(CompiledContract::source).orElse(Contract.getDefaultInstance()),
                        GradedSubmission.plainText(grade.getRequest().getSubmission())))
                .runSubscriptionOn(Infrastructure.getDefaultWorkerPool());
    }
}
