package dev.venire.grading.admission;

import dev.venire.grading.request.ResolvedRequest;
import io.smallrye.mutiny.Uni;

/**
 * The work on one item of a group, a stream or a batch, with its size. It starts when its result is subscribed to.
 *
 * @param calls how many judge calls it may have open at once
 * @param bytes how much memory it needs, beyond what its source has reserved
 */
public record Job<T>(int calls, long bytes, Uni<T> result) {
    /** Makes a job. It first reserves the room that it needs to do so, such as that for decoding a request. */
    @FunctionalInterface
    public interface Source<T> {
        Uni<Job<T>> prepare(JobRoom room);
    }

    /** The job that grades a request, sized by that request's estimates. */
    public static <T> Job<T> of(ResolvedRequest resolved, Uni<T> result) {
        return new Job<>(resolved.maxOpenCalls(), resolved.workingBytes(), result);
    }

    public <R> Job<R> withResult(Uni<R> other) {
        return new Job<>(calls, bytes, other);
    }
}
