package dev.venire.llm.http;

import java.io.IOException;

/** A call did not get through to the model, or its answer could not get back, for a reason that no prompt causes. */
public final class ConnectionException extends IOException {
    private static final long serialVersionUID = 1L;

    /** Why the call failed, which decides whether it is tried again. */
    public enum Reason {
        /** No connection could be made, which may pass. */
        UNREACHABLE,
        /** A certificate, a proxy or a redirect stops every call, until someone changes the set-up. */
        MISCONFIGURED,
        /** The server answered in an encoding that cannot be read. It will do so again, and may bill each answer. */
        UNREADABLE_ENCODING
    }

    private final Reason reason;

    ConnectionException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
