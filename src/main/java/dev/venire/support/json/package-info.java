/**
 * Converts between JSON and protobuf messages, on Jackson's streaming API. {@link dev.venire.support.json.ProtoJson} is
 * the entry point, and says why protobuf's {@code JsonFormat} is not used.
 */
@NullMarked
package dev.venire.support.json;

import org.jspecify.annotations.NullMarked;
