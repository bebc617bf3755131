/**
 * JSON Schema, for the {@code json_schema} check. The validator is networknt's. This package confines it: a schema can
 * refer to nothing outside itself, a mistake in it is refused, and validation takes a bounded number of steps. Start at
 * {@link dev.venire.rubric.schema.CompiledSchema}.
 */
@NullMarked
package dev.venire.rubric.schema;

import org.jspecify.annotations.NullMarked;
