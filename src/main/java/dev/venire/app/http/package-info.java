/** What gRPC and REST share: authentication, errors, size limits, back-pressure and graceful shutdown. */
@NullMarked
package dev.venire.app.http;

import org.jspecify.annotations.NullMarked;
