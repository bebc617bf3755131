package dev.venire.grading.admission;

import io.smallrye.mutiny.Uni;
import java.util.function.Function;

/**
 * One item for a {@link BoundedJobRunner}.
 *
 * @param calls the judge calls that it may have open at once
 * @param bytes the memory that it holds
 */
public record Job<T>(int calls, long bytes, Uni<T> result) {
    public <R> Job<R> then(Function<Uni<T>, Uni<R>> step) {
        return new Job<>(calls, bytes, step.apply(result));
    }
}
