package dev.venire.support.input;

import org.jspecify.annotations.Nullable;

/**
 * One item of a stream or a file. A bad item is still a row, so that it gets an answer and the rest go on.
 *
 * @param value as much as could be read
 * @param origin the file and line, or empty
 */
public record Row<T>(T value, @Nullable InvalidInputException problem, String origin) {
    public static <T> Row<T> of(T value) {
        return new Row<>(value, null, "");
    }

    public T orThrow() {
        if (problem != null) {
            throw locate(problem);
        }
        return value;
    }

    public InvalidInputException locate(InvalidInputException found) {
        return origin.isEmpty() ? found : found.in(origin);
    }

    public Row<T> from(String place) {
        return new Row<>(value, problem, place);
    }

    /** The first problem is the one that is reported. */
    public Row<T> failing(InvalidInputException found) {
        return problem == null ? new Row<>(value, found, origin) : this;
    }

    public <R> Row<R> holding(R other) {
        return new Row<>(other, problem, origin);
    }
}
