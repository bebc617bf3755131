/** The settings of the server process: listening, admission limits, the vote cache, PostgreSQL and Redis. */
@NullMarked
package dev.venire.config.server;

import org.jspecify.annotations.NullMarked;
