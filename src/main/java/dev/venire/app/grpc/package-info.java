/** The gRPC services. Each method reads a request, calls the grader or the store, and writes the result. */
@NullMarked
package dev.venire.app.grpc;

import org.jspecify.annotations.NullMarked;
