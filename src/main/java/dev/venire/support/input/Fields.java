package dev.venire.support.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads a field's content so that a problem in it is reported with the field's path. */
public final class Fields {
    private Fields() {}

    public static <T> T one(String field, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (InvalidInputException e) {
            throw e.under(field);
        }
    }

    public static <T, R> List<R> each(String field, Iterable<T> items, Function<T, R> reader) {
        List<R> results = new ArrayList<>();
        try {
            for (T item : items) {
                results.add(reader.apply(item));
            }
        } catch (InvalidInputException e) {
            throw e.under(field + "[" + results.size() + "]");
        }
        return List.copyOf(results);
    }
}
