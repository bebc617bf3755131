package dev.venire.app.grpc;

import dev.venire.app.engine.Engine;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.grading.GradeWatcher;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Comparison;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeEvent;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.ListGradesRequest;
import dev.venire.v1.ListGradesResponse;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;
import io.quarkus.grpc.RegisterInterceptor;
import java.util.Map;

/** The service {@code venire.v1.GradingService}. */
@GrpcService
@RegisterInterceptor(GrpcRequestInterceptor.class)
public class GrpcGradingService extends GradingServiceGrpc.GradingServiceImplBase {
    private final Engine engine;

    GrpcGradingService(Engine engine) {
        this.engine = engine;
    }

    @Override
    public void grade(GradeRequest request, StreamObserver<Grade> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.pipeline().grade(caller, request));
    }

    @Override
    public void gradeGroup(GradeGroupRequest request, StreamObserver<GradeGroupResponse> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.groups().grade(caller, request, Map.of()));
    }

    @Override
    public StreamObserver<GradeRequest> gradeStream(StreamObserver<Grade> response) {
        GrpcCall<Grade> call = GrpcCall.current(response);
        RequestStreamReader<EncodedMessage> requests = call.requests();
        call.onDraining(requests::stopReading);
        call.reply(requests.process(messages -> engine.streams()
                .grade(call.caller(), messages.map(message -> message.toRow(GradeRequest.getDefaultInstance())))));
        return GrpcCall.unusedObserver();
    }

    @Override
    public void watchGrade(GradeRequest request, StreamObserver<GradeEvent> response) {
        GrpcCall.current(response).replyStream(caller -> GradeWatcher.watch(engine.pipeline(), caller, request));
    }

    @Override
    public void compare(CompareRequest request, StreamObserver<Comparison> response) {
        GrpcCall.current(response).replyOnce(caller -> engine.pairs().compare(request));
    }

    @Override
    public void getGrade(GetGradeRequest request, StreamObserver<Grade> response) {
        GrpcCall.current(response)
                .replyOnce(caller -> engine.store().gradeQueries().get(caller, request));
    }

    @Override
    public void listGrades(ListGradesRequest request, StreamObserver<ListGradesResponse> response) {
        GrpcCall.current(response)
                .replyOnce(caller -> engine.store().gradeQueries().list(caller, request));
    }

    @Override
    public void exportGrades(ListGradesRequest request, StreamObserver<Grade> response) {
        GrpcCall.current(response)
                .replyStream(caller -> engine.store().gradeQueries().export(caller, request));
    }
}
