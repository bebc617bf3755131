/** Each provider API's request and response format. To add an API, implement {@code Dialect}. */
@NullMarked
package dev.venire.llm.dialect;

import org.jspecify.annotations.NullMarked;
