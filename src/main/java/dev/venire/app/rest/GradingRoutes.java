package dev.venire.app.rest;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.venire.app.engine.Engine;
import dev.venire.app.grpc.GrpcFrames;
import dev.venire.app.grpc.GrpcMessage;
import dev.venire.app.grpc.GrpcReply;
import dev.venire.app.http.ApiKeyFilter;
import dev.venire.app.http.RequestBody;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.grading.Grader;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.ListGradesRequest;
import dev.venire.v1.ListGradesResponse;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;

/** {@code venire.v1.GradingService}, and its REST twins. */
@Singleton
final class GradingRoutes {
    private static final FieldDescriptor SUBMISSIONS =
            GradeGroupRequest.getDescriptor().findFieldByNumber(GradeGroupRequest.SUBMISSIONS_FIELD_NUMBER);

    private final Engine engine;
    private final Grader grader;

    GradingRoutes(Engine engine) {
        this.engine = engine;
        this.grader = engine.grader();
    }

    void addRoutes(@Observes Routes routes) {
        routes.answer("POST /v1/grade", GradingServiceGrpc.getGradeMethod(), grader::grade);
        routes.add(
                Route.of("POST /v1/grade/group", GradingServiceGrpc.getGradeGroupMethod()),
                call -> RestResponseWriter.send(
                        call, RequestBody.read(call).chain(json -> group(ApiKeyFilter.callerOf(call), json))));
        routes.grpc().stream(
                GradingServiceGrpc.getGradeGroupMethod(),
                (caller, group) -> grader.gradeGroup(caller, group, Map.of()).toMulti());
        routes.add(Route.of("POST /v1/grade/stream", GradingServiceGrpc.getGradeStreamMethod()), this::streamLines);
        routes.grpc().add(GradingServiceGrpc.getGradeStreamMethod(), this::streamMessages);
        routes.stream("POST /v1/grade/watch", GradingServiceGrpc.getWatchGradeMethod(), grader::watch);
        routes.answer(
                "POST /v1/compare", GradingServiceGrpc.getCompareMethod(), (caller, pair) -> grader.compare(pair));
        routes.answer("GET /v1/grades/{request_id}", GradingServiceGrpc.getGetGradeMethod(), this::get);
        routes.answer("GET /v1/grades", GradingServiceGrpc.getListGradesMethod(), this::list);
        routes.stream("GET /v1/export", GradingServiceGrpc.getExportGradesMethod(), this::export);
    }

    private void streamMessages(RoutingContext call) {
        RequestStreamReader<GrpcMessage> requests = GrpcFrames.of(call);
        GrpcReply<Grade> reply = new GrpcReply<>(call);
        reply.whenDraining(requests::cutOff);
        reply.reply(requests.through(messages -> grader.stream(
                reply.caller(), messages.map(message -> message.row(GradeRequest.getDefaultInstance())))));
    }

    private void streamLines(RoutingContext call) {
        RequestStreamReader<Row<GradeRequest>> requests = NdjsonLines.of(call, GradeRequest.getDefaultInstance());
        RestResponseWriter<Grade> reply = new RestResponseWriter<>(call, BodyFormat.LINES);
        reply.probeWhile(requests::isHeldBack);
        reply.whenDraining(requests::cutOff);
        reply.reply(requests.through(rows -> grader.stream(reply.caller(), rows)));
    }

    private Uni<GradeGroupResponse> group(Caller caller, byte[] json) {
        Map<Integer, InvalidInputException> problems = new HashMap<>();
        GradeGroupRequest group = ProtoJson.read(json, GradeGroupRequest.getDefaultInstance(), SUBMISSIONS, problems)
                .orThrow();
        return grader.gradeGroup(caller, group, problems);
    }

    private Uni<Grade> get(Caller caller, GetGradeRequest request) {
        return engine.store().archive().get(caller, request);
    }

    private Uni<ListGradesResponse> list(Caller caller, ListGradesRequest request) {
        return engine.store().archive().list(caller, request);
    }

    private Multi<Grade> export(Caller caller, ListGradesRequest request) {
        return engine.store().archive().export(caller, request);
    }
}
