package dev.venire.support.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Runs the code that validates a field, and adds the field's name to the path of any {@link InvalidInputException}.
 * Nested calls build a path such as {@code criteria[2].regex.pattern}.
 */
public final class Fields {
    private Fields() {}

    public static <T> T read(String field, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (InvalidInputException e) {
            throw e.inField(field);
        }
    }

    /** Reads every item of a list field. An error's path includes the item's index. */
    public static <T, R> List<R> readEach(String field, Iterable<T> items, Function<T, R> reader) {
        List<R> results = new ArrayList<>();
        try {
            for (T item : items) {
                results.add(reader.apply(item));
            }
        } catch (InvalidInputException e) {
            throw e.inField(field + "[" + results.size() + "]");
        }
        return List.copyOf(results);
    }
}
