/** The one connection to Redis. It may be down at any moment, and nothing that uses it may depend on it. */
@NullMarked
package dev.venire.support.redis;

import org.jspecify.annotations.NullMarked;
