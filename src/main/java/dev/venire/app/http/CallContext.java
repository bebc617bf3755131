package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import dev.venire.support.auth.Caller;
import io.vertx.ext.web.RoutingContext;

/** What the server's filters attach to a call before its route sees it. */
public final class CallContext {
    private CallContext() {}

    public static Caller callerOf(RoutingContext call) {
        return requireNonNull(call.get(Caller.class.getName()));
    }

    public static void setCaller(RoutingContext call, Caller caller) {
        call.put(Caller.class.getName(), caller);
    }

    static OpenCalls openCallsOf(RoutingContext call) {
        return requireNonNull(call.get(OpenCalls.class.getName()));
    }

    public static void setOpenCalls(RoutingContext call, OpenCalls openCalls) {
        call.put(OpenCalls.class.getName(), openCalls);
    }
}
