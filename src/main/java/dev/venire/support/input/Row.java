package dev.venire.support.input;

import org.jspecify.annotations.Nullable;

/**
 * One item of a stream or a file, which may be invalid. An invalid item is still a row, so that it gets an answer of
 * its own and the other items are processed.
 *
 * @param value as much of the item as could be read
 * @param problem why the item is invalid, or null if it is valid
 * @param origin the file and line that it came from, or empty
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

    /** Adds this row's file and line to an error. */
    public InvalidInputException locate(InvalidInputException error) {
        return origin.isEmpty() ? error : error.inSource(origin);
    }

    public Row<T> withOrigin(String newOrigin) {
        return new Row<>(value, problem, newOrigin);
    }

    /** Marks the row as invalid. A row that is already invalid keeps its first problem. */
    public Row<T> withProblem(InvalidInputException error) {
        return problem == null ? new Row<>(value, error, origin) : this;
    }

    public <R> Row<R> withValue(R newValue) {
        return new Row<>(newValue, problem, origin);
    }
}
