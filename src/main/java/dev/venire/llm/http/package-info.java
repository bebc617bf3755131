/** HTTP connections to a provider. */
@NullMarked
package dev.venire.llm.http;

import org.jspecify.annotations.NullMarked;
