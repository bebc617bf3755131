/** The server's single connection to Redis. It may be down at any moment, so every user must work without it. */
@NullMarked
package dev.venire.support.redis;

import org.jspecify.annotations.NullMarked;
