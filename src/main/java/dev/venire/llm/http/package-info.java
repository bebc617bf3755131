/**
 * HTTP to a provider: the connection pool, the route through a proxy and TLS, one request and its response, and the
 * Retry-After headers.
 */
@NullMarked
package dev.venire.llm.http;

import org.jspecify.annotations.NullMarked;
