package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import dev.venire.grading.admission.Admission;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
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

    /** The call's account with admission. What it {@linkplain MemoryAccount#keep keeps} is freed when the call ends. */
    public static MemoryAccount memoryOf(RoutingContext call) {
        return requireNonNull(call.get(MemoryAccount.class.getName()));
    }

    static Admission admissionOf(RoutingContext call) {
        return requireNonNull(call.get(Admission.class.getName()));
    }

    /** Opens the call's account. */
    public static void setAdmission(RoutingContext call, Admission admission) {
        call.put(Admission.class.getName(), admission);
        call.put(MemoryAccount.class.getName(), admission.newAccount());
    }

    /** Reserves memory for the rest of the call, or throws. */
    public static void reserve(RoutingContext call, long bytes) {
        MemoryAccount memory = memoryOf(call);
        memory.keep(memory.acquireOrThrow(0, bytes));
    }
}
