/**
 * Protobuf's JSON mapping, on Jackson's streams. Protobuf's own {@code JsonFormat} is not used: it names no field paths,
 * accepts malformed JSON, and is slow for a per-request path. A test holds this package to its output.
 */
@NullMarked
package dev.venire.support.json;

import org.jspecify.annotations.NullMarked;
