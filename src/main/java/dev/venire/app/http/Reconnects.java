package dev.venire.app.http;

import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;

/** Asks a client to make its next call on a new connection, which a load balancer may give to another replica. */
public final class Reconnects {
    /**
     * If a GOAWAY named a last stream, a call that crossed it in flight would end the connection, with all its calls.
     */
    private static final int ANY_STREAM = Integer.MAX_VALUE;

    private Reconnects() {}

    /** The connection's other calls go on. */
    public static void after(RoutingContext call) {
        if (call.request().version() == HttpVersion.HTTP_2) {
            call.addEndHandler(unused -> call.request().connection().goAway(0, ANY_STREAM));
        } else {
            afterHttp1Response(call.request());
        }
    }

    /** Does nothing in HTTP/2, or once the headers have been sent. */
    static void afterHttp1Response(HttpServerRequest request) {
        if (request.version() != HttpVersion.HTTP_2 && !request.response().headWritten()) {
            request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
    }
}
