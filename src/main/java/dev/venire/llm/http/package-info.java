/** HTTP to a provider: the connection pool, one request and its response, and the Retry-After headers. */
@NullMarked
package dev.venire.llm.http;

import org.jspecify.annotations.NullMarked;
