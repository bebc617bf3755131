/**
 * The connections to Redis or Valkey: one server, a Sentinel set or a cluster. Any part of it may be down at any
 * moment, so every user must work without it.
 *
 * <p>Vert.x's client makes each connection, but this package chooses the servers. Vert.x's cluster client cannot
 * connect while one primary is down, and must be told beforehand what kind of server it will meet.
 */
@NullMarked
package dev.venire.support.redis;

import org.jspecify.annotations.NullMarked;
