/**
 * Reads {@code venire.yaml}, and the environment variables that override it, into a validated
 * {@link dev.venire.config.Configuration}. Each part of the file is a record in a subpackage. To add a setting, add a
 * component to that record and read its key in the record's {@code read} method: see
 * {@link dev.venire.config.reader.Section}.
 */
@NullMarked
package dev.venire.config;

import org.jspecify.annotations.NullMarked;
