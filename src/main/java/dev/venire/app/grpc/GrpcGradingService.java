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
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.pipeline().grade(caller, memory, request));
    }

    @Override
    public void gradeGroup(GradeGroupRequest request, StreamObserver<GradeGroupResponse> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.groups().grade(caller, memory, request, Map.of()));
    }

    @Override
    public StreamObserver<GradeRequest> gradeStream(StreamObserver<Grade> response) {
        GrpcCall<Grade> call = GrpcCall.current(response);
        RequestStreamReader<EncodedMessage<GradeRequest>> requests =
                call.requests(GradeRequest.getDefaultInstance(), 0);
        call.onDraining(requests::stopReading);
        call.reply(requests.process(messages -> engine.streams().decodeAndGrade(call.caller(), messages)));
        return GrpcCall.unusedObserver();
    }

    @Override
    public void watchGrade(GradeRequest request, StreamObserver<GradeEvent> response) {
        GrpcCall.current(response)
                .replyStream((caller, memory) -> GradeWatcher.watch(engine.pipeline(), caller, memory, request));
    }

    @Override
    public void compare(CompareRequest request, StreamObserver<Comparison> response) {
        GrpcCall.current(response).replyOnce((caller, memory) -> engine.pairs().compare(memory, request));
    }

    @Override
    public void getGrade(GetGradeRequest request, StreamObserver<Grade> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().gradeQueries().get(caller, memory, request));
    }

    @Override
    public void listGrades(ListGradesRequest request, StreamObserver<ListGradesResponse> response) {
        GrpcCall.current(response)
                .replyOnce((caller, memory) -> engine.store().gradeQueries().list(caller, memory, request));
    }

    @Override
    public void exportGrades(ListGradesRequest request, StreamObserver<Grade> response) {
        GrpcCall.current(response)
                .replyStream((caller, memory) -> engine.store().gradeQueries().export(caller, memory, request));
    }
}
