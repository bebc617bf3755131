package dev.venire.support.input;

/** A valid call that cannot be served in the server's current state. The message is one line for the caller. */
public class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Why the call was refused. Each constant has the name of its gRPC status code. */
    public enum Reason {
        NOT_FOUND,
        ALREADY_EXISTS,
        FAILED_PRECONDITION,
        UNAVAILABLE,
        /** A fault of the server whose cause is known, and has been logged. Repeating the call does not help. */
        INTERNAL
    }

    private final Reason reason;

    public RefusedException(Reason reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    public static RefusedException notFound(String what, String id) {
        return new RefusedException(Reason.NOT_FOUND, "there is no " + what + " " + InvalidInputException.quote(id));
    }

    public static RefusedException requestIdReused(String id) {
        return new RefusedException(
                Reason.ALREADY_EXISTS,
                "request_id: " + InvalidInputException.quote(id) + " was already used for a different request");
    }

    public static boolean isUnavailable(Throwable failure) {
        return failure instanceof RefusedException refused && refused.reason == Reason.UNAVAILABLE;
    }

    public Reason reason() {
        return reason;
    }
}
