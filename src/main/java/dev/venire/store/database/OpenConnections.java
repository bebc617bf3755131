package dev.venire.store.database;

import io.vertx.core.Promise;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.impl.Connection;
import io.vertx.sqlclient.impl.SqlConnectionInternal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The pool's connections, so that all can be replaced after a failover. A demoted primary may keep them open, while its
 * name already leads to the new one. Vert.x's pool has no public way to evict a connection that still answers.
 */
public final class OpenConnections {
    /** A server that stays read-only can still serve look-ups, if they are not cut off all the time. */
    private static final Duration MIN_INTERVAL = Duration.ofSeconds(2);

    private final List<Connection> connections = new ArrayList<>();
    private long lastReplaced = System.nanoTime() - MIN_INTERVAL.toNanos();

    /** The pool's connect handler. Closing the handle is what gives the connection to the pool. */
    public void add(SqlConnection handle) {
        synchronized (this) {
            connections.removeIf(connection -> !connection.isValid());
            connections.add(((SqlConnectionInternal) handle).unwrap().unwrap());
        }
        handle.close();
    }

    /** Closes each connection after the statement that it is running. The pool then makes new ones as it needs them. */
    synchronized void replaceAll() {
        long now = System.nanoTime();
        if (now - lastReplaced >= MIN_INTERVAL.toNanos()) {
            lastReplaced = now;
            List<Connection> old = List.copyOf(connections);
            connections.clear();
            old.forEach(connection -> connection.close(null, Promise.promise()));
        }
    }
}
