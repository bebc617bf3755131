package dev.venire.offline.statistics;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Named results in order, as JSON and reports show them. */
public final class Figures {
    private final Map<String, @Nullable Object> values = new LinkedHashMap<>();

    /** Takes a number, a text, more figures, or a list or map of any of these. */
    public Figures put(String name, @Nullable Object value) {
        values.put(name, plain(value));
        return this;
    }

    public Figures putAll(Figures more) {
        values.putAll(more.values);
        return this;
    }

    public double number(String name) {
        return values.get(name) instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    public Map<String, @Nullable Object> asMap() {
        return values;
    }

    public static double share(double part, double whole) {
        return whole == 0 ? Double.NaN : part / whole;
    }

    public static <T> double share(Collection<T> items, Predicate<T> counts) {
        return share((double) items.stream().filter(counts).count(), items.size());
    }

    /** Of the values that are defined. */
    public static double mean(DoubleStream values) {
        return values.filter(Double::isFinite).average().orElse(Double.NaN);
    }

    private static @Nullable Object plain(@Nullable Object value) {
        if (value instanceof Figures figures) {
            return figures.values;
        } else if (value instanceof List<?> items) {
            return items.stream().map(Figures::plain).toList();
        }
        return value instanceof Double number && !Double.isFinite(number) ? null : value;
    }
}
