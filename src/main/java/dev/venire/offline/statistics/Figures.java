package dev.venire.offline.statistics;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** An ordered map of named statistics, ready to be written as JSON or shown in a report. */
public final class Figures {
    private final Map<String, @Nullable Object> values = new LinkedHashMap<>();

    /** Adds a number, a string, nested figures, or a list or map. A number that is not finite is stored as null. */
    public Figures put(String name, @Nullable Object value) {
        values.put(name, toJsonValue(value));
        return this;
    }

    public Figures putAll(Figures other) {
        values.putAll(other.values);
        return this;
    }

    /** Returns the named number, or NaN if it is missing or undefined. */
    public double number(String name) {
        return values.get(name) instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    public Map<String, @Nullable Object> asMap() {
        return values;
    }

    public static double fraction(double part, double whole) {
        return whole == 0 ? Double.NaN : part / whole;
    }

    public static <T> double fraction(Collection<T> items, Predicate<T> predicate) {
        return fraction((double) items.stream().filter(predicate).count(), items.size());
    }

    /** Returns the mean of the finite values, or NaN if there are none. */
    public static double mean(DoubleStream values) {
        return values.filter(Double::isFinite).average().orElse(Double.NaN);
    }

    private static @Nullable Object toJsonValue(@Nullable Object value) {
        if (value instanceof Figures figures) {
            return figures.values;
        } else if (value instanceof List<?> items) {
            return items.stream().map(Figures::toJsonValue).toList();
        }
        return value instanceof Double number && !Double.isFinite(number) ? null : value;
    }
}
