/**
 * The gRPC services, on Quarkus gRPC. Each call passes {@link dev.venire.app.grpc.GrpcLimitsInterceptor}, which reads
 * its request within the same limits as REST, and is answered through a {@link dev.venire.app.grpc.GrpcCall}.
 */
@NullMarked
package dev.venire.app.grpc;

import org.jspecify.annotations.NullMarked;
