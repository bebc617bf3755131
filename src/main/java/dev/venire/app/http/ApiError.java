package dev.venire.app.http;

import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.RefusedException;
import dev.venire.v1.CallError;
import dev.venire.v1.InvalidReason;
import io.grpc.Status;
import java.time.Duration;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * An error, as both gRPC and REST report it.
 *
 * @param field the path of the request's field that is at fault, or empty
 * @param retryAfter when the call is worth repeating, or null if it is not
 * @param invalidReason why the request is invalid, or null unless a trainer may want to carry on
 */
public record ApiError(
        Status.Code code,
        int httpStatus,
        String message,
        String field,
        @Nullable Duration retryAfter,
        @Nullable InvalidReason invalidReason) {
    public static final ApiError TOO_LARGE = new ApiError(
            Status.Code.RESOURCE_EXHAUSTED,
            413,
            "the message " + Limits.MESSAGE_TOO_LARGE,
            "",
            null,
            InvalidReason.OVER_LIMIT);

    public static final ApiError SHUTTING_DOWN = new ApiError(
            Status.Code.UNAVAILABLE,
            503,
            "this replica is shutting down; send again what was not answered",
            "",
            Duration.ZERO);

    private static final Logger LOG = Logger.getLogger(ApiError.class);

    /** Carries an error through a Mutiny chain. */
    public static final class ApiException extends RuntimeException {
        private static final long serialVersionUID = 1L;
        private final transient ApiError error;

        private ApiException(ApiError error) {
            super(error.message(), null, false, false);
            this.error = error;
        }
    }

    public ApiError(Status.Code code, int httpStatus, String message, String field, @Nullable Duration retryAfter) {
        this(code, httpStatus, message, field, retryAfter, null);
    }

    public static ApiError of(Throwable failure) {
        String message = String.valueOf(failure.getMessage());
        if (failure instanceof ApiException exception) {
            return exception.error;
        } else if (failure instanceof InvalidInputException invalid) {
            InvalidReason reason =
                    invalid.reason() == InvalidReason.INVALID_REASON_UNSPECIFIED ? null : invalid.reason();
            return new ApiError(Status.Code.INVALID_ARGUMENT, 400, message, invalid.location(), null, reason);
        } else if (failure instanceof RefusedException refused) {
            return switch (refused.reason()) {
                case NOT_FOUND -> new ApiError(Status.Code.NOT_FOUND, 404, message, "", null);
                case ALREADY_EXISTS -> new ApiError(Status.Code.ALREADY_EXISTS, 409, message, "", null);
                case FAILED_PRECONDITION -> new ApiError(Status.Code.FAILED_PRECONDITION, 400, message, "", null);
                case UNAVAILABLE -> new ApiError(Status.Code.UNAVAILABLE, 503, message, "", Duration.ofSeconds(1));
                case INTERNAL -> new ApiError(Status.Code.INTERNAL, 500, message, "", null);
            };
        } else if (failure instanceof OverloadedException) {
            return new ApiError(Status.Code.RESOURCE_EXHAUSTED, 429, message, "", OverloadedException.RETRY_AFTER);
        }
        LOG.error("A call failed unexpectedly", failure);
        return new ApiError(Status.Code.INTERNAL, 500, "an internal error; the server's log has it", "", null);
    }

    public static ApiError deadlineExceeded(String message) {
        return new ApiError(Status.Code.DEADLINE_EXCEEDED, 504, message, "", null);
    }

    public ApiException toException() {
        return new ApiException(this);
    }

    public CallError toMessage() {
        CallError.Builder error =
                CallError.newBuilder().setCode(code.name()).setMessage(message).setField(field);
        if (invalidReason != null) {
            error.setInvalidReason(invalidReason);
        }
        return retryAfter == null
                ? error.build()
                : error.setRetryAfterMs((int) retryAfter.toMillis()).build();
    }
}
