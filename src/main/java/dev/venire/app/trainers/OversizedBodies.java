package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.app.http.ApiError;
import dev.venire.support.input.Limits;
import dev.venire.support.json.ProtoJson;
import java.util.List;

/**
 * Reads a trainer's call that is over the size limit. Refusing it would stop the training run, so its response is
 * skipped, and the rollout gets its lower bound.
 */
final class OversizedBodies {
    /** How far past the limit a body is still read. */
    static final int MAX_EXCESS_BYTES = Limits.MAX_MESSAGE_BYTES;

    private OversizedBodies() {}

    /** The memory for the body's bytes, and for parsing the largest rest that is accepted. */
    static long bytesToRead(long length) {
        return length + 4L * Limits.MAX_MESSAGE_BYTES;
    }

    /** Parses the body without the response at this path. If the rest is large, the response is not to blame. */
    static ObjectNode without(byte[] json, String... responsePath) {
        if (ProtoJson.parseWithout(json, List.of(responsePath)) instanceof ObjectNode rest
                && ProtoJson.write(rest).length <= Limits.MAX_MESSAGE_BYTES / 2) {
            return rest;
        }
        throw ApiError.TOO_LARGE.toException();
    }
}
