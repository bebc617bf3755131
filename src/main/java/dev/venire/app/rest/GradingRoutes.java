package dev.venire.app.rest;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.venire.app.engine.Engine;
import dev.venire.app.http.CallContext;
import dev.venire.app.http.RequestBody;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.grading.GradeWatcher;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.support.memory.Undecoded;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;

/** The REST routes of {@code venire.v1.GradingService}. */
@Singleton
record GradingRoutes(Engine engine) {
    private static final FieldDescriptor SUBMISSIONS =
            GradeGroupRequest.getDescriptor().findFieldByNumber(GradeGroupRequest.SUBMISSIONS_FIELD_NUMBER);

    void addRoutes(@Observes Routes routes) {
        routes.unary("POST /v1/grade", GradingServiceGrpc.getGradeMethod(), engine.pipeline()::grade);
        routes.add(Route.of("POST /v1/grade/group", GradingServiceGrpc.getGradeGroupMethod()), this::gradeGroup);
        routes.add(Route.of("POST /v1/grade/stream", GradingServiceGrpc.getGradeStreamMethod()), this::gradeStream);
        routes.stream(
                "POST /v1/grade/watch",
                GradingServiceGrpc.getWatchGradeMethod(),
                (caller, memory, request) -> GradeWatcher.watch(engine.pipeline(), caller, memory, request));
        routes.unary(
                "POST /v1/compare",
                GradingServiceGrpc.getCompareMethod(),
                (caller, memory, request) -> engine.pairs().compare(memory, request));
        routes.unary(
                "GET /v1/grades/{request_id}",
                GradingServiceGrpc.getGetGradeMethod(),
                (caller, memory, request) -> engine.store().gradeQueries().get(caller, memory, request));
        routes.unary(
                "GET /v1/grades",
                GradingServiceGrpc.getListGradesMethod(),
                (caller, memory, request) -> engine.store().gradeQueries().list(caller, memory, request));
        routes.stream(
                "GET /v1/export",
                GradingServiceGrpc.getExportGradesMethod(),
                (caller, memory, request) -> engine.store().gradeQueries().export(caller, memory, request));
    }

    /** A submission that cannot be read is rejected by itself, and the rest of its group is graded. */
    private void gradeGroup(RoutingContext call) {
        Map<Integer, InvalidInputException> problems = new HashMap<>();
        Uni<GradeGroupRequest> request = RequestBody.readJson(
                call,
                json -> ProtoJson.read(json, GradeGroupRequest.getDefaultInstance(), SUBMISSIONS, problems)
                        .orThrow());
        RestResponseWriter.sendJson(
                call,
                request.chain(group -> engine.groups()
                        .grade(CallContext.callerOf(call), CallContext.memoryOf(call), group, problems)));
    }

    private void gradeStream(RoutingContext call) {
        RequestStreamReader<Undecoded<GradeRequest>> requests =
                NdjsonSplitter.read(call, 0, GradeRequest.getDefaultInstance());
        RestResponseWriter<Grade> writer = new RestResponseWriter<>(call, BodyFormat.NDJSON);
        writer.probeWhile(requests::isBackPressured);
        writer.onDraining(requests::stopReading);
        writer.reply(requests.process(lines -> engine.streams().decodeAndGrade(writer.caller(), lines)));
    }
}
