/** What gRPC and REST share: errors, size limits, back-pressure, and the set of open calls. */
@NullMarked
package dev.venire.app.http;

import org.jspecify.annotations.NullMarked;
