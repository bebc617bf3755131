/**
 * The gRPC services, on Quarkus gRPC. A call first passes the filters in {@code app.server}, which authenticate it.
 * Then {@link dev.venire.app.grpc.GrpcRequestInterceptor} reads its request within the same limits as REST, and its
 * service answers through a {@link dev.venire.app.grpc.GrpcCall}.
 */
@NullMarked
package dev.venire.app.grpc;

import org.jspecify.annotations.NullMarked;
