package dev.venire.app.grpc;

import dev.venire.v1.BatchServiceGrpc;
import dev.venire.v1.ContractServiceGrpc;
import dev.venire.v1.GradingServiceGrpc;
import io.quarkus.grpc.GrpcService;

/** Names the services to Quarkus, which lists them in reflection and health. {@link GrpcRoutes} takes their calls. */
final class Services {
    private Services() {}

    @GrpcService
    static class Grading extends GradingServiceGrpc.GradingServiceImplBase {}

    @GrpcService
    static class Batches extends BatchServiceGrpc.BatchServiceImplBase {}

    @GrpcService
    static class Contracts extends ContractServiceGrpc.ContractServiceImplBase {}
}
