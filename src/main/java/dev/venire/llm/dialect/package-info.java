/**
 * The request and response format of each provider API. To add an API, add a constant to
 * {@link dev.venire.config.provider.Api}, implement {@link dev.venire.llm.dialect.Dialect}, and return it from
 * {@code Dialect.of}. The comment on {@code Dialect} has the steps.
 */
@NullMarked
package dev.venire.llm.dialect;

import org.jspecify.annotations.NullMarked;
