package dev.venire.support.input;

import dev.venire.v1.InvalidReason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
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

    /** Runs the code that reads a label, and marks any error as a {@link InvalidReason#BAD_LABEL}. */
    public static <T> T readLabel(Supplier<T> reader) {
        try {
            return reader.get();
        } catch (InvalidInputException e) {
            throw e.withReason(InvalidReason.BAD_LABEL);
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

    /** As {@link #readEach}, for a reader that returns nothing. */
    public static <T> void forEach(String field, Iterable<T> items, Consumer<T> reader) {
        readEach(field, items, item -> {
            reader.accept(item);
            return item;
        });
    }

    /** As {@link #read}, for a reader that returns nothing. */
    public static void run(String field, Runnable reader) {
        read(field, () -> {
            reader.run();
            return field;
        });
    }
}
